"""Building the streams of pedestrians, and deciding whose mass counts."""

from __future__ import annotations

from windsim.case.clock import Clock
from windsim.case.dynamics import Dynamics
from windsim.case.frame import group_elements
from windsim.case.loading import Contents
from windsim.errors import located
from windsim.loads.base import Load
from windsim.pedestrians import jrc
from windsim.structure.frame import Frame
from windsim.structure.modes import Modes


class Crowd:
    """The [[pedestrians]] of a case, on the `empty` frame with its `modes`."""

    def __init__(self, case: Contents, empty: Frame, modes: Modes) -> None:
        entries = case.settings.pedestrians
        self._entries, self._streams, driven = entries, [], []
        for index, entry in enumerate(entries):
            with located(f"pedestrians.{index}.group"):
                elements = group_elements(empty.mesh, entry.group)
            with located(f"pedestrians.{index}.mode"):
                driven.append(modes.index(entry.mode))
            area = entry.width * float(empty.mesh.lengths[elements].sum())
            density = entry.density or jrc.class_density(str(entry.traffic_class), area)
            self._streams.append(jrc.Stream(elements, entry.width, area, density, entry.direction))
        self._weighed = [entry.include_mass is not False for entry in entries]
        self.frame = self._carrying(empty)
        shapes = modes.shapes[:, driven]
        growth = self.frame.mass_products(shapes, shapes).diagonal() / modes.modal_mass[driven] - 1
        if not (growth > jrc.MASS_COUNTS_ABOVE).any():
            self._weighed = [entry.include_mass is True for entry in entries]
            self.frame = self._carrying(empty)

    def _carrying(self, empty: Frame) -> Frame:
        streams = [stream for stream, weighed in zip(self._streams, self._weighed, strict=True) if weighed]
        return jrc.with_people(empty, streams) if streams else empty

    def loads(self, dynamics: Dynamics, clock: Clock) -> list[Load]:
        loads: list[Load] = []
        for index, (entry, stream) in enumerate(zip(self._entries, self._streams, strict=True)):
            name, label = f"pedestrians.{index}", ", ".join(entry.group)
            with located(name):
                mode = dynamics.resonance(entry.mode, clock.duration)
                loads.append(
                    jrc.stream_load(
                        name, label, self.frame, stream, mode, entry.reduction_factor, self._weighed[index]
                    )
                )
        return loads
