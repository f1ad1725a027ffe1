"""The main figures of a result as plain dictionaries: what `--json` prints, and the summaries show."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np
import xarray as xr

from windsim.io.variables import ENVELOPES, STATISTICS


def summarise_run(result: xr.Dataset) -> dict[str, Any]:
    solver = json.loads(result.attrs["case"])["solver"]
    motions = [f"{name}_{suffix}" for name in ("displacement", "acceleration") for suffix in STATISTICS]
    envelopes = [f"{name}_{suffix}" for name in ENVELOPES for suffix in ("min", "max")]
    bands = ["band_frequency", "band_rms"]
    return {
        **_heading(result),
        **{key: solver[key] for key in ("method", "time_step", "duration", "discard")},
        "substeps": round(solver["time_step"] / float(result["solver_step"])),
        **summarise_structure(result),
        **summarise_loads(result),
        "comfort": _by_label(result, "direction", _starting(result, "comfort_"), "comfort_"),
        "nodes": _by_label(result, "node", [*motions, "dead_load_displacement", *bands]),
        "groups": _by_label(result, "group", envelopes, "group_"),
        "warnings": _warnings(result),
    }


def summarise_modes(result: xr.Dataset) -> dict[str, Any]:
    return {"title": result.attrs["title"], **summarise_structure(result), "warnings": _warnings(result)}


def summarise_wind(result: xr.Dataset) -> dict[str, Any]:
    names = ["point_coordinates", *(f"wind_velocity_{suffix}" for suffix in STATISTICS)]
    return {
        **_heading(result),
        "samples": result.sizes["time"],
        "duration": float(result["time"][-1]),
        "points": _by_label(result, "point", names),
        "warnings": _warnings(result),
    }


def summarise_structure(result: xr.Dataset) -> dict[str, Any]:
    names = ("total_mass", "rayleigh_alpha", "rayleigh_beta", "frequency", "modal_mass", "damping_ratio")
    return {
        "node_count": result.sizes["structure_node"],
        "element_count": result.sizes["structure_element"],
        **{name: _plain(result[name].values) for name in (*names, "mode_character") if name in result},
    }


def summarise_loads(result: xr.Dataset) -> dict[str, Any]:
    """A list for each kind of load, in the order of the case."""
    return {
        kind: list(_by_label(result, kind, _starting(result, f"{kind}_"), f"{kind}_").values())
        for kind in ("aerodynamics", "vortex", "pedestrians")
        if kind in result.dims
    }


def _heading(result: xr.Dataset) -> dict[str, Any]:
    return {
        "title": result.attrs["title"],
        "status": result.attrs["status"],
        "seed": int(result.attrs["seed"]),
    }


def _warnings(result: xr.Dataset) -> list[str]:
    return str(result.attrs["warnings"]).splitlines()


def _starting(result: xr.Dataset, prefix: str) -> list[str]:
    return [str(name) for name in result.data_vars if str(name).startswith(prefix)]


def _by_label(result: xr.Dataset, over: str, names: list[str], prefix: str = "") -> dict[str, dict[str, Any]]:
    if over not in result.dims:
        return {}
    columns = {
        name.removeprefix(prefix): _plain(result[name].transpose(over, ...).values)
        for name in names
        if name in result
    }
    return {
        str(label): {name: column[row] for name, column in columns.items()}
        for row, label in enumerate(result[over].values)
    }


def _plain(values: Any) -> Any:
    """Lists and numbers, with None for NaN, which JSON lacks."""
    if isinstance(values, np.ndarray):
        values = values.tolist()
    if isinstance(values, list):
        return [_plain(value) for value in values]
    return None if isinstance(values, float) and not math.isfinite(values) else values
