"""Diagrams of section forces and stress along the members."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from windsim._arrays import Floats, Integers
from windsim.errors import InputError, suggest
from windsim.io.variables import LABELS
from windsim.report.plots.sheets import Panel, Sheet, noted

_UNITS = dict(zip(LABELS["governing"], ["kN"] * 3 + ["kN·m"] * 3 + ["MPa"] * 2, strict=True))
_SCALES = {"kN": 1e-3, "kN·m": 1e-3, "MPa": 1e-6}
_NEGLIGIBLE = 1e-3  # of the group's largest force or moment


def plot_member_envelope(axes: Axes, result: xr.Dataset, group: str, quantity: str) -> Axes:
    """The envelope of "N", "Vy", "Vz", "T", "My", "Mz", "stress" or "total_stress" along a group's members.

    Members that do not join are laid end to end. The elements with the extremes are named.

    Parameters
    ----------
    axes : matplotlib.axes.Axes
        Where to draw.
    result : xarray.Dataset
        From `run` or `spectral`.
    group : str
        One of output.groups.
    quantity : str
        A section force, or a stress.

    Returns
    -------
    matplotlib.axes.Axes
        The same axes.

    Raises
    ------
    LookupError
        If `result` does not hold what is to be drawn.

    Examples
    --------
    >>> case = windsim.load_case("simple_span/case.toml", {"output.groups": "deck", "output.supports": "all"})
    >>> result = windsim.run(case)
    >>> plots.plot_member_envelope(plt.gca(), result, "deck", "My")
    """
    groups = dict.fromkeys(result["envelope_group"].values.tolist())
    for word, known in ((group, groups), (quantity, _UNITS)):
        if word not in known:
            raise InputError(f"there is no envelope of {word!r}. {suggest(word, known)}")
    own = result["envelope_group"].values == group
    extremes = _extremes(result, quantity)[:, own] * _SCALES[_UNITS[quantity]]
    if np.isnan(extremes).all():
        return noted(axes, "not known")
    places, ids = (
        _distances(result, result["envelope_node"].values[own]),
        result["envelope_element"].values[own],
    )
    least, greatest = extremes
    outlines = np.stack(
        [np.hstack([places, places[:, ::-1]]), np.hstack([least, greatest[:, ::-1]])], axis=-1
    )
    axes.add_collection(PolyCollection(list(outlines), facecolors="#c6dcec", edgecolors="C0", linewidths=0.4))
    for values, sign in ((least, -1), (greatest, 1)):
        sizes = np.nan_to_num(sign * values, nan=-np.inf)
        element, end = np.argwhere(sizes >= sizes.max() - 1e-9 * abs(sizes.max()))[0]
        point = places[element, end], values[element, end]
        axes.plot(*point, "k.", markersize=3)
        side = "left" if point[0] < places.max() / 2 else "right"
        axes.annotate(
            str(ids[element]),
            point,
            (0, 2 * sign),
            textcoords="offset points",
            fontsize="small",
            ha=side,
            va="bottom" if sign > 0 else "top",
        )
    axes.axhline(0, color="black", linewidth=0.5)
    axes.margins(0.02, 0.16)
    axes.set(xlabel="along the members (m)", ylabel=f"{quantity.replace('_', ' ')} ({_UNITS[quantity]})")
    return axes


def _extremes(result: xr.Dataset, quantity: str) -> Floats:
    """(2, element, end)."""
    index = LABELS["governing"].index(quantity)
    name = ("force", "moment")[index // 3] if index < 6 else quantity
    both = np.array([result[f"envelope_{name}_{suffix}"].values for suffix in ("min", "max")])
    return both[..., index % 3] if index < 6 else both


def _distances(result: xr.Dataset, joints: Integers) -> Floats:
    """(element, end): how far along a walk through the elements, from the free end that comes first."""
    ids, ends = np.unique(joints, return_inverse=True)
    ends = ends.reshape(joints.shape)
    positions = result["structure_coordinates"].values
    longest_first = np.argsort(-np.ptp(positions, axis=0), kind="stable")
    positions = positions[np.searchsorted(result["structure_node"].values, ids)]
    lengths = np.linalg.norm(positions[ends[:, 1]] - positions[ends[:, 0]], axis=1)
    meeting = defaultdict(list)
    for element, end in np.ndindex(ends.shape):
        meeting[int(ends[element, end])].append((element, end))
    is_inner = np.bincount(ends.ravel()) == 2
    places, walked = np.full(ends.shape, np.nan), 0.0
    for start in np.lexsort([*positions[:, longest_first[::-1]].round(3).T, is_inner]).tolist():
        waiting = list(meeting[start])
        while waiting:
            element, end = waiting.pop()
            if np.isnan(places[element, end]):
                places[element, end] = walked
                walked += lengths[element]
                places[element, 1 - end] = walked
                waiting += meeting[int(ends[element, 1 - end])]
    return places


def member_sheets(result: xr.Dataset) -> Iterator[Sheet]:
    if "envelope_force_max" not in result:
        return
    sizes = {name: np.nan_to_num(np.abs(_extremes(result, name))) for name in _UNITS}
    for number, group in enumerate(result["group"].values.tolist(), 1):
        largest = {
            name: each[:, result["envelope_group"].values == group].max() for name, each in sizes.items()
        }
        least_force = _NEGLIGIBLE * max(list(largest.values())[:6])
        shown = [name for name, size in largest.items() if size > (0 if "stress" in name else least_force)]
        panels = [
            Panel("" if index else group, plot_member_envelope, result, group, name)
            for index, name in enumerate(shown)
        ]
        caption = (
            f"Envelopes along {group}, with the elements that have the extremes. Only the total stress holds "
            "the dead load. Forces under a thousandth of the largest are left out."
        )
        if panels:
            yield Sheet(f"members_{number}", caption, panels, min(len(panels), 2), 1.6)
