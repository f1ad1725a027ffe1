"""The 95th percentile of a stream's peak acceleration: the response spectra of JRC report EUR 23984.

a = ψ·ka·√(k1·ξ^k2·C·kF·n / m*²), with k1 = a1·f² + a2·f + a3 and k2 = b1·f² + b2·f + b3, for n people on a
sine-like mode of frequency f, damping ratio ξ and modal mass m* (largest ordinate 1).
The lateral constants are not checked against the report's text.
"""

from typing import NamedTuple

import numpy as np

from windsim.errors import InputError
from windsim.pedestrians.jrc import reduction_factor


class Constants(NamedTuple):
    force_variance: float  # kF, N² for each person
    scale: float  # C
    first: tuple[float, float, float]  # a1, a2, a3
    second: tuple[float, float, float]  # b1, b2, b3
    peak_factor: float  # ka


DENSITIES = (0.5, 1.0, 1.5)
"""The densities of the rows of `CONSTANTS`, in persons/m². The first row holds for all lighter traffic."""

CONSTANTS = {
    "vertical": (
        Constants(1.20e4, 2.95, (-0.07, 0.60, 0.075), (0.003, -0.040, -1.000), 3.92),
        Constants(7.00e3, 3.70, (-0.07, 0.56, 0.084), (0.004, -0.045, -1.000), 3.80),
        Constants(3.34e3, 5.10, (-0.08, 0.50, 0.085), (0.005, -0.060, -1.005), 3.74),
    ),
    "lateral": (
        Constants(285.0, 6.8, (-0.08, 0.50, 0.085), (0.005, -0.060, -1.005), 3.77),
        Constants(285.0, 7.9, (-0.08, 0.44, 0.096), (0.007, -0.071, -1.000), 3.73),
        Constants(285.0, 12.6, (-0.07, 0.31, 0.120), (0.009, -0.094, -1.020), 3.63),
    ),
}


def characteristic_acceleration(
    frequency: float,
    modal_mass: float,
    damping_ratio: float,
    density: float,
    people: float,
    direction: str = "vertical",
) -> float:
    """The peak before ψ, in m/s². Between two rows' densities, it is linear between their answers."""
    _check(frequency, modal_mass, damping_ratio, density, people, direction)
    peaks = []
    for row in CONSTANTS[direction]:
        first, second = np.polyval(row.first, frequency), np.polyval(row.second, frequency)
        if first <= 0:
            raise InputError(f"the response spectra do not reach {frequency:g} Hz, far above walking.")
        variance = first * damping_ratio**second * row.scale * row.force_variance * people
        peaks.append(row.peak_factor * np.sqrt(variance) / modal_mass)
    return float(np.interp(density, DENSITIES, peaks))


def design_acceleration(
    frequency: float,
    modal_mass: float,
    damping_ratio: float,
    density: float,
    people: float,
    direction: str = "vertical",
    cur96: bool = False,
) -> float:
    """The peak times ψ, in m/s². `cur96` keeps the vertical ψ at 0.25 or more from 2.2 to 3.4 Hz."""
    _check(frequency, modal_mass, damping_ratio, density, people, direction)
    reduction = reduction_factor(direction, frequency, cur96)
    if not reduction:
        return 0.0
    return reduction * characteristic_acceleration(
        frequency, modal_mass, damping_ratio, density, people, direction
    )


def _check(
    frequency: float, modal_mass: float, damping_ratio: float, density: float, people: float, direction: str
) -> None:
    if direction not in CONSTANTS:
        raise InputError(f"there are no response spectra for {direction!r} motion. Use vertical or lateral.")
    for name, value in (("frequency", frequency), ("modal mass", modal_mass), ("damping", damping_ratio)):
        if not 0 < value < np.inf:
            raise InputError(f"the response spectra need a {name} above zero, not {value:g}.")
    if not (0 <= density <= DENSITIES[-1] and people >= 0):
        raise InputError(
            f"the response spectra hold from 0 to {DENSITIES[-1]:g} persons/m², not for {people:g} people at "
            f"{density:g} persons/m². Use a density in that range."
        )
