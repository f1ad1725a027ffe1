"""Samples that may be too many for memory."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile, gettempdir

import numpy as np

from windsim._arrays import Floats
from windsim.errors import RunError

_IN_MEMORY = 2**24  # bytes


class Spool:
    """A (sample, channel) array, in memory while it is small and then in a nameless temporary file."""

    def __init__(self) -> None:
        self._file = SpooledTemporaryFile(_IN_MEMORY)  # noqa: SIM115  (closed by `close`)
        self._channels = self._length = 0

    def append(self, samples: Floats) -> None:
        self._channels = samples.shape[1]
        self._length += len(samples)
        self[self._length - len(samples) :] = samples

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, samples: slice) -> Floats:
        start, stop, _ = samples.indices(self._length)
        values = np.empty((max(stop - start, 0), self._channels))
        with self._at(start):
            self._file.readinto(values.reshape(-1).view(np.uint8).data)
        return values

    def __setitem__(self, samples: slice, values: Floats) -> None:
        with self._at(samples.indices(self._length)[0]):
            self._file.write(np.asarray(values, np.float64).tobytes())

    def close(self) -> None:
        self._file.close()

    @contextmanager
    def _at(self, sample: int) -> Iterator[None]:
        try:
            self._file.seek(8 * self._channels * sample)
            yield
        except OSError as error:
            raise RunError(
                f"The record could not be kept in {gettempdir()}: {error.strerror}. Free some space, or set "
                "TMPDIR to another folder."
            ) from None
