"""type = "girders"."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from windsim.case.schema.base import Count, Settings, Unit
from windsim.design import girders
from windsim.design.schema.common import DesignFile, Length, Modulus, none_or_at_least


class Deck(Settings):
    span: Annotated[Length, Unit("m")]
    """The simple span, in m."""
    girders: Annotated[int, Field(ge=2, le=50)]
    """How many equal girders there are."""
    spacing: Annotated[Length, Unit("m")]
    """Between their centres, in m. The deck reaches half of it beyond the outer ones."""


class Slab(Settings):
    thickness: Annotated[Length, Unit("m")]
    """In m."""
    E: Annotated[Modulus, Unit("Pa")]
    """Young's modulus, in Pa."""
    nu: Annotated[float, Field(gt=-1, lt=0.5)]
    """Poisson's ratio."""


class Part(Settings):
    name: str
    """What the part is."""
    E: Annotated[Modulus, Unit("Pa")]
    """Young's modulus along the bridge, in Pa."""
    area: Annotated[float, Field(ge=1e-9, le=1e3), Unit("m²")]
    """In m²."""
    second_moment: Annotated[float, Field(ge=1e-15, le=1e4), Unit("m⁴")]
    """About its own level axis, in m⁴."""
    height: Annotated[float, Field(ge=-1e3, le=1e3)]
    """That of its centroid, in m over any level."""
    count: Count = 1
    """How many such parts one girder has."""


class Girder(Settings):
    parts: Annotated[list[Part], Field(min_length=1)]
    """The parts of one girder, with its width of slab. The section is transformed to the first one's modulus.
    """
    torsional_stiffness: Annotated[
        float, Field(ge=0, le=1e16), none_or_at_least(1e4, "N·m²", "137e6 for 137 MN·m²"), Unit("N·m²")
    ]
    """GJ of one girder, without the slab's own, in N·m²."""

    def build(self) -> girders.Part:
        parts = [
            girders.Part(part.E, part.count * part.area, part.count * part.second_moment, part.height)
            for part in self.parts
        ]
        return girders.transformed_section(parts, parts[0].E)


class Stated(Settings):
    torsion_parameter: Annotated[float, Field(ge=0, le=100)]
    """α."""
    flexural_parameter: Annotated[float, Field(ge=0.01, le=100)]
    """θ."""


class Measurement(Settings):
    name: str
    """What the load was, or where the values come from."""
    deflections: list[Annotated[float, Field(ge=-1e9, le=1e9)]]
    """Each girder's at midspan, in any one unit."""
    girder: Count | None = None
    """The girder that the load stood over, counted from 1. With it, the factors join that girder's plot."""

    @model_validator(mode="after")
    def _shows_a_load(self) -> Self:
        girders.measured_factors(self.deflections)
        return self


class GirdersFile(DesignFile):
    deck: Deck
    """The span and its girders."""
    slab: Slab
    """The slab that joins them."""
    girder: Girder
    """The section of one girder."""
    stated: Stated | None = None
    """The parameters of a second orthotropic plate, to set beside the one that the stiffnesses give."""
    measurements: list[Measurement] = Field(default=[])
    """Deflections from load tests, or from another program."""

    @model_validator(mode="after")
    def _measurements_fit(self) -> Self:
        count = self.deck.girders
        for place, measured in enumerate(self.measurements):
            if len(measured.deflections) != count:
                raise ValueError(
                    f"measurements.{place}.deflections has {len(measured.deflections)} values. "
                    f"Give one for each of the {count} girders."
                )
            if (measured.girder or 1) > count:
                raise ValueError(
                    f"measurements.{place}.girder = {measured.girder}: choose from 1 to {count}."
                )
        return self

    def build(self) -> girders.Deck:
        section, slab = self.girder.build(), self.slab
        return girders.Deck(
            span=self.deck.span,
            count=self.deck.girders,
            spacing=self.deck.spacing,
            bending_stiffness=section.E * section.second_moment,
            torsional_stiffness=self.girder.torsional_stiffness,
            slab_rigidity=slab.E * slab.thickness**3 / (12 * (1 - slab.nu**2)),
            slab_torsion=slab.E * slab.thickness**3 / (12 * (1 + slab.nu)),
        )
