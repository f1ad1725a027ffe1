"""What a case puts on the bridge besides the design situations: it is assessed, covered, or left out."""

from typing import Any

import numpy as np

from windsim.analyses.footbridge.bridge import Bridge, Design
from windsim.analyses.footbridge.crowds import DURATION, STEP, watched
from windsim.analyses.footbridge.situations import Situation
from windsim.analyses.footbridge.stepping import peak_accelerations
from windsim.case.schema.pedestrians import Pedestrians
from windsim.errors import located, warn
from windsim.model.clock import Clock
from windsim.model.coupling import CoupledSystem
from windsim.model.diagnosis.people import leaving_time
from windsim.model.people.walkers import crowd_density, path_elements, path_load
from windsim.pedestrians.deck import DIRECTIONS, Deck

_SINGLE = ("walker", "jogger", "recorded")
_OWN_GAIT = ("reduction_factor", "step_rate", "harmonics", "lateral_harmonics", "longitudinal_harmonics")
_LONGEST = 3600.0  # s


def check_people(design: Design, situations: list[Situation]) -> dict[str, Any] | None:
    """The case's walkers and joggers, together on the empty bridge, against the strictest limits."""
    case, state = design.bridge.case, design.carrying(0.0)
    clock, loads = Clock(STEP, _LONGEST, round(_LONGEST / STEP), 1, 0.0), {}
    for index, entry in enumerate(case.settings.pedestrians):
        if entry.model in _SINGLE:
            with located(f"pedestrians.{index}"):
                loads[f"pedestrians.{index} ({entry.model})"] = path_load(
                    case, index, CoupledSystem(state.dynamics), clock
                )
    if not loads:
        return None
    duration = max(leaving_time(load) or DURATION for load in loads.values()) + 1.0
    if duration > _LONGEST:
        warn(f"The case's own people are followed for {_LONGEST:g} s, and some have not crossed by then.")
    rows, starts = watched(state)
    step = STEP / max(load.substeps(STEP) for load in loads.values())
    every = peak_accelerations(state.dynamics, [*loads.values()], rows, step, 0.0, min(duration, _LONGEST))
    peaks, limits = np.maximum.reduceat(every, starts), np.min([each.limits for each in situations], axis=0)
    return {
        "entries": list(loads),
        "acceleration": dict(zip(DIRECTIONS, peaks.round(9), strict=True)),
        "limit": dict(zip(DIRECTIONS, limits, strict=True)),
        "passes": bool((peaks < limits).all()) and duration <= _LONGEST,
    }


def left_out(bridge: Bridge, situations: list[Situation]) -> dict[str, str]:
    """The entries that could make the bridge fail and are not assessed, each with the reason."""
    settings, found = bridge.case.settings, {}
    for index, entry in enumerate(settings.pedestrians):
        if entry.model not in _SINGLE and (reason := _uncovered(entry, bridge, situations)):
            found[f"pedestrians.{index}"] = f"{entry.model}, {reason}"
    return found | {f"loads.{index}": "a force time history" for index in range(len(settings.loads))}


def _uncovered(entry: Pedestrians, bridge: Bridge, situations: list[Situation]) -> str:
    if entry.model == "standing":
        return "whose bodies move the resonances"
    if own := entry.given(*_OWN_GAIT):
        return f"with its own {own[0]}"
    mesh, widths = bridge.empty.mesh, np.zeros(len(bridge.empty.mesh.lengths))
    for deck in bridge.decks:
        widths[deck.elements] = deck.width
    own_deck = Deck(path_elements(mesh, entry), entry.width or 0.0)
    if (widths[own_deck.elements] < own_deck.width).any():
        return "beyond footbridge.decks"
    area = bridge.surface.area if entry.traffic_class else own_deck.area(mesh)
    is_denser = crowd_density(entry, area) > 1.001 * max(each.density for each in situations)
    return "denser than any situation" if is_denser else ""
