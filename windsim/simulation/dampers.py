"""What a result says of the dampers."""

from __future__ import annotations

import numpy as np

from windsim._arrays import Floats
from windsim.case.clock import Clock
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.simulation.histories import HistoryRecorder
from windsim.solver.base import STROKE, STROKE_RATE, Readings
from windsim.structure.dampers import Dampers


def put_dampers(result: Result, dampers: Dampers) -> None:
    mass = np.where(dampers.tuned, dampers.mass, np.nan)
    omega = np.sqrt(dampers.stiffness / mass)
    result.put("damper", np.arange(len(dampers)))
    result.put("damper_type", np.where(dampers.tuned, "tuned_mass", "viscous"))
    result.put("damper_mass", mass)
    result.put("damper_frequency", omega / (2 * np.pi))
    result.put("damper_damping_ratio", dampers.coefficient / (2 * mass * omega))
    result.put("damper_stiffness", dampers.stiffness)
    result.put("damper_coefficient", dampers.coefficient)


class DamperRecorder(HistoryRecorder):
    key = "dampers"

    def __init__(self, clock: Clock, dampers: Dampers) -> None:
        super().__init__(
            clock, dict.fromkeys(("damper_stroke", "damper_velocity", "damper_force"), len(dampers))
        )
        self._dampers = dampers

    def values(self, block: Block, readings: Readings) -> dict[str, Floats]:
        stroke, rate = readings[STROKE], readings[STROKE_RATE]
        force = self._dampers.stiffness * stroke + self._dampers.coefficient * rate
        return {"damper_stroke": stroke, "damper_velocity": rate, "damper_force": force}
