"""The summary of a footbridge assessment."""

import json
from collections.abc import Iterator

from windsim.pedestrians.deck import DIRECTIONS
from windsim.report.text.blocks import Blocks, Code, Failure, Line, Summary, Table, Verdict, outcome, rounded

_COLUMNS = (
    "m* is the modal mass, ξ the damping ratio and ψ the guideline's reduction factor. The peak is found "
    "by three routes: integration in time, the resonance formula and JRC's response spectra. Used is the "
    "largest share of any limit, lock-in included: from 1 it fails."
)
_LOCK_IN = "A mode passes with fewer people than its lock-in number, and a lateral peak under the trigger."


def footbridge_summary(summary: Summary) -> Blocks:
    yield from load_cases(summary)
    yield from situation_peaks(summary)
    yield from verdict(summary)
    yield from remedies(summary)


def load_cases(summary: Summary, shown_above: float = 0.1) -> Blocks:
    """`shown_above` is the utilisation of a load case that is worth a row."""
    situations = summary["situations"]
    modes = [f"{mode} ({summary['frequency'][mode - 1]:.3g} Hz)" for mode in summary["critical_modes"]]
    yield Line(f"Walkable area {summary['area']:.4g} m². Critical modes: {', '.join(modes) or 'none'}.")
    headings = [
        "situation",
        "mode",
        "load",
        "Hz",
        "m* (kg)",
        "ξ (%)",
        "ψ",
        "time",
        "formula",
        "spectra",
        "used",
    ]
    yield Table(
        "Load cases: their peaks in the direction of the load (m/s²), and the share of the limit used",
        headings,
        _cases(situations, shown_above),
        _COLUMNS,
    )
    if hidden := sum(len(each["checks"]) - len(_shown(each, shown_above)) for each in situations):
        yield Line(f"{hidden} more use under {shown_above:g} of their limits; --json lists them.")
    if summary["damper_count"]:
        yield Line("With dampers, Hz is the worst frequency of the load, and ξ the equivalent damping.")
    headings = ["situation", "mode", "Hz", "people", "lock-in number", "m/s²", "trigger", "verdict"]
    yield Table("Lateral lock-in", headings, _lock_ins(situations), _LOCK_IN)
    headings = ["situation", "direction", "seeds", "median", "95th percentile", "response spectra"]
    yield Table("Random crowds: the peak over seeds (m/s²)", headings, _crowds(situations))


def situation_peaks(summary: Summary) -> Blocks:
    situations = summary["situations"]
    headings = ["situation", "people", *DIRECTIONS, "class", "required", "EN 1990", "verdict"]
    yield Table(
        f"Peak accelerations (m/s²), method: {summary['method']}",
        headings,
        map(_verdict, situations),
        "Class 1 is maximum comfort and 4 unacceptable. EN 1990 decides only where it is required.",
    )
    for each in situations:
        if modes := [f"mode {at['mode']} (range {at['setra_range']})" for at in each["not_required"]]:
            yield Line(
                f"{each['name']}: Sétra requires no calculation for {', '.join(dict.fromkeys(modes))}."
            )
    yield from own_people(summary)
    if any(each["required_class_assumed"] for each in situations):
        yield Line("* Assumed. Set footbridge.comfort_class, or list footbridge.situations.")


def own_people(summary: Summary) -> Blocks:
    if people := summary["own_people"]:
        peaks = (
            f"{rounded(people['acceleration'][way]):.3g} of {people['limit'][way]:g}" for way in DIRECTIONS
        )
        yield Table(
            "The case's own people on the empty bridge: peaks beside the strictest limits (m/s²)",
            ["entries", *DIRECTIONS, "verdict"],
            [[", ".join(people["entries"]), *peaks, outcome(people["passes"])]],
        )


def verdict(summary: Summary) -> Blocks:
    situations, people = summary["situations"], summary["own_people"]
    if failed := [each["name"] for each in situations if each["verdict"] == "fail"]:
        yield Verdict(f"Fails in {len(failed)} of {len(situations)} situations: {', '.join(failed)}.", False)
    if people and not people["passes"]:
        yield Verdict(f"Fails under {', '.join(people['entries'])}.", False)
    unsettled = [each["name"] for each in situations if each["verdict"] == "incomplete"]
    if missing := [*unsettled, *(f"{name} ({reason})" for name, reason in summary["left_out"].items())]:
        yield Verdict(
            f"The assessment is incomplete, and gives no pass. Not assessed: {'; '.join(missing)}.", False
        )
    if not summary["passes"]:
        return
    wind = " The wind is not assessed." if {"aerodynamics", "vortex"} & {*summary["not_used"]} else ""
    if summary["verdict"] == "not required":
        yield Verdict(f"The guidelines require no calculation for these modes, and none was made.{wind}")
    elif any(each["verdict"] == "not required" for each in situations):
        yield Verdict(f"Every situation passes or needs no calculation.{wind}", True)
    else:
        yield Verdict(f"Every situation passes{' under pedestrians alone' if wind else ''}.{wind}", True)


