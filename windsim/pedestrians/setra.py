"""The load cases of Sétra's guide to footbridges (2006). The load and n′ are those of `jrc`."""

import numpy as np

from windsim._arrays import Floats

DENSITY = {"III": 0.5, "II": 0.8, "I": 1.0}  # persons/m²
FULL_DENSITY = 1.0  # frequencies are found empty, and with 70 kg/m²
SECOND_FORCE = {"vertical": 70.0, "longitudinal": 35.0, "lateral": 7.0}  # N

_WALKING = (((1.0, 0), (1.7, 1), (2.1, 1), (2.6, 0)), ((2.6, 0), (3.4, 1), (4.2, 1), (5.0, 0)))
REDUCTION = {
    "vertical": _WALKING,
    "longitudinal": _WALKING,
    "lateral": (((0.3, 0), (0.5, 1), (1.1, 1), (1.3, 0)), ((1.3, 0), (1.7, 1), (2.1, 1), (2.5, 0))),
}
"""ψ of the first and second harmonic, as (Hz, value). Their corners are also the ends of the ranges."""


def reduction_factors(direction: str, harmonic: int, frequency: Floats) -> Floats:
    return np.interp(frequency, *np.transpose(REDUCTION[direction][harmonic - 1]))


def frequency_range(direction: str, lowest: float, highest: float) -> int:
    """The riskiest range, from 1 to 4, that a frequency between these two falls in."""
    first, second = (np.transpose(curve)[0] for curve in REDUCTION[direction])
    ranges = (first[1:3], first[[0, 3]], second[[0, 3]])
    return next(
        (1 + index for index, (low, high) in enumerate(ranges) if lowest <= high and highest >= low), 4
    )


def harmonics(bridge_class: str, riskiest_range: int) -> tuple[int, ...]:
    """Those whose load cases are due. Where a harmonic's ψ is zero, its case falls away."""
    if bridge_class == "III":
        return (1,) if riskiest_range == 1 else ()
    return (1, 2)
