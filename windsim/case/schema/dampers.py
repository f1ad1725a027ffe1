"""[[dampers]]."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from windsim.case.schema.base import Count, Direction, NotNegative, Positive, Settings, Unit


class Damper(Settings):
    type: Literal["viscous", "tuned_mass"]
    """A linear dashpot, or a mass on a spring and a dashpot."""
    node: int
    """The id of the node that the damper acts on."""
    direction: Direction | None = None
    """The global direction that it acts in. Default for a dashpot with node2: the line between its nodes."""
    node2: int | None = None
    """The id of the node at a dashpot's other end. Default: the ground."""
    coefficient: Positive | None = None
    """A dashpot's force over its velocity, in N·s/m (N·m·s/rad in a rotation)."""
    mass: Positive | None = None
    """The tuned mass, in kg (kg·m² in a rotation)."""
    frequency: Annotated[Positive | None, Unit("Hz")] = None
    """The frequency of the tuned mass on its spring alone, in Hz."""
    damping_ratio: Annotated[NotNegative, Field(lt=1)] | None = None
    """The tuned mass's share of critical damping, at its own frequency."""
    mass_ratio: Annotated[Positive, Field(le=1)] | None = None
    """The tuned mass over the mode's modal mass at the node. The rest follows by Den Hartog's rule."""
    mode: Count | None = None
    """The mode of the empty structure that mass_ratio tunes the damper to, counted from 1."""

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.type == "viscous":
            self.forbid("a viscous damper", "mass", "frequency", "damping_ratio", "mass_ratio", "mode")
            self.require("a viscous damper", "coefficient")
            if self.node2 is None:
                self.require("a damper to the ground", "direction")
            if self.node2 == self.node:
                raise ValueError(f"node and node2 are both {self.node}. Change one, or take node2 away.")
            return self
        self.forbid("a tuned mass damper", "coefficient", "node2")
        self.require("a tuned mass damper", "direction")
        if self.given("mass_ratio", "mode"):
            self.forbid("the tuning from mass_ratio and mode", "mass", "frequency", "damping_ratio")
            self.require("Den Hartog's tuning", "mass_ratio", "mode")
        else:
            self.require("a tuned mass damper without mass_ratio", "mass", "frequency", "damping_ratio")
        return self
