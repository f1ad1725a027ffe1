"""The summary of a comfort assessment."""

from __future__ import annotations

from rich.console import Console

from windsim.cli.display.layout import Figures, begin, finish, line, scaled, table
from windsim.comfort.criteria import JRC_WORDS

_MOST_CHANNELS = 12
_DIRECTIONS = ("vertical", "horizontal")


def show_comfort(figures: Figures) -> None:
    screen, channels = begin(figures), _liveliest(figures["channels"])
    line(
        screen,
        f"{figures['samples']:,} samples at {figures['rate']:.6g} Hz, over {figures['duration']:.6g} s from "
        f"{figures['start']:.12g} s. The mean is removed.",
    )
    if figures["status"] != "complete":
        line(screen, f"The result is incomplete ({figures['status']}): the figures hold for this part only.")
    if figures["filter"]:
        line(screen, f"Filter: {figures['filter']}.")
    if len(channels) < len(figures["channels"]):
        line(
            screen,
            f"The {len(channels)} liveliest of {len(figures['channels'])} channels; --json has them all.",
        )
    _show_levels(screen, channels, figures)
    _show_verdicts(screen, channels)
    _show_requests(screen, channels)
    finish(screen, figures)


def _liveliest(channels: Figures) -> Figures:
    """As many of each direction, so that neither one's worst verdict is hidden."""
    if len(channels) <= _MOST_CHANNELS:
        return channels
    ranked = sorted(channels, key=lambda name: (-channels[name]["judged_peak"], -channels[name]["peak"]))
    ways = [[name for name in ranked if direction in channels[name]] for direction in _DIRECTIONS]
    shown = {name for names in ways for name in names[: _MOST_CHANNELS // 2]}
    return {name: own for name, own in channels.items() if name in shown}


def _show_levels(screen: Console, channels: Figures, figures: Figures) -> None:
    columns = {"mean": "mean", "RMS": "rms"}
    if figures["filter"]:
        columns |= {"peak": "unfiltered_peak", "filtered RMS": "filtered_rms", "filtered peak": "peak"}
    columns = {
        **columns,
        "peak": "unfiltered_peak",
        f"largest {figures['window']:g} s RMS": "running_rms_max",
    }
    rows = (
        [name, *(scaled(own[key], 1) for key in columns.values())]
        + [next((band[key] for band in own["bands"]), None) for key in ("frequency", "rms")]
        for name, own in channels.items()
    )
    table(screen, "Acceleration in m/s²", ["channel", *columns, "main peak (Hz)", "RMS there"], rows)


def _show_verdicts(screen: Console, channels: Figures) -> None:
    judged = [(name, way, own) for name, own in channels.items() for way in _DIRECTIONS if way in own]
    weighted = (
        [name, own[way]["weighting"], *(scaled(own[way][key], 1) for key in ("weighted_rms", "mtvv", "vdv"))]
        for name, way, own in judged
    )
    table(
        screen,
        "Weighted by ISO 2631-1",
        ["channel", "", "RMS (m/s²)", "MTVV (m/s²)", "VDV (m/s^1.75)"],
        weighted,
    )
    verdicts = ([name, way, scaled(own["judged_peak"], 1), *_verdicts(own[way])] for name, way, own in judged)
    headings = [
        "channel",
        "direction",
        "peak",
        "JRC class",
        "Sétra range",
        "EN 1990",
        "× base curve",
        "ISO 10137",
    ]
    table(screen, "Verdicts", headings, verdicts)
    if any(own["judged_peak"] > own["peak"] * 1.001 for own in channels.values()):
        line(
            screen,
            "The peak that is judged is that of x and y together, or the run's own where it is larger.",
        )
    line(
        screen,
        "ISO 10137's curves and EN 1990's horizontal limits are not checked against the standards' text.",
    )


def _verdicts(own: Figures) -> list[object]:
    en1990 = (
        "pass" if own["en1990_passes"] else "only in a rare crowd" if own["en1990_crowd_passes"] else "fail"
    )
    walking, standing = own["iso10137_walking_passes"], own["iso10137_standing_passes"]
    iso10137 = (
        None if walking is None else "pass" if standing else "only if none stand" if walking else "fail"
    )
    setra = f"{own['setra_range']}{'' if own.get('setra_lock_in_passes', True) else ', lock-in'}"
    jrc = f"{own['jrc_class']}, {JRC_WORDS[own['jrc_class']].split()[0]}"
    return [jrc, setra, en1990, scaled(own["response_factor"], 1), iso10137]


def _show_requests(screen: Console, channels: Figures) -> None:
    curves = (
        [
            name,
            *(curve[key] for key in ("frequency", "rms", "limit", "ratio")),
            "pass" if curve["passes"] else "fail",
        ]
        for name, own in channels.items()
        if (curve := own.get("curve"))
    )
    headings = ["channel", "band (Hz)", "RMS (m/s²)", "limit (m/s²)", "ratio", "verdict"]
    table(screen, "The worst one-third octave against your curve", headings, curves)
    decays = (
        [
            name,
            f"{decay['frequency']:.4g}",
            100 * decay["damping_ratio"],
            decay["log_decrement"],
            f"{decay['start']:.2f}",
            decay["duration"],
            100 * decay["explained"],
        ]
        for name, own in channels.items()
        if (decay := own.get("decay"))
    )
    headings = [
        "channel",
        "frequency (Hz)",
        "damping (%)",
        "log decrement",
        "from (s)",
        "for (s)",
        "explained (%)",
    ]
    table(screen, "Free decay", headings, decays)
