"""The extremes of displacement, section forces and stress, over time and over each group's members."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.case.clock import Clock
from windsim.io.checkpoint import State
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.simulation.recorder import Recorder, node_probe
from windsim.simulation.series import Extremes
from windsim.solver.base import Probe
from windsim.structure.base import Structure
from windsim.structure.frame import Frame
from windsim.structure.internal_forces import dead_load_forces, extreme_stresses, force_rows


class EnvelopeRecorder(Recorder):
    """Imported modes have neither section forces nor a dead load, and give displacements only."""

    key = "group envelopes"

    def __init__(self, clock: Clock, frame: Structure, groups: dict[str, Integers]) -> None:
        self._clock, self._frame, self._groups = clock, frame, groups
        self._dead: dict[str, Floats] = {}
        self._extremes: dict[str, dict[str, Extremes]] = defaultdict(lambda: defaultdict(Extremes))
        self.probes = {}
        for name, elements in groups.items():
            self.probes[f"nodes of {name}"] = node_probe(frame.mesh.nodes_of(elements), frame.size, 0)
            if isinstance(frame, Frame):
                self._dead[name] = dead_load_forces(frame, elements)
                self.probes[f"forces of {name}"] = Probe(force_rows(frame, elements), 0)

    def start(self, result: Result) -> None:
        result.put("group", list(self._groups))
        for name, dead in self._dead.items():
            sag = self.probes[f"nodes of {name}"].rows @ self._frame.dead_load_displacement
            self._add_displacements("group_dead_load", name, sag[None])
            self._add_forces("group_dead_load", name, dead[None])

    def record(self, result: Result, block: Block, readings: dict[str, Floats]) -> None:
        counted = self._clock.counted(block.first)
        for name, elements in self._groups.items():
            moved = readings[f"nodes of {name}"][counted]
            if not len(moved):
                return
            self._add_displacements("group", name, moved)
            if name in self._dead:
                forces = readings[f"forces of {name}"][counted].reshape(-1, len(elements), 2, 6)
                self._add_forces("group", name, forces)
                self._add_stress("group_total_stress", name, forces + self._dead[name])

    def finish(self, result: Result, complete: bool) -> None:
        for variable, groups in self._extremes.items():
            result.put(f"{variable}_min", [extremes.least for extremes in groups.values()])
            result.put(f"{variable}_max", [extremes.greatest for extremes in groups.values()])

    def state(self) -> State:
        return {
            variable: {group: extremes.state() for group, extremes in groups.items()}
            for variable, groups in self._extremes.items()
        }

    def restore(self, state: State) -> None:
        for variable, groups in state.items():
            for group, extremes in groups.items():
                self._extremes[variable][group].restore(extremes)

    def _add_displacements(self, prefix: str, group: str, displacements: Floats) -> None:
        # Reducing over time first keeps the inner loops long.
        moved = np.stack([displacements.min(axis=0), displacements.max(axis=0)]).reshape(-1, 3)
        self._extremes[f"{prefix}_displacement"][group].add(moved)

    def _add_forces(self, prefix: str, group: str, forces: Floats) -> None:
        loaded = np.stack([forces.min(axis=0), forces.max(axis=0)]).reshape(-1, 6)
        self._extremes[f"{prefix}_section_force"][group].add(loaded[:, :3])
        self._extremes[f"{prefix}_section_moment"][group].add(loaded[:, 3:])
        self._add_stress(f"{prefix}_stress", group, forces)

    def _add_stress(self, variable: str, group: str, forces: Floats) -> None:
        least, greatest = extreme_stresses(self._frame.skeleton, self._groups[group], forces)
        self._extremes[variable][group].add(least.ravel(), greatest.ravel())
