"""The coherence of one component between points.

Both models are exp(−r·√((f/Ū)² + κ²)), with r = √Σ(Cᵢ·Δᵢ)² and Ū the mean of the two points' speeds.
Davenport's exponential model has κ = 0. That of IEC 61400-1 has every Cᵢ = 12 and κ = 0.12/L_c.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from windsim._arrays import Floats
from windsim.wind.turbulence import Turbulence

IEC_DECAY = 12.0
IEC_OFFSET = 0.12
IEC_SCALE = 340.2  # m
UW_ROLL_OFF = 0.4


@dataclass(frozen=True)
class Separation:
    """The coherence of each pair of points is exp(−√((f·times)² + offsets²))."""

    times: Floats  # r/Ū, s
    offsets: Floats | None  # r·κ

    @classmethod
    def between(cls, stretched: Floats, speeds: Floats, wavenumber: float) -> Separation:
        """For points whose coordinates are already multiplied by Cᵢ."""
        return cls.at(cdist(stretched, stretched), np.add.outer(speeds / 2, speeds / 2), wavenumber)

    @classmethod
    def at(cls, distances: Floats, speeds: Floats, wavenumber: float) -> Separation:
        """For pairs with these r and Ū."""
        return cls(distances / np.maximum(speeds, 1e-30), distances * wavenumber if wavenumber else None)

    def coherence(self, frequency: float) -> Floats:
        """Never below e⁻⁶⁰, since products that underflow are slow."""
        values = self.exponents(frequency)
        np.negative(values, out=values)
        return np.exp(np.maximum(values, -60.0, out=values), out=values)

    def exponents(self, frequency: float | Floats) -> Floats:
        if self.offsets is None:
            return frequency * self.times
        return np.sqrt((frequency * self.times) ** 2 + self.offsets**2)


def decays(turbulence: Turbulence) -> Floats:
    """Cᵢ as (component, direction)."""
    if turbulence.coherence == "iec":
        return np.full((3, 3), IEC_DECAY)
    return np.array(turbulence.decay, dtype=np.float64)


def wavenumber(turbulence: Turbulence) -> float:
    """κ in 1/m."""
    return IEC_OFFSET / (turbulence.coherence_scale or IEC_SCALE) if turbulence.coherence == "iec" else 0.0


def uw_shape(reduced_frequencies: Floats) -> Floats:
    """How the coherence of u with w at one point falls with x = f·L_u/U: 1/√(1 + 0.4x²).

    The form is that of Solari and Piccardo, "Probabilistic 3-D turbulence modeling for gust buffeting of
    structures".
    """
    return 1 / np.sqrt(1 + UW_ROLL_OFF * reduced_frequencies**2)
