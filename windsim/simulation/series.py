"""Quantities followed through a run: their stored samples, and their statistics over every step."""

from __future__ import annotations

from typing import Any

import numpy as np

from windsim._arrays import Floats
from windsim.case.clock import Clock
from windsim.io.results import Result


class Extremes:
    """The least and greatest of blocks of values, over their first axis."""

    def __init__(self) -> None:
        self.least: Any = None
        self.greatest: Any = None

    def add(self, values: Floats, greatest_of: Floats | None = None) -> None:
        if not len(values):
            return
        least, greatest = values.min(axis=0), (values if greatest_of is None else greatest_of).max(axis=0)
        self.least = least if self.least is None else np.minimum(self.least, least)
        self.greatest = greatest if self.greatest is None else np.maximum(self.greatest, greatest)


class Series:
    """A variable in time. Blocks are joined by the update of Chan et al., which loses no digits."""

    def __init__(self, name: str, clock: Clock) -> None:
        self._name, self._clock = name, clock
        self._extremes, self._count = Extremes(), 0
        self._mean = self._squares = np.zeros(1)

    def add(self, result: Result, first: int, values: Floats) -> None:
        result.append(self._name, values[self._clock.stored(first)])
        values = values[self._clock.counted(first)]
        if not len(values):
            return
        self._extremes.add(values)
        mean = values.mean(axis=0)
        centred, shift, share = values - mean, mean - self._mean, len(values) / (self._count + len(values))
        self._squares = (
            self._squares + np.einsum("i...,i...->...", centred, centred) + shift**2 * self._count * share
        )
        self._mean = self._mean + shift * share
        self._count += len(values)

    def finish(self, result: Result) -> None:
        if self._count:
            result.put(f"{self._name}_mean", self._mean)
            result.put(f"{self._name}_std", np.sqrt(self._squares / self._count))
            result.put(f"{self._name}_min", self._extremes.least)
            result.put(f"{self._name}_max", self._extremes.greatest)
