"""The modes that move a group of members across the wind."""

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats, Integers, Sparse
from windsim.loads.distributed import Line
from windsim.structure.base import Structure
from windsim.structure.close_modes import part_taken, places_of, principal_shapes
from windsim.structure.mesh import Mesh
from windsim.structure.modes import Modes
from windsim.wind.model import Wind

_HEAVIEST = 100.0  # times the least equivalent mass: a mode beyond it hardly moves the group


@dataclass(frozen=True, eq=False)
class CrossWindMode:
    """A shape whose largest cross-wind ordinate ψ on the group is 1, sampled at points along the members."""

    index: int  # of the mode that holds most of it
    coordinates: Floats  # on the structure's modes
    shape: Floats
    frequency: float  # Hz
    damping_ratio: float
    modal_mass: float
    ordinates: Floats  # (element, point)
    lengths: Floats  # (element, point)
    speeds: Floats  # (element, point): the largest mean wind's part normal to the member
    moving: Floats  # (element,): how far its separate member or span takes part, from 0 to 1
    spread: Sparse  # one row: the nodal forces of ψ per metre

    @property
    def length(self) -> float:
        return float(self.moving @ self.lengths.sum(axis=1))

    @property
    def square_integral(self) -> float:
        return float(np.sum(self.lengths * self.ordinates**2))

    @property
    def equivalent_mass(self) -> float:
        """Per metre: the modal mass over ∫ψ²."""
        return self.modal_mass / self.square_integral

    @property
    def antinode_speed(self) -> float:
        return float(self.speeds.flat[np.argmax(np.abs(self.ordinates))])


def speeds_along(wind: Wind, mesh: Mesh, elements: Integers, fractions: Floats) -> Floats:
    """(element, fraction): the largest mean speed. Speeds that are given at the nodes are interpolated."""
    weights = np.stack([1 - fractions, fractions], axis=1)
    if wind.point_values is not None and wind.point_values.mean_speeds is not None:
        ends = mesh.coordinates[mesh.connectivity[elements].ravel()]
        return wind.largest_mean_speeds(ends).reshape(-1, 2) @ weights.T
    places = weights @ mesh.ends[elements]
    return wind.largest_mean_speeds(places.reshape(-1, 3)).reshape(len(elements), -1)


def cross_wind_line(structure: Structure, elements: Integers, wind: Wind) -> Line:
    across = np.cross(structure.mesh.tangents[elements], wind.axes[0])
    size = np.linalg.norm(across, axis=1, keepdims=True)
    return Line(structure, elements, np.divide(across, size, out=np.zeros_like(across), where=size > 1e-6))


def cross_wind_modes(
    structure: Structure, elements: Integers, modes: Modes, ratios: Floats, wind: Wind
) -> list[CrossWindMode]:
    """By rising frequency."""
    mesh = structure.mesh
    line = cross_wind_line(structure, elements, wind)
    size = np.linalg.norm(np.cross(mesh.tangents[elements], wind.axes[0]), axis=1, keepdims=True)
    ordinates = line.ordinates(modes.shapes)
    samples = len(ordinates) // len(elements)
    lengths = np.repeat(mesh.lengths[elements, None] / samples, samples, axis=1)
    fractions = (np.arange(samples) + 0.5) / samples
    speeds = size * speeds_along(wind, mesh, elements, fractions)
    at_ends = np.abs(line.end_ordinates(modes.shapes)).max(axis=1).reshape(-1, 2)
    found, pieces = [], mesh.pieces(elements, at_ends > 1e-6 * np.abs(ordinates).max())
    products, moments = (
        ordinates.T @ (weights.reshape(-1, 1) * ordinates)
        for weights in (lengths, lengths * places_of(mesh, elements)[:, None])
    )
    for unit in principal_shapes(modes, products, moments):
        largest = line.largest_ordinate(modes.shapes @ unit)
        if largest > 1e-3 * np.abs(unit).max():
            shares, coordinates = modes.modal_mass * unit**2, unit / largest
            moved = ordinates @ coordinates
            heights = np.zeros(pieces.max() + 1)
            np.maximum.at(heights, pieces, np.abs(moved).reshape(lengths.shape).max(axis=1))
            found.append(
                CrossWindMode(
                    int(np.argmax(shares)),
                    coordinates,
                    modes.shapes @ coordinates,
                    float(np.sqrt(shares @ modes.frequency**2)),
                    float(shares @ ratios),
                    largest**-2,
                    moved.reshape(lengths.shape),
                    lengths,
                    speeds,
                    part_taken(heights[pieces]),
                    line.nodal_forces(moved),
                )
            )
    least = min((mode.equivalent_mass for mode in found), default=0.0)
    kept = [mode for mode in found if mode.equivalent_mass < _HEAVIEST * least]
    return sorted(kept, key=lambda mode: mode.frequency)
