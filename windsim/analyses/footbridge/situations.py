"""The design situations: who is on the bridge, and what is required of it."""

from dataclasses import dataclass
from typing import get_args

import numpy as np

from windsim._arrays import Floats
from windsim.analyses.footbridge.bridge import Bridge
from windsim.case.schema.footbridge import DesignSituation
from windsim.case.schema.pedestrians import TrafficClass
from windsim.comfort import criteria
from windsim.errors import warn
from windsim.pedestrians import jrc, setra
from windsim.pedestrians.deck import DIRECTIONS

ASSUMED_CLASS = 2


def sense(direction: str) -> str:
    """What the criteria call a direction of the deck."""
    return "vertical" if direction == "vertical" else "horizontal"


@dataclass(frozen=True, eq=False)
class Situation:
    name: str
    entry: DesignSituation
    density: float  # persons/m²
    comfort_class: int | None  # required
    assumed: bool  # whether nobody asked for that class

    @property
    def guideline(self) -> str:
        return "setra" if self.entry.setra_class else "jrc"

    @property
    def class_limits(self) -> Floats:
        """(direction, class), in m/s²."""
        limits = criteria.SETRA_LIMITS if self.entry.setra_class else criteria.JRC_LIMITS
        return np.array([limits[sense(direction)] for direction in DIRECTIONS])

    @property
    def en1990_limits(self) -> Floats:
        return np.array(
            [criteria.en1990_limit(sense(name), self.entry.en1990 == "crowd") for name in DIRECTIONS]
        )

    @property
    def limits(self) -> Floats:
        """For each direction, the strictest that is required."""
        by_class = self.class_limits[:, self.comfort_class - 1] if self.comfort_class else np.full(3, np.inf)
        return np.minimum(by_class, self.en1990_limits) if self.entry.en1990 else by_class

    def class_reached(self, direction: str, peak: float) -> int:
        return (criteria.setra_range if self.entry.setra_class else criteria.jrc_class)(
            sense(direction), peak
        )

    def people_on(self, area: float) -> float:
        return jrc.TC1_PEOPLE if self.entry.traffic_class == "TC1" else self.density * area


def build_situations(bridge: Bridge) -> list[Situation]:
    options, situations = bridge.options, []
    for entry in options.situations or _usual(bridge):
        if entry.setra_class:
            name, density = f"Sétra class {entry.setra_class}", setra.DENSITY[entry.setra_class]
        elif entry.traffic_class:
            name, density = entry.traffic_class, jrc.class_density(entry.traffic_class, bridge.surface.area)
        else:
            name, density = f"{entry.density:g} persons/m²", entry.density or 0.0
        silent = not (entry.comfort_class or entry.en1990)
        required = (options.comfort_class or ASSUMED_CLASS) if silent else entry.comfort_class
        situations.append(
            Situation(entry.name or name, entry, density, required, silent and not options.comfort_class)
        )
    _warn_of_idle_keys(bridge, situations)
    return situations


def _usual(bridge: Bridge) -> list[DesignSituation]:
    own = {entry.density for entry in bridge.case.settings.pedestrians if entry.model in ("jrc", "crowd")}
    densities = sorted(density for density in own if density and density not in jrc.DENSITY.values())
    classes = [DesignSituation(traffic_class=name) for name in get_args(TrafficClass)]
    return [*classes, *(DesignSituation(density=density) for density in densities)]


def _warn_of_idle_keys(bridge: Bridge, situations: list[Situation]) -> None:
    options = bridge.options
    if options.comfort_class and all(each.entry.comfort_class or each.entry.en1990 for each in situations):
        warn("footbridge.comfort_class changes nothing, since every situation has its own requirement.")
    if options.cur96 and all(each.entry.setra_class for each in situations):
        warn("footbridge.cur96 changes nothing, since it belongs to JRC's ψ and every situation is Sétra's.")
    if options.crowd_duration and not options.seeds:
        warn("footbridge.crowd_duration changes nothing without footbridge.seeds.")
