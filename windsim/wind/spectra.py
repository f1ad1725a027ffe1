"""One-sided spectra of turbulence.

A spectrum is a function `(frequencies, component, local) -> S` in (m/s)²/Hz. `frequencies` is a row in Hz,
`component` is 0, 1 or 2 for u, v or w, `local` holds one column for each property of the points, and S
is (frequency,) or (point, frequency), with the area σ². Below, x = f·L/U.
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim.errors import InputError
from windsim.wind._checks import not_negative, rising
from windsim.wind.profiles import SCALE_RATIOS

N400_FACTORS = (6.8, 9.4, 9.4)
DAVENPORT_LENGTH = 1200.0  # m


class Local(NamedTuple):
    """What a spectrum may depend on, each of shape (point, 1). A length scale that nobody gave is NaN."""

    speed: Floats  # U, m/s
    sigma: Floats  # σ, m/s
    length_scale: Floats  # L, m
    height: Floats  # above the ground, m


Spectrum: TypeAlias = Callable[[Floats, int, Local], Floats]


def von_karman(frequencies: Floats, component: int, local: Local) -> Floats:
    """f·S/σ² = 4x/(1 + 70.8x²)^(5/6) for u, and 4x·(1 + 755.2x²)/(1 + 283.2x²)^(11/6) for v and w."""
    time = local.length_scale / local.speed
    square = (frequencies * time) ** 2
    if component == 0:
        return 4 * local.sigma**2 * time / (1 + 70.8 * square) ** (5 / 6)
    return 4 * local.sigma**2 * time * (1 + 755.2 * square) / (1 + 283.2 * square) ** (11 / 6)


def kaimal(frequencies: Floats, component: int, local: Local) -> Floats:
    """f·S/σ² = 4x/(1 + 6x)^(5/3), the form in IEC 61400-1."""
    return _blunt(4.0, frequencies, local)


def en1991(frequencies: Floats, component: int, local: Local) -> Floats:
    """f·S/σ² = 6.8x/(1 + 10.2x)^(5/3), from EN 1991-1-4."""
    return _blunt(6.8, frequencies, local)


def n400(frequencies: Floats, component: int, local: Local) -> Floats:
    """f·S/σ² = A·x/(1 + 1.5·A·x)^(5/3) with A = 6.8, 9.4, 9.4, from the Norwegian handbook N400."""
    return _blunt(N400_FACTORS[component], frequencies, local)


def davenport(frequencies: Floats, component: int, local: Local) -> Floats:
    """f·S/σ² = (2/3)·x²/(1 + x²)^(4/3). The wind sets L so that x = 1200·f/U₁₀ at every height."""
    time = local.length_scale / local.speed
    x = frequencies * time
    return 2 / 3 * local.sigma**2 * time * x / (1 + x**2) ** (4 / 3)


def _blunt(factor: float, frequencies: Floats, local: Local) -> Floats:
    time = factor * local.length_scale / local.speed
    return local.sigma**2 * time / (1 + 1.5 * time * frequencies) ** (5 / 3)


NAMED: dict[str, Spectrum] = {f.__name__: f for f in (von_karman, kaimal, en1991, n400, davenport)}


def n400_length_scales(heights: Floats) -> Floats:
    """L_u = 100·(z/10)^0.3, L_v = L_u/4 and L_w = L_u/12, as (point, component) in m."""
    if (heights <= 0).any():
        raise InputError(
            f"A point is {heights.min():g} m above the ground, where N400 gives no length scale. Lower "
            "ground_level, or give length_scale."
        )
    return np.outer(100 * (heights / 10) ** 0.3, SCALE_RATIOS)


class Table:
    """The same spectra at every point: `densities` (frequency, component) in (m/s)²/Hz at `frequencies`.

    Rows are joined by power laws, or by straight lines where a value or the frequency is zero. A column
    that ends on zero stays zero beyond that end; any other frequency outside the table is refused. The
    table sets σ, as the root of its area.
    """

    def __init__(self, frequencies: ArrayLike, densities: ArrayLike) -> None:
        name = "The spectrum's frequencies"
        self.frequencies = not_negative(name, rising(name, frequencies), (-1,))
        self.densities = not_negative("The spectrum's densities", densities, (len(self.frequencies), 3))

    @property
    def sigmas(self) -> Floats:
        nodes, weights = np.polynomial.legendre.leggauss(8)
        low, high = self.frequencies[:-1], self.frequencies[1:]
        starts = np.where(low > 0, low, 1e-6 * high)
        edges = np.unique([*np.geomspace(starts, high, 17).ravel(), *low])
        half = np.diff(edges)[:, None] / 2
        at = (edges[:-1, None] + half * (1 + nodes)).ravel()
        return np.sqrt([self._at(at, component) @ (half * weights).ravel() for component in range(3)])

    def __call__(self, frequencies: Floats, component: int, local: Local) -> Floats:
        (low, high), (first, last) = self.frequencies[[0, -1]], self.densities[[0, -1], component]
        short = (frequencies < low * (1 - 1e-9)) & (first > 0) | (frequencies > high * (1 + 1e-9)) & (
            last > 0
        )
        if short.any():
            raise InputError(
                f"The spectrum is needed from {frequencies.min():g} to {frequencies.max():g} Hz, but its "
                f"table runs from {low:g} to {high:g} Hz. Extend the table, end it with a row of zeros, or "
                "lower max_frequency."
            )
        return self._at(frequencies, component)

    def _at(self, frequencies: Floats, component: int) -> Floats:
        f, s = self.frequencies, self.densities[:, component]
        row = np.clip(np.searchsorted(f, frequencies) - 1, 0, len(f) - 2)
        values = np.interp(frequencies, f, s)
        curved = (f[row] > 0) & (s[row] > 0) & (s[row + 1] > 0) & (frequencies > 0)
        row = row[curved]
        slope = np.log(s[row + 1] / s[row]) / np.log(f[row + 1] / f[row])
        values[curved] = s[row] * (frequencies[curved] / f[row]) ** slope
        return values
