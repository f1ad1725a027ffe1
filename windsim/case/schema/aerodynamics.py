"""[[aerodynamics]] and [[vortex]]."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Self

from pydantic import model_validator

from windsim.case.schema.base import Count, Distinct, Groups, Positive, Settings, Source
from windsim.io.tables import Column

COEFFICIENTS = (
    Column("alpha", quantity="angle", aliases=("α", "angle", "aoa", "angle of attack")),
    Column("Cx", aliases=("Cd",)),
    Column("Cy", aliases=("Cl", "Cz")),
    Column("Cm"),
)


class Aerodynamics(Settings):
    group: Groups
    """The group of elements that the wind acts on, or a list of groups."""
    width: Positive | None = None
    """The width that the coefficients refer to, in m."""
    coefficients: Source | None = None
    """The coefficient table: alpha, Cx, Cy, Cm."""
    axes: Literal["wind", "body"] | None = None
    """Whether Cx and Cy turn with the relative wind ("wind") or are fixed to the section ("body")."""
    diameter: Positive | None = None
    """The diameter of a circular member, in m, in place of width, coefficients and axes."""
    drag_coefficient: Positive | None = None
    """The drag coefficient of a circular member."""
    relative_motion: bool = True
    """Whether the section's velocity and twist change the forces."""
    mean_rotation: bool = True
    """Whether the twist under the mean wind shifts the angle of attack."""
    rotation_arm: float = 0.25
    """How far upwind of the axis the section's velocity is taken, in widths."""
    nodes: Distinct[int] | None = None
    """The nodes that take the forces, each for the members nearest to it. Default: all of the group's."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        if self.given("diameter", "drag_coefficient"):
            self.forbid("a circular member's diameter", "width", "coefficients", "axes")
            self.forbid("a circular member, whose twist changes nothing", "mean_rotation", "rotation_arm")
            self.require("a circular member", "diameter", "drag_coefficient")
        else:
            self.require("a section that is not circular", "width", "coefficients")
            if self.axes is None:
                raise ValueError(
                    'axes is missing. Give "wind" if Cx and Cy are drag and lift, or "body" if they are '
                    "fixed to the section: the two give different answers."
                )
        return self

    def tables(self) -> dict[str, Sequence[Column]]:
        return {"coefficients": COEFFICIENTS}


class Vortex(Settings):
    model: Literal["harmonic"]
    """The model: a sine at the mode's critical speed."""
    group: Groups
    """The group of elements that sheds vortices, or a list of groups."""
    diameter: Positive
    """The size of the section across the wind, in m."""
    strouhal: Positive
    """The Strouhal number."""
    lift_coefficient: Positive
    """The amplitude of the cross-wind force coefficient."""
    mode: Count
    """The mode that is driven, counted from 1."""
