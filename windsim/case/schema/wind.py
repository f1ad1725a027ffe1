"""[wind] and [wind.turbulence]."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import model_validator

from windsim.case.schema.base import POINTS, NotNegative, Positive, Settings, Source, Triple
from windsim.io.tables import Column


class Profile(Settings):
    type: Literal["uniform", "power"]
    """How the mean speed grows with height."""
    exponent: NotNegative | None = None
    """The exponent of the power law."""

    @model_validator(mode="after")
    def _fits_type(self) -> Self:
        if self.type == "power":
            self.require("a power profile", "exponent")
        else:
            self.forbid("a uniform profile", "exponent")
        return self


class Decay(Settings):
    u: Triple[NotNegative] = [3.0, 10.0, 10.0]
    """The decay of u's coherence along the wind, across it and vertically."""
    v: Triple[NotNegative] = [3.0, 6.5, 6.5]
    """The same for v."""
    w: Triple[NotNegative] = [0.5, 6.5, 3.0]
    """The same for w."""


class Turbulence(Settings):
    method: Literal["waws"] = "waws"
    """How the records are made."""
    spectrum: Literal["von_karman"] = "von_karman"
    """The spectrum of each component."""
    intensity: Triple[NotNegative]
    """σ/speed for u, v and w: 0.25 for 25 %. σ is the same at all heights."""
    length_scale: Triple[Positive]
    """The integral length scales of u, v and w, in m."""
    decay: Decay = Decay()
    """The coefficients of the exponential coherence."""
    max_frequency: Positive | None = None
    """The top of the band, in Hz. Default: the Nyquist frequency of the time step."""
    line_spacing: Positive | None = None
    """The distance between spectral lines, in Hz. Default: 1/duration, so that the record does not repeat."""


class Wind(Settings):
    speed: NotNegative
    """The mean speed at the reference height, in m/s."""
    reference_height: Positive = 10.0
    """The height of that speed above the ground, in m."""
    ground_level: float = 0.0
    """The z of the ground, in m."""
    direction: float = 90.0
    """Where the wind blows to, in degrees from +x toward +y."""
    air_density: Positive = 1.25
    """The density of the air, in kg/m³."""
    profile: Profile | None = None
    """The mean speed's profile. Default: uniform."""
    points: Source | None = None
    """A table of id, x, y, z, for a field without a structure."""
    turbulence: Turbulence | None = None
    """The turbulence. Default: steady wind."""

    def tables(self) -> dict[str, Sequence[Column]]:
        return {"points": POINTS}
