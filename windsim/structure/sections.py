"""Cross-section properties."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from windsim._arrays import Floats

_CARRIED_BY = {
    "Iy": "A",
    "Iz": "A",
    "J": "A",
    "torsional_inertia": "mass",
    "rotary_inertia_y": "mass",
    "rotary_inertia_z": "mass",
}
"""Second moments, and what each is the second moment of."""


def _uniform(value: float) -> Any:
    return field(default_factory=lambda: np.full(1, value))


@dataclass(frozen=True, eq=False)
class Sections:
    """One value for each element. `Wy` and `Wz` are NaN where they are not known."""

    E: Floats
    G: Floats
    A: Floats
    Iy: Floats
    Iz: Floats
    J: Floats
    mass: Floats
    torsional_inertia: Floats  # about the member's axis
    Wy: Floats
    Wz: Floats
    Ay: Floats = _uniform(np.inf)  # noqa: RUF009  (shear areas)
    Az: Floats = _uniform(np.inf)  # noqa: RUF009
    rotary_inertia_y: Floats = _uniform(0.0)  # noqa: RUF009
    rotary_inertia_z: Floats = _uniform(0.0)  # noqa: RUF009
    mass_moment_y: Floats = _uniform(0.0)  # noqa: RUF009  (the mass times its offset from the axis)
    mass_moment_z: Floats = _uniform(0.0)  # noqa: RUF009
    roundness: Floats = _uniform(0.0)  # noqa: RUF009  (1 for a round section, or else 0)

    def compliance(self) -> Floats:
        """(element, 6): strain per unit of N, Vy, Vz, T, My and Mz."""
        E, G = self.E, self.G
        return 1 / np.stack([E * self.A, G * self.Ay, G * self.Az, G * self.J, E * self.Iy, E * self.Iz], 1)

    def inertia(self) -> Floats:
        """(element, 6, 6): inertia per metre against the local translations and rotations."""
        matrix = np.zeros((len(self.A), 6, 6))
        turning = self.torsional_inertia, self.rotary_inertia_y, self.rotary_inertia_z
        for index, values in enumerate((self.mass, self.mass, self.mass, *turning)):
            matrix[:, index, index] = values
        matrix[:, 1, 3] = matrix[:, 3, 1] = -self.mass_moment_z
        matrix[:, 2, 3] = matrix[:, 3, 2] = self.mass_moment_y
        return matrix

    def shear_ratios(self, lengths: Floats) -> Floats:
        """(element, 2): Φ = 12·EI/(G·As·L²) for deflection along local y and along local z."""
        bending = np.stack([self.Iz / self.Ay, self.Iy / self.Az], axis=1)
        return (12 * self.E / (self.G * lengths**2))[:, None] * bending

    def carrying(self, mass: Floats, torsional_inertia: Floats) -> Sections:
        """With more mass, centred on the axis."""
        return replace(
            self, mass=self.mass + mass, torsional_inertia=self.torsional_inertia + torsional_inertia
        )

    def towards(self, other: Sections, fraction: Floats | float) -> Sections:
        """The sections at `fraction` of the way to `other`.

        Areas, masses and radii of gyration change linearly. That is exact for a rectangle whose depth or
        width tapers (but for its J), and for a thin tube with a constant wall.
        """
        if other is self:
            return self

        def between(first: Floats, second: Floats) -> Floats:
            with np.errstate(invalid="ignore"):
                return np.where(first == second, first, first + fraction * (second - first))

        def radius(sections: Sections, name: str) -> Floats:
            carrier = getattr(sections, _CARRIED_BY[name])
            return np.sqrt(getattr(sections, name) / np.where(carrier > 0, carrier, 1.0))

        names = [item.name for item in fields(self)]
        values = {name: between(getattr(self, name), getattr(other, name)) for name in names}
        for name, carrier in _CARRIED_BY.items():
            weight = np.where(
                (getattr(self, carrier) > 0) | (getattr(other, carrier) > 0), values[carrier], 1
            )
            values[name] = weight * between(radius(self, name), radius(other, name)) ** 2
        for modulus, moment in (("Wy", "Iy"), ("Wz", "Iz")):
            fibres = (getattr(end, moment) / getattr(end, modulus) for end in (self, other))
            with np.errstate(divide="ignore"):
                values[modulus] = values[moment] / between(*fibres)
        return Sections(**values)
