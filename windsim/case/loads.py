"""Building the force histories of a case."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from windsim.case.clock import Clock
from windsim.case.loading import Contents
from windsim.case.tables import require_two_rows
from windsim.errors import InputError, located, warn
from windsim.loads.base import Load
from windsim.loads.history import HistoryLoad
from windsim.structure.assembly import select
from windsim.structure.base import Structure
from windsim.structure.mesh import DIRECTIONS


def loaded_unknown(structure: Structure, node_id: int, direction: str) -> int:
    node, index = int(structure.mesh.find_nodes([node_id])[0]), DIRECTIONS.index(direction)
    if structure.is_hinged(node, index):
        place = structure.mesh.describe_unknown(6 * node + index)
        raise InputError(f"every member is released at {place}, so none can take a moment. Move the load.")
    return 6 * node + index


def history_loads(case: Contents, frame: Structure, clock: Clock) -> Iterator[Load]:
    for index, entry in enumerate(case.settings.loads):
        name, table = f"loads.{index}", case.tables[f"loads.{index}.history"]
        with located(name):
            unknown = loaded_unknown(frame, entry.node, entry.direction)
            require_two_rows(table)
            table.require_increasing("time")
        if frame.fixed.flat[unknown]:
            cause = "a support holds" if frame.skeleton is frame else "no imported mode moves"
            warn(f"{name}: {cause} {frame.mesh.describe_unknown(unknown)}, so the load moves nothing.")
        pattern = select(np.array([unknown]), frame.size)
        yield HistoryLoad(name, pattern, table["time"], table["force"], clock.time_step, clock.duration)
