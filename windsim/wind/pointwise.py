"""Mean speeds and standard deviations given point by point."""

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats, Integers
from windsim.errors import InputError, first_of, listing
from windsim.wind._checks import finite, not_negative, place

REACH = 1e-3  # m; points this near each other are the same point


class PointValues:
    """`mean_speeds` (point,) and `sigmas` (point, component) in m/s at `points` (point, 3); either or both.

    They replace the profile and the intensity. Nothing is interpolated: every point of a field must be here.
    """

    def __init__(
        self, points: ArrayLike, mean_speeds: ArrayLike | None = None, sigmas: ArrayLike | None = None
    ) -> None:
        self.points = finite("points", points, (-1, 3))
        count = len(self.points)
        self.mean_speeds = None if mean_speeds is None else not_negative("mean_speeds", mean_speeds, (count,))
        self.sigmas = None if sigmas is None else not_negative("sigmas", sigmas, (count, 3))
        given = [values for values in (self.mean_speeds, self.sigmas) if values is not None]
        if not given or not count:
            raise InputError("Values given point by point need points, and mean_speeds, sigmas or both.")
        values = np.column_stack(given)
        if (
            point := first_of(self.points[(values != values[self.rows(self.points)]).any(axis=1)])
        ) is not None:
            raise InputError(f"The point at {place(point)} is given twice, with different values.")

    def rows(self, points: Floats) -> Integers:
        return find_points(self.points, points, "The wind's table of points")


def find_points(known: Floats, wanted: Floats, owner: str, reach: float = REACH) -> Integers:
    """The row of `known` at each of `wanted`."""
    from scipy.spatial import KDTree

    distances, rows = KDTree(known).query(wanted)
    missing = wanted[distances > reach]
    if len(missing):
        raise InputError(
            f"{owner} has no point within {reach:g} m of {listing(map(place, missing))}. Wind is not "
            "interpolated between points, because that loses turbulence: add them."
        )
    return np.asarray(rows, dtype=np.int64)
