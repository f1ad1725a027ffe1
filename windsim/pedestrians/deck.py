"""The surface that people walk on, and how a mode moves it across its width."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from windsim._arrays import Booleans, Floats, Integers, Sparse
from windsim.errors import InputError
from windsim.loads.distributed import Line
from windsim.structure.assembly import project
from windsim.structure.base import Structure
from windsim.structure.mesh import Mesh

DIRECTIONS = ("vertical", "lateral", "longitudinal")
_STILL_BELOW = 0.2  # of a mode's largest ordinate, for a span to have no part in it
_STATIONS = np.linspace(0.0, 1.0, 5)  # of each element, where a peak is looked for


@dataclass(frozen=True, eq=False)
class Deck:
    """A strip that is level and rigid across, centred on its elements."""

    elements: Integers
    width: float  # m

    def area(self, mesh: Mesh) -> float:
        return self.width * float(mesh.lengths[self.elements].sum())


def walking_axes(mesh: Mesh, elements: Integers) -> Floats:
    """(element, 4, 6): what picks the motion up, to the left and ahead, and the twist that lifts the left."""
    upright = elements[mesh.vertical[elements]]
    if upright.size:
        raise InputError(
            f"element {mesh.element_ids[upright[0]]} is vertical, so nobody can walk on it. "
            "Give the deck a group of its own."
        )
    along = mesh.tangents[elements] * [1.0, 1.0, 0.0]
    along /= np.linalg.norm(along, axis=1, keepdims=True)
    axes = np.zeros((len(elements), 4, 6))
    axes[:, 0, 2], axes[:, 1, :3] = 1.0, np.cross([0.0, 0.0, 1.0], along)
    axes[:, 2, :3] = axes[:, 3, 3:] = along
    return axes


def people_mass(mesh: Mesh, crowds: Sequence[tuple[Deck, float]]) -> Floats:
    """(2, element): the mass and torsional inertia per metre, from decks and the kg/m² on them."""
    added = np.zeros((2, len(mesh.lengths)))
    for deck, mass in crowds:
        added[:, deck.elements] += mass * deck.width * np.array([[1.0], [deck.width**2 / 12]])
    return added


class Surface:
    """Decks on a structure. `points` has, for each direction, the rows of the motion along their edges."""

    def __init__(self, structure: Structure, decks: Sequence[Deck]) -> None:
        elements = np.concatenate([deck.elements for deck in decks])
        widths = np.concatenate([np.full(len(deck.elements), deck.width) for deck in decks])
        axes = walking_axes(structure.mesh, elements)
        *lines, self._twist = (Line(structure, elements, axes[:, kind]) for kind in range(4))
        self._lines = dict(zip(DIRECTIONS, lines, strict=True))
        self._widths = np.repeat(widths, len(self._twist.lengths) // len(elements))
        self._ends = structure.mesh.connectivity[elements]
        self.area = float(self._widths @ self._twist.lengths)
        motion = structure.motion_at(np.repeat(elements, len(_STATIONS)), np.tile(_STATIONS, len(elements)))
        lift = axes[:, 3] * widths[:, None] / 2
        edges = np.stack([axes[:, 0] + lift, axes[:, 0] - lift], axis=1)
        self.points: dict[str, Sparse] = {
            direction: sparse.csr_array(project(np.repeat(picks, len(_STATIONS), axis=0), motion))
            for direction, picks in zip(DIRECTIONS, (edges, axes[:, 1:2], axes[:, 2:3]), strict=True)
        }

    def largest_ordinates(self, shape: Floats) -> Floats:
        """For each of `DIRECTIONS`, anywhere on the decks."""
        return np.array([np.abs(rows @ shape).max() for rows in self.points.values()])

    def largest_on_axis(self, shape: Floats) -> float:
        """The largest vertical ordinate on the decks' centre lines."""
        return self._lines["vertical"].largest_ordinate(shape)

    def moving(self, direction: str, shape: Floats) -> tuple[float, float]:
        """The area of the spans that take part in a mode, and the mean square ordinate on that area."""
        squares = self._lines[direction].ordinates(shape) ** 2
        if direction == "vertical":
            squares += (self._widths * self._twist.ordinates(shape)) ** 2 / 12
        areas, lively = self._widths * self._twist.lengths, squares >= _STILL_BELOW**2 * squares.max()
        spans = self._spans(direction, shape, lively.reshape(len(self._ends), -1).any(axis=1))
        area = float(areas.reshape(len(spans), -1)[spans].sum())
        return area, float(squares @ areas) / area

    def _spans(self, direction: str, shape: Floats, lively: Booleans) -> Booleans:
        """The `lively` elements, and on from them for as long as the mode keeps falling, as to a support."""
        sizes = np.abs(self.points[direction] @ shape).reshape(len(lively), len(_STATIONS), -1).max(axis=2)
        fall = sizes[:, 0] - sizes[:, -1]
        downhill = np.where(fall[:, None] > 0, self._ends, self._ends[:, ::-1])
        downhill = downhill[np.abs(fall) > 1e-9 * sizes.max()].astype(np.int32)
        links = sparse.csr_array((np.ones(len(downhill)), tuple(downhill.T)), (self._ends.max() + 1,) * 2)
        distances = csgraph.dijkstra(links, indices=np.unique(self._ends[lively]), min_only=True)
        return np.asarray(np.isfinite(distances)[self._ends].all(axis=1))

    def following(self, direction: str, shape: Floats) -> Sparse:
        """One row: the forces of 1 N/m² with the sign of `shape`, which twist may change across the width."""
        line, half = self._lines[direction], self._widths / 2
        noise = 1e-9 * self.largest_ordinates(shape).max()
        ordinates = line.ordinates(shape)
        force = self._widths * np.sign(ordinates) * (np.abs(ordinates) > noise)
        if direction != "vertical":
            return line.nodal_forces(force)
        twist = self._twist.ordinates(shape)
        changes = np.abs(twist) * half > np.abs(ordinates) + noise
        zero = -ordinates / np.where(changes, twist, 1.0)  # how far from the axis the sign changes
        force = np.where(changes, -2 * zero * np.sign(twist), force)
        moment = changes * (half**2 - zero**2) * np.sign(twist)
        return line.nodal_forces(force) + self._twist.nodal_forces(moment)
