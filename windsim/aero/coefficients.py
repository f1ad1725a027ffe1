"""The aerodynamic properties of a cross-section."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Cx, Cy and Cm on `width`: linear between the angles, and held beyond the first and the last."""

    width: float  # m
    angles: Floats  # rad, rising
    values: Floats  # (angle, 3)
    body_axes: bool

    @classmethod
    def circular(cls, diameter: float, drag: float) -> Coefficients:
        """A force along the relative wind's part normal to the member, whatever its angle."""
        return cls(diameter, np.array([-np.pi, np.pi]), np.array([[drag, 0.0, 0.0]] * 2), body_axes=False)
