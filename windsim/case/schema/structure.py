"""[structure], [sections] and [damping]."""

from __future__ import annotations

from collections.abc import Sequence
from math import pi
from typing import Annotated, Self

from pydantic import Field, model_validator

from windsim.case.schema.base import (
    POINTS,
    Count,
    Direction,
    Distinct,
    NotNegative,
    Positive,
    Settings,
    Source,
)
from windsim.io.tables import Column

ELEMENTS = (
    Column("id", "integer", aliases=("element", "member")),
    Column("node1", "integer", aliases=("node_i", "start")),
    Column("node2", "integer", aliases=("node_j", "end")),
    Column("section", "text"),
    Column("group", "text", required=False, default=""),
    Column("roll", quantity="angle", required=False, default=0.0),
    *(Column(f"release{end}", "text", required=False, default="") for end in (1, 2)),
    *(
        Column(f"offset{end}_{axis}", quantity="length", required=False, default=0.0)
        for end in (1, 2)
        for axis in "xyz"
    ),
)


class Support(Settings):
    node: int
    """The id of the supported node."""
    fix: Distinct[Direction]
    """The global directions that are held."""


class Structure(Settings):
    nodes: Source
    """The node table: id, x, y, z."""
    elements: Source
    """The element table: id, node1, node2, section, group."""
    supports: list[Support]
    """The supports, such as { node = 1, fix = ["x", "y", "z", "rx"] }."""

    def tables(self) -> dict[str, Sequence[Column]]:
        return {"nodes": POINTS, "elements": ELEMENTS}


class Section(Settings):
    E: Positive
    """Young's modulus, in Pa."""
    G: Positive
    """The shear modulus, in Pa."""
    A: Positive
    """The area, in m²."""
    Iy: Positive
    """The second moment that resists bending in the local x–z plane, in m⁴."""
    Iz: Positive
    """The second moment that resists bending in the local x–y plane, in m⁴."""
    J: Positive
    """The torsion constant, in m⁴."""
    mass: NotNegative
    """The mass with all that the member carries, in kg/m."""
    torsional_inertia: NotNegative | None = None
    """The inertia about the member's axis, in kg·m²/m. Default: mass·(Iy + Iz)/A."""
    Wy: Positive | None = None
    """The section modulus for My, in m³. Stresses need it."""
    Wz: Positive | None = None
    """The section modulus for Mz, in m³. Stresses need it."""

    @model_validator(mode="after")
    def _both_moduli(self) -> Self:
        if self.given("Wy", "Wz"):
            self.require("a stress", "Wy", "Wz")
        return self


class Damping(Settings):
    ratio: Annotated[float, Field(ge=0, lt=1)] | None = None
    """The share of critical damping: 0.006 for 0.6 %."""
    log_decrement: Annotated[float, Field(ge=0, lt=2 * pi)] | None = None
    """The logarithmic decrement, 2π·ratio, in place of the ratio."""
    rayleigh_modes: Annotated[list[Count], Field(min_length=2, max_length=2)] | None = None
    """Two modes that get the ratio through C = αM + βK. Without it every mode gets the ratio."""

    @model_validator(mode="after")
    def _one_measure(self) -> Self:
        self.require_one("ratio", "log_decrement")
        return self

    @property
    def fraction(self) -> float:
        return self.ratio if self.ratio is not None else (self.log_decrement or 0.0) / (2 * pi)
