"""Section forces and normal stresses at the ends of a frame's members."""

from __future__ import annotations

import numpy as np

from windsim._arrays import Floats, Integers, Sparse
from windsim.structure.assembly import stack_rows
from windsim.structure.frame import Frame

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
"""On the face whose outward normal is local +x, along and about the local axes. N is tension."""

_FACE = np.repeat([-1.0, 1.0], 6)


def force_rows(frame: Frame, elements: Integers) -> Sparse:
    """Twelve rows for each element, (end, force), that give its section forces from the displacements."""
    ends = frame.condensation[elements].mT @ frame.local_stiffness[elements] @ frame.to_local[elements]
    return stack_rows(_FACE[:, None] * ends, frame.mesh.unknowns[elements], frame.size)


def dead_load_forces(frame: Frame, elements: Integers) -> Floats:
    """(element, end, force) under the dead load, with the weight that each member carries along it."""
    elastic = (force_rows(frame, elements) @ frame.dead_load_displacement).reshape(-1, 12)
    held = (frame.condensation[elements].mT @ frame.local_weight[elements, :, None])[..., 0]
    return (elastic - _FACE * held).reshape(-1, 2, 6)


def extreme_stresses(frame: Frame, elements: Integers, forces: Floats) -> tuple[Floats, Floats]:
    """The least and greatest of N/A ± My/Wy ± Mz/Wz, from (..., element, end, force)."""
    sections = frame.sections
    axial = forces[..., 0] / sections.A[elements, None]
    bending = np.abs(forces[..., 4]) / sections.Wy[elements, None]
    bending += np.abs(forces[..., 5]) / sections.Wz[elements, None]
    return axial - bending, axial + bending
