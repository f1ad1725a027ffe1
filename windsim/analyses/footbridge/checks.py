"""The load cases of a situation: one for each mode, direction and harmonic that people can drive."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from windsim._arrays import Floats
from windsim.analyses.footbridge.bridge import Design
from windsim.analyses.footbridge.situations import Situation
from windsim.analyses.footbridge.stepping import resonant_peaks
from windsim.comfort.criteria import EN1990_FREQUENCIES
from windsim.pedestrians import jrc, response_spectra, setra
from windsim.pedestrians.deck import DIRECTIONS
from windsim.pedestrians.interaction import lock_in_number
from windsim.pedestrians.resonance import Drive, Tuning

_MOVES_ABOVE = 0.01  # of a mode's largest ordinate on the decks, for a direction to be loaded
_SAME_SHAPE = 0.9
_SHIFTS = np.geomspace(0.7, 8.0, 120)  # where dampers may put a mode's peaks, over its frequency


@dataclass(frozen=True, eq=False)
class Check:
    """Accelerations are peaks, in m/s², for each of the deck's `DIRECTIONS`."""

    design: Design
    situation: Situation
    mode: int  # from 1, among those of the empty structure
    carried: float  # the persons/m² whose mass the structure carries
    harmonic: int
    drive: Drive
    tuning: Tuning

    @property
    def people(self) -> float:
        """On the spans that the mode moves."""
        return self.situation.people_on(self.drive.moving[0])

    @property
    def density(self) -> float:
        return (
            self.people / self.drive.moving[0]
            if self.situation.entry.traffic_class == "TC1"
            else self.situation.density
        )

    @property
    def equivalent_density(self) -> float:
        return jrc.equivalent_density(self.density, self.drive.moving[0], self.tuning.damping_ratio)

    @property
    def pressure(self) -> float:
        force = (jrc.FORCE if self.harmonic == 1 else setra.SECOND_FORCE)[self.drive.direction]
        return force * self.equivalent_density * self.tuning.reduction

    @property
    def ordinate(self) -> float:
        return float(self.drive.ordinates[DIRECTIONS.index(self.drive.direction)])

    @cached_property
    def formula(self) -> Floats:
        return self.pressure * self.drive.formula(self.tuning)

    @cached_property
    def steady(self) -> Floats:
        """What `time` tends to, found without stepping."""
        return self.pressure * self.drive.steady(self.tuning.frequency)

    @cached_property
    def time(self) -> Floats:
        dynamics = self.design.carrying(self.carried).dynamics
        return self.pressure * resonant_peaks(dynamics, self.drive, self.tuning.frequency)

    @cached_property
    def spectra(self) -> Floats | None:
        """None where JRC has none. A mode fuller than a sine counts for more people."""
        direction, tuning = self.drive.direction, self.tuning
        covered = direction in response_spectra.CONSTANTS and self.density <= response_spectra.DENSITIES[-1]
        if self.situation.entry.setra_class or not covered:
            return None
        people = self.people * max(2 * self.drive.moving[1] / self.ordinate**2, 1.0)
        mass = self.drive.modal_mass / self.ordinate**2
        ratio = tuning.damping_ratio
        if self.drive.coupled:  # a tuned mass lowers a random response by less than it lowers the peak
            ratio = min(ratio, self.drive.broadband_damping)
        peak = response_spectra.characteristic_acceleration(
            tuning.frequency, mass, ratio, self.density, people, direction
        )
        return tuning.reduction * peak * self.drive.ordinates / self.ordinate

    def governing(self, stepped: bool = True) -> Floats:
        """By the route that decides. Unless `stepped`, the steady response stands in for `time`."""
        method = self.design.bridge.options.method
        if method == "formula":
            return self.formula
        if method == "spectra" and self.spectra is not None:
            return self.spectra
        integrated = self.time if stepped else self.steady
        return integrated if method == "time" else np.maximum(self.formula, integrated)

    @property
    def lock_in_number(self) -> float | None:
        """None unless the mode sways at the pace of a stride."""
        if self.drive.direction != "lateral" or self.harmonic != 1:
            return None
        drive, damping = self.drive, self.design.bridge.options.lock_in_damping
        ratio = drive.stable_damping if drive.coupled else self.tuning.damping_ratio
        return lock_in_number(drive.frequency, drive.modal_mass, ratio, self.drive.moving[1], damping)

    def lock_in_use(self, stepped: bool = True) -> float:
        """The larger of the people over their number, and the sway over its trigger."""
        if self.lock_in_number is None:
            return 0.0
        trigger = self.design.bridge.options.lock_in_acceleration
        return max(self.people / self.lock_in_number, float(self.governing(stepped)[1]) / trigger)

    def utilisation(self, stepped: bool = True) -> float:
        """Below 1 passes."""
        return max(float((self.governing(stepped) / self.situation.limits).max()), self.lock_in_use(stepped))


