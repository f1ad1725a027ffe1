"""One mode, driven by a harmonic pressure with its own sign.

Alone, the mode peaks at a = p*·φ/(2ξm*). A damper couples it to other coordinates and may split its peak in
two. Then the steady response of the whole system is searched for the worst frequency, and ξ is the ratio at
which the formula gives the highest peak.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windsim._arrays import Floats, Integers
from windsim.pedestrians.deck import Surface
from windsim.pedestrians.interaction import Roots
from windsim.structure.system import ModalSystem

_TAKES_PART = 0.05  # of a root's kinetic energy, for the root to be one of the mode's
_AROUND = np.linspace(-1.5, 1.5, 61)  # a root, in units of its damping ratio


class Tuning(NamedTuple):
    frequency: float  # Hz, of the load
    reduction: float  # ψ there
    damping_ratio: float  # the mode's own, or its equivalent with dampers
    least_damping: float  # of the mode's roots: how slowly the response builds up


class Response:
    """The steady response of a system, read on the decks of a surface."""

    def __init__(self, system: ModalSystem, surface: Surface) -> None:
        self.system, self.surface = system, surface
        self.readings = {name: rows @ system.modes.shapes for name, rows in surface.points.items()}

    @cached_property
    def roots(self) -> Roots:
        return Roots.of(self.system.modes.modal_mass, self.system.damping, self.system.stiffness)

    def own_roots(self, index: int) -> Integers:
        """Those that the mode at `index` takes part in: several, where a damper splits it."""
        shares = self.roots.shares[index]
        return np.flatnonzero((shares >= _TAKES_PART) | (np.arange(len(shares)) == shares.argmax()))

    def accelerations(self, forces: Floats, frequencies: Floats) -> NDArray[np.complex128]:
        """(coordinate, frequency), for harmonic `forces` on the coordinates."""
        roots, scale = self.roots, np.sqrt(self.system.modes.modal_mass)
        s = 2j * np.pi * frequencies
        driven = (roots.inputs @ (forces / scale))[:, None] * s**2 / (s - roots.values[:, None])
        return roots.shapes @ driven / scale[:, None]


class Drive:
    """1 N/m² on the mode at `index`, in one `direction`. Peaks are for each of the deck's `DIRECTIONS`."""

    def __init__(self, response: Response, index: int, direction: str) -> None:
        modes, surface = response.system.modes, response.surface
        self.response, self.surface, self.index, self.direction = response, surface, index, direction
        self.shape, self.frequency = modes.shapes[:, index], float(modes.frequency[index])
        self.modal_mass = float(modes.modal_mass[index])
        self.ordinates = np.array([np.abs(rows[:, index]).max() for rows in response.readings.values()])
        self.scale = max(float(self.ordinates.max()), 1.0)  # the mode's largest ordinate, on or off the decks
        self.pattern = surface.following(direction, self.shape)
        self._forces = (self.pattern @ modes.shapes)[0]

    @cached_property
    def coupled(self) -> bool:
        """Whether a damper ties the mode to anything else."""
        system, omega = self.response.system, 2 * np.pi * self.frequency
        ties = np.abs(system.stiffness[self.index]) + omega * np.abs(system.damping[self.index])
        ties /= omega**2 * np.sqrt(self.modal_mass * system.modes.modal_mass)
        return bool(np.delete(ties, self.index).max(initial=0.0) > 1e-6)

    def tune(self, reduction: Callable[[Floats], Floats]) -> Tuning:
        """Where ψ times the response is largest, from the mode's lowest peak to its highest."""
        if not self.coupled:
            damping = self.response.system.damping[self.index, self.index]
            ratio = float(damping / (4 * np.pi * self.frequency * self.modal_mass))
            return Tuning(self.frequency, float(reduction(np.array([self.frequency]))[0]), ratio, ratio)
        frequencies, peaks = self._sweep
        factors = reduction(frequencies)
        worst = int(np.argmax(factors * peaks if factors.any() else peaks))
        ordinate = np.abs(self.response.readings[self.direction][:, self.index]).max()
        least = max(float(self.response.roots.damping_ratio[self._own_roots].min()), 0.0)
        ratio = self._forces[self.index] * ordinate / (2 * self.modal_mass * peaks.max())
        return Tuning(float(frequencies[worst]), float(factors[worst]), max(float(ratio), least), least)

    @cached_property
    def broadband_damping(self) -> float:
        """The ξ of a lone mode with the same variance under white noise.

        The velocity h after a unit impulse on a unit mass has ∫h²dt = 1/(4ξω).
        """
        roots, sizes = self.response.roots, self._impulse
        sums = np.add.outer(roots.values, roots.values) - 1e-12  # not zero for an undamped root
        energy = -(sizes @ (1 / sums) @ sizes).real
        return float(1 / (8 * np.pi * self.frequency * energy))

    @cached_property
    def stable_damping(self) -> float:
        """The ξ that can be taken from the mode before it grows.

        A dashpot of −c sustains a vibration at any frequency where the velocity under a unit force is 1/c.
        """
        from scipy.optimize import brentq

        roots, part = self.response.roots, np.abs(self._impulse) > 1e-9
        values, sizes = roots.values[part], self._impulse[part]

        def velocity(frequency: ArrayLike) -> NDArray[np.complex128]:
            return np.asarray((sizes / np.subtract.outer(2j * np.pi * np.array(frequency), values)).sum(-1))

        widths = np.clip(roots.damping_ratio[part], 1e-6, 0.3)
        around = roots.frequency[part, None] * (1 + widths[:, None] * _AROUND)
        grid = np.unique(np.append(around, np.geomspace(around.min() / 2, 2 * around.max(), 1000)))
        in_phase = [
            brentq(lambda frequency: velocity(frequency).imag, *grid[at : at + 2])
            for at in np.flatnonzero(np.diff(velocity(grid).imag > 0))
        ]
        return float(1 / (4 * np.pi * self.frequency * velocity(in_phase).real.max()))

    @cached_property
    def _impulse(self) -> NDArray[np.complex128]:
        """Each root's part in the mode's velocity, after a unit impulse on a unit mass."""
        roots = self.response.roots
        return np.asarray(roots.values * roots.shapes[self.index] * roots.inputs[:, self.index])

    def formula(self, tuning: Tuning) -> Floats:
        if self.coupled:
            return self.steady(tuning.frequency)
        return self._forces[self.index] * self.ordinates / (2 * tuning.damping_ratio * self.modal_mass)

    def steady(self, frequency: float) -> Floats:
        """With all the modes."""
        return np.array([amplitudes.max() for amplitudes in self.amplitudes(frequency)])

    def amplitudes(self, frequency: float) -> list[Floats]:
        """At each of the surface's points."""
        motion = self.response.accelerations(self._forces, np.array([frequency]))[:, 0]
        return [np.abs(rows @ motion) for rows in self.response.readings.values()]

    def settling_time(self, frequency: float, share: float) -> float:
        """How long from rest, in s, until every free vibration is below `share` of the steady peak."""
        roots, scale = self.response.roots, np.sqrt(self.response.system.modes.modal_mass)
        rows = np.array(
            [rows[np.abs(rows[:, self.index]).argmax()] for rows in self.response.readings.values()]
        )
        sizes = np.abs(rows @ (roots.shapes / scale[:, None])).max(axis=0) * np.abs(
            roots.inputs @ (self._forces / scale)
        )
        omega = 2 * np.pi * frequency
        sizes *= omega * np.abs(roots.values) ** 2 / np.abs(roots.values**2 + omega**2)
        excess = np.log(np.maximum(2 * sizes / (share * self.steady(frequency).max()), 1.0))
        return float((excess / np.maximum(-roots.values.real, 1e-12)).max())

    @cached_property
    def _own_roots(self) -> Integers:
        return self.response.own_roots(self.index)

    @cached_property
    def _sweep(self) -> tuple[Floats, Floats]:
        roots, own, rows = self.response.roots, self._own_roots, self.response.readings[self.direction]
        centres, widths = roots.frequency[own], np.clip(roots.damping_ratio[own], 1e-6, 0.3)
        around = centres[:, None] * (1 + widths[:, None] * _AROUND)
        frequencies = np.unique(np.append(around, np.linspace(centres.min(), centres.max(), 201)).round(10))
        shapes = roots.shapes[:, own] / np.sqrt(self.response.system.modes.modal_mass)[:, None]
        liveliest = np.abs(np.column_stack([rows @ shapes, rows[:, self.index]])).argmax(axis=0)
        peaks = np.abs(rows[liveliest] @ self.response.accelerations(self._forces, frequencies)).max(axis=0)
        tops = frequencies[1:-1][(peaks[1:-1] > peaks[:-2]) & (peaks[1:-1] >= peaks[2:])]
        ends = np.append(tops, centres)
        within = (frequencies >= ends.min() - 1e-9) & (frequencies <= ends.max() + 1e-9)
        return frequencies[within], peaks[within]
