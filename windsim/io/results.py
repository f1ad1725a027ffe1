"""Where a result goes as it is made: into memory, or into a netCDF file."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

import netCDF4
import numpy as np
import xarray as xr
from numpy.typing import ArrayLike, NDArray

from windsim._arrays import Floats
from windsim.errors import InputError, RunError
from windsim.io.variables import LABELS, VARIABLES

_CHUNK_VALUES = 2**16


class Result(Protocol):
    """Takes variables by their names in `VARIABLES`."""

    def put(self, name: str, values: ArrayLike) -> None:
        """A whole variable."""

    def append(self, name: str, values: Floats) -> None:
        """The next samples of a variable in time."""

    def close(self, attributes: dict[str, Any]) -> xr.Dataset:
        """Hand back the result, with these global attributes added."""


def _labels(name: str) -> Iterator[tuple[str, NDArray[Any]]]:
    return ((over, np.array(LABELS[over])) for over in VARIABLES[name].dimensions if over in LABELS)


class MemoryResult:
    """`samples` is the length of the time axis of a complete run."""

    def __init__(self, attributes: dict[str, Any], samples: int = 0) -> None:
        self._attributes, self._samples = attributes, samples
        self._arrays: dict[str, NDArray[Any]] = {}
        self._filled: dict[str, int] = {}

    def put(self, name: str, values: ArrayLike) -> None:
        self._arrays.update(_labels(name))
        self._arrays[name] = np.asarray(values)

    def append(self, name: str, values: Floats) -> None:
        if name not in self._filled:
            self.put(name, np.empty((self._samples, *values.shape[1:])))
        start = self._filled.get(name, 0)
        self._arrays[name][start : start + len(values)] = values
        self._filled[name] = start + len(values)

    def close(self, attributes: dict[str, Any]) -> xr.Dataset:
        stop = min(self._filled.values(), default=0)
        arrays = self._arrays | {name: self._arrays[name][:stop] for name in self._filled}
        variables = {
            name: (VARIABLES[name].dimensions, values, VARIABLES[name].attributes)
            for name, values in arrays.items()
        }
        return xr.Dataset(variables, attrs=self._attributes | attributes)


def partial_path(path: Path) -> Path:
    return path.with_name(f"{path.stem}.partial{path.suffix}")


def require_writable(path: Path) -> Path:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name a file for the result, such as {path / 'result.nc'}.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Create it first.")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"{path} cannot be written: the folder is read-only. Choose another place.")
    if path.suffix.lower() in (".toml", ".csv", ".xlsx"):
        raise InputError(
            f"{path} is named like an input, which the result would replace. End its name in .nc."
        )
    return path


def place_of(study: xr.Dataset, path: Path) -> Path:
    """Where a study goes. One with failed members takes `path` unless a complete result is there."""
    if study.attrs["status"] == "incomplete":
        try:
            with netCDF4.Dataset(path) as earlier:
                return path if getattr(earlier, "status", "complete") != "complete" else partial_path(path)
        except OSError:
            return partial_path(path) if path.exists() else path
    return path if study.attrs["status"] == "complete" else partial_path(path)


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """Write a whole result at once, to its `place_of`."""
    target, draft = place_of(dataset, path), path.with_name(f".{path.name}.{os.getpid()}")
    try:
        dataset.to_netcdf(
            draft, engine="netcdf4", encoding={name: {"_FillValue": None} for name in dataset.coords}
        )
        draft.replace(target)
        if target == path:
            partial_path(path).unlink(missing_ok=True)
    except (OSError, RuntimeError) as error:
        raise RunError(f"{target} could not be written: {error}. Is the disk full?") from None
    finally:
        draft.unlink(missing_ok=True)


class FileResult:
    """Written beside `path`, and moved there only when complete, so no failure harms an earlier one."""

    def __init__(self, path: Path, attributes: dict[str, Any], samples: int = 0) -> None:
        self._path, self._partial, self._samples = path, partial_path(path), samples
        self._filled: dict[str, int] = {}
        # Each run has a file of its own, even while a reader or another run holds one of this name.
        try:
            self._partial.unlink(missing_ok=True)
            self._file = netCDF4.Dataset(self._partial, "w", format="NETCDF4")
            self._identity = self._partial.stat()
        except OSError as error:
            raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
        self._file.setncatts(attributes)

    def put(self, name: str, values: ArrayLike) -> None:
        array = np.asarray(values)
        with self._writing():
            self._create(name, array)[...] = array.astype(object) if array.dtype.kind == "U" else array

    def append(self, name: str, values: Floats) -> None:
        with self._writing():
            variable = self._file[name] if name in self._filled else self._create(name, values)
            start = self._filled.get(name, 0)
            if len(values):
                variable[start : start + len(values)] = values
            self._filled[name] = start + len(values)

    def close(self, attributes: dict[str, Any]) -> xr.Dataset:
        complete = attributes.get("status") == "complete"
        with self._writing():
            self._file.sync()
            self._file.setncatts(attributes)
            self._file.close()
            if not os.path.samestat(self._identity, self._partial.stat()):
                raise RunError(f"Another run is writing {self._path}. Give each run a file of its own.")
            if complete:
                self._partial.replace(self._path)
        return xr.open_dataset(self._path if complete else self._partial, engine="netcdf4")

    def _create(self, name: str, array: NDArray[Any]) -> Any:
        described = VARIABLES[name]
        for over, labels in _labels(name):
            if over != name and over not in self._file.variables:
                self.put(over, labels)
        for over, size in zip(described.dimensions, array.shape, strict=True):
            if over not in self._file.dimensions:
                self._file.createDimension(over, None if over == "time" else size)
        in_time = described.dimensions[:1] == ("time",)
        variable = self._file.createVariable(
            name,
            str if array.dtype.kind == "U" else array.dtype,
            described.dimensions,
            chunksizes=self._chunks(array.shape[1:]) if in_time else None,
            fill_value=np.nan if in_time and name != "time" else None,
        )
        if in_time:
            variable.set_var_chunk_cache(size=4 * 8 * max(_CHUNK_VALUES, int(np.prod(array.shape[1:]))))
        variable.setncatts(described.attributes)
        return variable

    def _chunks(self, shape: tuple[int, ...]) -> tuple[int, ...]:
        """Equal chunks in time that cover the samples with little to spare."""
        count = -(-self._samples // max(_CHUNK_VALUES // int(np.prod(shape)), 1))
        return (-(-self._samples // count), *shape)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except RunError:
            raise
        except (OSError, RuntimeError) as error:
            raise RunError(f"{self._partial} could not be written: {error}. Is the disk full?") from None
