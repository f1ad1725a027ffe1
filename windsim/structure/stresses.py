"""Normal stress in a section: σ = N/A + z·My/Wy − y·Mz/Wz, at the fibre (y, z) of its outline.

The outline of a rectangular section, as of an I or a box, is the square |y|, |z| ≤ 1, so its extremes are
N/A ± |My|/Wy ± |Mz|/Wz. That of a round one is the unit circle, where they follow the resultant moment.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Booleans, Floats, Integers

FIBRES = {
    "+y": (1, 0),
    "+y+z": (1, 1),
    "+z": (0, 1),
    "-y+z": (-1, 1),
    "-y": (-1, 0),
    "-y-z": (-1, -1),
    "-z": (0, -1),
    "+y-z": (1, -1),
}
"""The corners and the middles of the sides; on a round section, points 45° apart."""

_ROUND_FIBRES = 72  # searched for the worst, which they miss by 0.1 % at most


@dataclass(frozen=True, eq=False)
class Moduli:
    """Of the sections at members' ends, as (element, end). NaN where not known; a bar's W are infinite."""

    A: Floats
    Wy: Floats
    Wz: Floats
    is_round: Booleans

    def take(self, elements: Integers) -> Moduli:
        return Moduli(self.A[elements], self.Wy[elements], self.Wz[elements], self.is_round[elements])

    @property
    def known(self) -> Booleans:
        """(element,)."""
        return np.asarray(~np.isnan(self.Wy).any(axis=1))

    @property
    def compliance(self) -> Floats:
        """(element, end, 3): the stress for a unit of N, My and Mz."""
        return 1 / np.stack([self.A, self.Wy, self.Wz], axis=-1)

    def extremes(self, forces: Floats) -> Floats:
        """(..., element, end, 2): the least and the greatest stress, from (..., element, end, force)."""
        axial, about_y, about_z = forces[..., 0] / self.A, forces[..., 4] / self.Wy, forces[..., 5] / self.Wz
        bending = np.abs(about_y) + np.abs(about_z)
        if self.is_round.any():
            bending = np.where(self.is_round, np.sqrt(about_y**2 + about_z**2), bending)
        return np.stack([axial - bending, axial + bending], axis=-1)

    def at_fibres(self, forces: Floats) -> Floats:
        """(step, element, end, fibre), from (step, element, end, force)."""
        return np.moveaxis(np.moveaxis(forces, 0, 2) @ self.fibre_weights.mT, 2, 0)

    @property
    def fibre_weights(self) -> Floats:
        """(element, end, fibre, force): the stress at each of `FIBRES` for a unit of each force."""
        y, z = np.transpose(list(FIBRES.values()))
        radius = np.where(self.is_round[..., None], np.hypot(y, z), 1.0)
        return self._weights(y / radius, z / radius)

    def outline_weights(self, forces: Floats) -> Floats:
        """As `fibre_weights`, for all the fibres where an extreme may lie, with the worst under `forces`."""
        worst = np.nan_to_num(np.arctan2(forces[..., 4] / self.Wy, -forces[..., 5] / self.Wz))
        count = _ROUND_FIBRES if self.is_round.any() else 4
        turns = 2 * np.pi * np.arange(count) / count
        around, is_round = worst[..., None] + turns, self.is_round[..., None]
        corner_y, corner_z = np.resize([[1, 1], [1, -1], [-1, 1], [-1, -1]], (count, 2)).T
        return self._weights(
            np.where(is_round, np.cos(around), corner_y), np.where(is_round, np.sin(around), corner_z)
        )

    def _weights(self, y: Floats, z: Floats) -> Floats:
        weights = np.zeros((*y.shape, 6))
        weights[..., 0] = 1 / self.A[..., None]
        weights[..., 4] = z / self.Wy[..., None]
        weights[..., 5] = -y / self.Wz[..., None]
        return weights
