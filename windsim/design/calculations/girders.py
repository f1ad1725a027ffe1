"""A deck on girders: the factors by each method, and their influence lines."""

import numpy as np

from windsim._arrays import Floats
from windsim.design.calculations.common import Scalars, Summary
from windsim.design.girders import Deck, courbon_factors, measured_factors, plate_factors
from windsim.design.schema.girders import GirdersFile

_POINTS_PER_GIRDER = 8


def calculate(settings: GirdersFile) -> Summary:
    deck, section = settings.build(), settings.girder.build()
    factors = _factors(settings, deck)
    across = np.linspace(-1, 1, _POINTS_PER_GIRDER * deck.count + 1) * deck.half_width
    largest = ", ".join(f"{shares.max():.3f} by {name.replace('_', ' ')}" for name, shares in factors.items())
    return {
        "passes": None,
        "verdict": f"The largest share of a load over a girder: {largest.replace('courbon', 'Courbon')}.",
        "governing_check": None,
        "checks": [],
        "section": section._asdict() | {"bending_stiffness": deck.bending_stiffness},
        "plate": {
            "Dx": deck.rigidity,
            "Dy": deck.slab_rigidity,
            "torsion_parameter": deck.torsion_parameter,
            "flexural_parameter": deck.flexural_parameter,
        },
        "offsets": deck.offsets.tolist(),
        "factors": {name: shares.tolist() for name, shares in factors.items()},
        "measurements": [
            {"name": each.name, "girder": each.girder, "factors": measured_factors(each.deflections).tolist()}
            for each in settings.measurements
        ],
        "influence_lines": {
            "load_offset": across.tolist(),
            "factors": {name: shares.tolist() for name, shares in _anywhere(settings, deck, across).items()},
        },
        "assumptions": [
            "The girders are equal, straight and simply supported, with no cross-beams in the span.",
            "Factors are shares of the midspan deflection. Shares of moment and shear are less even.",
            "The plate carries the first harmonic of the load, without Poisson coupling. "
            "The grillage carries one force at midspan.",
        ],
    }


def scalars(settings: GirdersFile) -> Scalars:
    deck = settings.build()
    factors = _factors(settings, deck)
    return {
        "torsion_parameter": deck.torsion_parameter,
        "flexural_parameter": deck.flexural_parameter,
        **{f"{name}_factor": float(factors[name].max()) for name in ("courbon", "plate", "grillage")},
    }


def _factors(settings: GirdersFile, deck: Deck) -> dict[str, Floats]:
    """(loaded girder, girder), by each method."""
    grillage = np.array([measured_factors(row) for row in deck.grillage_deflections()])
    return _anywhere(settings, deck, deck.offsets) | {"grillage": grillage}


def _anywhere(settings: GirdersFile, deck: Deck, loads: Floats) -> dict[str, Floats]:
    """(load, girder), by the methods that take a load at any offset."""
    plates = {"plate": (deck.torsion_parameter, deck.flexural_parameter)}
    if stated := settings.stated:
        plates["stated_plate"] = (stated.torsion_parameter, stated.flexural_parameter)
    offsets = deck.offsets / deck.half_width, loads / deck.half_width
    by_plate = {name: plate_factors(*offsets, *parameters) for name, parameters in plates.items()}
    return {"courbon": courbon_factors(deck.offsets, loads)} | by_plate
