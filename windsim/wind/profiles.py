"""How the mean speed changes with the height z above the ground."""

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim.errors import InputError, first_of, suggest
from windsim.wind._checks import not_negative, positive, rising

# EN 1991-1-4: the roughness length z₀ and the least height z_min of each category, in m.
TERRAINS = {"0": (0.003, 1.0), "I": (0.01, 1.0), "II": (0.05, 2.0), "III": (0.3, 5.0), "IV": (1.0, 10.0)}
TERRAIN_TOP = 200.0  # m, where the standard's profile ends
SIGMA_RATIOS = (1.0, 0.75, 0.5)  # σ/σ_u for u, v, w
SCALE_RATIOS = (1.0, 1 / 4, 1 / 12)  # L/L_u for u, v, w, as in N400


class Profile(Protocol):
    def ratios(self, heights: Floats, reference_height: float) -> Floats:
        """The mean speed at `heights` above the ground, over the wind's `speed`."""


@dataclass(frozen=True)
class Uniform:
    """The same speed everywhere."""

    def ratios(self, heights: Floats, reference_height: float) -> Floats:
        return np.ones_like(heights)


@dataclass(frozen=True)
class Power:
    """U/U_ref = (z/z_ref)^exponent. Below `minimum_height` (m) the speed is that at `minimum_height`."""

    exponent: float
    minimum_height: float | None = None

    def __post_init__(self) -> None:
        not_negative("exponent", self.exponent, ())
        if self.minimum_height is not None:
            positive("minimum_height", self.minimum_height)

    def ratios(self, heights: Floats, reference_height: float) -> Floats:
        held = _above(heights, 0.0, self.minimum_height, "a power law")
        return (held / max(reference_height, self.minimum_height or 0.0)) ** self.exponent


@dataclass(frozen=True)
class Logarithmic:
    """U/U_ref = ln(z/z₀)/ln(z_ref/z₀), z₀ the `roughness_length` (m). `minimum_height` as in `Power`."""

    roughness_length: float
    minimum_height: float | None = None

    def __post_init__(self) -> None:
        positive("roughness_length", self.roughness_length)
        if self.minimum_height is not None and not self.roughness_length < self.minimum_height < math.inf:
            raise InputError(
                f"minimum_height is {self.minimum_height:g} m; it must be above the roughness_length, "
                f"{self.roughness_length:g} m."
            )

    def ratios(self, heights: Floats, reference_height: float) -> Floats:
        reference = max(reference_height, self.minimum_height or 0.0)
        if reference <= self.roughness_length:
            raise InputError(
                f"reference_height is {reference:g} m; it must be above the roughness_length, "
                f"{self.roughness_length:g} m."
            )
        held = _above(heights, self.roughness_length, self.minimum_height, "a logarithmic profile")
        return np.log(held / self.roughness_length) / math.log(reference / self.roughness_length)


class Table:
    """Straight lines between `speeds` at `heights` (m), and nothing beyond them.

    The table gives the shape alone: it is scaled to the wind's `speed` at the reference height.
    """

    def __init__(self, heights: ArrayLike, speeds: ArrayLike) -> None:
        self.heights = rising("The profile's heights", heights)
        self.speeds = not_negative("The profile's speeds", speeds, self.heights.shape)

    def ratios(self, heights: Floats, reference_height: float) -> Floats:
        reference = self._at(np.array([reference_height]), "The reference_height")[0]
        if reference == 0:
            raise InputError(
                f"The profile's table gives no wind at the reference_height, {reference_height:g} m."
            )
        return self._at(heights, "A point") / reference

    def _at(self, heights: Floats, what: str) -> Floats:
        low, high = self.heights[[0, -1]]
        if (height := first_of(heights[(heights < low - 1e-9) | (heights > high + 1e-9)])) is not None:
            raise InputError(
                f"{what} is {height:g} m above the ground, but the profile's table runs from {low:g} to "
                f"{high:g} m. Extend the table."
            )
        return np.interp(heights, self.heights, self.speeds)


@dataclass(frozen=True)
class Terrain:
    """A terrain category of EN 1991-1-4: "0", "I", "II", "III" or "IV".

    The wind's `speed` is then the basic speed v_b. With z no lower than z_min and k_r = 0.19·(z₀/0.05)^0.07:
    U = k_r·ln(z/z₀)·v_b, σ_u = k_r·v_b and L_u = 300·(z/200)^(0.67 + 0.05·ln z₀).
    """

    category: str

    def __post_init__(self) -> None:
        if self.category not in TERRAINS:
            raise InputError(
                f"{self.category!r} is no terrain category. {suggest(str(self.category), TERRAINS)}"
            )

    @property
    def intensity(self) -> Floats:
        """σ/v_b for u, v, w."""
        return 0.19 * (TERRAINS[self.category][0] / 0.05) ** 0.07 * np.array(SIGMA_RATIOS)

    def ratios(self, heights: Floats, reference_height: float) -> Floats:
        if reference_height != 10:
            raise InputError(
                f"reference_height is {reference_height:g} m, but with a terrain category the speed is the "
                "basic speed, at 10 m over open country. Leave reference_height out."
            )
        return self.intensity[0] * np.log(self.held(heights) / TERRAINS[self.category][0])

    def length_scales(self, heights: Floats) -> Floats:
        """(point, component), in m."""
        exponent = 0.67 + 0.05 * math.log(TERRAINS[self.category][0])
        return np.outer(300 * (self.held(heights) / 200) ** exponent, SCALE_RATIOS)

    def held(self, heights: Floats) -> Floats:
        """`heights`, raised to z_min."""
        if (height := first_of(heights[(heights < -1e-9) | (heights > TERRAIN_TOP)])) is not None:
            raise InputError(
                f"A point is {height:g} m above the ground, but a terrain category holds from 0 to "
                f"{TERRAIN_TOP:g} m. Check ground_level, or use a logarithmic profile."
            )
        return np.maximum(heights, TERRAINS[self.category][1])


def _above(heights: Floats, floor: float, minimum_height: float | None, law: str) -> Floats:
    if minimum_height is not None:
        return np.maximum(heights, minimum_height)
    if (heights <= floor).any():
        raise InputError(
            f"A point is {heights.min():g} m above the ground, and {law} gives no wind at or below "
            f"{floor:g} m. Heights are z − ground_level: lower ground_level, or give the profile a "
            "minimum_height."
        )
    return heights
