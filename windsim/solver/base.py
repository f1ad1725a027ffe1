"""What the rest of windsim knows of a solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from windsim._arrays import Floats, Sparse
from windsim.loads.base import Block


@dataclass(frozen=True, eq=False)
class Probe:
    """Quantities to follow: `rows` times the displacements (order 0), velocities (1) or accelerations (2)."""

    rows: Sparse
    order: int


class Solver(Protocol):
    """Steps the deviation from static equilibrium, and reports the whole."""

    def advance(self, block: Block) -> dict[str, Floats]:
        """(step, row) for each probe. Fewer steps than the block has mean that the response diverged."""
