"""A uniform beam on one span, pinned or fixed at both ends, that bends and shears."""

from dataclasses import dataclass
from math import cos, inf, pi, sin, sqrt, tanh

from scipy.optimize import brentq

from windsim.errors import InputError


@dataclass(frozen=True)
class Span:
    length: float  # m
    fixed: bool
    bending_stiffness: float  # N·m²
    shear_stiffness: float = inf  # N

    def moment(self, per_metre: float) -> float:
        """The largest under an even load: at midspan, or at a fixed end."""
        return per_metre * self.length**2 / (12 if self.fixed else 8)

    def point_moment(self, force: float) -> float:
        """The largest under a force anywhere: at midspan, or at a fixed end with the force a third along."""
        return force * self.length * (4 / 27 if self.fixed else 1 / 4)

    def reaction(self, force: float, distance: float) -> float:
        """At one end, under a force at `distance` from it. A force beyond the span gives none."""
        along = min(distance / self.length, 1.0)
        return force * ((1 - along) ** 2 * (1 + 2 * along) if self.fixed else 1 - along)

    def deflection(self, per_metre: float) -> float:
        """At midspan under an even load q: (5 or 1)·qL⁴/384EI + qL²/8GA."""
        bending = (1 if self.fixed else 5) * self.length**4 / (384 * self.bending_stiffness)
        return per_metre * (bending + self.length**2 / (8 * self.shear_stiffness))

    def axle_deflection(self, axle: float, wheelbase: float) -> float:
        """At midspan under two equal axles: astride it, or with one of them on it if that is worse."""
        astride = 2 * self._influence(wheelbase / 2)
        return axle * max(astride, self._influence(0.0) + self._influence(wheelbase))

    def _influence(self, offset: float) -> float:
        """The deflection at midspan under a unit force at `offset` from it."""
        span, near = self.length, max(self.length / 2 - offset, 0.0)
        shape = near**2 * (3 * span - 4 * near) if self.fixed else near * (3 * span**2 - 4 * near**2)
        return shape / (48 * self.bending_stiffness) + near / (2 * self.shear_stiffness)

    def frequency(self, mass: float) -> float:
        """The first, in Hz, with `mass` in kg/m and no rotary inertia: a·b/2π·√(EI/mL⁴).

        The mode is made of cos(ax/L) and cosh(bx/L), with b² = a²/(1 + a²·EI/(GA·L²)). Pinned ends give
        a = π, and fixed ends a³·cos(a/2)·tanh(b/2) + b³·sin(a/2) = 0.
        Without shear, a·b is 9.87 or 22.4.
        """
        shear = self.bending_stiffness / (self.shear_stiffness * self.length**2)
        if shear > 1e3:
            raise InputError("the shear stiffness is far too small for a beam. Give it in N.")

        def decay(wave: float) -> float:
            return wave / sqrt(1 + shear * wave**2)

        def end_slope(wave: float) -> float:
            return wave**3 * cos(wave / 2) * tanh(decay(wave) / 2) + decay(wave) ** 3 * sin(wave / 2)

        wave = brentq(end_slope, pi, 2 * pi) if self.fixed else pi
        return wave * decay(wave) / (2 * pi * self.length**2) * sqrt(self.bending_stiffness / mass)

    @property
    def modal_share(self) -> float:
        """The first mode's share of the mass, for a largest ordinate of 1."""
        return 0.3965 if self.fixed else 0.5


def crowd_pressure(length: float) -> float:
    """EN 1991-2's even load on a footbridge, in Pa: 2 + 120/(L + 30) kPa, between 2.5 and 5."""
    return 1e3 * min(max(2 + 120 / (length + 30), 2.5), 5.0)
