"""What a field asks of whatever makes its records."""

from __future__ import annotations

from fractions import Fraction
from typing import Protocol

from windsim._arrays import Integers, Singles
from windsim.wind.interpolation import Sinc


class Source(Protocol):
    """Records on an even grid of their own, a chunk at a time."""

    rate: Fraction  # samples of the grid in one time step
    sinc: Sinc  # how to read between them
    hop: int  # samples from one chunk to the next
    record_of: Integers  # (point, component)
    memory: int  # bytes

    def chunk(self, index: int) -> Singles:
        """(record, sample) from sample index·hop − sinc.taps up to (index + 1)·hop; valid until the next."""
