"""Plots of a footbridge assessment, from the dictionary that `assess_footbridge` returns."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from windsim.pedestrians import jrc, setra
from windsim.pedestrians.deck import DIRECTIONS
from windsim.report.plots.sheets import Panel, Sheet

_ROUTES = {"time": "time integration", "formula": "formula", "spectra": "response spectra"}


def plot_situations(axes: Axes, assessment: dict[str, Any], direction: str) -> Axes:
    """Each situation's peak by every route, beside its limit.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    assessment : dict
        From `assess_footbridge`.
    direction : str
        "vertical", "lateral" or "longitudinal".

    Returns
    -------
    matplotlib.axes.Axes
        The same axes.

    Raises
    ------
    LookupError
        If `assessment` does not hold what is to be drawn.

    Examples
    --------
    >>> assessment = windsim.assess_footbridge(windsim.load_case("footbridge_crowd/with_damper.toml"))
    >>> plots.plot_situations(plt.gca(), assessment, "vertical")
    """
    situations = assessment["situations"]
    bars = {label: [each[direction][route] or 0.0 for each in situations] for route, label in _ROUTES.items()}
    if "crowd" in situations[0]:
        bars["random crowd, 95 %"] = [each["crowd"][direction]["percentile_95"] for each in situations]
    places, width = np.arange(len(situations)), 0.8 / len(bars)
    for index, (label, heights) in enumerate(bars.items()):
        axes.bar(places - 0.4 + (index + 0.5) * width, heights, width, label=label)
    for place, each in enumerate(situations):
        if (status := each[direction].get("status", "computed")) != "computed":
            axes.text(place, 0, f" {status}", rotation=90, ha="center", va="bottom", fontsize="small")
    limits = [each[direction]["limit"] for each in situations]
    axes.hlines(limits, places - 0.45, places + 0.45, color="black", label="limit")
    triggers = {mode["trigger_acceleration"] for each in situations for mode in each["lock_in"]}
    if direction == "lateral" and triggers:
        axes.axhline(min(triggers), color="C3", linestyle="--", label="lock-in trigger")
    axes.set_xticks(places, [each["name"] for each in situations], parse_math=False, rotation=15)
    axes.set_ylabel(f"{direction} peak (m/s²)")
    axes.set_ylim(0, 1.45 * axes.get_ylim()[1])
    axes.legend(fontsize="small", ncols=2, loc="upper left")
    axes.grid(axis="y", alpha=0.3)
    return axes


def plot_reduction(axes: Axes, assessment: dict[str, Any], direction: str) -> Axes:
    """The guidelines' ψ, with the load cases on it.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    assessment : dict
        From `assess_footbridge`.
    direction : str
        "vertical", "lateral" or "longitudinal".

    Returns
    -------
    matplotlib.axes.Axes
        The same axes.

    Raises
    ------
    LookupError
        If `assessment` does not hold what is to be drawn.

    Examples
    --------
    >>> assessment = windsim.assess_footbridge(windsim.load_case("footbridge_crowd/with_damper.toml"))
    >>> plots.plot_reduction(plt.gca(), assessment, "vertical")
    """
    frequency = np.linspace(0.0, 2.6 if direction == "lateral" else 5.2, 1041)
    guidelines = {each["guideline"] for each in assessment["situations"]}
    if "jrc" in guidelines:
        axes.plot(
            frequency, jrc.reduction_factors(direction, frequency, assessment["cur96"]), "k", label="JRC"
        )
    if "setra" in guidelines:
        both = sum(setra.reduction_factors(direction, harmonic, frequency) for harmonic in (1, 2))
        axes.plot(frequency, both, "--", color="grey", label="Sétra")
    checks = [
        check
        for each in assessment["situations"]
        for check in each["checks"]
        if check["direction"] == direction
    ]
    checks = [check for check in checks if check["utilisation"] > 0.1] or checks
    for mode in sorted({check["mode"] for check in checks}):
        own = [(check["frequency"], check["reduction_factor"]) for check in checks if check["mode"] == mode]
        axes.plot(*np.transpose(own), "o", label=f"mode {mode}")
    axes.set(xlabel="frequency (Hz)", ylabel=f"ψ, {direction}", xlim=(0, frequency[-1]), ylim=(-0.04, 1.3))
    axes.legend(fontsize="small", loc="upper left", ncols=3)
    axes.grid(alpha=0.3)
    return axes


def footbridge_sheets(assessment: dict[str, Any]) -> Iterator[Sheet]:
    moving = [
        name
        for name in DIRECTIONS
        if any(each[name]["acceleration"] > 1e-6 for each in assessment["situations"])
    ]
    panels = [
        Panel("", plot, assessment, name)
        for name in moving or ["vertical"]
        for plot in (plot_reduction, plot_situations)
    ]
    caption = "Left: the guidelines' ψ, with the modes on it. Right: each situation's peak beside its limit."
    yield Sheet("footbridge", caption, panels, 2, 2.6, fitted=True)