def find_checks(design: Design, situation: Situation) -> list[Check]:
    return [
        check
        for mode in range(len(design.bridge.modes))
        for carried in _masses(design, situation, mode)
        for check in _mode_checks(design, situation, mode, carried)
    ]


def _masses(design: Design, situation: Situation, mode: int) -> list[float]:
    """The densities of people with whose mass a mode is checked."""
    choice, density = design.bridge.options.include_mass, situation.density
    if choice is not None:
        return [density * choice]
    if situation.entry.setra_class:
        return sorted({0.0, density, setra.FULL_DENSITY})
    loaded = design.bridge.loaded(density)
    if loaded.mass_counts[mode]:
        return [density]
    # Where the people's mass mixes close modes, the one that is paired with this one must not go unchecked.
    mixed = loaded.matching.likeness[mode] < _SAME_SHAPE and loaded.mass_counts.any()
    return [0.0, density] if mixed else [0.0]


def _mode_checks(design: Design, situation: Situation, mode: int, carried: float) -> Iterator[Check]:
    loaded, response = design.bridge.loaded(carried), design.carrying(carried).response
    index = int(loaded.matching.places[mode])
    reach = loaded.modes.frequency[index] * (_SHIFTS if design.settings.dampers else np.ones(1))
    for direction in response.directions(index, _MOVES_ABOVE):
        for harmonic, reduction in _reductions(design, situation, mode, direction):
            for drive in response.drives(index, direction) if reduction(reach).any() else []:
                if (tuning := drive.tune(reduction)).reduction:
                    yield Check(design, situation, mode + 1, carried, harmonic, drive, tuning)


def vertical_modes(design: Design) -> dict[int, float]:
    """Those that EN 1990 asks a check of, by their numbers, with their frequencies."""
    response, frequencies = design.carrying(0.0).response, design.bridge.modes.frequency.tolist()
    return {
        index + 1: frequency
        for index, frequency in enumerate(frequencies)
        if frequency < EN1990_FREQUENCIES["vertical"] and "vertical" in response.directions(index, 0.5)
    }


def waived(design: Design, situation: Situation) -> list[dict[str, Any]]:
    """The modes that people can drive, but for which the situation's class of Sétra asks no calculation."""
    bridge_class, response = situation.entry.setra_class, design.carrying(0.0).response
    return [
        {"mode": mode + 1, "direction": direction, "setra_range": found}
        for mode in (range(len(design.bridge.modes)) if bridge_class else [])
        for direction in response.directions(mode, _MOVES_ABOVE)
        if (found := setra_range(design, mode, direction)) < 4
        and not setra.harmonics(bridge_class or "", found)
    ]


def _reductions(
    design: Design, situation: Situation, mode: int, direction: str
) -> list[tuple[int, Callable[[Floats], Floats]]]:
    """Each harmonic that is due, with its ψ."""
    bridge, bridge_class = design.bridge, situation.entry.setra_class
    if not bridge_class:
        return [(1, partial(jrc.reduction_factors, direction, cur96=bridge.options.cur96))]
    due = setra.harmonics(bridge_class, setra_range(design, mode, direction))
    return [(harmonic, partial(setra.reduction_factors, direction, harmonic)) for harmonic in due]


def setra_range(design: Design, mode: int, direction: str) -> int:
    """The riskiest from the empty to the full bridge: of the mode, and of those that dampers make of it."""
    full = design.bridge.loaded(setra.FULL_DENSITY)
    spans = [(full.modes.frequency[full.matching.places[mode]], design.bridge.modes.frequency[mode])]
    if design.settings.dampers:
        light, heavy = (_coupled_frequencies(design, mode, density) for density in (0.0, setra.FULL_DENSITY))
        if len(light) != len(heavy):  # they cannot be paired, so each stands alone
            light = heavy = [*light, *heavy]
        spans += zip(heavy, light, strict=True)
    return min(setra.frequency_range(direction, *sorted(ends)) for ends in spans)


def _coupled_frequencies(design: Design, mode: int, density: float) -> list[float]:
    response = design.carrying(density).response
    own = response.own_roots(int(design.bridge.loaded(density).matching.places[mode]))
    return sorted(response.roots.frequency[own].tolist())
