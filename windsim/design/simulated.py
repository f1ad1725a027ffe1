"""The stresses of a run, for the criteria to judge."""

from __future__ import annotations

import os
from math import isfinite
from typing import TYPE_CHECKING

from windsim.errors import InputError, located
from windsim.io.hdf5 import open_dataset

if TYPE_CHECKING:
    import xarray as xr


def stress_ranges(result: xr.Dataset | str | os.PathLike[str]) -> dict[str, tuple[float, float]]:
    """The least and greatest stress of each output group, with the dead load, in Pa."""
    import xarray as xr

    if isinstance(result, xr.Dataset):
        return _ranges(result)
    with located(os.fspath(result)):
        try:
            opened = open_dataset(result)
        except (OSError, ValueError):
            raise InputError("this cannot be read as a result. Name a file from `windsim run -o`.") from None
        with opened:
            return _ranges(opened)


def _ranges(result: xr.Dataset) -> dict[str, tuple[float, float]]:
    if result.attrs.get("status") != "complete":
        raise InputError("this is not the result of a complete run. Run the case to its end.")
    names = "group_total_stress_min", "group_total_stress_max"
    if any(name not in result or result[name].dims != ("group",) for name in names):
        raise InputError("the result has no stress envelopes of one run. Run a case that has output.groups.")
    extremes = zip(*(result[name].values.tolist() for name in names), strict=True)
    ranges = dict(zip(map(str, result["group"].values), extremes, strict=True))
    for group, values in ranges.items():
        if not all(map(isfinite, values)):
            raise InputError(
                f"the group {group!r} has no stresses. Give its sections Wy and Wz, and run again."
            )
    return ranges
