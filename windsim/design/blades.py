"""Footbridges cut from wind turbine blades, after Dahlén and Harnborg.

Equal lengths of equal blades lie side by side under a deck, on simple supports, and bend as one beam.
"""

from dataclasses import dataclass
from math import floor, sqrt

import numpy as np

from windsim._arrays import Floats
from windsim.design.checks import Check, acceleration_checks, governing
from windsim.design.level_frame import level_frame
from windsim.design.spans import crowd_pressure
from windsim.loads.distributed import Line
from windsim.pedestrians import jrc
from windsim.pedestrians.mass import mass_counts
from windsim.structure.frame import Frame
from windsim.structure.modes import Modes

ELEMENTS = 32
_SAMPLES = 16  # of the table, in each element
_MODES = 4


@dataclass(frozen=True, eq=False)
class Blade:
    """Values along one blade, straight between its stations."""

    position: Floats  # m
    bending_stiffness: Floats  # N·m²
    mass: Floats  # kg/m

    def starts(self, span: float, step: float) -> Floats:
        """Where a length of `span` can begin: every `step` from the first station."""
        room = self.position[-1] - self.position[0] - span
        return self.position[0] + step * np.arange(floor(room / step + 1e-9) + 1)

    def mean(self, values: Floats, start: float, span: float, power: int = 1) -> Floats:
        """Over each element of a cut. A stiffness takes power −1, since it is flexibility that adds up."""
        along = start + span * (np.arange(ELEMENTS * _SAMPLES) + 0.5) / (ELEMENTS * _SAMPLES)
        samples = np.interp(along, self.position, values).reshape(ELEMENTS, _SAMPLES)
        return (samples**power).mean(axis=1) ** power


@dataclass(frozen=True, eq=False)
class Cut:
    start: float  # m
    span: float  # m
    blade_mass: float  # kg, of all the blades
    frequency: float  # Hz, empty and aged
    deflection: float  # m
    acceleration: float  # m/s²
    checks: list[Check]

    @property
    def unity(self) -> float:
        return governing(self.checks).unity


@dataclass(frozen=True, eq=False)
class BladeBridge:
    blade: Blade
    count: int  # of blades
    width: float  # m, of the walkway
    deck_mass: float  # kg/m, of all but the blades
    ageing: float  # η for stiffness
    crowd: float | None  # Pa; None is EN 1991-2's
    traffic: str | float  # a class, or persons/m²
    damping_ratio: float
    deflection_ratio: float
    least_frequency: float  # Hz
    comfort_class: int

    def density(self, span: float) -> float:
        if isinstance(self.traffic, str):
            return jrc.class_density(self.traffic, span * self.width)
        return self.traffic

    def cut(self, start: float, span: float) -> Cut:
        frame = self._frame(start, span)
        line = Line(frame, np.arange(ELEMENTS), np.tile([0.0, 0.0, 1.0], (ELEMENTS, 1)))
        load = self.width * (crowd_pressure(span) if self.crowd is None else self.crowd)
        sag = frame.static(line.nodal_forces(np.array(load)).toarray()[0])
        deflection, modes = line.largest_ordinate(sag), frame.modes(_MODES)
        frequency, acceleration = float(modes.frequency[0]), self._acceleration(frame, line, modes, span)
        checks = [
            Check("deflection", deflection, span / self.deflection_ratio, "m"),
            Check("frequency, empty", frequency, self.least_frequency, "Hz", at_least=True),
            *acceleration_checks(acceleration, self.comfort_class),
        ]
        blade_mass = frame.total_mass - self.deck_mass * span
        return Cut(start, span, blade_mass, frequency, deflection, acceleration, checks)

    def _frame(self, start: float, span: float) -> Frame:
        blade, nodes = self.blade, np.arange(ELEMENTS + 1)
        stiffness = self.ageing * self.count * blade.mean(blade.bending_stiffness, start, span, -1)
        return level_frame(
            points=np.outer(nodes, [span / ELEMENTS, 0.0]),
            members=np.stack([nodes[:-1], nodes[1:]], axis=1),
            bending=stiffness,
            torsion=stiffness,
            mass=self.deck_mass + self.count * blade.mean(blade.mass, start, span),
            supported=nodes % ELEMENTS == 0,
        )

    def _acceleration(self, frame: Frame, line: Line, modes: Modes, span: float) -> float:
        """The largest resonant peak p*/(2ξm*) of any mode, at any stiffness from new to aged (eq. 3.5).

        People join the mass where they add over 5 % to the first modal mass.
        """
        density = self.density(span)
        people = jrc.PERSON_MASS * density * self.width
        loaded = frame.with_added_mass(np.full(ELEMENTS, people), np.zeros(ELEMENTS))
        if mass_counts(loaded, modes)[0]:
            modes = loaded.modes(_MODES)
        in_step = jrc.equivalent_density(density, span * self.width, self.damping_ratio)
        per_metre = jrc.FORCE["vertical"] * in_step * self.width
        ordinates = np.abs(line.ordinates(modes.shapes))
        peaks = per_metre * span * ordinates.mean(axis=0) / (2 * self.damping_ratio * modes.modal_mass)
        reductions = [_worst_reduction(aged, aged / sqrt(self.ageing)) for aged in modes.frequency]
        return float((peaks * reductions).max())


def _worst_reduction(low: float, high: float) -> float:
    """The largest ψ between two frequencies, with CUR96's floor."""
    corners = [frequency for frequency, _ in jrc.REDUCTION["vertical"] if low < frequency < high]
    return max(jrc.reduction_factor("vertical", frequency, cur96=True) for frequency in (low, high, *corners))


def best_cut(cuts: list[Cut]) -> Cut:
    """The one with the most margin on its governing check."""
    return min(cuts, key=lambda cut: cut.unity)
