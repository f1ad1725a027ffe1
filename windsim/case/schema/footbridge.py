"""[footbridge]."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windsim.case.schema.base import Groups, Positive, Settings, Unit
from windsim.case.schema.pedestrians import Density, TrafficClass
from windsim.pedestrians.interaction import LOCK_IN_DAMPING

ComfortClass = Annotated[int, Field(ge=1, le=3)]


class FootbridgeDeck(Settings):
    group: Groups
    """The group of elements that people walk on, or a list of groups."""
    width: Annotated[Positive, Unit("m")]
    """The walkable width, in m, centred on the elements."""


class DesignSituation(Settings):
    name: str | None = None
    """What the output calls it. Default: its traffic."""
    traffic_class: TrafficClass | None = None
    """A traffic class of JRC."""
    density: Annotated[Density | None, Unit("persons/m²")] = None
    """A density for JRC's load, in persons/m², in place of a traffic class."""
    setra_class: Literal["I", "II", "III"] | None = None
    """A footbridge class of Sétra, for its load cases and limits in place of JRC's."""
    comfort_class: ComfortClass | None = None
    """The class required, from 1 (maximum comfort) to 3. Default: footbridge.comfort_class, unless en1990."""
    en1990: Literal["normal", "crowd"] | None = None
    """Require EN 1990's limits, for normal use or for an exceptional crowd."""

    @model_validator(mode="after")
    def _one_traffic(self) -> Self:
        self.require_one("traffic_class", "density", "setra_class")
        return self


class Footbridge(Settings):
    decks: Annotated[list[FootbridgeDeck], Field(min_length=1)] | None = None
    """The decks. Default: the groups and widths of [[pedestrians]]."""
    situations: Annotated[list[DesignSituation], Field(min_length=1, max_length=100)] | None = None
    """The design situations. Default: JRC's five traffic classes, and any density of [[pedestrians]]."""
    comfort_class: ComfortClass | None = None
    """The class required where a situation names no requirement. Default: 2, which the output calls assumed.
    """
    method: Literal["time", "formula", "spectra"] | None = None
    """The route that decides. All are reported. Default: the larger of time and formula."""
    cur96: bool = False
    """Whether JRC's ψ is kept at 0.25 or more from 2.2 to 3.4 Hz, as CUR96 asks."""
    include_mass: bool | None = None
    """Whether the structure carries the people's mass. Default: each guideline's own rule."""
    lock_in_damping: Annotated[Positive, Unit("N·s/m")] = LOCK_IN_DAMPING
    """The lateral damping that each walker takes away, in N·s/m."""
    lock_in_acceleration: Annotated[Positive, Unit("m/s²")] = 0.1
    """The lateral peak that triggers lock-in, in m/s². JRC gives 0.10 to 0.15."""
    seeds: Annotated[int, Field(ge=2, le=10_000)] | None = None
    """How many random crowds to simulate in each situation, from solver.seed on. Default: none."""
    crowd_duration: Annotated[Annotated[float, Field(ge=10, le=86_400)] | None, Unit("s")] = None
    """The time over which each crowd's peak is taken, in s, after the response has built up. Default: 300."""
