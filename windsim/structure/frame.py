"""A three-dimensional frame: its matrices, static response and modes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from windsim._arrays import Booleans, Floats, Integers, Sparse
from windsim.errors import InputError, listing
from windsim.structure import elements as element
from windsim.structure.assembly import assemble, stack_rows
from windsim.structure.factor import factorise_stiffness
from windsim.structure.mesh import Mesh, rigid_arm
from windsim.structure.modes import Modes, align_repeated, lowest_whole_clusters, normalise
from windsim.structure.sections import Sections

GRAVITY = 9.80665

# A joint's rotation is a hinge when the members follow less than this share of it. Rounded coordinates kink
# a straight beam slightly, and a joint left to turn in that kink would pass no torsion.
_HINGE_BELOW = 1e-3


@dataclass(frozen=True, eq=False)
class Frame:
    """Vectors and matrices cover all six unknowns of every node; the fixed ones stay zero."""

    mesh: Mesh
    sections: Sections
    released: Booleans  # (element, 12), in local axes
    fixed: Booleans  # (node, 6)

    @property
    def size(self) -> int:
        return self.fixed.size

    @cached_property
    def free(self) -> Integers:
        return np.flatnonzero(~self.fixed.ravel())

    @property
    def total_mass(self) -> float:
        return float(self.sections.mass @ self.mesh.lengths)

    @cached_property
    def stiffness(self) -> Sparse:
        condensed = element.condensed_stiffness(self.local_stiffness, self.condensation)
        members = self._assemble(condensed, self._to_joints)
        # A spring on a rotation that no member follows carries nothing, and keeps the matrix regular.
        rotations = np.arange(self.size).reshape(-1, 6)[:, 3:]
        strength = members.diagonal()[rotations].max(axis=1, initial=1.0)
        return members + assemble(strength[:, None, None] * self._hinges, rotations, self.size)

    @cached_property
    def mass(self) -> Sparse:
        return self._assemble(self._local_mass, self.to_local)

    def with_added_mass(self, mass: Floats, torsional_inertia: Floats) -> Frame:
        """This frame carrying more, per metre of each element."""
        own = self.sections
        heavier = replace(
            own, mass=own.mass + mass, torsional_inertia=own.torsional_inertia + torsional_inertia
        )
        return replace(self, sections=heavier)

    def static(self, forces: Floats) -> Floats:
        """Displacements under `forces`: one vector, or a column for each load case."""
        displacements = np.zeros(forces.shape)
        displacements[self.free] = self._factor.solve(forces[self.free])
        return displacements

    def modes(self, count: int) -> Modes:
        """The lowest `count` modes, or all that there are."""
        if count < 1:
            raise InputError(f"{count} modes were asked for. Ask for at least one.")
        squares, vectors = lowest_whole_clusters(
            self.reduce(self.stiffness), self.reduce(self.mass), self._factor, count
        )
        frequency = np.sqrt(squares) / (2 * np.pi)
        shapes = np.zeros((self.size, len(frequency)))
        shapes[self.free] = vectors
        aligned = align_repeated(frequency, shapes)
        return normalise(frequency, np.ones_like(frequency), aligned, self.mesh.extent).lowest(count)

    def mass_products(self, left: Floats, right: Floats) -> Floats:
        return left.T @ (self.mass @ right)

    def reduce(self, matrix: Sparse) -> Sparse:
        """The rows and columns of the free unknowns."""
        return matrix[self.free][:, self.free]

    def motion_at(self, elements: Integers, fractions: Floats) -> Sparse:
        """Six rows for each point along an element: its translation and rotation in global axes."""
        local = element.shape_functions(self.mesh.lengths[elements], fractions) @ self.to_local[elements]
        to_global = self.mesh.axes[elements].mT[:, None]
        rows = (to_global @ local.reshape(-1, 2, 3, 12)).reshape(-1, 6, 12)
        return stack_rows(rows, self.mesh.unknowns[elements], self.size)

    def is_hinged(self, node: int, direction: int) -> bool:
        """Whether a moment there would act on a rotation that every member is released from."""
        return direction >= 3 and bool(self._hinges[node, direction - 3, direction - 3] > _HINGE_BELOW**2)

    @cached_property
    def local_weight(self) -> Floats:
        """(element, 12): the end forces equivalent to each member's own weight."""
        fall = np.zeros((len(self.released), 2, 2, 3))
        fall[:, :, 0] = -GRAVITY * self.mesh.axes[:, None, :, 2]
        return (self._local_mass @ fall.reshape(-1, 12, 1))[..., 0]

    @cached_property
    def dead_load_displacement(self) -> Floats:
        return self.static(self._sum_at_nodes(self.to_local.mT @ self.local_weight[..., None]))

    @cached_property
    def local_stiffness(self) -> Floats:
        return element.stiffness_matrices(self.mesh.lengths, self.sections)

    @cached_property
    def condensation(self) -> Floats:
        loose = element.loose_motion(self.released)
        if loose.any():
            raise InputError(
                f"the end releases of element {listing(self.mesh.element_ids[loose])} let it move freely "
                "between its nodes. Release x, y, z or rx at one end only, and keep two of the four "
                "directions in each bending plane."
            )
        return element.condensation(self.local_stiffness, self.released)

    @cached_property
    def to_local(self) -> Floats:
        """(element, 12, 12): from the nodes' motion to that of the member's ends, in local axes."""
        return self.condensation @ self._to_joints

    @cached_property
    def _to_joints(self) -> Floats:
        """As `to_local`, but stopping on the nodes' side of the releases."""
        arms = rigid_arm(self.mesh.offsets).reshape(-1, 2, 2, 3, 6)
        turned = (self.mesh.axes[:, None, None] @ arms).reshape(-1, 2, 6, 6)
        matrices = np.zeros((len(turned), 12, 12))
        matrices[:, :6, :6], matrices[:, 6:, 6:] = turned[:, 0], turned[:, 1]
        return matrices

    @cached_property
    def _local_mass(self) -> Floats:
        return element.mass_matrices(self.mesh.lengths, self.sections.inertia())

    def _assemble(self, local: Floats, transformation: Floats) -> Sparse:
        return assemble(transformation.mT @ local @ transformation, self.mesh.unknowns, self.size)

    def _sum_at_nodes(self, values: Floats) -> Floats:
        """One vector from twelve values for each element."""
        return np.bincount(self.mesh.unknowns.ravel(), values.ravel(), self.size).astype(np.float64)

    @cached_property
    def _hinges(self) -> Floats:
        """(node, 3, 3): the projection on those rotations of each joint that no member follows."""
        columns = self.to_local.reshape(-1, 12, 2, 6)[..., 3:].transpose(0, 2, 1, 3)
        followed = self.fixed[:, 3:, None] * np.eye(3)
        np.add.at(followed, self.mesh.connectivity, columns.mT @ columns)
        values, vectors = np.linalg.eigh(followed)
        loose = vectors * (values <= _HINGE_BELOW**2)[:, None, :]
        return loose @ loose.mT

    @cached_property
    def _stiffness_noise(self) -> Floats:
        """What rounding in the members' axes, such as cos 90°, can leak into a direction that is loose."""
        diagonals = np.diagonal(self.local_stiffness, axis1=1, axis2=2)
        stiffest = np.repeat(diagonals.reshape(-1, 3).max(axis=1), 3)
        return self._sum_at_nodes(1e-20 * stiffest)

    @cached_property
    def _factor(self) -> Any:
        if not self.free.size:
            raise InputError("every node is fully fixed. Divide the members, or take away a support.")
        return factorise_stiffness(
            self.reduce(self.stiffness),
            lambda row: self.mesh.describe_unknown(int(self.free[row])),
            self._stiffness_noise[self.free],
        )
