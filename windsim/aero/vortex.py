"""Vortex shedding as a harmonic load at a mode's critical speed.

Bęc et al., eq. 9: p = ½ρ·v²·D·Cy·ψ·sin(2πft) per metre, across both the member and the wind, where
v = f·D/St and ψ is the mode's cross-wind ordinate, scaled to a largest value of 1 on the loaded members.
"""

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Integers
from windsim.errors import InputError, Names, warn
from windsim.loads.distributed import Line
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


def harmonic_vortex_load(
    name: str,
    label: str,
    structure: Structure,
    elements: Integers,
    shedding: Shedding,
    wind: Wind,
    mode: Resonance,
) -> HarmonicLoad:
    across = np.cross(structure.mesh.tangents[elements], wind.axes[0])
    size = np.linalg.norm(across, axis=1, keepdims=True)
    line = Line(structure, elements, np.divide(across, size, out=np.zeros_like(across), where=size > 1e-6))
    largest = line.largest_ordinate(mode.shape)
    if largest < 1e-3:
        raise InputError(
            f"the mode at {mode.frequency:.3g} Hz does not move {label} across the wind, so vortices cannot "
            f"drive it. Choose a mode that does: {Names.LIST_OF_MODES} lists them."
        )
    speed = shedding.critical_speed(mode.frequency)
    pressure = 0.5 * wind.air_density * speed**2
    means = wind.mean_speeds(structure.mesh.ends[elements].mean(axis=1))
    if wind.speed and not 0.8 * means.min() <= speed <= 1.25 * means.max():
        warn(
            f"{name}: the load is that of the critical speed, {speed:.3g} m/s, but the mean wind on {label} "
            f"is {means.mean():.3g} m/s. The two do not occur together; set {Names.WIND_SPEED} to match."
        )
    per_metre = (
        pressure * shedding.diameter * shedding.lift_coefficient * line.ordinates(mode.shape) / largest
    )
    variables: dict[str, float | str] = {
        "vortex_group": label,
        "vortex_frequency": mode.frequency,
        "vortex_critical_speed": speed,
        "vortex_pressure": pressure,
    }
    summary = (
        f"Vortices on {label}: {mode.frequency:.3f} Hz, critical speed {speed:.2f} m/s, "
        f"pressure {pressure:.1f} Pa"
    )
    return HarmonicLoad(name, line.nodal_forces(per_metre), mode, variables, summary)
