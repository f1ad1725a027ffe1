"""How far a fitted recursion is from its target."""

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.errors import warn
from windsim.wind._checks import COMPONENTS

SPECTRUM_LIMIT = 0.1
COHERENCE_LIMIT = 0.05


@dataclass(frozen=True, eq=False)
class Misfit:
    """The worst point or pair of points, as (component, frequency). It holds no sampling error."""

    frequencies: Floats  # Hz
    spectrum: Floats  # |model/target − 1|
    coherence: Floats  # |model − target|
    summed: Floats  # |model/target − 1| that the coherence gives a sum over all the points
    orders: Integers  # (component,); zero for one that is left out

    def warn_if_large(self, advice: str) -> None:
        poor = (np.maximum(self.spectrum, self.summed) > SPECTRUM_LIMIT) | (self.coherence > COHERENCE_LIMIT)
        if poor.any():
            names = ", ".join(COMPONENTS[component] for component in np.flatnonzero(poor.any(axis=1)))
            low, high = self.frequencies[poor.any(axis=0)][[0, -1]]
            warn(
                f"The fitted recursion misses the target for {names} between {low:.2g} and {high:.2g} Hz, by "
                f"up to {100 * self.spectrum.max():.0f} % in spectrum and {self.coherence.max():.2f} in "
                f"coherence, which is {100 * self.summed.max():.0f} % in the spectrum of a force on all the "
                f"points. {advice}"
            )
