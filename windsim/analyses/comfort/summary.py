"""The values and verdicts of a comfort assessment, as `windsim comfort --json` prints them."""

from typing import Any

import numpy as np
import xarray as xr

from windsim.comfort import criteria
from windsim.comfort.curves import ISO10137_MULTIPLIERS

_LEVELS = ("mean", "rms", "unfiltered_peak", "peak", "filtered_rms", "running_rms_max", "judged_peak")
_DECAY = ("frequency", "damping_ratio", "amplitude", "start", "duration", "explained")
_WEIGHTING_NAMES = {"vertical": "Wk", "horizontal": "Wd"}


def summarise_comfort(assessment: xr.Dataset) -> dict[str, Any]:
    """Plain numbers in SI, with None for what does not exist."""
    attributes = assessment.attrs
    arrays = {
        str(name): variable.transpose("channel", ...).values
        for name, variable in assessment.data_vars.items()
        if "channel" in variable.dims and not {"time", "stretch", "spectral_frequency"} & set(variable.dims)
    }
    shared = {
        name: assessment[name].values
        for name in ("direction", "third_octave", "curve_limit")
        if name in assessment
    }
    return {
        "title": attributes["title"],
        "status": attributes["record_status"],
        "rate": float(attributes["sampling_rate"]),
        "samples": int(attributes["samples"]),
        "start": float(attributes["start"]),
        "duration": float((attributes["samples"] - 1) / attributes["sampling_rate"]),
        "filter": attributes["filter"] or None,
        "window": float(attributes["window"]),
        "channels": {
            str(channel): _channel({name: values[at] for name, values in arrays.items()} | shared)
            for at, channel in enumerate(assessment["channel"].values)
        },
        "warnings": attributes["warnings"].splitlines(),
    }


def _number(value: Any) -> float | None:
    return None if np.isnan(value) else float(value)


def _channel(own: dict[str, Any]) -> dict[str, Any]:
    summary: dict[str, Any] = {name: _number(own[f"channel_{name}"]) for name in _LEVELS}
    keys = ("frequency", "lower", "upper", "rms")
    bands = np.transpose([own[f"channel_band_{key}"] for key in keys])
    summary["bands"] = [dict(zip(keys, band, strict=True)) for band in bands[~np.isnan(bands[:, 0])].tolist()]
    summary["third_octaves"] = {
        "frequency": own["third_octave"].tolist(),
        "rms": own["third_octave_rms"].tolist(),
    }
    for index, direction in enumerate(map(str, own["direction"])):
        if not np.isnan(own["weighted_rms"][index]):
            summary[direction] = {
                "weighting": _WEIGHTING_NAMES[direction],
                **{
                    name: _number(own[name][index])
                    for name in ("weighted_rms", "vdv", "mtvv", "response_factor")
                },
                **_verdicts(direction, summary["judged_peak"], _number(own["response_factor"][index])),
            }
    if "curve_limit" in own:
        summary["curve"] = _against_curve(own)
    if "decay_frequency" in own:
        summary["decay"] = _decay(own)
    return summary


def _verdicts(direction: str, peak: float, factor: float | None) -> dict[str, Any]:
    lock_in = {"setra_lock_in_passes": peak < criteria.SETRA_LOCK_IN} if direction == "horizontal" else {}
    return {
        "jrc_class": criteria.jrc_class(direction, peak),
        "setra_range": criteria.setra_range(direction, peak),
        **lock_in,
        "en1990_passes": criteria.en1990_passes(direction, peak),
        "en1990_crowd_passes": criteria.en1990_passes(direction, peak, exceptional_crowd=True),
        **{
            f"iso10137_{people}_passes": None if factor is None else factor <= multipliers[direction]
            for people, multipliers in ISO10137_MULTIPLIERS.items()
        },
    }


def _against_curve(own: dict[str, Any]) -> dict[str, Any] | None:
    ratios = own["curve_rms"] / own["curve_limit"]
    if np.isnan(ratios).all():
        return None
    worst = np.nanargmax(ratios)
    return {
        "frequency": float(own["third_octave"][worst]),
        "rms": float(own["curve_rms"][worst]),
        "limit": float(own["curve_limit"][worst]),
        "ratio": float(ratios[worst]),
        "passes": bool(ratios[worst] <= 1),
    }


def _decay(own: dict[str, Any]) -> dict[str, float] | None:
    ratio = float(own["decay_damping_ratio"])
    if np.isnan(ratio):
        return None
    decrement = float(2 * np.pi * ratio / np.sqrt(1 - ratio**2))
    return {name: float(own[f"decay_{name}"]) for name in _DECAY} | {"log_decrement": decrement}
