"""The modes that move a group of members across the wind."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from windsim._arrays import Booleans, Floats, Integers, Sparse
from windsim.loads.distributed import Line
from windsim.structure.base import Structure
from windsim.structure.mesh import Mesh
from windsim.structure.modes import Modes
from windsim.wind.model import Wind

CLOSE = 0.03  # modes whose frequencies are within this share can move as one
_SAME = 0.01  # the share within which the modes of like members are one frequency
_ALIKE = 0.9  # the ratio down to which two shapes move a group equally
_OBLIQUE = np.array([1.0, 0.618, 0.382])  # in the main axes: no two members lie level along it
_STILL_BELOW = 0.2  # of the largest ordinate, for a separate member or span to have no part in a mode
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
    moving: Booleans  # (element,): those of the separate members and spans that it moves
    spread: Sparse  # one row: the nodal forces of ψ per metre

    @property
    def length(self) -> float:
        return float(self.lengths[self.moving].sum())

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


def principal_shapes(modes: Modes, products: Floats, places: Floats | None = None) -> Iterator[Floats]:
    """Coordinates of shapes of unit modal mass, in which close modes are turned to diagonalise `products`.

    A round tower's pair of modes so becomes one across the wind and one along it, whatever its direction.
    Shapes that `products` cannot tell apart stay the structure's own. Those that share a frequency too are
    turned to diagonalise `places`, so that each of several like members moves alone.
    """
    squares = np.diag(modes.modal_mass * modes.frequency**2)
    for close in _runs(modes.frequency, 1 + CLOSE):
        sizes, turned = _diagonalised(-products, np.diag(modes.modal_mass**-0.5)[:, close])
        for alike in _runs(sizes, _ALIKE):
            own, shapes = _diagonalised(squares, turned[:, alike])
            for same in _runs(np.sqrt(own), 1 + _SAME):
                yield from (
                    shapes[:, same] if places is None else _diagonalised(places, shapes[:, same])[1]
                ).T


def _runs(rising: Floats, factor: float) -> Iterator[slice]:
    """Stretches of values, each up to `factor` times its first."""
    first = 0
    while first < len(rising):
        stop = max(int(np.searchsorted(rising, factor * rising[first], "right")), first + 1)
        yield slice(first, stop)
        first = stop


def _diagonalised(matrix: Floats, basis: Floats) -> tuple[Floats, Floats]:
    values, vectors = np.linalg.eigh(basis.T @ matrix @ basis)
    return values, basis @ vectors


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
    at_ends = np.abs(line.end_ordinates(modes.shapes)).max(axis=1).reshape(-1, 2)
    found, pieces = [], mesh.pieces(elements, at_ends > 1e-6 * np.abs(ordinates).max())
    places = mesh.ends[elements].mean(axis=1) @ (_OBLIQUE @ mesh.main_axes)
    products, moments = (
        ordinates.T @ (weights.reshape(-1, 1) * ordinates)
        for weights in (lengths, lengths * (places - places.mean())[:, None])
    )
    for unit in principal_shapes(modes, products, moments):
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
                    np.isin(pieces, pieces[lively]),
                    line.nodal_forces(moved),
                )
            )
    least = min((mode.equivalent_mass for mode in found), default=0.0)
    kept = [mode for mode in found if mode.equivalent_mass < _HEAVIEST * least]
    return sorted(kept, key=lambda mode: mode.frequency)
