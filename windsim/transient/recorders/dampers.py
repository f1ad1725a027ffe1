"""What a result says of the dampers."""

from windsim._arrays import Floats
from windsim.loads.base import Block
from windsim.model.clock import Clock
from windsim.solver.base import STROKE, STROKE_RATE, Readings
from windsim.structure.dampers import Dampers
from windsim.transient.recorders.histories import HistoryRecorder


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
