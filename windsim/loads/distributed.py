"""Loads spread along members, turned into consistent nodal forces."""

import numpy as np
from scipy import sparse

from windsim._arrays import Floats, Integers, Sparse
from windsim.structure.assembly import project
from windsim.structure.base import Structure

_SAMPLES = 16  # for each element; a load that changes sign within one needs no rule of higher order


class Line:
    """Points along `elements`, each standing for a short length and looking in its element's direction.

    A direction has three components, or six to include rotation.
    """

    def __init__(self, structure: Structure, elements: Integers, directions: Floats) -> None:
        fractions = np.tile((np.arange(_SAMPLES) + 0.5) / _SAMPLES, len(elements))
        owners = np.repeat(elements, _SAMPLES)
        along = np.zeros((len(owners), 1, 6))
        along[:, 0, : directions.shape[1]] = np.repeat(directions, _SAMPLES, axis=0)
        self._rows = project(along, structure.motion_at(owners, fractions))
        self.lengths = structure.mesh.lengths[owners] / _SAMPLES
        ends = np.tile([0.0, 1.0], len(elements))
        self._end_rows = project(along[:: _SAMPLES // 2], structure.motion_at(np.repeat(elements, 2), ends))

    def ordinates(self, shape: Floats) -> Floats:
        return self._rows @ shape

    def end_ordinates(self, shape: Floats) -> Floats:
        return self._end_rows @ shape

    def largest_ordinate(self, shape: Floats) -> float:
        return float(max(np.abs(self.ordinates(shape)).max(), np.abs(self.end_ordinates(shape)).max()))

    def nodal_forces(self, per_metre: Floats) -> Sparse:
        """One row, from the load at each point."""
        return sparse.csr_array(((per_metre * self.lengths) @ self._rows)[None])
