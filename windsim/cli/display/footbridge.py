"""The footbridge assessment on the terminal."""

from __future__ import annotations

import json
from collections.abc import Iterator

from rich.console import Console

from windsim.cli.display.layout import Figures, begin, finish, line, table
from windsim.pedestrians.deck import DIRECTIONS

_SHOWN_ABOVE = 0.1  # the utilisation of a load case that is worth a row


def show_footbridge(figures: Figures) -> None:
    screen, situations = begin(figures), figures["situations"]
    modes = [f"{mode} ({figures['frequency'][mode - 1]:.3g} Hz)" for mode in figures["critical_modes"]]
    line(screen, f"Walkable area {figures['area']:.4g} m². Critical modes: {', '.join(modes) or 'none'}.")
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
    table(
        screen,
        "Load cases, with their peaks in the direction of the load (m/s²)",
        headings,
        _cases(situations),
    )
    if hidden := sum(len(each["checks"]) - len(_shown(each)) for each in situations):
        line(screen, f"{hidden} more use under {_SHOWN_ABOVE:g} of their limits; --json lists them.")
    if figures["damper_count"]:
        line(screen, "With dampers, Hz is the worst frequency of the load, and ξ the equivalent damping.")
    headings = ["situation", "mode", "Hz", "people", "lock-in number", "m/s²", "trigger", "verdict"]
    table(screen, "Lateral lock-in", headings, _lock_ins(situations))
    headings = ["situation", "direction", "seeds", "median", "95th percentile", "response spectra"]
    table(screen, "Random crowds: the peak over seeds (m/s²)", headings, _crowds(situations))
    headings = ["situation", "people", *DIRECTIONS, "class", "required", "EN 1990", "verdict"]
    table(
        screen, f"Peak accelerations (m/s²), method: {figures['method']}", headings, map(_verdict, situations)
    )
    if any(each["required_class_assumed"] for each in situations):
        line(screen, "* Assumed. Set footbridge.comfort_class, or list footbridge.situations.")
    _show_remedies(screen, figures)
    finish(screen, figures)


def _shown(situation: Figures) -> list[Figures]:
    least = min(_SHOWN_ABOVE, max((check["utilisation"] for check in situation["checks"]), default=0.0))
    return [check for check in situation["checks"] if check["utilisation"] >= least]


def _cases(situations: list[Figures]) -> Iterator[list[object]]:
    for situation in situations:
        for check in _shown(situation):
            direction = check["direction"]
            yield [
                situation["name"],
                check["mode"],
                direction + ", 2nd" * (check["harmonic"] == 2),
                f"{check['frequency']:.3f}",
                check["modal_mass"],
                100 * check["damping_ratio"],
                f"{check['reduction_factor']:.2f}",
                *(check[route] and check[route][direction] for route in ("time", "formula", "spectra")),
                f"{check['utilisation']:.2f}",
            ]


def _lock_ins(situations: list[Figures]) -> Iterator[list[object]]:
    for situation in situations:
        for mode in situation["lock_in"]:
            keys = ("mode", "frequency", "people", "number", "acceleration", "trigger_acceleration")
            yield [situation["name"], *(mode[key] for key in keys), _word(mode["passes"])]


def _crowds(situations: list[Figures]) -> Iterator[list[object]]:
    for situation in situations:
        crowd = situation.get("crowd")
        for direction in DIRECTIONS:
            if crowd and crowd[direction]["percentile_95"] > 1e-6:
                spread = crowd[direction]["median"], crowd[direction]["percentile_95"]
                name = situation["name"] + ", interacting" * crowd["interaction"]
                yield [name, direction, crowd["seeds"], *spread, situation[direction]["spectra"] or None]


def _verdict(situation: Figures) -> list[object]:
    required = [f"{situation['required_class']}{'*' * situation['required_class_assumed']}"] * bool(
        situation["required_class"]
    ) + ["EN 1990"] * bool(situation["en1990"])
    locks = not all(mode["passes"] for mode in situation["lock_in"])
    return [
        situation["name"],
        f"{situation['people']:.0f}",
        *(situation[direction]["acceleration"] for direction in DIRECTIONS),
        situation["comfort_class"],
        ", ".join(required),
        "within" if all(situation[direction]["en1990_passes"] for direction in DIRECTIONS) else "over",
        _word(situation["passes"]) + ", lock-in" * locks,
    ]


def _word(passes: bool) -> str:
    return "pass" if passes else "FAIL"


def _show_remedies(screen: Console, figures: Figures) -> None:
    if figures["passes"]:
        screen.print("\nEvery situation passes.", style="bold")
        return
    remedies = [(each["name"], each["remedy"]) for each in figures["situations"] if each["remedy"]]
    remedies += [("all together", figures["remedy"])] * (len(figures["situations"]) > 1)
    rows = [
        (
            name,
            remedy["damping_ratio"] or "none up to 0.3",
            "\n".join(map(_damper, remedy["dampers"] or [])) or "none found",
        )
        for name, remedy in remedies
    ]
    table(screen, "What would pass", ("situation", "damping.ratio", "or tuned mass dampers"), rows)
    if dampers := figures["remedy"]["dampers"]:
        line(screen, "\nTo pass every situation, add to the case:")
        for damper in dampers:
            keys = (f"{key} = {json.dumps(value)}" for key, value in damper["entry"].items())
            line(screen, "\n".join(["", "[[dampers]]", *keys]))


def _damper(damper: Figures) -> str:
    entry = damper["entry"]
    unit = "kg·m²" if entry["direction"].startswith("r") else "kg"
    return (
        f"mode {damper['mode']}: {entry['mass']:g} {unit} ({100 * damper['mass_ratio']:g} %), "
        f"{entry['frequency']:.3f} Hz, ξ = {entry['damping_ratio']:g}, node {entry['node']} "
        f"{entry['direction']}"
    )
