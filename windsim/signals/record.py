"""Evenly sampled channels that need not be in memory, and their continuation beyond their ends."""

from collections.abc import Iterator, Sequence
from typing import Protocol

import numpy as np

from windsim._arrays import Floats

CHUNK = 2**19
"""How many values are worked on at a time."""

_FITTED = 2**11, 2**15  # samples: the least and the most that a prediction is fitted to
_ORDERS = 32, 256


class Record(Protocol):
    """(sample, channel), evenly sampled: an array, or anything that reads a slice of samples."""

    def __len__(self) -> int: ...
    def __getitem__(self, samples: slice) -> Floats: ...


class EditableRecord(Record, Protocol):
    def __setitem__(self, samples: slice, values: Floats) -> None: ...


def chunks(record: Record, least: int = 256) -> Iterator[slice]:
    """Slices that cover the record in order."""
    size = max(CHUNK // record[:1].shape[1], least)
    return (slice(start, min(start + size, len(record))) for start in range(0, len(record), size))


class Channels:
    """Some channels of a record, as a record."""

    def __init__(self, record: Record, indices: Sequence[int]) -> None:
        self._record, self._indices = record, list(indices)

    def __len__(self) -> int:
        return len(self._record)

    def __getitem__(self, samples: slice) -> Floats:
        start, stop, _ = samples.indices(len(self))
        size = max(CHUNK // self._record[:1].shape[1], 1)
        parts = (self._record[at : min(at + size, stop)] for at in range(start, stop, size))
        return np.concatenate(
            [np.empty((0, len(self._indices))), *(part[:, self._indices] for part in parts)]
        )


def continuations(record: Record, count: int, period: float) -> tuple[Floats, Floats]:
    """The `count` samples before the record and after it, by linear prediction.

    A filter that meets zeros or a mirror image at an end rings there, and the ringing reads as a peak. A
    prediction carries each vibration on with its own phase. `period` is the longest that matters, in samples.
    """
    fitted, order = int(np.clip(4 * period, *_FITTED)), int(np.clip(period, *_ORDERS))
    first, last = record[:fitted][::-1], record[max(len(record) - fitted, 0) :]
    before, after = (np.transpose([_predict(one, count, order) for one in end.T]) for end in (first, last))
    return before[::-1], after


def _predict(values: Floats, count: int, order: int) -> Floats:
    from scipy import signal

    for polynomial in reversed(_burg(values, min(order, len(values) // 3))):
        past = values[: -len(polynomial) : -1]
        state = -np.correlate(np.append(polynomial[1:], np.zeros(len(past) - 1)), past, "valid")
        future: Floats = signal.lfilter([1.0], polynomial, np.zeros(count), zi=state)[0]
        # Rounding can make a predictor of high order grow.
        if np.all(np.abs(future) <= 2 * np.abs(values).max()):
            return future
    return np.zeros(count)


def _burg(values: Floats, order: int) -> list[Floats]:
    """The error polynomials 1 + a₁/z + … of each order up to `order`, by Burg's recursion."""
    forward, backward, polynomials = values[1:], values[:-1], [np.ones(1)]
    floor = 1e-12 * (values @ values)
    for _ in range(order):
        energy = forward @ forward + backward @ backward
        if not energy > floor:
            break
        reflection = -2 * (forward @ backward) / energy
        longer = np.append(polynomials[-1], 0.0)
        polynomials.append(longer + reflection * longer[::-1])
        forward, backward = (forward + reflection * backward)[1:], (backward + reflection * forward)[:-1]
    return polynomials[1:]
