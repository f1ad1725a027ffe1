"""Thinning a history without aliasing, a block at a time."""

from functools import lru_cache

import numpy as np

from windsim._arrays import Floats, Integers, State

REACH = 26  # stored samples, to either side


@lru_cache(maxsize=4)
def _kernel(every: int) -> Floats:
    """A Kaiser-windowed sinc with a zero at each end.

    It is flat to 1e-4 up to 0.8 of the stored Nyquist frequency, and below 1e-4 from that frequency on.
    """
    lags = np.arange(-REACH * every, REACH * every + 1)
    weights = np.sinc(0.9 * lags / every) * np.kaiser(len(lags), 8.1)
    return np.pad(weights / weights.sum(), 1)


class Decimator:
    """Of the steps 0 to `last`, keeps one in `every`, low-passed without delay.

    The record is continued past each end by its point reflection, which keeps the end's value and slope.
    Each block adds its share to the samples that it reaches, so no steps are held back.
    """

    def __init__(self, every: int, last: int) -> None:
        self._every, self._last, self._reach = every, last, REACH * every
        self._piece = every * -(-256 // every)  # steps that are weighed at once
        self._plain = self._weights(np.arange(self._piece), np.arange(-REACH, self._piece // every + REACH))
        self._done = 0  # samples handed out
        self._start = self._sums = np.zeros((0, 0))

    def add(self, first: int, values: Floats) -> Floats:
        """The samples that these steps complete."""
        stop, every = first + len(values), self._every
        # Two more columns, 1 and the step's number, show what weight the reflections owe to the ends.
        columns: Floats = np.column_stack(
            [np.ones(len(values)), np.arange(first, stop), values.reshape(len(values), -1)]
        )
        if first == 0:
            self._start, self._sums = columns[0], np.zeros((0, columns.shape[1]))
        reached = min((stop - 1) // every + REACH, self._last // every) + 1
        self._sums = np.pad(self._sums, ((0, reached - self._done - len(self._sums)), (0, 0)))
        for origin in range(first - first % self._piece, stop, self._piece):
            low, high = max(origin, first), min(origin + self._piece, stop)
            self._spread(origin, low, columns[low - first : high - first])
        complete = reached if stop > self._last else max((stop - 1) // every - REACH + 1, self._done)
        sums, self._sums = np.split(self._sums, [complete - self._done])
        samples = sums + (1 - sums[:, :1]) * self._start
        if stop > self._last:
            owed = (every * np.arange(self._done, complete) - samples[:, 1]) / self._last
            samples += owed[:, None] * (columns[-1] - self._start)
        self._done = complete
        return samples[:, 2:].reshape(len(samples), *values.shape[1:])

    def _spread(self, origin: int, first: int, columns: Floats) -> None:
        base = origin // self._every - REACH
        low, high = max(base, self._done), min(base + len(self._plain), self._done + len(self._sums))
        weights = self._plain[low - base : high - base, first - origin : first - origin + len(columns)]
        if first <= self._reach or first + len(columns) > self._last - self._reach:
            steps, samples = first + np.arange(len(columns)), np.arange(low, high)
            images = self._reach // (2 * self._last) + 1
            for shift in 2 * self._last * np.arange(-images, images + 1):
                weights = weights - self._weights(shift - steps, samples)
                weights = weights + self._weights(shift + steps, samples) if shift else weights
        self._sums[low - self._done : high - self._done] += weights @ columns

    def _weights(self, steps: Integers, samples: Integers) -> Floats:
        return _kernel(self._every).take(
            steps - self._every * samples[:, None] + self._reach + 1, mode="clip"
        )

    def state(self) -> State:
        return {"done": self._done, "start": self._start, "sums": self._sums}

    def restore(self, state: State) -> None:
        self._done, self._start, self._sums = int(state["done"]), state["start"], state["sums"]
