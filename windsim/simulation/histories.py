"""Recorders of the stored histories: node motion, section forces and wind."""

from __future__ import annotations

from abc import abstractmethod

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.case.clock import Clock
from windsim.io.checkpoint import State
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.simulation.recorder import Recorder, node_probe
from windsim.simulation.series import Series
from windsim.solver.base import Probe
from windsim.structure.base import Structure
from windsim.structure.frame import Frame
from windsim.structure.imported import ImportedModes
from windsim.structure.internal_forces import dead_load_forces, extreme_stresses, force_rows


class HistoryRecorder(Recorder):
    """Keeps a `Series` for each of the variables that `values` makes from a block."""

    def __init__(self, clock: Clock, widths: dict[str, int]) -> None:
        self.probes, self.widths, self._clock = {}, widths, clock
        self._series = {name: Series(name, clock) for name in widths}

    @abstractmethod
    def values(self, block: Block, readings: dict[str, Floats]) -> dict[str, Floats]: ...

    def record(self, result: Result, block: Block, readings: dict[str, Floats]) -> None:
        for name, values in self.values(block, readings).items():
            self._series[name].add(result, block.first, values)

    def finish(self, result: Result, complete: bool) -> None:
        for series in self._series.values():
            series.finish(result, complete)

    def state(self) -> State:
        return {name: series.state() for name, series in self._series.items()}

    def restore(self, state: State) -> None:
        for name, series in self._series.items():
            series.restore(state[name])


class NodeRecorder(HistoryRecorder):
    key = "nodes"

    def __init__(self, clock: Clock, frame: Structure, nodes: Integers) -> None:
        super().__init__(
            clock, dict.fromkeys(("displacement", "velocity", "acceleration", "rotation"), 3 * len(nodes))
        )
        self._frame, self._nodes = frame, nodes
        for order, name in enumerate(("displacement", "velocity", "acceleration")):
            self.probes[name] = node_probe(nodes, frame.size, order)
        self.probes["rotation"] = node_probe(nodes, frame.size, 0, rotations=True)

    def start(self, result: Result) -> None:
        dead = self._frame.dead_load_displacement.reshape(-1, 6)[self._nodes]
        result.put("node", self._frame.mesh.node_ids[self._nodes])
        result.put("dead_load_displacement", dead[:, :3])
        result.put("dead_load_rotation", dead[:, 3:])

    def values(self, block: Block, readings: dict[str, Floats]) -> dict[str, Floats]:
        return {name: readings[name].reshape(block.count, len(self._nodes), 3) for name in self.probes}


class ElementRecorder(HistoryRecorder):
    key = "elements"

    def __init__(self, clock: Clock, frame: Frame, elements: Integers) -> None:
        count = len(elements)
        super().__init__(
            clock, {"section_force": 6 * count, "section_moment": 6 * count, "stress": 4 * count}
        )
        self._frame, self._elements = frame, elements
        self.probes["element forces"] = Probe(force_rows(frame, elements), 0)

    def start(self, result: Result) -> None:
        result.put("element", self._frame.mesh.element_ids[self._elements])
        for name, values in self._split(dead_load_forces(self._frame, self._elements)).items():
            result.put(f"dead_load_{name}", values)

    def values(self, block: Block, readings: dict[str, Floats]) -> dict[str, Floats]:
        return self._split(readings["element forces"].reshape(block.count, len(self._elements), 2, 6))

    def _split(self, forces: Floats) -> dict[str, Floats]:
        stress = np.stack(extreme_stresses(self._frame, self._elements, forces), axis=-1)
        return {"section_force": forces[..., :3], "section_moment": forces[..., 3:], "stress": stress}


class StressRecorder(HistoryRecorder):
    key = "stress points"

    def __init__(self, clock: Clock, structure: ImportedModes) -> None:
        super().__init__(clock, {"point_stress": len(structure.stress_points)})
        self._points = structure.stress_points
        self.probes["point_stress"] = Probe(structure.stress_rows, 0)

    def start(self, result: Result) -> None:
        result.put("stress_point", self._points)

    def values(self, block: Block, readings: dict[str, Floats]) -> dict[str, Floats]:
        return {"point_stress": readings["point_stress"]}
