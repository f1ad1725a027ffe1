"""Aerodynamic admittance: |χ|², a factor on the spectrum of the buffeting forces.

A run passes the gusts through χ(s) = constant + Σ weightₗ·s/(s + poleₗ), with s = iωB/U: a causal filter
whose size is fitted to |χ|.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from windsim._arrays import Floats
from windsim.loads.base import Complexes

_REDUCED = np.geomspace(1e-4, 30.0, 160)  # fB/U, where the filter is fitted
_POLES = np.geomspace(0.02, 200.0, 10)
_FLOOR = 0.02  # of |χ|: errors in smaller values are taken relative to this


def sears(reduced: Floats) -> Floats:
    """The square of Sears's function for a thin aerofoil, 2/(πk·|H₀ − i·H₁|), with k = π·fB/U."""
    k = np.pi * np.maximum(reduced, 1e-12)
    size = np.hypot(special.j0(k) - special.y1(k), special.y0(k) + special.j1(k))
    return (2 / (np.pi * k * size)) ** 2


def davenport(reduced: Floats) -> Floats:
    """2·(x − 1 + e⁻ˣ)/x², with x = 7·fB/U."""
    x = np.maximum(7 * reduced, 1e-7)
    return 2 * (x + np.expm1(-x)) / x**2


NAMED = {"sears": sears, "davenport": davenport}


@dataclass(frozen=True, eq=False)
class Admittance:
    squared: Callable[[Floats], Floats]  # |χ|² against fB/U
    covered: tuple[float, float]  # the range of fB/U in the data
    constant: float
    weights: Floats
    poles: Floats

    @classmethod
    def fitted(
        cls, squared: Callable[[Floats], Floats], covered: tuple[float, float] = (0.0, np.inf)
    ) -> Admittance:
        """Least squares on size and phase, in turns with taking the phase from the fit.

        The first phase is that of a minimum-phase filter with the local slope: 90° for each power.
        """
        size = np.sqrt(squared(_REDUCED))
        scale = np.maximum(size, _FLOOR)
        basis = _basis(_REDUCED, _POLES) / scale[:, None]
        inverse = np.linalg.pinv(np.vstack([basis.real, basis.imag]))
        phase = np.pi / 2 * np.gradient(np.log(np.maximum(size, _FLOOR / 100)), np.log(_REDUCED))
        for _ in range(200):
            terms = inverse @ (size / scale * [np.cos(phase), np.sin(phase)]).ravel()
            phase = np.angle(basis @ terms)
        return cls(squared, covered, float(terms[0]), terms[1:], _POLES)

    @classmethod
    def tabulated(cls, reduced: Floats, values: Floats) -> Admittance:
        """Linear between the rows, and held beyond them."""
        return cls.fitted(lambda at: np.interp(at, reduced, values), (reduced[0], reduced[-1]))

    def at(self, reduced: Floats, fitted: bool) -> Complexes:
        """χ against fB/U. The data have no phase, so they take the filter's."""
        value = _basis(reduced, self.poles) @ np.append(self.constant, self.weights)
        return value if fitted else np.sqrt(self.squared(reduced)) * np.exp(1j * np.angle(value))

    @property
    def error(self) -> float:
        """The largest relative error of the filter in |χ|."""
        size = np.sqrt(self.squared(_REDUCED))
        return float((np.abs(np.abs(self.at(_REDUCED, True)) - size) / np.maximum(size, _FLOOR)).max())


@dataclass(frozen=True, eq=False)
class GustFilter:
    """An admittance on strips, each of which meets it at the reduced frequency f·`times`."""

    admittance: Admittance
    times: Floats  # (strip, component or 1), s
    follows_speed: bool  # whether the times lengthen as a changing mean wind drops

    @property
    def rates(self) -> Floats:
        """(strip, lag, component or 1): the poles in 1/s."""
        return self.admittance.poles[:, None] / self.times[:, None]

    def at(self, frequency: Floats, fitted: bool) -> Complexes:
        """(frequency, strip, component or 1): χ."""
        return self.admittance.at(frequency[:, None, None] * self.times, fitted)

    def size(self, frequency: Floats) -> Floats:
        """The same for |χ|."""
        return np.sqrt(self.admittance.squared(frequency[:, None, None] * self.times))


def _basis(reduced: Floats, poles: Floats) -> Complexes:
    s = 2j * np.pi * reduced[..., None]
    return np.concatenate([np.ones_like(s), s / (s + poles)], axis=-1)
