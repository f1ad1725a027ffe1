"""Band-limited interpolation."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

import numpy as np

from windsim._arrays import Floats, Integers, Singles

TABULATED = 2**18  # weights, up to which those of every position between two samples are kept


@dataclass(frozen=True)
class Sinc:
    """The weight sinc(c·d)·exp(β·(√(1 − (2d/taps)²) − 1)) of a sample at the distance d, with a sum of one.

    The window is close to Kaiser's. `cutoff`, c, is where the gain is a half, over the grid's Nyquist
    frequency.
    """

    taps: int  # even
    beta: float
    cutoff: float = 1.0

    def stencils(self, indices: Integers, rate: Fraction) -> tuple[Integers, Singles]:
        """The first sample and the weights for each of the positions indices·rate."""
        if rate.denominator == 1 and self.cutoff == 1:
            return indices * rate.numerator, np.ones((len(indices), 1), dtype=np.float32)
        whole, part = np.divmod(indices * rate.numerator, rate.denominator)
        if rate.denominator * self.taps <= TABULATED:
            return whole + 1 - self.taps // 2, _table(self, rate.denominator)[part]
        return whole + 1 - self.taps // 2, self._weights(part / rate.denominator).astype(np.float32)

    def gains(self, frequencies: Floats) -> Floats:
        """At `frequencies` in cycles per sample."""
        return np.cos(2 * np.pi * np.outer(frequencies, self._offsets)) @ self._weights(np.zeros(1))[0]

    @property
    def _offsets(self) -> Integers:
        return np.arange(1 - self.taps // 2, self.taps // 2 + 1)

    def _weights(self, fractions: Floats) -> Floats:
        distances = self._offsets - fractions[:, None]
        window = np.exp(self.beta * (np.sqrt(1 - (2 * distances / self.taps) ** 2) - 1))
        weights = np.sinc(self.cutoff * distances) * window
        weights /= weights.sum(axis=1, keepdims=True)
        return np.where(np.abs(weights) < 1e-12, 0.0, weights)


@lru_cache(maxsize=4)
def _table(sinc: Sinc, parts: int) -> Singles:
    return sinc._weights(np.arange(parts) / parts).astype(np.float32)


HALF_BAND = Sinc(16, 12.0)  # true to 2e-5 up to half the grid's Nyquist frequency
FULL_BAND = Sinc(32, 8.0)  # true to 1e-3 up to 0.84 of it
