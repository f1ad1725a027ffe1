"""The reactions of a moving structure: R = K·u + C·v + M·a − f in the rows of its supports."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from windsim._arrays import Floats, Integers, Sparse
from windsim.case.clock import Clock
from windsim.case.dynamics import Dynamics
from windsim.io.checkpoint import State
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.simulation.design_values import Peaks
from windsim.simulation.envelopes import RunningPeaks
from windsim.simulation.histories import HistoryRecorder
from windsim.solver.base import ACCELERATION, APPLIED_FORCE, DISPLACEMENT, VELOCITY, Deferred, Probe, Readings
from windsim.solver.readings import plain_responses
from windsim.structure.internal_forces import held_rows


def reaction_probes(dynamics: Dynamics, supports: Integers) -> dict[str, Probe]:
    """Their readings add up to the six reactions of each support."""
    stiffness, mass = dynamics.frame.reaction_rows(supports)
    held = held_rows(dynamics.frame, supports)
    return {
        "reaction to stiffness": Probe(stiffness, DISPLACEMENT),
        "reaction to damping": Probe(_damping_rows(dynamics, stiffness, mass, held), VELOCITY),
        "reaction to inertia": Probe(mass, ACCELERATION),
        "reaction to loads": Probe(-held, APPLIED_FORCE),
    }


def _damping_rows(dynamics: Dynamics, stiffness: Sparse, mass: Sparse, held: Sparse) -> Sparse:
    """Damping that is given mode by mode acts within the members, as 2ξ/ω times each mode's stiffness.

    So it reaches the supports, which then balance the loads and the inertia.
    """
    dampers, modes, rayleigh = dynamics.dampers, dynamics.modes, dynamics.rayleigh
    rows = held @ dampers.anchors.T @ dampers.attachments.multiply(dampers.coefficient[:, None])
    if rayleigh:
        return rows + rayleigh.alpha * mass + rayleigh.beta * stiffness
    if not dynamics.ratios.any():
        return rows
    by_mode = stiffness @ modes.shapes * (2 * dynamics.ratios / modes.angular_frequency)
    coordinates = dynamics.frame.modal_rows(modes)
    return aslinearoperator(rows) + aslinearoperator(by_mode) @ aslinearoperator(coordinates)


class ReactionRecorder(HistoryRecorder):
    key = "reactions"

    def __init__(self, clock: Clock, dynamics: Dynamics, supports: Integers) -> None:
        count = self._count = len(supports)
        super().__init__(clock, dict.fromkeys(("reaction_force", "reaction_moment"), 3 * count))
        self.probes = reaction_probes(dynamics, supports)
        self._as_they_are = plain_responses(sparse.eye_array(6 * count, format="csr"), np.zeros(6 * count))
        no_stress = np.zeros((count, 3)), np.zeros(count, dtype=bool), np.zeros((count, 6))
        self._running = RunningPeaks(clock, *no_stress, others=0)

    def values(self, block: Block, readings: Readings) -> dict[str, Floats]:
        reactions = np.ascontiguousarray(sum(readings[name] for name in self.probes))
        self._running.add(block.first, Deferred(self._as_they_are, reactions))
        reactions = reactions.reshape(block.count, self._count, 6)
        return {"reaction_force": reactions[..., :3], "reaction_moment": reactions[..., 3:]}

    def finish(self, result: Result, complete: bool) -> None:
        super().finish(result, complete)
        if self._running.started:
            peaks = self._running.peaks
            assert peaks.times is not None
            forces = Peaks(peaks.extremes[:, :6], peaks.concurrent[:, :6], peaks.times[:, :6])
            result.put_all(forces.variables("reaction", (self._count,)))

    def state(self) -> State:
        return super().state() | {"running": self._running.state()}

    def restore(self, state: State) -> None:
        super().restore(state)
        self._running.restore(state["running"])
