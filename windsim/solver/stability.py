"""Whether small motions about the equilibrium grow, with the loads linearised on the kept modes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats
from windsim.loads.base import Load
from windsim.structure.modes import Modes
from windsim.structure.system import ModalSystem


@dataclass(frozen=True, eq=False)
class Linearised:
    """q″ + damping·q′ + stiffness·q = 0, in modal coordinates of unit mass."""

    modes: Modes
    damping: Floats
    stiffness: Floats
    coupled: bool

    @classmethod
    def of(cls, system: ModalSystem, loads: Sequence[Load]) -> Linearised:
        modes, own = system.modes, np.array([system.damping, system.stiffness])
        added = sum((np.array(load.linearised(modes)) for load in loads), np.zeros_like(own))
        damping, stiffness = (own + added) / np.sqrt(np.outer(modes.modal_mass, modes.modal_mass))
        return cls(modes, damping, stiffness, bool(added.any()))

    @property
    def ratios(self) -> Floats:
        """Each mode's damping ratio, with what the loads add to it."""
        return self.damping.diagonal() / (2 * self.modes.angular_frequency)

    def instability(self) -> str | None:
        """A description of the motion that grows fastest, if any does."""
        if not self.coupled:
            return None
        count, omega = len(self.modes), self.modes.angular_frequency
        system = np.block(
            [[np.zeros((count, count)), np.diag(omega)], [-self.stiffness / omega, -self.damping]]
        )
        if (np.linalg.eigvals(system).real <= 1e-7 * omega[0] + 1e-12 * omega[-1]).all():
            return None
        roots, vectors = np.linalg.eig(system)
        worst = int(np.argmax(roots.real))
        root, mode = roots[worst], int(np.argmax(np.abs(vectors[:count, worst])))
        which = f"mode {mode + 1} ({self.modes.frequency[mode]:.3g} Hz)"
        if not root.imag:
            return f"static divergence of {which}, whose stiffness the wind cancels"
        kind = "galloping" if self.ratios[mode] < 0 else "coupled flutter"
        return f"{kind} of {which}, whose damping in this wind is {-100 * root.real / abs(root):.2g} %"
