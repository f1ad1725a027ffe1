"""Structural damping."""

from __future__ import annotations

from dataclasses import dataclass

from windsim._arrays import Floats


@dataclass(frozen=True)
class Rayleigh:
    """C = α·M + β·K."""

    alpha: float  # 1/s
    beta: float  # s

    @classmethod
    def through(cls, first: float, second: float, ratio: float) -> Rayleigh:
        """The damping that has `ratio` at two angular frequencies (Bęc et al., eq. 6, with δ = 2πξ)."""
        return cls(2 * ratio * first * second / (first + second), 2 * ratio / (first + second))

    def ratios(self, angular_frequency: Floats) -> Floats:
        return self.alpha / (2 * angular_frequency) + self.beta * angular_frequency / 2
