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
from windsim.structure.frame import Frame
from windsim.structure.mesh import DIRECTIONS


def history_loads(case: Contents, frame: Frame, clock: Clock) -> Iterator[Load]:
    for index, entry in enumerate(case.settings.loads):
        name, table = f"loads.{index}", case.tables[f"loads.{index}.history"]
        with located(name):
            node, direction = int(frame.mesh.find_nodes([entry.node])[0]), DIRECTIONS.index(entry.direction)
            place = frame.mesh.describe_unknown(6 * node + direction)
            if frame.is_hinged(node, direction):
                raise InputError(
                    f"every member is released at {place}, so none can take a moment. Move the load."
                )
            require_two_rows(table)
            table.require_increasing("time")
        if frame.fixed[node, direction]:
            warn(f"{name}: a support holds {place}, so the load moves nothing.")
        pattern = select(np.array([6 * node + direction]), frame.size)
        yield HistoryLoad(name, pattern, table["time"], table["force"], clock.time_step, clock.duration)
