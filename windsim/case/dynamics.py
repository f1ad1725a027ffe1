"""The modes and damping of a case's frame."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim._arrays import Floats
from windsim.case.schema.case import CaseSettings
from windsim.errors import InputError, located
from windsim.loads.harmonic import Resonance
from windsim.structure.damping import Rayleigh
from windsim.structure.frame import Frame
from windsim.structure.modes import Modes
from windsim.structure.system import ModalSystem

DEFAULT_MODES = 30


@dataclass(frozen=True, eq=False)
class Dynamics:
    """`frame` carries any people. A case counts modes in `empty_modes`, as `windsim modes` lists them."""

    frame: Frame
    modes: Modes
    empty_modes: Modes
    ratios: Floats  # NaN without [damping]
    rayleigh: Rayleigh | None

    @cached_property
    def system(self) -> ModalSystem:
        return ModalSystem.uncoupled(self.modes, self.ratios)

    def resonance(self, number: int, duration: float) -> Resonance:
        mode = _same_mode(self.frame, self.modes, self.empty_modes, number)
        return Resonance(
            self.modes.shapes[:, mode], float(self.modes.frequency[mode]), float(self.ratios[mode]), duration
        )


def find_modes(settings: CaseSettings, frame: Frame) -> Modes:
    wanted = settings.solver.modes
    modes = frame.modes(wanted or DEFAULT_MODES)
    if wanted and len(modes) < wanted:
        raise InputError(
            f"solver.modes = {wanted}, but the structure has only {len(modes)} modes. "
            f"Ask for {len(modes)} or fewer, or divide the members."
        )
    return modes


def build_dynamics(settings: CaseSettings, frame: Frame, modes: Modes, empty_modes: Modes) -> Dynamics:
    damping = settings.damping
    if damping is None or damping.rayleigh_modes is None:
        return Dynamics(
            frame, modes, empty_modes, np.full(len(modes), damping.fraction if damping else np.nan), None
        )
    with located("damping.rayleigh_modes"):
        pair = [_same_mode(frame, modes, empty_modes, number) for number in damping.rayleigh_modes]
    first, second = modes.angular_frequency[pair].tolist()
    rayleigh = Rayleigh.through(first, second, damping.fraction)
    return Dynamics(frame, modes, empty_modes, rayleigh.ratios(modes.angular_frequency), rayleigh)


def _same_mode(frame: Frame, modes: Modes, empty_modes: Modes, number: int) -> int:
    """Where a mode of the empty structure is among `modes`, whose order added mass may have changed."""
    index = empty_modes.index(number)
    if modes is empty_modes:
        return index
    shape = empty_modes.shapes[:, index]
    own = frame.mass_products(shape, shape)
    likeness = frame.mass_products(shape, modes.shapes) ** 2 / (modes.modal_mass * own)
    if likeness.max() < 1 - likeness.sum():
        raise InputError(
            f"with the people's mass, mode {number} is no longer among those kept. Raise solver.modes."
        )
    return int(np.argmax(likeness))
