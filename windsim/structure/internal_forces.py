"""Section forces and normal stresses at the ends of a frame's members.

The forces N, Vy, Vz, T, My and Mz act on the face whose outward normal is local +x, along and about the
local axes. N is tension.
"""

from __future__ import annotations

import numpy as np

from windsim._arrays import Floats, Integers, Sparse
from windsim.structure.assembly import stack_rows
from windsim.structure.frame import Frame

_FACE = np.repeat([-1.0, 1.0], 6)


def force_rows(frame: Frame, elements: Integers) -> Sparse:
    """Twelve rows for each element, (end, force), that give its section forces from the displacements."""
    stiffness = frame.local_stiffness[elements] + frame.local_geometric_stiffness[elements]
    ends = frame.condensation[elements].mT @ stiffness @ frame.to_local[elements]
    return stack_rows(_FACE[:, None] * ends, frame.mesh.unknowns[elements], frame.size)


def section_forces(frame: Frame, elements: Integers, displacement: Floats, local_load: Floats) -> Floats:
    """(element, end, force), with the load that each member carries along it, as equivalent end forces."""
    elastic = (force_rows(frame, elements) @ displacement).reshape(-1, 12)
    held = (frame.condensation[elements].mT @ local_load[elements, :, None])[..., 0]
    return (elastic - _FACE * held).reshape(-1, 2, 6)


def dead_load_forces(frame: Frame, elements: Integers) -> Floats:
    return section_forces(frame, elements, frame.dead_load_displacement, frame.local_dead_load)


def reactions(frame: Frame, displacement: Floats, forces: Floats) -> Floats:
    """(node, 6): what the supports and bearings exert on the frame, at rest under nodal `forces`."""
    unbalanced = (frame.stiffness @ displacement - forces).reshape(-1, 6)
    return np.where(frame.fixed, unbalanced, 0.0 - frame.fitted.bearings * displacement.reshape(-1, 6))


def stress_divisors(frame: Frame, elements: Integers) -> Floats:
    """(3, element, end): A, Wy and Wz."""
    ends = [
        [sections.A[elements], sections.Wy[elements], sections.Wz[elements]]
        for sections in frame.end_sections
    ]
    return np.stack(ends, axis=-1)


def extreme_stresses(frame: Frame, elements: Integers, forces: Floats) -> tuple[Floats, Floats]:
    """The least and greatest of N/A ± My/Wy ± Mz/Wz, from (..., element, end, force)."""
    A, Wy, Wz = stress_divisors(frame, elements)
    axial, bending = forces[..., 0] / A, np.abs(forces[..., 4]) / Wy
    bending += np.abs(forces[..., 5]) / Wz
    return axial - bending, axial + bending
