"""Plots of a study."""

from __future__ import annotations

import json
import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from windsim.study.ensemble import estimates
from windsim.study.layout import dimension_name
from windsim.study.summary import headline_figures, labelled, sensitivity_tables, study_dimensions

_MOST_CURVES, _MOST_PANELS = 8, 6


def plot_curves(axes: Axes, y: xr.DataArray, along: str, x: xr.DataArray | None = None) -> Axes:
    """`y` along one of a study's dimensions, or against the figure `x`, with a curve for each other point.

    With several seeds a curve is their mean, inside its 95 % interval.
    """
    x = (y[along] if x is None else x).broadcast_like(y)
    others = [name for name in y.dims if name not in (along, "seed")]
    for place in np.ndindex(*(y.sizes[name] for name in others)):
        at = dict(zip(others, place, strict=True))
        curve, across = y.isel(at), x.isel(at)
        label = ", ".join(_text(y[name].values[index]) for name, index in at.items())
        pooled = "seed" in curve.dims and along != "seed"
        xs, values = (across.isel(seed=0) if pooled else across).values, curve.values
        numeric = xs.dtype.kind in "fi"
        xs = xs if numeric else np.array([_text(value) for value in xs])
        style = "o-" if numeric and along not in ("seed", "sample") else "o"
        [line] = axes.plot(
            xs, curve.mean("seed", skipna=False) if pooled else values, style, markersize=4, label=label
        )
        if pooled and curve.sizes["seed"] > 1:
            bounds = estimates(curve.transpose("seed", ...).values)
            axes.vlines(xs, bounds[:, 1], bounds[:, 2], color=line.get_color(), alpha=0.4, linewidth=5)
    if others:
        axes.legend(
            title=", ".join(map(str, others)).replace("_", " "), fontsize="small", title_fontsize="small"
        )
    axes.set(xlabel=labelled(x), ylabel=labelled(y))
    axes.grid(alpha=0.3)
    return axes


def plot_indices(axes: Axes, table: dict[str, dict[str, Any]]) -> Axes:
    """Bars of Sobol's first-order and total indices, or of Morris's μ* and σ, with their 95 % intervals."""
    shown = ("first", "total") if "first" in next(iter(table.values())) else ("mu_star", "sigma")
    for offset, index in zip((-0.2, 0.2), shown, strict=True):
        sizes, errors = (
            np.array([row.get(key) for row in table.values()], dtype=float)
            for key in (index, f"{index}_confidence")
        )
        axes.barh(
            np.arange(len(table)) + offset,
            sizes,
            0.38,
            xerr=np.nan_to_num(errors),
            label=index.replace("_", " "),
        )
    axes.set_yticks(range(len(table)), [_text(name) for name in table])
    axes.invert_yaxis()
    axes.legend(fontsize="small")
    axes.grid(alpha=0.3, axis="x")
    return axes


def study_sheet(study: xr.Dataset) -> Figure:
    settings = json.loads(study.attrs["study"])
    if tables := dict(sensitivity_tables(study, settings.get("sensitivity", {}).get("method", ""))):
        figure, panels = _sheet(study, len(tables))
        for axes, (title, table) in zip(panels, tables.items(), strict=False):
            plot_indices(axes, table).set_title(_text(title), fontsize="medium")
        return figure
    dimensions, chosen = study_dimensions(study), settings.get("plot")
    along = next((name for name in dimensions if name != "variant" and study.sizes[name] > 1), dimensions[0])
    along = "variant" if along == "seed" and "variant" in dimensions else along
    x, figures = None, headline_figures(study)
    if chosen:
        x, y = (_one_a_member(study, dimension_name(chosen[axis])) for axis in "xy")
        along, figures = str(x.name) if x.name in dimensions else along, {labelled(y): y}
    slices = _slices(study, [name for name in dimensions if name not in (along, "seed")])
    shown = list(figures.items())[: max(_MOST_PANELS // len(slices), 1)]
    figure, panels = _sheet(study, len(shown) * len(slices))
    for axes, (label, data, held) in zip(
        panels, ((*pair, held) for pair in shown for held in slices), strict=False
    ):
        across = None if x is None else x.broadcast_like(data).isel(held, drop=True)
        plot_curves(axes, data.isel(held, drop=True).rename(label), along, across).set_ylabel(label)
        title = "\n".join(f"{name.replace('_', ' ')} = {_text(study[name].values[0])}" for name in held)
        axes.set_title(title, fontsize="small")
    return figure


def _one_a_member(study: xr.Dataset, name: str) -> xr.DataArray:
    """A variable with dimensions of its own, such as node, stands for its largest value."""
    own = [over for over in study[name].dims if over not in study_dimensions(study)]
    return study[name].max(own, keep_attrs=True).rename(f"largest {name}") if own else study[name]


def _slices(study: xr.Dataset, others: list[str]) -> list[dict[str, int]]:
    """Too many curves for one panel get a panel for each dimension, with the rest at their first value."""
    if math.prod(study.sizes[name] for name in others) <= _MOST_CURVES:
        return [{}]
    return [{name: 0 for name in others if name != free} for free in others if study.sizes[free] > 1]


def _sheet(study: xr.Dataset, count: int) -> tuple[Figure, list[Axes]]:
    columns = 2 if count == 4 else max(min(count, 3), 1)
    rows = max(-(-count // columns), 1)
    figure = Figure((max(4.6 * columns, 7.0), 3.8 * rows + 0.4), layout="constrained")
    figure.suptitle(study.attrs["title"], parse_math=False)
    return figure, [figure.add_subplot(rows, columns, number + 1) for number in range(count)]


def _text(value: object) -> str:
    """Matplotlib would read what stands between two dollar signs as a formula."""
    return f"{value:g}" if isinstance(value, float) else str(value).replace("$", r"\$")
