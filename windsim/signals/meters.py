"""Measures of (sample, channel) signals that arrive a chunk at a time."""

import numpy as np

from windsim._arrays import Floats

MOST_BINS = 4000
"""A history is kept as its extremes in at most this many stretches."""


class Extremes:
    """The least and greatest value in each stretch of a signal of `samples`. NaN stands for no value."""

    def __init__(self, samples: int, channels: int) -> None:
        self._size, self._done = -(-samples // MOST_BINS), 0
        self.starts = np.arange(0, samples, self._size)
        self.least, self.greatest = np.full((2, len(self.starts), channels), np.nan)

    def add(self, values: Floats) -> None:
        bins = slice(self._done // self._size, (self._done + len(values) - 1) // self._size + 1)
        cuts = np.maximum(self.starts[bins] - self._done, 0)
        self.least[bins] = np.fmin(self.least[bins], np.fmin.reduceat(values, cuts))
        self.greatest[bins] = np.fmax(self.greatest[bins], np.fmax.reduceat(values, cuts))
        self._done += len(values)

    @property
    def peak(self) -> Floats:
        return np.asarray(np.fmax.reduce(np.fmax(self.greatest, -self.least)))


class Meter:
    """RMS, dose and running RMS. `window` is the running RMS's, in samples, and need not be whole."""

    def __init__(self, samples: int, channels: int, step: float, window: float) -> None:
        self._samples, self._step, self._window = samples, step, max(round(window, 6), 1.0)
        self._squares, self._fourths = np.zeros((2, channels))
        self._recent = np.empty((0, channels))
        self.running = Extremes(samples, channels)

    def add(self, values: Floats) -> None:
        squares = values**2
        self._squares += squares.sum(axis=0)
        self._fourths += np.einsum("ij,ij->j", squares, squares)
        span = int(np.ceil(self._window))
        known = np.concatenate([self._recent, squares])
        running = np.full(values.shape, np.nan)
        if (count := len(known) - span + 1) > 0:
            sums = np.cumsum(known, axis=0)
            # The oldest sample counts for the part of it that the window covers.
            energy = sums[span - 1 :] - sums[:count] + (1 - span + self._window) * known[:count]
            running[len(values) - count :] = np.sqrt(energy / self._window)
        self.running.add(running)
        self._recent = known[max(count, 0) :]

    @property
    def rms(self) -> Floats:
        return np.asarray(np.sqrt(self._squares / self._samples))

    @property
    def dose(self) -> Floats:
        """The vibration dose value, (∫a⁴dt)^¼."""
        return np.asarray((self._fourths * self._step) ** 0.25)
