"""The only way into the netCDF library, whose HDF5 is not thread-safe."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr
from xarray.backends import CachingFileManager, NetCDF4DataStore
from xarray.backends.locks import HDF5_LOCK


class _Guard:
    """xarray's lock, made so that a thread that holds it may take it again."""

    def __init__(self) -> None:
        self._thread = threading.local()
        self.unclosed: list[netCDF4.Dataset] = []

    def acquire(self, blocking: bool = True) -> bool:
        depth = getattr(self._thread, "depth", 0)
        if not depth and not HDF5_LOCK.acquire(blocking):
            return False
        self._thread.depth = depth + 1
        return True

    def release(self) -> None:
        try:
            while self._thread.depth == 1 and self.unclosed:
                netCDF4.Dataset.close(self.unclosed.pop())
        finally:
            self._thread.depth -= 1
            if not self._thread.depth:
                HDF5_LOCK.release()

    def __enter__(self) -> None:
        self.acquire()

    def __exit__(self, *_: object) -> None:
        self.release()

    def __reduce__(self) -> str:
        return "GUARD"


GUARD = _Guard()


@contextmanager
def opened(path: Path, mode: Any = "r") -> Iterator[Any]:
    with GUARD, netCDF4.Dataset(path, mode) as file:
        yield file


class _Result(netCDF4.Dataset):
    def close(self) -> Any:
        """The garbage collector may call this on any thread at any time, so it must not wait for the lock."""
        GUARD.unclosed.append(self)
        if GUARD.acquire(blocking=False):
            GUARD.release()


def _version(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _reopened(path: Path, version: tuple[int, int, int], mode: str) -> _Result:
    """xarray opens a file again by its name, once it has been closed or has left the cache."""
    with GUARD:
        if _version(path) != version:
            raise OSError(
                f"{path} has been replaced since this dataset was opened, so its values are gone. Give each "
                "run a file of its own, or call .load() on a result before running again."
            )
        return _Result(path, "r")


def open_dataset(path: str | os.PathLike[str], **options: Any) -> xr.Dataset:
    """As xarray's, but it never gives the values of another file that has taken the name."""
    path = Path(path).absolute()
    lock: Any = GUARD
    with GUARD:
        manager = CachingFileManager(_reopened, path, _version(path), mode="r", lock=lock)
        dataset = xr.open_dataset(NetCDF4DataStore(manager, mode="r", lock=lock), **options)
    dataset.encoding["source"] = str(path)
    return dataset
