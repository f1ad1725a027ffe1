"""Whole sheets of plots, saved as pictures."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from windsim.report.plots import plot_damper, plot_history, plot_mode, plot_spectrum, plot_wind

_MOST_NODES, _MOST_MODES = 3, 10


def save_sheets(result: xr.Dataset, folder: Path) -> list[Path]:
    """Every sheet that the result has the data for."""
    sheets = {
        "histories": ("displacement", histories_sheet),
        "spectra": ("acceleration_spectrum", spectra_sheet),
        "modes": ("mode_shape", modes_sheet),
        "dampers": ("damper_stroke", dampers_sheet),
        "wind": ("wind_velocity", wind_sheet),
    }
    paths = []
    for name, (needed, draw) in sheets.items():
        if needed in result:
            paths.append(folder / f"{name}.png")
            draw(result).savefig(paths[-1], dpi=110)
    return paths


def histories_sheet(result: xr.Dataset) -> Figure:
    nodes, directions = _liveliest(result)
    rows = [(variable, axis) for variable in ("displacement", "acceleration") for axis in directions]
    figure, grid = _sheet(result, len(rows), len(nodes), height=2.3)
    for column, node in zip(grid.T, nodes, strict=True):
        column[0].set_title(f"node {node}")
        for axes, (variable, axis) in zip(column, rows, strict=True):
            plot_history(axes, result, variable, node, axis)
    return figure


def spectra_sheet(result: xr.Dataset) -> Figure:
    nodes, directions = _liveliest(result)
    figure, grid = _sheet(result, len(directions), len(nodes), height=3.4)
    for column, node in zip(grid.T, nodes, strict=True):
        column[0].set_title(f"node {node}")
        for axes, axis in zip(column, directions, strict=True):
            plot_spectrum(axes, result, node, axis)
    return figure


def modes_sheet(result: xr.Dataset) -> Figure:
    spans = np.ptp(result["structure_coordinates"].values, axis=0)
    along = int(np.argmax(spans))
    views = [("xz", "xy"), ("yz", "yx"), ("xz", "yz")][along]
    modes = result["mode"].values[:_MOST_MODES].tolist()
    if along == 2:
        figure, grid = _sheet(result, 2, len(modes), height=4.5, width=2.2)
        grid = grid.T
    else:
        depth = np.delete(spans, along).max() / spans.max()
        figure, grid = _sheet(result, len(modes), 2, height=1.35 + 4.5 * depth, width=6.0)
    for pair, mode in zip(grid, modes, strict=True):
        at = result.sel(mode=mode)
        gap = "\n" if along == 2 else " "
        words = ", ".join(filter(None, (at["mode_character"].item(), at["mode_symmetry"].item())))
        title = f"mode {mode}: {float(at['frequency']):.3f} Hz,{gap}{words}"
        pair[0].set_title(title, loc="left", fontsize="medium")
        for axes, view in zip(pair, views, strict=True):
            plot_mode(axes, result, mode, view)
    return figure


def dampers_sheet(result: xr.Dataset) -> Figure:
    dampers = sorted(np.argsort(-result["damper_stroke"].values.std(axis=0))[:_MOST_NODES].tolist())
    figure, grid = _sheet(result, 2, len(dampers), height=2.3)
    for column, damper in zip(grid.T, dampers, strict=True):
        column[0].set_title(f"damper {damper}")
        for axes, quantity in zip(column, ("stroke", "force"), strict=True):
            plot_damper(axes, result, quantity, damper)
    return figure


def wind_sheet(result: xr.Dataset) -> Figure:
    ids = result["point"].values
    points = ids[np.unique(np.linspace(0, len(ids) - 1, _MOST_NODES).round().astype(int))].tolist()
    figure, grid = _sheet(result, 3, len(points), height=2.3)
    for column, point in zip(grid.T, points, strict=True):
        column[0].set_title(f"point {point}")
        for axes, component in zip(column, "uvw", strict=True):
            plot_wind(axes, result, point, component)
    return figure


def _liveliest(result: xr.Dataset) -> tuple[list[int], list[str]]:
    """The output nodes that accelerate most, and of x and y the one that moves more, with z."""
    order = np.argsort(-(result["acceleration_std"].values ** 2).sum(axis=1), kind="stable")
    moved = np.maximum(result["displacement_max"].values, -result["displacement_min"].values).max(axis=0)
    axes = [int(moved[1] >= moved[0]), 2] if moved[2] >= moved[:2].min() else [0, 1]
    axes = [axis for axis in axes if moved[axis] >= 1e-9 * moved.max()]
    return sorted(result["node"].values[order[:_MOST_NODES]].tolist()), ["xyz"[axis] for axis in axes]


def _sheet(
    result: xr.Dataset, rows: int, columns: int, height: float, width: float = 4.6
) -> tuple[Figure, Any]:
    """Margins are set in inches: a layout engine would draw every sheet three times."""
    across, down = max(width * columns, 8.0), height * rows + 0.5
    figure = Figure((across, down))
    figure.text(
        0.5, 1 - 0.1 / down, result.attrs["title"], size="large", ha="center", va="top", parse_math=False
    )
    margins = {
        "left": 0.95 / across,
        "right": 1 - 0.2 / across,
        "bottom": 0.55 / down,
        "top": 1 - 0.75 / down,
    }
    gaps = {"wspace": 0.95 / (across / columns - 0.95), "hspace": 0.75 / (height - 0.75)}
    return figure, figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | gaps)
