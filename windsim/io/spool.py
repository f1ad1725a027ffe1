"""Samples kept in the order that they come, in bounded memory."""

from __future__ import annotations

import io
import math
import os
import tempfile
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from windsim._arrays import Floats

_HELD_AT_MOST = 2**22  # bytes in memory


class Spool:
    """Rows of raw little-endian numbers. They move from memory to `path`, or to a nameless file, when many.

    A spool with a `length` takes up the file at `path`, and drops whatever follows that many rows.
    """

    def __init__(self, shape: tuple[int, ...], dtype: DTypeLike, path: Path | None, length: int = 0) -> None:
        self.shape, self.dtype = shape, np.dtype(dtype).newbyteorder("<")
        self._path, self._length, self._row = path, length, self.dtype.itemsize * math.prod(shape)
        self._file: IO[bytes] = io.BytesIO()
        if length and path:
            if path.stat().st_size < length * self._row:
                raise ValueError(f"{path.name} is cut short")
            self._file = path.open("r+b", buffering=0)
            self._file.truncate(length * self._row)

    def __len__(self) -> int:
        return self._length

    def append(self, rows: Floats) -> None:
        if (self._length + len(rows)) * self._row > _HELD_AT_MOST:
            self._move_to_disk()
        self._file.seek(self._length * self._row)
        _write_all(self._file, np.ascontiguousarray(rows, self.dtype).reshape(-1).view(np.uint8).data)
        self._length += len(rows)

    def __getitem__(self, samples: slice) -> NDArray[Any]:
        start, stop, _ = samples.indices(self._length)
        self._file.seek(start * self._row)
        return np.frombuffer(self._file.read((stop - start) * self._row), self.dtype).reshape(
            stop - start, *self.shape
        )

    def sync(self) -> None:
        """Make the rows so far outlast a power cut."""
        self._move_to_disk()
        os.fsync(self._file.fileno())

    def close(self) -> None:
        self._file.close()

    def _move_to_disk(self) -> None:
        if isinstance(self._file, io.BytesIO):
            file = self._path.open("w+b", buffering=0) if self._path else tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
            try:
                _write_all(file, memoryview(self._file.getvalue()))
            except OSError:
                file.close()
                raise
            self._file = file


def _write_all(file: IO[bytes], data: memoryview) -> None:
    """An unbuffered file may take only part of what it is given."""
    while data:
        data = data[file.write(data) :]
