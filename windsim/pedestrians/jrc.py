"""The harmonic load of a stream of pedestrians, after JRC report EUR 23984 (HiVoSS).

p = P·n′·ψ·sin(2πft) per m² of deck, with the sign of the mode shape. For n people on the area S,
n′ = 10.8·√(ξn)/S below 1 person/m², and 1.85·√n/S from there up.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.errors import InputError, warn
from windsim.loads.distributed import Line
from windsim.loads.harmonic import HarmonicLoad, Resonance
from windsim.structure.frame import Frame
from windsim.structure.mesh import Mesh

PERSON_MASS = 70.0  # kg
MASS_COUNTS_ABOVE = 0.05  # of the modal mass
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


def reduction_factor(direction: str, frequency: float, cur96: bool = False) -> float:
    low, high, floor = CUR96_FLOOR
    floored = cur96 and direction != "lateral" and low <= frequency <= high
    return max(float(np.interp(frequency, *np.transpose(REDUCTION[direction]))), floor * floored)


def class_density(traffic_class: str, area: float) -> float:
    return TC1_PEOPLE / area if traffic_class == "TC1" else DENSITY[traffic_class]


@dataclass(frozen=True, eq=False)
class Stream:
    elements: Integers
    width: float  # m
    area: float  # m²
    density: float  # persons/m²
    direction: str

    @property
    def mass_per_metre(self) -> float:
        return PERSON_MASS * self.density * self.width

    def equivalent_density(self, damping_ratio: float) -> float:
        """n′: people in step, per m²."""
        factor = 10.8 * np.sqrt(damping_ratio) if self.density < 1 else 1.85
        return float(factor * np.sqrt(self.density * self.area) / self.area)


def with_people(frame: Frame, streams: list[Stream]) -> Frame:
    """The frame carrying the streams. Those that share an element are one crowd: the heaviest counts."""
    added = np.zeros((2, len(frame.mesh.lengths)))
    for stream in streams:
        own = stream.mass_per_metre * np.array([[1.0], [stream.width**2 / 12]])
        added[:, stream.elements] = np.maximum(added[:, stream.elements], own)
    return frame.with_added_mass(added[0], added[1])


def stream_load(
    name: str, label: str, frame: Frame, stream: Stream, mode: Resonance, reduction: float | None, mass: bool
) -> HarmonicLoad:
    """`reduction` takes the place of the guideline's ψ. `mass` says whether `frame` carries the people."""
    line = Line(frame, stream.elements, _directions(frame.mesh, stream))
    if line.largest_ordinate(mode.shape) < 1e-3:
        raise InputError(
            f"the mode at {mode.frequency:.3g} Hz has no {stream.direction} motion on {label}. "
            "Choose another mode or direction: `windsim modes` lists them."
        )
    in_step = stream.equivalent_density(mode.damping_ratio)
    if not in_step:
        raise InputError("n′ is zero without damping, and so is the load. Give [damping] a ratio above zero.")
    if reduction is None:
        reduction = reduction_factor(stream.direction, mode.frequency)
        if not reduction:
            warn(
                f"{name}: ψ is zero for {stream.direction} motion at {mode.frequency:.3g} Hz, so the stream "
                "applies no force. Check the other modes, or give reduction_factor."
            )
    pressure = FORCE[stream.direction] * in_step * reduction
    signs = np.sign(line.ordinates(mode.shape).round(9))
    figures: dict[str, float | str] = {
        "pedestrians_group": label,
        "pedestrians_direction": stream.direction,
        "pedestrians_frequency": mode.frequency,
        "pedestrians_count": stream.density * stream.area,
        "pedestrians_equivalent_density": in_step,
        "pedestrians_reduction_factor": reduction,
        "pedestrians_pressure": pressure,
        "pedestrians_mass": PERSON_MASS * stream.density * stream.area * mass,
    }
    summary = (
        f"Pedestrians on {label}: {stream.density * stream.area:.0f} people, {stream.direction} at "
        f"{mode.frequency:.3f} Hz, n′ = {in_step:.3g} /m², ψ = {reduction:.2f}, "
        f"their mass {'counted' if mass else 'left out'}"
    )
    return HarmonicLoad(name, line.nodal_forces(pressure * stream.width * signs), mode, figures, summary)


def _directions(mesh: Mesh, stream: Stream) -> Floats:
    upright = stream.elements[mesh.vertical[stream.elements]]
    if upright.size:
        raise InputError(
            f"element {mesh.element_ids[upright[0]]} is vertical, so nobody can walk on it. "
            "Give the deck a group of its own."
        )
    along = mesh.tangents[stream.elements] * [1.0, 1.0, 0.0]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    up = np.broadcast_to([0.0, 0.0, 1.0], along.shape)
    return {"vertical": up, "longitudinal": along, "lateral": np.cross(up, along)}[stream.direction]
