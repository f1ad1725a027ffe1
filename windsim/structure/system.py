"""A structure reduced to its modes, with whatever couples them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats
from windsim.structure.modes import Modes


@dataclass(frozen=True, eq=False)
class ModalSystem:
    """diag(modal_mass)·q″ + damping·q′ + stiffness·q = shapesᵀ·f, in still air.

    The structure's own modes come first. Dampers add coordinates after them: see `Dampers`.
    """

    modes: Modes
    damping: Floats  # (mode, mode)
    stiffness: Floats  # (mode, mode)
    added: int = 0  # how many of the coordinates the dampers add

    @classmethod
    def uncoupled(cls, modes: Modes, ratios: Floats) -> ModalSystem:
        damping = 2 * ratios * modes.angular_frequency * modes.modal_mass
        return cls(modes, np.diag(damping), np.diag(modes.modal_stiffness))
