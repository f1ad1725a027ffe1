"""The load of people who stand, walk or jog along a path.

Each applies the forces of `gait`, and may have a body: m·y″ = −P, with P = k·s + c·s′ and s′ = y′ − w′,
where w′ is the deck's vertical velocity underfoot. P acts up on the deck. With lock-in, a person also
pushes sideways with k_L·v′, in step with the deck's lateral velocity: a negative damping.
"""

from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from windsim._arrays import Floats, Integers
from windsim._kernels.people import Walkers
from windsim.loads.base import Block, Excitation, Load
from windsim.pedestrians.gait import Gait
from windsim.pedestrians.interaction import Body, Occupants
from windsim.pedestrians.path import Path
from windsim.pedestrians.people import People, Traffic
from windsim.structure.modes import Modes

_STEPS_A_BODY = 30  # in its period; the trapezoidal rule then lowers its frequency by 0.4 %
_STEPS_A_HARMONIC = 5
_DAMPED_A_STEP = 0.25  # the most of a mode's velocity that the people's dashpots may take in one step


class PeopleLoad(Load):
    """`modes` are those that the step must suit. `lock_in` is k_L, in N·s/m."""

    periodic = True

    def __init__(
        self,
        name: str,
        path: Path,
        traffic: Traffic,
        gait: Gait,
        modes: Modes,
        body: Body | None = None,
        lock_in: float = 0.0,
        include_weight: bool = True,
    ) -> None:
        self.name, self.pattern, self.path, self.traffic = name, path.pattern, path, traffic
        self.gait, self.body, self.lock_in = gait, body, lock_in
        self._modes, self._include_weight = modes, include_weight
        self.sensors = sparse.csr_array((1, path.pattern.shape[1]))
        self.feedback = self._kernel = Walkers(path.lengths, path.stride, gait.directions, lock_in)
        self.description: dict[str, Any] = {}
        self.line = ""

    def steady(self, displacement: Floats) -> Floats:
        """The weight of those who are there from the start."""
        people = self.traffic.arriving(-np.inf, 0.0)
        weights = people.weight * (people.enters <= 0) * self._include_weight
        return -weights @ self.path.influence(0, people.positions(0.0), people.offset)

    def forces(self, block: Block) -> None:
        start = (block.first - 2) * block.step if block.first else -np.inf
        people = self.traffic.arriving(start, (block.first + block.count) * block.step)
        steps = np.maximum(np.ceil(people.enters / block.step - 1e-9), people.enters > 0).astype(np.int64)
        times = np.maximum(steps * block.step, people.enters)
        due = (steps >= block.first) & (steps < block.first + block.count)
        order = np.flatnonzero(due & self.path.holds(people.positions(times)))
        order = order[np.argsort(steps[order], kind="stable")]
        table = self._table(people.take(order), times[order], block.step)
        present = self._kernel.present() if block.first else table[:, :0]
        self._kernel.prepare(present, table, steps[order] - block.first, block.step)

    def _table(self, people: People, times: Floats, step: float) -> Floats:
        """The kernel's rows, for people who join at `times`."""
        element, fraction = self.path.locate(people.positions(times))
        rate = people.speed * step / self.path.lengths[element]
        omega, ratio = (2 * np.pi * self.body.frequency, self.body.damping_ratio) if self.body else (0.0, 0.0)
        dashpot = 2 * ratio * omega + omega**2 * step / 2
        mass, zero = people.body_mass / (1 + dashpot * step / 2), np.zeros(len(times))
        body = [mass * omega**2, mass * dashpot, step / (2 * people.body_mass), zero, zero]
        speeds = 2 * np.pi * np.outer(people.step_rate, self.gait.multiples)
        angles = speeds * times[:, None] + people.phases
        amplitudes = people.weight[:, None] * self.gait.shares(people.step_rate)
        waves = [
            amplitudes * np.sin(angles),
            amplitudes * np.sin(angles - speeds * step),
            2 * np.cos(speeds * step),
        ]
        by_wave = np.transpose(waves, (2, 0, 1)).reshape(3 * speeds.shape[1], len(times))
        rows = [element, fraction, rate, people.offset, people.weight * self._include_weight, *body, *by_wave]
        return np.array(rows, dtype=np.float64)

    def products(self, direction: int, modes: Modes) -> Floats:
        """(mode, mode): Σ φ·φᵀ over the people, of the ordinates up (0), to the left (1) or ahead (2)."""
        where = self.traffic.presence(self.path)
        rows = self.path.influence(direction, where.positions, where.offsets)
        ordinates = rows @ (self.pattern @ modes.shapes)
        return ordinates.T * where.numbers @ ordinates

    def occupants(self, modes: Modes) -> Occupants:
        mass = self.traffic.presence(self.path).body_mass * self.products(0, modes)
        return Occupants(self.body, mass, self.lock_in * self.products(1, modes))

    def excitation(self, modes: Modes) -> Excitation | None:
        directions: Integers = self.gait.directions
        if not directions.size:
            return None
        rates, squares = self.traffic.cadence()
        reach = np.array([self.products(kind, modes).diagonal() for kind in range(directions.max() + 1)])
        variance = reach[directions].T[:, None, :] * (squares[:, None] * self.gait.shares(rates) ** 2 / 2)
        return Excitation(
            np.outer(rates, self.gait.multiples).reshape(1, -1), variance.reshape(len(modes), -1)
        )

    def substeps(self, time_step: float) -> int:
        needed = _STEPS_A_HARMONIC * self.traffic.cadence()[0].max() * self.gait.multiples.max(initial=0.0)
        if self.body:
            scale = np.sqrt(np.outer(self._modes.modal_mass, self._modes.modal_mass))
            heaviest = np.linalg.eigvalsh(self.occupants(self._modes).mass / scale)[-1]
            damping = 4 * np.pi * self.body.frequency * self.body.damping_ratio * heaviest
            periods = self.body.frequency * np.sqrt(1 + heaviest)
            needed = max(needed, _STEPS_A_BODY * periods, damping / _DAMPED_A_STEP)
        return max(ceil(needed * time_step - 1e-9), 1)

    def variables(self) -> dict[str, Any]:
        return self.description

    def summary(self, fitted: bool) -> str:
        return self.line

    def state(self) -> dict[str, NDArray[Any]]:
        return {"people": self._kernel.present()}

    def restore(self, state: dict[str, NDArray[Any]]) -> None:
        people = np.asarray(state["people"], dtype=np.float64)
        self._kernel.prepare(people, np.zeros((len(people), 0)), np.zeros(0, dtype=np.int64), 0.0)
