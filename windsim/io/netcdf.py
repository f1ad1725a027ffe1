"""Writing netCDF files."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from xarray.indexes import PandasIndex

from windsim.errors import InputError, writing
from windsim.io.hdf5 import open_dataset, opened
from windsim.io.spool import Spool
from windsim.io.variables import VARIABLES

_CHUNK_VALUES = 2**17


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


def write_netcdf(
    dataset: xr.Dataset,
    path: Path,
    draft: Path,
    histories: Mapping[str, Spool] | None = None,
    compression: int = 0,
) -> None:
    """Write `draft`, and move it to `path` once it is whole. `histories` are cut to the shortest of them."""
    try:
        with writing(path):
            with opened(draft, "w") as file:
                file.setncatts(dataset.attrs)
                for name, variable in dataset.variables.items():
                    _write_whole(file, str(name), variable)
                samples = min(map(len, (histories or {}).values()), default=0)
                for name, spool in (histories or {}).items():
                    _write_history(file, name, spool, samples, compression)
            with draft.open("r+b") as written:
                os.fsync(written.fileno())
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _create(file: Any, name: str, sizes: dict[str, int], dtype: np.dtype[Any], **options: Any) -> Any:
    for over, size in sizes.items():
        if over not in file.dimensions:
            file.createDimension(over, size)
    return file.createVariable(name, dtype.newbyteorder("="), tuple(sizes), **options)


def _write_whole(file: Any, name: str, variable: xr.Variable) -> None:
    """Text is stored as characters: the netCDF library can crash on strings in a file that is open twice."""
    values, sizes = variable.values, {str(over): size for over, size in variable.sizes.items()}
    attributes = dict(variable.attrs)
    if values.dtype.kind in "UO":
        encoded = np.array([str(text).encode() for text in values.ravel()], dtype=bytes)
        width = encoded.dtype.itemsize
        values = encoded.view("S1").reshape(*values.shape, width)
        sizes[f"characters_{width}"], attributes["_Encoding"] = width, "utf-8"
    elif values.dtype.kind == "b":
        values, attributes["dtype"] = values.astype(np.int8), "bool"
    is_long_text = values.dtype.kind == "S" and values.size > 10_000
    stored = _create(file, name, sizes, values.dtype, compression="zlib" if is_long_text else None)
    stored.set_auto_chartostring(False)
    stored[...] = values
    stored.setncatts(attributes)


def _write_history(file: Any, name: str, spool: Spool, samples: int, compression: int) -> None:
    sizes = dict(zip(VARIABLES[name].dimensions, (samples, *spool.shape), strict=True))
    rows = max(min(_CHUNK_VALUES // math.prod(spool.shape), samples), 1)
    packing = {"compression": "zlib", "complevel": compression, "chunksizes": (rows, *spool.shape)}
    stored = _create(file, name, sizes, spool.dtype, fill_value=False, **(packing if compression else {}))
    stored.set_var_chunk_cache(size=0)
    stored.setncatts(VARIABLES[name].attributes)
    for start in range(0, samples, rows):
        stop = min(start + rows, samples)
        stored[start:stop] = spool[start:stop]


def open_result(path: Path) -> xr.Dataset:
    """As `xarray.open_dataset`, which would hold the times twice over: for a day's run that is the peak."""
    stored = open_dataset(path, drop_variables="time")
    with opened(path) as file:
        if (variable := file.variables.get("time")) is None:
            return stored
        times = np.empty(len(variable))
        for start in range(0, len(times), _CHUNK_VALUES):
            times[start : start + _CHUNK_VALUES] = variable[start : start + _CHUNK_VALUES]
    index = PandasIndex(pd.Index(times, copy=False), "time")
    stored.coords.update(xr.Coordinates(index.create_variables(), {"time": index}))
    stored["time"].attrs.update(VARIABLES["time"].attributes)
    return stored


def stored_attributes(path: Path) -> dict[str, Any]:
    """The global attributes of a netCDF file, or none if it is anything else."""
    try:
        with opened(path) as file:
            return {name: file.getncattr(name) for name in file.ncattrs()}
    except OSError:
        return {}


def place_of(study: xr.Dataset, path: Path) -> Path:
    """Where a study goes. One with failed members takes `path` unless something better is there."""
    status = study.attrs["status"]
    free = not path.exists() or stored_attributes(path).get("status") == "incomplete"
    return path if status == "complete" or (status == "incomplete" and free) else partial_path(path)


def write_dataset(dataset: xr.Dataset, path: Path) -> None:
    """Write a whole result at once, to its `place_of`."""
    target = place_of(dataset, path)
    write_netcdf(dataset, target, path.with_name(f".{path.name}.{os.getpid()}"))
    if target == path:
        partial_path(path).unlink(missing_ok=True)
