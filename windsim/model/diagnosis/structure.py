"""What a structure leaves out: geometric stiffness, or the modes that were not imported."""

from __future__ import annotations

import numpy as np

from windsim._arrays import Booleans, Floats
from windsim.errors import warn
from windsim.structure.base import Structure
from windsim.structure.internal_forces import reactions
from windsim.structure.modes import Modes
from windsim.structure.prestress import stiffness_ratios

_SHIFTED_AT_MOST = 0.05  # of a frequency
_UNBALANCED = 0.05  # of a load


def warn_of_geometric_stiffness(structure: Structure, modes: Modes, judged: Booleans | bool = True) -> None:
    """Where it is off, and would move one of the `judged` modes. `structure` carries the dead load alone."""
    if structure.is_reduced or structure.skeleton.axial_forces is not None:
        return
    ratios = stiffness_ratios(structure.skeleton, modes)
    shifts = judged * (np.sqrt(np.maximum(ratios, 0.0)) - 1)
    mode = int(np.argmax(np.abs(shifts)))
    if abs(shifts[mode]) > _SHIFTED_AT_MOST:
        change = f"{'lower' if shifts[mode] < 0 else 'raise'} it by about {100 * abs(shifts[mode]):.0f} %"
        warn(
            f"Geometric stiffness is off, and mode {mode + 1} ({modes.frequency[mode]:.3g} Hz) depends on "
            f"it: the axial forces of the dead load would {change if ratios[mode] > 0 else 'buckle it'}. "
            "Set structure.geometric_stiffness = true."
        )


def warn_of_imbalance(structure: Structure, forces: Floats, what: str) -> None:
    """Imported modes carry to the supports only the part of a static load that they hold."""
    if not structure.is_reduced or not structure.supports.size:
        return
    applied = forces[: structure.fixed.size].reshape(-1, 6)[:, :3]
    total, size = applied.sum(axis=0), np.linalg.norm(applied, axis=1).sum()
    carried = -reactions(structure, structure.supports, structure.static(forces), forces)[:, :3].sum(axis=0)
    axis = int(np.argmax(np.abs(carried - total)))
    if size and abs(carried[axis] - total[axis]) > _UNBALANCED * size:
        warn(
            f"Under {what}, the loads along {'xyz'[axis]} add up to {total[axis] + 0.0:.4g} N, but the "
            f"imported reactions carry {carried[axis] + 0.0:.4g} N. Reactions and shear forces are out by as "
            "much. Import more modes and every support, and check that a reaction is what a support exerts."
        )
