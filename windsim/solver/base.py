"""What the rest of windsim knows of a solver."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from windsim._arrays import Floats, Sparse
from windsim.loads.base import Block

STROKE, STROKE_RATE = "damper stroke", "damper stroke rate"
"""The readings that a solver with dampers adds to those of its probes."""


@dataclass(frozen=True, eq=False)
class Probe:
    """Quantities to follow: `rows` times the displacements (order 0), velocities (1) or accelerations (2)."""

    rows: Sparse
    order: int


class Solver(Protocol):
    """Steps the deviation from static equilibrium, and reports the whole."""

    def advance(self, block: Block) -> dict[str, Floats]:
        """(step, row) for each probe. Fewer steps than the block has mean that the response diverged."""

    def release(self, displacement: Floats, velocity: Floats) -> None:
        """Start from this deviation and velocity, not from rest. Tuned masses start with no stroke."""

    def state(self) -> dict[str, Floats]:
        """All that the solver remembers between blocks, as plain arrays for a checkpoint."""

    def restore(self, state: dict[str, Floats]) -> None:
        """Take up a `state`, so that the next block is as if the run had never stopped."""
