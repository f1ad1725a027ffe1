"""A group of members in the wind: its strips, their section, and where they meet the field."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim._arrays import Floats, Integers
from windsim._kernels.quasi_steady import QuasiSteady
from windsim.aero.admittance import Admittance, GustFilter
from windsim.aero.coefficients import Coefficients
from windsim.aero.strips import Strips
from windsim.wind.field import Field
from windsim.wind.model import Wind

_LEAST_SPEED_LIMIT = 10.0  # m/s; a section that moves faster than this and than the wind has diverged
_CALM = 1e-6  # m/s; stands for no wind where a speed divides


@dataclass(frozen=True)
class Coupling:
    """How the structure's motion enters the forces."""

    relative_motion: bool = True
    mean_rotation: bool = True
    rotation_arm: float = 0.25  # widths


@dataclass(frozen=True, eq=False)
class Exposure:
    name: str  # its place in the case
    label: str  # its groups
    strips: Strips
    coefficients: Coefficients
    coupling: Coupling
    admittance: Admittance | None
    shedding: Floats  # (strip,): the share of its length whose cross-wind damping is a vortex model's
    wind: Wind
    field: Field
    points: Integers  # each strip's, in `field`
    averaging: GustFilter | None = None  # along the members

    @cached_property
    def gust_filters(self) -> dict[str, GustFilter]:
        """By the names that they have in a checkpoint."""
        filters = {"average": self.averaging} if self.averaging else {}
        if self.admittance:
            transits = self.coefficients.width / self.speeds[:, None]
            filters["gust"] = GustFilter(self.admittance, transits, follows_speed=True)
        return filters

    @cached_property
    def speeds(self) -> Floats:
        """The largest mean wind's part in each section's plane, in m/s."""
        share = np.linalg.norm(self.strips.flow(self.wind.axes), axis=1)
        return np.maximum(share * self.field.largest_mean_speeds[self.points], _CALM)

    @cached_property
    def tilting(self) -> Floats:
        """(strip, component): the direction of the gusts that turn the wind in each section's plane."""
        return np.einsum(
            "si,sia,ca->sc", self.strips.across(self.wind.axes), self.strips.axes, self.wind.axes
        )

    @property
    def speed_limits(self) -> Floats:
        return np.maximum(self.field.largest_mean_speeds[self.points], _LEAST_SPEED_LIMIT)

    def reduced(self, frequency: Floats) -> Floats:
        """(frequency, strip): fB/U."""
        return np.outer(frequency, self.coefficients.width / self.speeds)

    def kernel(self, columns: Integers) -> QuasiSteady:
        """The quasi-steady forces, where each strip reads its wind from one of `columns`."""
        coefficients, width = self.coefficients, self.coefficients.width
        kernel = QuasiSteady(
            columns,
            np.ascontiguousarray(self.strips.axes @ self.wind.axes.T),
            0.5 * self.wind.air_density * width * self.strips.lengths,
            coefficients.angles,
            coefficients.values * [1.0, 1.0, width],
            self.coupling.rotation_arm * width,
            coefficients.body_axes,
            self.speed_limits,
        )
        unfelt = np.sqrt(self.shedding)[:, None] * self.strips.across(self.wind.axes)
        kernel.unfelt = np.ascontiguousarray(unfelt)
        return kernel

    @cached_property
    def _trial_kernel(self) -> QuasiSteady:
        return self.kernel(np.arange(len(self.points)))

    def forces(self, means: Floats, twist: Floats, changes: Floats) -> Floats:
        """(change, strip, channel): the forces at the field's `means`, with each row of `changes` added.

        A row holds u, v, w, the three velocities and a twist.
        """
        count, kernel = len(self.points), self._trial_kernel
        wind = np.repeat(changes[:, None, :3], count, axis=1)
        wind[..., 0] += means[self.points]
        kernel.wind, kernel.mean_twist = wind, twist
        forces = np.empty((len(changes), 3 * count))
        kernel.apply(np.tile(changes[:, 6:], count), np.tile(changes[:, 3:6], count), forces)
        return forces.reshape(len(changes), count, 3)

    def slopes(self, twist: Floats) -> Floats:
        """(strip, channel, 7): the derivatives of `forces` in the largest mean wind.

        Central differences give a tabulated angle the mean of the slopes on its two sides.
        """
        changes = 1e-6 * np.vstack([np.eye(7), -np.eye(7)])
        forces = self.forces(self.field.largest_mean_speeds, twist, changes)
        return ((forces[:7] - forces[7:]) / 2e-6).transpose(1, 2, 0)
