"""Classical lamination theory (Dahlén and Harnborg, section 2.6).

[N; M] = [A B; B D]·[ε; κ], where A, B and D are the integrals of Q̄, Q̄·z and Q̄·z² through the thickness,
Q̄ is a ply's stiffness in the laminate's axes, and z points up from the middle plane.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim.design.plies import Ply, require_positive
from windsim.errors import InputError

_SHARES_WITHIN = 1e-6


class Constants(NamedTuple):
    """Those of a uniform plate that deforms as the laminate does, in Pa."""

    Ex: float
    Ey: float
    Gxy: float
    nuxy: float


class Layer(NamedTuple):
    ply: Ply
    angle: float  # degrees, from x toward y
    bottom: float  # m
    top: float  # m
    share: float = 1.0  # of the material between bottom and top

    @property
    def rotation(self) -> Floats:
        """From strains in the laminate's axes to strains in the ply's."""
        c, s = np.cos(np.radians(self.angle)), np.sin(np.radians(self.angle))
        return np.array(
            [[c * c, s * s, c * s], [s * s, c * c, -c * s], [-2 * c * s, 2 * c * s, c * c - s * s]]
        )

    @property
    def stress_per_strain(self) -> Floats:
        """From strains in the laminate's axes to stresses in the ply's."""
        return np.linalg.inv(self.ply.compliance()) @ self.rotation


@dataclass(frozen=True, eq=False)
class Laminate:
    """Make one with `Laminate.stacked` or `Laminate.from_shares`."""

    layers: tuple[Layer, ...]

    @classmethod
    def stacked(
        cls, plies: Ply | Sequence[Ply], angles: Sequence[float], thickness: float | Sequence[float]
    ) -> Laminate:
        """Stack plies from the bottom up.

        Parameters
        ----------
        plies : Ply or list of Ply
            One may serve for all.
        angles : list of float
            In degrees, from x toward y.
        thickness : float or list of float
            Of each ply, in m.

        Returns
        -------
        Laminate
            With its middle plane at z = 0.

        Raises
        ------
        InputError
            If the lists differ in length, or a thickness is not positive.

        Examples
        --------
        >>> ply = design.Ply(E1=40e9, E2=10e9, G12=4e9, nu12=0.3)
        >>> design.Laminate.stacked(ply, [0, 90, 90, 0], 0.5e-3).membrane.Ex
        """
        plies = [plies] * len(angles) if isinstance(plies, Ply) else plies
        each = np.full(len(angles), thickness) if np.ndim(thickness) == 0 else np.asarray(thickness)
        if not 0 < len(angles) == len(plies) == len(each):
            raise InputError(
                f"there are {len(angles)} angles, {len(plies)} plies and {len(each)} thicknesses. "
                "Give one of each for every layer."
            )
        require_positive(thickness=float(each.min()))
        faces = np.concatenate([[0.0], np.cumsum(each)]) - each.sum() / 2
        return cls(tuple(map(Layer, plies, angles, faces[:-1].tolist(), faces[1:].tolist())))

    @classmethod
    def from_shares(
        cls, ply: Ply, angles: Sequence[float], shares: Sequence[float], thickness: float
    ) -> Laminate:
        """Spread thin plies of each direction evenly through the thickness.

        Parameters
        ----------
        ply : Ply
            The material.
        angles : list of float
            In degrees, from x toward y.
        shares : list of float
            Of the thickness, for each angle. They add up to 1.
        thickness : float
            Of the whole, in m.

        Returns
        -------
        Laminate
            As stiff in bending as in its plane.

        Raises
        ------
        InputError
            If the shares do not add up to 1, or do not match the angles.

        Examples
        --------
        >>> ply = design.Ply(E1=40e9, E2=10e9, G12=4e9, nu12=0.3)
        >>> design.Laminate.from_shares(ply, [0, 90], [0.75, 0.25], 0.01).abd
        """
        check_shares(angles, shares)
        require_positive(thickness=thickness)
        pairs = zip(angles, shares, strict=True)
        half = thickness / 2
        return cls(tuple(Layer(ply, angle, -half, half, share) for angle, share in pairs if share))

    @property
    def thickness(self) -> float:
        """Of all the layers, in m."""
        return self.layers[-1].top - self.layers[0].bottom

    @cached_property
    def abd(self) -> Floats:
        """(6, 6): from εx, εy, γxy, κx, κy, κxy to Nx, Ny, Nxy in N/m and Mx, My, Mxy in N·m/m."""
        matrix = np.zeros((6, 6))
        for layer in self.layers:
            first, second, third = ((layer.top**power - layer.bottom**power) / power for power in (1, 2, 3))
            stiffness = layer.share * layer.rotation.T @ layer.stress_per_strain
            matrix += np.kron([[first, second], [second, third]], stiffness)
        return matrix

    @cached_property
    def membrane(self) -> Constants:
        """Under forces in its plane, with the laminate free to curl."""
        return _constants(np.linalg.inv(self.abd)[:3, :3] * self.thickness)

    @cached_property
    def bending(self) -> Constants:
        """Under moments, with the laminate free to stretch."""
        return _constants(np.linalg.inv(self.abd)[3:, 3:] * self.thickness**3 / 12)

    def ply_stresses(self, forces: ArrayLike = (0, 0, 0), moments: ArrayLike = (0, 0, 0)) -> Floats:
        """(layer, face, 3): σ1, σ2 and τ12 in Pa, at the bottom and the top of each layer."""
        strain, curvature = np.linalg.solve(self.abd, np.append(forces, moments)).reshape(2, 3)
        return np.array(
            [
                [layer.stress_per_strain @ (strain + z * curvature) for z in (layer.bottom, layer.top)]
                for layer in self.layers
            ]
        )


def check_shares(angles: Sequence[float], shares: Sequence[float]) -> None:
    if len(angles) != len(shares):
        raise InputError(f"there are {len(angles)} angles and {len(shares)} shares. Give each angle a share.")
    if min(shares, default=0) < 0 or not abs(sum(shares) - 1) <= _SHARES_WITHIN:
        raise InputError(
            f"the fibre shares {list(shares)} add up to {sum(shares):.7g}. They are parts of the thickness, "
            "so none may be negative and they must add up to 1: write 0.5 for 50 %."
        )


def _constants(compliance: Floats) -> Constants:
    along, across, shear = (1 / np.diag(compliance)).tolist()
    return Constants(along, across, shear, -float(compliance[0, 1]) * along)
