"""A force or moment at one node, from a table against time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import fft

from windsim._arrays import Floats, Sparse
from windsim.errors import warn
from windsim.loads.base import Block, Excitation, Load
from windsim.structure.modes import Modes

_LOST_AT_MOST = 0.01  # of the table's RMS, by sampling it at the solver's steps
_SUBSTEPS = (1, 2, 4, 5, 8, 10, 16, 20, 25, 40, 50, 100)
_ANALYSED_AT_MOST = 2**22  # samples


@dataclass(eq=False)
class HistoryLoad(Load):
    """Linear between the rows of the table, and zero before and after it."""

    name: str
    pattern: Sparse
    times: Floats
    values: Floats
    time_step: float
    duration: float

    def at(self, times: Floats) -> Floats:
        # A step's time may miss the table's first or last row by rounding.
        slack = 1e-9 * self.time_step + 4 * np.spacing(self.duration)
        within = (times >= self.times[0] - slack) & (times <= self.times[-1] + slack)
        return np.where(within, np.interp(times, self.times, self.values), 0.0)

    def forces(self, block: Block) -> Floats:
        return self.at(block.times)[:, None]

    def excitation(self, modes: Modes) -> Excitation:
        start, stop = max(self.times[0], 0.0), min(self.times[-1], self.duration)
        step = self.time_step / self.substeps(self.time_step)
        count = min(max(round((stop - start) / step), 0) + 1, _ANALYSED_AT_MOST)
        # Padding resolves the spectrum of a short pulse; it leaves the total energy as it is.
        size = fft.next_fast_len(max(2 * count, 2**14), real=True)
        power = 2 * np.abs(fft.rfft(self.at(start + step * np.arange(count)), size)[1:]) ** 2
        power *= step / (size * self.duration)
        frequency = fft.rfftfreq(size, step)[1:]
        # Lines within 0.1 % of each other are alike to any mode.
        edges = np.unique(np.floor(1000 * np.log(frequency)), return_index=True)[1]
        lines = np.add.reduceat(frequency, edges) / np.diff(edges, append=len(frequency))
        return Excitation(lines[None], (self.pattern @ modes.shapes).T ** 2 * np.add.reduceat(power, edges))

    def substeps(self, time_step: float) -> int:
        fine = (count for count in _SUBSTEPS if self._lost(time_step / count) <= _LOST_AT_MOST)
        return next(fine, _SUBSTEPS[-1])

    def before_run(self, step: float) -> None:
        start, stop = self.times[0], self.times[-1]
        if start >= self.duration or stop <= 0:
            warn(
                f"{self.name}: the table runs from {start:g} to {stop:g} s, outside the run from 0 to "
                f"{self.duration:g} s, so it applies no force. Count its times from the start of the run."
            )
        elif stop < self.duration - step / 2 and abs(self.values[-1]) > 1e-6 * np.abs(self.values).max():
            warn(
                f"{self.name}: the table ends at {stop:g} s with {self.values[-1]:g}, and the force is zero "
                f"from there to {self.duration:g} s. Add a row if it should last."
            )
        lost = self._lost(step)
        if lost > _LOST_AT_MOST:
            warn(
                f"{self.name}: the table has detail between the solver's steps of {step:g} s; "
                f"{100 * lost:.0f} % of its RMS is lost. Shorten solver.time_step, or raise solver.substeps."
            )

    def _lost(self, step: float) -> float:
        """The RMS of what a solver with this step does not see, over the table's RMS."""
        rows = self.times[(self.times >= 0) & (self.times <= self.duration)]
        if not rows.size:
            return 0.0
        before = np.floor(rows / step)
        steps = np.unique(np.concatenate([before, before + 1])) * step
        times = np.union1d(rows, steps)
        true = self.at(times)
        whole = _square_integral(times, true)
        unseen = _square_integral(times, true - np.interp(times, steps, self.at(steps)))
        return float(np.sqrt(unseen / whole)) if whole else 0.0


def _square_integral(times: Floats, values: Floats) -> float:
    first, second = values[:-1], values[1:]
    return float(np.diff(times) @ (first**2 + first * second + second**2) / 3)
