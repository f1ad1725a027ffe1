"""The modes that move a group of members across the wind."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats, Integers, Sparse
from windsim.loads.distributed import Line
from windsim.structure.base import Structure
from windsim.structure.mesh import Mesh
from windsim.structure.modes import Modes
from windsim.wind.model import Wind

CLOSE = 0.03  # modes whose frequencies are within this share can move as one
_STILL_BELOW = 0.2  # of the largest ordinate, for a separate member to have no part in a mode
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
    length: float  # m, of the joined members that it moves
    spread: Sparse  # one row: the nodal forces of ψ per metre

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


def principal_shapes(modes: Modes, products: Floats) -> Iterator[Floats]:
    """Coordinates of shapes of unit modal mass, in which close modes are turned to diagonalise `products`.

    A round tower's pair of modes so becomes one across the wind and one along it, whatever its direction.
    """
    first, scale = 0, modes.modal_mass**-0.5
    while first < len(modes):
        stop = int(np.searchsorted(modes.frequency, (1 + CLOSE) * modes.frequency[first], "right"))
        close = slice(first, stop)
        for vector in np.linalg.eigh((products * np.outer(scale, scale))[close, close])[1].T[::-1]:
            yield np.pad(vector * scale[close], (first, len(modes) - stop))
        first = stop


def cross_wind_modes(
    structure: Structure, elements: Integers, modes: Modes, ratios: Floats, wind: Wind
) -> list[CrossWindMode]:
    """By rising frequency."""
    mesh = structure.mesh
    across = np.cross(mesh.tangents[elements], wind.axes[0])
    size = np.linalg.norm(across, axis=1, keepdims=True)
    line = Line(structure, elements, np.divide(across, size, out=np.zeros_like(across), where=size > 1e-6))
    ordinates = line.ordinates(modes.shapes)
    samples = len(ordinates) // len(elements)
    lengths = np.repeat(mesh.lengths[elements, None] / samples, samples, axis=1)
    fractions = (np.arange(samples) + 0.5) / samples
    speeds = size * speeds_along(wind, mesh, elements, fractions)
    found, pieces = [], mesh.pieces(elements)
    for unit in principal_shapes(modes, ordinates.T @ (lengths.reshape(-1, 1) * ordinates)):
        largest = line.largest_ordinate(modes.shapes @ unit)
        if largest > 1e-3 * np.abs(unit).max():
            shares, coordinates = modes.modal_mass * unit**2, unit / largest
            moved = ordinates @ coordinates
            lively = np.abs(moved).reshape(lengths.shape).max(axis=1) >= _STILL_BELOW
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
                    float(lengths[np.isin(pieces, pieces[lively])].sum()),
                    line.nodal_forces(moved),
                )
            )
    least = min((mode.equivalent_mass for mode in found), default=0.0)
    kept = [mode for mode in found if mode.equivalent_mass < _HEAVIEST * least]
    return sorted(kept, key=lambda mode: mode.frequency)
