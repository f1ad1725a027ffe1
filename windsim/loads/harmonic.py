"""A fixed pattern of forces that oscillates at a mode's frequency."""

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats, Sparse
from windsim.errors import Names, warn
from windsim.loads.base import Block, Excitation, Load
from windsim.structure.modes import Modes


@dataclass(frozen=True)
class Resonance:
    """The mode that a harmonic load is tuned to, and how long it is driven."""

    index: int  # among the structure's modes
    frequency: float  # Hz
    damping_ratio: float
    duration: float  # s
    moved: bool = False  # whether what is coupled to the mode has moved the frequency

    def __str__(self) -> str:
        return f"{self.frequency:.3f} Hz" + (", where the coupled system resonates" if self.moved else "")


@dataclass(eq=False)
class HarmonicLoad(Load):
    """pattern·sin(2πft). A sine starts from zero, so it does not jolt the higher modes."""

    name: str
    pattern: Sparse
    resonance: Resonance
    description: dict[str, float | str]
    line: str
    periodic = True

    def forces(self, block: Block) -> Floats:
        return np.sin(2 * np.pi * self.resonance.frequency * block.times)[:, None]

    def excitation(self, modes: Modes) -> Excitation:
        return Excitation(np.array([[self.resonance.frequency]]), (self.pattern @ modes.shapes).T ** 2 / 2)

    def before_run(self, step: float) -> None:
        mode = self.resonance
        growth = 2 * np.pi * mode.frequency * mode.damping_ratio
        shortfall = np.exp(-growth * mode.duration)
        if shortfall > 0.01 and growth > 0 and self.pattern.nnz:
            warn(
                f"{self.name}: in {mode.duration:g} s the resonance at {mode.frequency:.3g} Hz reaches only "
                f"{100 * (1 - shortfall):.0f} % of its steady amplitude. "
                f"Raise {Names.DURATION} to {np.ceil(np.log(100) / growth):.0f} s or more."
            )

    def variables(self) -> dict[str, float | str]:
        return self.description

    def summary(self, fitted: bool) -> str:
        return self.line
