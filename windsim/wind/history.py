"""A mean speed that changes with time."""

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim.errors import InputError
from windsim.wind._checks import not_negative, positive, rising


class SpeedHistory:
    """Straight lines between `speeds` (m/s, at the reference height) at `times` (s), and nothing beyond.

    The field is that of the `largest` speed, with mean and turbulence alike times speed(t)/largest.
    """

    def __init__(self, times: ArrayLike, speeds: ArrayLike) -> None:
        self.times = rising("The speed history's times", times)
        self.speeds = not_negative("The speed history's speeds", speeds, self.times.shape)
        self.largest = float(self.speeds.max())
        positive("The speed history's largest speed", self.largest)
        self.require(0.0)

    def require(self, duration: float) -> None:
        """Refuse a table that does not cover the times from zero to `duration`."""
        if self.times[0] > 0 or self.times[-1] < duration * (1 - 1e-9):
            raise InputError(
                f"The speed history runs from {self.times[0]:g} to {self.times[-1]:g} s, but the run needs "
                f"it from 0 to {duration:g} s. Extend the table."
            )

    def factors(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.speeds) / self.largest
