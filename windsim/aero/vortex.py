"""Vortex shedding as a harmonic load at a mode's critical speed.

Bęc et al., eq. 9: p = ½ρ·v²·D·Cy·ψ·sin(2πft) per metre, across both the member and the wind, where
v = f·D/St and ψ is the mode's cross-wind ordinate, scaled to a largest value of 1 on the loaded members.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from windsim._arrays import Floats, Integers, Sparse
from windsim.aero.cross_wind import cross_wind_line
from windsim.errors import Names, warn
from windsim.loads.harmonic import HarmonicLoad, Resonance
from windsim.structure.base import Structure
from windsim.wind.model import Wind


@dataclass(frozen=True)
class Shedding:
    diameter: float  # m
    strouhal: float
    lift_coefficient: float

    def critical_speed(self, frequency: float) -> float:
        return frequency * self.diameter / self.strouhal


def shedding_pattern(structure: Structure, parts: Sequence[Integers], wind: Wind, shape: Floats) -> Sparse:
    """A row for each of the `parts` of a member: the forces of ψ per metre. Zero if they do not move."""
    elements = np.concatenate(parts)
    line = cross_wind_line(structure, elements, wind)
    ordinates, largest = line.ordinates(shape), line.largest_ordinate(shape)
    owners = np.repeat(np.arange(len(parts)), [len(part) * len(ordinates) // len(elements) for part in parts])
    ordinates = ordinates / largest if largest >= 1e-3 else 0 * ordinates
    return sparse.vstack(
        [line.nodal_forces(ordinates * (owners == at)) for at in range(len(parts))], format="csr"
    )


def harmonic_vortex_load(
    name: str, label: str, pattern: Sparse, shedding: Shedding, wind: Wind, means: Floats, mode: Resonance
) -> HarmonicLoad:
    """`means` are the wind's speeds on the members."""
    speed = shedding.critical_speed(mode.frequency)
    pressure = 0.5 * wind.air_density * speed**2
    if wind.speed and not 0.8 * means.min() <= speed <= 1.25 * means.max():
        warn(
            f"{name}: the load is that of the critical speed, {speed:.3g} m/s, but the mean wind on {label} "
            f"is {means.mean():.3g} m/s. The two do not occur together; set {Names.WIND_SPEED} to match."
        )
    per_metre = pressure * shedding.diameter * shedding.lift_coefficient
    variables: dict[str, float | str] = {
        "vortex_group": label,
        "vortex_frequency": mode.frequency,
        "vortex_critical_speed": speed,
        "vortex_pressure": pressure,
    }
    summary = f"Vortices on {label}: {mode}, critical speed {speed:.2f} m/s, pressure {pressure:.1f} Pa"
    return HarmonicLoad(name, pattern * per_metre, mode, variables, summary)
