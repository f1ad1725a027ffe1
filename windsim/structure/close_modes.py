"""Modes that are close in frequency, and the spans or members that take part in a mode."""

from collections.abc import Iterator

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.structure.mesh import Mesh
from windsim.structure.modes import Modes

CLOSE = 0.03  # modes whose frequencies are within this share can move as one
_SAME = 0.01  # the share within which the modes of like members are one frequency
_ALIKE = 0.9  # the ratio down to which two shapes move a group equally
_OBLIQUE = np.array([1.0, 0.618, 0.382])  # in the main axes: no two members lie level along it
TAKES_PART = (0.2, 0.5)  # of a mode's largest ordinate: a span counts not at all below, and in full above


def part_taken(heights: Floats) -> Floats:
    """From 0 to 1, for spans whose largest ordinates are these shares of the mode's. It makes no jump."""
    return np.interp(heights, TAKES_PART, [0.0, 1.0])


def places_of(mesh: Mesh, elements: Integers) -> Floats:
    """A coordinate that tells members apart, about their middle."""
    places = mesh.ends[elements].mean(axis=1) @ (_OBLIQUE @ mesh.main_axes)
    return np.asarray(places - places.mean())


def principal_shapes(
    modes: Modes, products: Floats, places: Floats | None = None, close: float = CLOSE, same: float = _SAME
) -> Iterator[Floats]:
    """Coordinates of shapes of unit modal mass, in which close modes are turned to diagonalise `products`.

    A round tower's pair of modes so becomes one across the wind and one along it, whatever its direction.
    Shapes that `products` cannot tell apart stay the structure's own. Those that share a frequency too are
    turned to diagonalise `places`, so that each of several like members moves alone.
    """
    squares = np.diag(modes.modal_mass * modes.frequency**2)
    for near in _runs(modes.frequency, 1 + close):
        sizes, turned = _diagonalised(-products, np.diag(modes.modal_mass**-0.5)[:, near])
        for alike in _runs(sizes, _ALIKE):
            own, shapes = _diagonalised(squares, turned[:, alike])
            for equal in _runs(np.sqrt(own), 1 + same):
                yield from (
                    shapes[:, equal] if places is None else _diagonalised(places, shapes[:, equal])[1]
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
