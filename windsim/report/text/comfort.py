"""The summary of a comfort assessment."""

from collections.abc import Mapping

from windsim.comfort import criteria
from windsim.comfort.criteria import JRC_WORDS
from windsim.comfort.curves import ISO10137_MULTIPLIERS
from windsim.report.text.blocks import Blocks, Failure, Line, Summary, Table, cell, hertz, scaled

_DIRECTIONS = ("vertical", "horizontal")


def comfort_summary(summary: Summary) -> Blocks:
    channels = liveliest(summary["channels"], 12)
    yield from record(summary)
    if len(channels) < len(summary["channels"]):
        yield Line(
            f"The {len(channels)} liveliest of {len(summary['channels'])} channels; --json has them all."
        )
    yield from levels(channels, summary)
    yield from verdicts(channels)
    yield from requests(channels)


def record(summary: Summary) -> Blocks:
    yield Line(
        f"{summary['samples']:,} samples at {summary['rate']:.6g} Hz, over {summary['duration']:.6g} s from "
        f"{summary['start']:.12g} s. The mean is removed.",
    )
    if summary["status"] != "complete":
        yield Line(f"The result is incomplete ({summary['status']}): the values hold for this part only.")
    if summary["filter"]:
        yield Line(f"Filter: {summary['filter']}.")


def liveliest(channels: Summary, most: int) -> Summary:
    """As many of each direction, so that neither one's worst verdict is hidden."""
    if len(channels) <= most:
        return channels
    ranked = sorted(channels, key=lambda name: (-channels[name]["judged_peak"], -channels[name]["peak"]))
    ways = [[name for name in ranked if direction in channels[name]] for direction in _DIRECTIONS]
    shown = {name for names in ways for name in names[: most // 2]}
    return {name: own for name, own in channels.items() if name in shown}


def levels(channels: Summary, summary: Summary) -> Blocks:
    columns = {"mean": "mean", "RMS": "rms"}
    if summary["filter"]:
        columns |= {"peak": "unfiltered_peak", "filtered RMS": "filtered_rms", "filtered peak": "peak"}
    columns = {
        **columns,
        "peak": "unfiltered_peak",
        f"largest {summary['window']:g} s RMS": "running_rms_max",
    }
    rows = (
        [name, *(scaled(own[key], 1) for key in columns.values()), *_main_peak(own["bands"], summary)]
        for name, own in channels.items()
    )
    yield Table("Acceleration in m/s²", ["channel", *columns, "main peak (Hz)", "RMS there"], rows)
    weighted = (
        [name, own[way]["weighting"], *(scaled(own[way][key], 1) for key in ("weighted_rms", "mtvv", "vdv"))]
        for name, way, own in judged(channels)
    )
    yield Table(
        "Weighted by ISO 2631-1",
        ["channel", "", "RMS (m/s²)", "MTVV (m/s²)", "VDV (m/s^1.75)"],
        weighted,
        "MTVV is the largest weighted RMS over 1 s, and VDV the vibration dose value.",
    )


def _main_peak(bands: list[Summary], summary: Summary) -> list[object]:
    if not bands:
        return [None, None]
    return [hertz(bands[0]["frequency"], summary["samples"] / summary["rate"]), bands[0]["rms"]]


def judged(channels: Summary) -> list[tuple[str, str, Summary]]:
    """Each channel's name and values, for each direction in which it is judged."""
    return [(name, way, own) for name, own in channels.items() for way in _DIRECTIONS if way in own]


def verdicts(channels: Summary) -> Blocks:
    rows = (
        [name, way, scaled(own["judged_peak"], 1), *_verdicts(own[way])]
        for name, way, own in judged(channels)
    )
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
    yield Table("Verdicts", headings, rows, "Peaks are in m/s². ISO 10137 judges the largest RMS over 1 s.")
    if any(own["judged_peak"] > own["peak"] * 1.001 for own in channels.values()):
        yield Line(
            "The peak that is judged is that of x and y together, or the run's own where it is larger.",
        )
    yield Line(
        "ISO 10137's curves and EN 1990's horizontal limits are not checked against the standards' text.",
    )


def _verdicts(own: Summary) -> list[object]:
    en1990 = (
        "pass"
        if own["en1990_passes"]
        else "only in a rare crowd"
        if own["en1990_crowd_passes"]
        else Failure("fail")
    )
    walking, standing = own["iso10137_walking_passes"], own["iso10137_standing_passes"]
    iso10137 = (
        None
        if walking is None
        else "pass"
        if standing
        else "only if none stand"
        if walking
        else Failure("fail")
    )
    setra = f"{own['setra_range']}{'' if own.get('setra_lock_in_passes', True) else ', lock-in'}"
    jrc = f"{own['jrc_class']}, {JRC_WORDS[own['jrc_class']].split()[0]}"
    return [jrc, setra, en1990, scaled(own["response_factor"], 1), iso10137]


def requests(channels: Summary) -> Blocks:
    curves = (
        [
            name,
            *(curve[key] for key in ("frequency", "rms", "limit", "ratio")),
            "pass" if curve["passes"] else Failure("fail"),
        ]
        for name, own in channels.items()
        if (curve := own.get("curve"))
    )
    headings = ["channel", "band (Hz)", "RMS (m/s²)", "limit (m/s²)", "ratio", "verdict"]
    yield Table("The worst one-third octave against your curve", headings, curves)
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
    yield Table("Free decay", headings, decays)


def limits() -> Blocks:
    sources: dict[str, Mapping[str, object]] = {
        "JRC: classes 1 to 3 end at (m/s²)": criteria.JRC_LIMITS,
        "Sétra: ranges 1 to 3 end at (m/s²)": criteria.SETRA_LIMITS,
        "Sétra: lock-in from (m/s²)": {"horizontal": criteria.SETRA_LOCK_IN},
        "EN 1990 (m/s²)": criteria.EN1990_LIMITS,
        "EN 1990, in a rare crowd (m/s²)": criteria.EN1990_CROWD_LIMITS,
        **{
            f"ISO 10137, people {people} (× base curve)": each
            for people, each in ISO10137_MULTIPLIERS.items()
        },
    }
    rows = (
        [name, *(cell(each.get(way)).strip("()") for way in _DIRECTIONS)] for name, each in sources.items()
    )
    yield Table("Limits", ["source", *_DIRECTIONS], rows)
