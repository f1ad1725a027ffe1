"""[[loads]]."""

from collections.abc import Sequence

from windsim.case.schema.base import Direction, Settings, Source
from windsim.io.tables import Column

_TIME = Column("time", quantity="time", aliases=("t",))
FORCE_HISTORY = (_TIME, Column("force", quantity="force", aliases=("load", "value")))
MOMENT_HISTORY = (_TIME, Column("force", quantity="moment", aliases=("moment", "load", "value")))


class NodalLoad(Settings):
    node: int
    """The id of the loaded node."""
    direction: Direction
    """The global direction of the force or moment."""
    history: Source
    """The table of time and force, in s and N (or N·m). The force is zero outside it."""

    def tables(self) -> dict[str, Sequence[Column]]:
        return {"history": MOMENT_HISTORY if self.direction[0] == "r" else FORCE_HISTORY}
