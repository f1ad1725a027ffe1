"""The harmonic load of a stream of pedestrians, after JRC report EUR 23984 (HiVoSS).

p = P·n′·ψ·sin(2πft) per m² of deck, with the sign of the mode shape. For n people on the area S,
n′ = 10.8·√(ξn)/S below 1 person/m², and 1.85·√n/S from there up.
"""

from functools import partial

import numpy as np

from windsim._arrays import Floats
from windsim.errors import InputError, Names, warn
from windsim.loads.harmonic import HarmonicLoad, Resonance
from windsim.pedestrians.deck import DIRECTIONS
from windsim.pedestrians.resonance import Drive

PERSON_MASS = 70.0  # kg
FORCE = {"vertical": 280.0, "longitudinal": 140.0, "lateral": 35.0}  # N, of one person
DENSITY = {"TC2": 0.2, "TC3": 0.5, "TC4": 1.0, "TC5": 1.5}  # persons/m²
TC1_PEOPLE = 15

_WALKING = ((1.25, 0), (1.7, 1), (2.1, 1), (2.3, 0), (2.5, 0), (3.4, 0.25), (4.2, 0.25), (4.6, 0))
REDUCTION = {
    "vertical": _WALKING,
    "longitudinal": _WALKING,
    "lateral": ((0.5, 0), (0.7, 1), (1.0, 1), (1.2, 0)),
}
"""ψ, as (Hz, value): straight between the points, and zero outside them."""

CUR96_FLOOR = (2.2, 3.4, 0.25)
"""From and to which frequency, in Hz, CUR96 keeps the vertical and longitudinal ψ from falling below what."""


def reduction_factors(direction: str, frequency: Floats, cur96: bool = False) -> Floats:
    low, high, floor = CUR96_FLOOR
    floored = (low <= frequency) & (frequency <= high) & (cur96 and direction != "lateral")
    return np.maximum(np.interp(frequency, *np.transpose(REDUCTION[direction])), floor * floored)


def reduction_factor(direction: str, frequency: float, cur96: bool = False) -> float:
    return float(reduction_factors(direction, np.array(frequency), cur96))


def class_density(traffic_class: str, area: float) -> float:
    return TC1_PEOPLE / area if traffic_class == "TC1" else DENSITY[traffic_class]


def equivalent_density(density: float, area: float, damping_ratio: float) -> float:
    """n′: people in step, per m²."""
    factor = 10.8 * np.sqrt(damping_ratio) if density < 1 else 1.85
    return float(factor * np.sqrt(density * area) / area)


def stream_load(
    name: str, label: str, drive: Drive, density: float, reduction: float | None, mass: bool, duration: float
) -> HarmonicLoad:
    """`reduction` takes the place of the guideline's ψ. `mass`: whether the structure carries the people."""
    direction, area = drive.direction, drive.surface.area
    if drive.ordinates[DIRECTIONS.index(direction)] < 1e-3 * drive.scale:
        raise InputError(
            f"the mode at {drive.frequency:.3g} Hz has no {direction} motion on {label}. "
            f"Choose another mode or direction: {Names.LIST_OF_MODES} lists them."
        )
    tuning = drive.tune(
        partial(np.full_like, fill_value=reduction) if reduction else partial(reduction_factors, direction)
    )
    moving = drive.surface.moving(direction, drive.shape)[0]
    in_step = equivalent_density(density, moving, tuning.damping_ratio)
    if not in_step:
        raise InputError(
            f"n′ is zero without damping, and so is the load. Give {Names.DAMPING} a ratio above zero."
        )
    if not tuning.reduction:
        warn(
            f"{name}: ψ is zero for {direction} motion at {tuning.frequency:.3g} Hz, so the stream "
            f"applies no force. Check the other modes, or give {Names.REDUCTION_FACTOR}."
        )
    pressure = FORCE[direction] * in_step * tuning.reduction
    variables: dict[str, float | str] = {
        "pedestrians_model": "jrc",
        "pedestrians_group": label,
        "pedestrians_direction": direction,
        "pedestrians_frequency": tuning.frequency,
        "pedestrians_count": density * area,
        "pedestrians_equivalent_density": in_step,
        "pedestrians_reduction_factor": tuning.reduction,
        "pedestrians_pressure": pressure,
        "pedestrians_mass": PERSON_MASS * density * area * mass,
    }
    left = f"{100 * tuning.damping_ratio:.2g} % damping"
    damped = f" (the worst with dampers, which leave {left})" if drive.coupled else ""
    summary = (
        f"Pedestrians on {label}: {density * area:.0f} people, {direction} at "
        f"{tuning.frequency:.3f} Hz{damped}, n′ = {in_step:.3g} /m², ψ = {tuning.reduction:.2f}, "
        f"their mass {'counted' if mass else 'left out'}"
    )
    mode = Resonance(drive.shape, tuning.frequency, tuning.least_damping, duration)
    return HarmonicLoad(name, drive.pattern * pressure, mode, variables, summary)
