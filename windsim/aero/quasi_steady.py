"""Quasi-steady wind forces.

With U and W the wind along the section's downwind and upward directions, y, z and θ its motion, and
r the rotation arm, the relative wind is (U − ẏ, W − ż − r·B·θ̇), of size V and angle β. At α = β + θ,
the forces per metre are ½ρV²B·Cx(α) and ½ρV²B·Cy(α), and the moment is ½ρV²B²·Cm(α). In wind axes the
forces turn with β, and in body axes with the section.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats, Integers
from windsim._kernels.quasi_steady import QuasiSteady
from windsim.aero.buffeting import estimate_buffeting
from windsim.aero.coefficients import Coefficients
from windsim.aero.strips import Strips
from windsim.errors import warn
from windsim.loads.base import Block, Excitation, Load
from windsim.structure.modes import Modes
from windsim.wind.field import Field
from windsim.wind.model import Wind

_LEAST_SPEED_LIMIT = 10.0  # m/s; a section that moves faster than this and than the wind has diverged


@dataclass(frozen=True)
class Coupling:
    """How the structure's motion enters the forces."""

    relative_motion: bool = True
    mean_rotation: bool = True
    rotation_arm: float = 0.25  # widths


class QuasiSteadyLoad(Load):
    """`points` gives each strip's point in `field`, and `size` the structure's count of unknowns."""

    def __init__(
        self,
        name: str,
        label: str,
        strips: Strips,
        coefficients: Coefficients,
        coupling: Coupling,
        wind: Wind,
        field: Field,
        points: Integers,
        size: int,
    ) -> None:
        self.name, self._label, self._stepped = name, label, False
        self._coefficients, self._coupling = coefficients, coupling
        self._wind, self._field, self._points = wind, field, points
        self.pattern = strips.rows(size)
        self.sensors = self.pattern[2::3]
        width = coefficients.width
        self._kernel = QuasiSteady(
            points,
            np.ascontiguousarray(strips.axes @ wind.axes.T),
            0.5 * wind.air_density * width * strips.lengths,
            coefficients.angles,
            coefficients.values * [1.0, 1.0, width],
            coupling.rotation_arm * width,
            coefficients.body_axes,
            np.maximum(field.mean_speeds[points], _LEAST_SPEED_LIMIT),
        )
        self.feedback = self._kernel if coupling.relative_motion else None

    def steady(self, displacement: Floats) -> Floats:
        if self._coupling.relative_motion and self._coupling.mean_rotation:
            self._kernel.mean_twist = self.sensors @ displacement
        return self._perturbed(np.zeros((1, 7)))[0].ravel()

    def forces(self, block: Block) -> Floats | None:
        assert block.wind is not None
        if block.first == 0:
            self._kernel.reset()
        self._stepped = True
        self._kernel.wind = block.wind
        if self.feedback is not None:
            return None
        still, forces = np.zeros((2, block.count, self._kernel.channels))
        self._kernel.apply(still, still, forces)
        return forces

    def linearised(self, modes: Modes) -> tuple[Floats, Floats]:
        if self.feedback is None:
            return super().linearised(modes)
        slopes = self._slopes()
        shapes = (self.pattern @ modes.shapes).reshape(-1, 3, len(modes))
        work = -shapes.reshape(-1, len(modes)).T
        damping = work @ (slopes[..., 3:6] @ shapes).reshape(-1, len(modes))
        return damping, work @ (slopes[..., 6:] @ shapes[:, 2:]).reshape(-1, len(modes))

    def excitation(self, modes: Modes) -> Excitation | None:
        if not self._field.max_frequency:
            return None
        shapes = (self.pattern @ modes.shapes).reshape(-1, 3, len(modes))
        points, point_of = np.unique(self._points, return_inverse=True)
        gains = np.zeros((len(points), 3, len(modes)))
        np.add.at(gains, point_of, self._slopes()[..., :3].mT @ shapes)
        places = self._field.points[points]
        return estimate_buffeting(self._wind, places, gains, modes.frequency, self._field.max_frequency)

    def after_run(self) -> None:
        kernel = self._kernel
        if kernel.outside:
            first, last = np.degrees(self._coefficients.angles[[0, -1]])
            warn(
                f"{self.name} ({self._label}): the angle of attack was outside the table's {first:g}° to "
                f"{last:g}° for {100 * kernel.outside / kernel.evaluations:.2g} % of the time, and ranged "
                f"from {np.degrees(kernel.least_angle):.1f}° to {np.degrees(kernel.greatest_angle):.1f}°. "
                "The end values were held there; extend the table if that matters."
            )

    def figures(self) -> dict[str, float | str]:
        kernel = self._kernel
        seen = kernel.least_angle <= kernel.greatest_angle
        return {
            "aerodynamics_group": self._label,
            "aerodynamics_outside_table": kernel.outside / max(kernel.evaluations, 1),
            "aerodynamics_angle_min": np.degrees(kernel.least_angle) if seen else np.nan,
            "aerodynamics_angle_max": np.degrees(kernel.greatest_angle) if seen else np.nan,
        }

    def summary(self) -> str:
        kernel = self._kernel
        if not self._stepped or kernel.least_angle > kernel.greatest_angle:
            return ""
        return (
            f"Wind on {self._label}: angles of attack from {np.degrees(kernel.least_angle):.1f}° to "
            f"{np.degrees(kernel.greatest_angle):.1f}°, "
            f"{100 * kernel.outside / kernel.evaluations:.2g} % of them beyond the table"
        )

    def _slopes(self) -> Floats:
        """(strip, channel, 7): the forces' derivatives by u, v, w, the three velocities and the twist.

        Central differences give a tabulated angle the mean of the slopes on its two sides.
        """
        changes = 1e-6 * np.eye(7)
        return ((self._perturbed(changes) - self._perturbed(-changes)) / 2e-6).transpose(1, 2, 0)

    def _perturbed(self, changes: Floats) -> Floats:
        """(change, strip, channel): the forces in the mean wind, with each row of `changes` added."""
        strips = self._kernel.sensors
        wind = np.repeat(changes[:, None, :3], len(self._field.points), axis=1)
        wind[..., 0] += self._field.mean_speeds
        self._kernel.wind = wind
        forces = np.empty((len(changes), 3 * strips))
        self._kernel.apply(np.tile(changes[:, 6:], strips), np.tile(changes[:, 3:6], strips), forces)
        return forces.reshape(len(changes), strips, 3)
