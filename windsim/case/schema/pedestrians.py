"""[[pedestrians]]."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windsim.case.schema.base import Count, Groups, Positive, Settings


class Pedestrians(Settings):
    model: Literal["jrc"]
    """The model: the harmonic stream load of the JRC guideline."""
    group: Groups
    """The group of elements that people walk on, or a list of groups."""
    width: Positive
    """The walkable width, in m."""
    density: Positive | None = None
    """The crowd's density, in persons/m²."""
    traffic_class: Literal["TC1", "TC2", "TC3", "TC4", "TC5"] | None = None
    """A traffic class, in place of the density."""
    direction: Literal["vertical", "lateral", "longitudinal"] = "vertical"
    """The direction of the load."""
    mode: Count
    """The mode that is driven, counted from 1 among all those of the empty structure."""
    reduction_factor: Annotated[float, Field(gt=0, le=1)] | None = None
    """ψ. Default: the guideline's, at the mode's frequency."""
    include_mass: bool | None = None
    """Whether the structure carries the people's mass. Default: where it adds over 5 % to the modal mass."""

    @model_validator(mode="after")
    def _one_density(self) -> Self:
        self.require_one("density", "traffic_class")
        return self
