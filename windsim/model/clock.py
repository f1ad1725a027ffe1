"""The times of a run."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.case.schema.case import CaseSettings
from windsim.errors import InputError, warn

_MOST_FILTERED = _MOST_WINDOWS = 100_000


@dataclass(frozen=True)
class Clock:
    """Solver steps are counted from 0 to `last`. Every `substeps` of them make one of the user's steps."""

    time_step: float
    duration: float
    steps: int
    stored_every: int  # time steps
    discard: float
    substeps: int = 1
    filtered: bool = False  # whether stored samples are low-passed
    window: int = 0  # time steps

    @property
    def step(self) -> float:
        return self.time_step / self.substeps

    @property
    def last(self) -> int:
        return self.steps * self.substeps

    @property
    def first_counted(self) -> int:
        """The first solver step that the statistics include."""
        return ceil(self.discard / self.step - 1e-6)

    @property
    def samples(self) -> int:
        """How many are stored."""
        return self.steps // self.stored_every + 1

    @property
    def windows(self) -> int:
        """How many whole ones the counted steps hold."""
        return (self.last - self.first_counted) // (self.window * self.substeps)

    @property
    def window_starts(self) -> Floats:
        return self.first_counted * self.step + self.window * self.time_step * np.arange(
            self.windows, dtype=float
        )

    def stored(self, first: int) -> slice:
        """The rows to store, of a block that starts at the solver step `first`."""
        every = self.stored_every * self.substeps
        return slice(-first % every, None, every)

    def counted(self, first: int) -> slice:
        return slice(max(self.first_counted - first, 0), None)

    def times(self, solver_steps: Integers) -> Floats:
        """Each is worked out afresh from the duration, so that times never drift and the last is exact."""
        steps = solver_steps / self.substeps
        return np.where(solver_steps == self.last, self.duration, steps * self.duration / self.steps)

    def stored_times(self, first: int, count: int) -> Floats:
        return self.times((first + np.arange(count))[self.stored(first)])


def build_clock(settings: CaseSettings) -> Clock:
    solver = settings.solver
    if solver.time_step is None or solver.duration is None:
        missing = "solver.time_step" if solver.time_step is None else "solver.duration"
        raise InputError(f"{missing} is missing. Add it to [solver], in s.")
    steps = round(solver.duration / solver.time_step)
    every = round((settings.output.interval or solver.time_step) / solver.time_step)
    if steps % every:
        warn(
            f"output.interval = {settings.output.interval:g} s does not divide the duration of "
            f"{solver.duration:g} s: the last stored sample is at "
            f"{steps // every * every * solver.time_step:g} s."
        )
    output, window = settings.output, round((settings.output.window or 0) / solver.time_step)
    filtered = output.filter and every > 1 and output.variables != []
    clock = Clock(solver.time_step, solver.duration, steps, every, solver.discard, 1, filtered, window)
    if filtered and every > _MOST_FILTERED:
        raise InputError(
            f"output.interval = {output.interval:g} s is over {_MOST_FILTERED:,} steps, too long to filter "
            "for. Shorten it, or set output.filter = false."
        )
    if window and not 2 <= clock.windows <= _MOST_WINDOWS:
        raise InputError(
            f"output.window = {output.window:g} s fits {clock.windows} times into the counted time. Choose "
            f"one that fits from 2 to {_MOST_WINDOWS:,} times."
        )
    return clock