def _shown(situation: Summary, shown_above: float) -> list[Summary]:
    least = min(shown_above, max((check["utilisation"] for check in situation["checks"]), default=0.0))
    return [check for check in situation["checks"] if check["utilisation"] >= least]


def _cases(situations: list[Summary], shown_above: float) -> Iterator[list[object]]:
    for situation in situations:
        for check in _shown(situation, shown_above):
            direction = check["direction"]
            yield [
                situation["name"],
                check["mode"],
                f"{direction}, 2nd" if check["harmonic"] == 2 else direction,
                f"{check['frequency']:.3f}",
                check["modal_mass"],
                100 * check["damping_ratio"],
                f"{check['reduction_factor']:.2f}",
                *(check[route] and check[route][direction] for route in ("time", "formula", "spectra")),
                f"{check['utilisation']:.2f}",
            ]


def _lock_ins(situations: list[Summary]) -> Iterator[list[object]]:
    for situation in situations:
        for mode in situation["lock_in"]:
            keys = ("mode", "frequency", "people", "number", "acceleration", "trigger_acceleration")
            yield [situation["name"], *(mode[key] for key in keys), outcome(mode["passes"])]


def _crowds(situations: list[Summary]) -> Iterator[list[object]]:
    for situation in situations:
        crowd = situation.get("crowd")
        for direction in DIRECTIONS:
            if crowd and crowd[direction]["percentile_95"] > 1e-6:
                spread = crowd[direction]["median"], crowd[direction]["percentile_95"]
                name = situation["name"] + (", interacting" if crowd["interaction"] else "")
                yield [name, direction, crowd["seeds"], *spread, situation[direction]["spectra"] or None]


def _verdict(situation: Summary) -> list[object]:
    assumed = "*" if situation["required_class_assumed"] else ""
    required = [f"{situation['required_class']}{assumed}"] if situation["required_class"] else []
    required += ["EN 1990"] if situation["en1990"] else []
    locks = not all(mode["passes"] for mode in situation["lock_in"])
    ways = [situation[direction] for direction in DIRECTIONS]
    known = bool(situation["checks"]) and situation["vertical"]["status"] != "not assessed"
    within = "within" if known and all(way["en1990_passes"] for way in ways) else None
    words = {
        "pass": "pass",
        "fail": Failure("FAIL, lock-in" if locks else "FAIL"),
        "incomplete": Failure("no verdict"),
    }
    return [
        situation["name"],
        f"{situation['people']:.0f}",
        *(way["acceleration"] if way["status"] == "computed" else way["status"] for way in ways),
        situation["comfort_class"] if known else None,
        ", ".join(required),
        "over" if any(way["acceleration"] > way["en1990_limit"] for way in ways) else within,
        words.get(situation["verdict"], situation["verdict"]),
    ]


def remedies(summary: Summary) -> Blocks:
    found = [(each["name"], each["remedy"]) for each in summary["situations"] if each["verdict"] == "fail"]
    if not found:
        return
    found += [("all together", summary["remedy"])] * (len(summary["situations"]) > 1)
    rows = [
        (
            name,
            remedy["damping_ratio"] or "none up to 0.3",
            "\n".join(_dampers(remedy["dampers"] or [])) or "none found",
        )
        for name, remedy in found
    ]
    added = "or these dampers besides those fitted" if summary["damper_count"] else "or tuned mass dampers"
    yield Table("What would pass", ("situation", "damping.ratio", added), rows)
    if summary["own_people"] or summary["left_out"]:
        yield Line("These remedies are for the situations alone. Assess the case again for its own people.")
    if dampers := summary["remedy"]["dampers"]:
        if len({damper["mode"] for damper in dampers}) < len(dampers):
            yield Line(
                "A damper in two directions is one mass that moves in both. It takes an entry for each."
            )
        yield Line("To pass every situation, add to the case:")
        for damper in dampers:
            keys = (f"{key} = {json.dumps(value)}" for key, value in damper["entry"].items())
            yield Code("\n".join(["[[dampers]]", *keys]))


def _dampers(dampers: list[Summary]) -> Iterator[str]:
    for mode, damper in {damper["mode"]: damper for damper in dampers}.items():
        entry = damper["entry"]
        unit = "kg·m²" if entry["direction"].startswith("r") else "kg"
        directions = " and ".join(each["entry"]["direction"] for each in dampers if each["mode"] == mode)
        yield (
            f"mode {mode}: {entry['mass']:g} {unit} ({100 * damper['mass_ratio']:g} %), "
            f"{entry['frequency']:.3f} Hz, ξ = {entry['damping_ratio']:g}, node {entry['node']} {directions}"
        )
