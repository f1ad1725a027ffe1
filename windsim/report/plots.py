"""Each function draws part of a result on Matplotlib axes, and returns them."""

from __future__ import annotations

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import NullLocator

from windsim._arrays import Floats

UNITS = {
    "displacement": (1e3, "mm"),
    "velocity": (1e3, "mm/s"),
    "acceleration": (1.0, "m/s²"),
    "rotation": (1e3, "mrad"),
}
_MOST_POINTS = 20_000  # of a line; a longer history is drawn as its envelope, which keeps every peak


def plot_history(axes: Axes, result: xr.Dataset, variable: str, node: int, axis: str) -> Axes:
    scale, unit = UNITS[variable]
    _draw_history(axes, result["time"], result[variable].sel(node=node, axis=axis), scale)
    axes.set_ylabel(f"{variable} {axis} ({unit})")
    return axes


def plot_damper(axes: Axes, result: xr.Dataset, quantity: str, damper: int) -> Axes:
    """The history of a damper's "stroke" or "force"."""
    scale, unit = {"stroke": (1e3, "mm"), "force": (1e-3, "kN")}[quantity]
    _draw_history(axes, result["time"], result[f"damper_{quantity}"].sel(damper=damper), scale)
    axes.set_ylabel(f"{quantity} ({unit})")
    return axes


def plot_wind(axes: Axes, result: xr.Dataset, point: int, component: str) -> Axes:
    _draw_history(axes, result["time"], result["wind_velocity"].sel(point=point, component=component), 1.0)
    axes.set_ylabel(f"{component} (m/s)")
    return axes


def _draw_history(axes: Axes, time: xr.DataArray, values: xr.DataArray, scale: float) -> None:
    times, samples = time.values, scale * values.values
    if len(times) > _MOST_POINTS:
        starts = np.linspace(0, len(times), _MOST_POINTS // 2, endpoint=False).astype(int)
        extremes = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
        times, samples = np.repeat(times[starts], 2), np.stack(extremes, axis=1).ravel()
    axes.plot(times, samples, linewidth=0.6)
    axes.set_xlabel("time (s)")
    axes.margins(x=0)
    axes.grid(alpha=0.3)


def plot_spectrum(axes: Axes, result: xr.Dataset, node: int, axis: str) -> Axes:
    """The spectral density of an acceleration, with its bands and their RMS."""
    at = result.sel(node=node, axis=axis)
    frequency, density = at["spectral_frequency"].values[1:], at["acceleration_spectrum"].values[1:]
    axes.set(xscale="log", xlabel="frequency (Hz)", ylabel=f"acceleration {axis} ((m/s²)²/Hz)")
    if not density.max() > 0:
        axes.text(0.5, 0.5, "no motion", transform=axes.transAxes, ha="center")
        return axes
    axes.loglog(frequency, density, color="black", linewidth=0.8)
    axes.set(xlim=frequency[[0, -1]], ylim=(1e-6 * density.max(), 100 * density.max()))
    bands = np.transpose([at[f"band_{name}"].values for name in ("frequency", "lower", "upper", "rms")])
    for index, (centre, lower, upper, rms) in enumerate(bands[~np.isnan(bands[:, 0])]):
        axes.axvspan(
            lower, upper, color=f"C{index}", alpha=0.25, lw=0, label=f"{centre:.3g} Hz: {rms:.2g} m/s²"
        )
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_minor_locator(NullLocator())
    if axes.patches:
        axes.legend(loc="upper right", title="RMS in band", fontsize="small", title_fontsize="small")
    axes.grid(alpha=0.3)
    return axes


def plot_mode(axes: Axes, result: xr.Dataset, mode: int, view: str) -> Axes:
    """A mode over the structure, seen in the plane of two axes, such as "xz". Bars show a torsional mode."""
    positions, shape = result["structure_coordinates"].values, result["mode_shape"].sel(mode=mode).values
    joints = np.searchsorted(result["structure_node"].values, result["structure_connectivity"].values)
    plane = ["xyz".index(axis) for axis in view]
    size = 0.05 * float(np.linalg.norm(np.ptp(positions, axis=0)))
    lines = [(positions[joints], "0.8"), ((positions + size * shape)[joints], "C0")]
    if "torsional" in result["mode_character"].sel(mode=mode).item():
        lines.append(
            (_twist_bars(positions, shape, result["mode_rotation"].sel(mode=mode).values, size), "C1")
        )
    for segments, colour in lines:
        axes.add_collection(LineCollection(list(segments[..., plane]), colors=colour, linewidths=0.9))
    if not len(joints):
        axes.plot(*positions[:, plane].T, ".", color="0.8", markersize=2)
        axes.plot(*(positions + size * shape)[:, plane].T, ".", color="C0", markersize=2)
    low, high = positions.min(axis=0)[plane] - 1.2 * size, positions.max(axis=0)[plane] + 1.2 * size
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal", xlabel=f"{view[0]} (m)")
    axes.set_ylabel(f"{view[1]} (m)")
    return axes


def _twist_bars(positions: Floats, shape: Floats, rotation: Floats, size: float) -> Floats:
    """(node, 2, 3): a bar at each node, as long as its rotation about the structure's longest direction."""
    along = int(np.argmax(np.ptp(positions, axis=0)))
    twist = rotation[:, along] / max(np.abs(rotation[:, along]).max(), 1e-300)
    starts = positions + size * shape
    return np.stack([starts, starts + size * twist[:, None] * np.eye(3)[0 if along == 2 else 2]], axis=1)
