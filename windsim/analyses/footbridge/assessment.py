"""From a case to the summary of its assessment."""

from itertools import count
from typing import Any

import numpy as np

from windsim._arrays import Floats
from windsim.analyses.footbridge.bridge import Bridge, Design
from windsim.analyses.footbridge.checks import Check, find_checks, setra_range, vertical_modes, waived
from windsim.analyses.footbridge.crowds import simulate_crowds
from windsim.analyses.footbridge.own_loads import check_people, left_out
from windsim.analyses.footbridge.remedies import find_remedy
from windsim.analyses.footbridge.situations import Situation, build_situations
from windsim.analyses.scope import working_on
from windsim.case.loading import Case
from windsim.errors import located, warn
from windsim.pedestrians import setra
from windsim.pedestrians.deck import DIRECTIONS
from windsim.results.json_values import plain
from windsim.results.lifecycle import Progress

_FEWEST_SEEDS = 20  # for a 95th percentile
_VERDICTS = ("fail", "incomplete", "pass", "not required")  # the first that applies is that of the whole
_PASSING = _VERDICTS[2:]


def assess_footbridge(case: Case, *, progress: Progress = None) -> dict[str, Any]:
    """Check every mode that people can drive, in every design situation, and find remedies for failures.

    Parameters
    ----------
    case : Case
        From `load_case`.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    dict
        What `windsim footbridge --json` prints. See "verdict" and "passes".

    Raises
    ------
    InputError
        If the case is wrong, or has no design situation.

    Examples
    --------
    >>> windsim.assess_footbridge(windsim.load_case("footbridge_crowd/case.toml"))["passes"]
    """
    with working_on("footbridge", case) as job, located(job.case.origin):
        bridge = Bridge(job.case)
        situations = build_situations(bridge)
        bridge.find_modes(
            max(setra.FULL_DENSITY if each.entry.setra_class else each.density for each in situations)
        )
        summary = _assess(Design(bridge, job.case.settings), situations, progress)
        summary["not_used"] = list(dict.fromkeys([*job.not_used, *_idle(bridge), *summary["left_out"]]))
    assessment: dict[str, Any] = plain({"title": case.title, **summary, "warnings": job.warnings})
    return assessment


def _idle(bridge: Bridge) -> list[str]:
    """Streams and crowds that give neither the decks, nor a situation, nor the people of random crowds."""
    options, entries = bridge.options, bridge.case.settings.pedestrians
    models = ("jrc",) if options.seeds else ("jrc", "crowd")
    idle = [f"pedestrians.{index}" for index, entry in enumerate(entries) if entry.model in models]
    return idle if options.decks and options.situations else []


def _assess(design: Design, situations: list[Situation], progress: Progress) -> dict[str, Any]:
    bridge, options, done = design.bridge, design.bridge.options, count(1)
    if options.seeds and options.seeds < _FEWEST_SEEDS:
        warn(f"With {options.seeds} seeds the 95th percentile is a rough guess. Use {_FEWEST_SEEDS} or more.")

    def advance() -> None:
        if progress:
            progress(next(done) / (len(situations) * (1 + (options.seeds or 0))))

    results = []
    for situation in situations:
        checks = _worst_of_each(find_checks(design, situation))
        results.append(_situation_summary(design, situation, checks))
        advance()
        if options.seeds:
            with located(f"the random crowd of {situation.name}"):
                results[-1]["crowd"] = simulate_crowds(design, situation, advance)
    critical = sorted({check["mode"] for result in results for check in result["checks"]})
    unloaded = [frequency for mode, frequency in vertical_modes(design).items() if mode not in critical]
    people, omitted = check_people(design, situations), left_out(bridge, situations, unloaded)
    for name, reason in omitted.items():
        warn(
            f"{name} ({reason}) is left out of the assessment, so there is no pass. "
            "Judge it with `windsim run`."
        )
    verdicts = {result["verdict"] for result in results}
    failing = "fail" in verdicts
    verdicts |= {"pass" if people["passes"] else "fail"} if people else set()
    verdicts |= {"incomplete"} if omitted else set()
    verdict = next(each for each in _VERDICTS if each in verdicts)
    passes = verdict in _PASSING
    if len(results) == 1 and failing:
        remedy = results[0]["remedy"]
    else:
        remedy = find_remedy(design, situations) if failing else _no_remedy(passes)
    return {
        "passes": passes,
        "verdict": verdict,
        "left_out": omitted,
        "own_people": people,
        "method": options.method or "larger of time and formula",
        "cur96": options.cur96,
        "decks": [deck.model_dump() for deck in bridge.deck_settings],
        "area": bridge.surface.area,
        "damper_count": len(design.settings.dampers),
        "frequency": bridge.modes.frequency,
        "critical_modes": critical,
        "situations": results,
        "remedy": remedy,
    }


def _no_remedy(passes: bool) -> dict[str, None] | None:
    return None if passes else {"damping_ratio": None, "dampers": None}


def _worst_of_each(checks: list[Check]) -> list[Check]:
    """A load case may be tried with several masses of people. Keep those that are worst in some respect."""
    cases: dict[tuple[int, str, int], list[Check]] = {}
    for check in checks:
        cases.setdefault((check.mode, check.drive.direction, check.harmonic), []).append(check)
    kept = []
    for tried in cases.values():
        scores = np.array(
            [[*check.governing(stepped=False), check.lock_in_use(stepped=False)] for check in tried]
        )
        matters = scores.max(axis=0) > 1e-6 * scores.max()
        kept += [tried[index] for index in np.unique(scores.argmax(axis=0)[matters])]
    return kept


def _situation_summary(design: Design, situation: Situation, checks: list[Check]) -> dict[str, Any]:
    exempt = waived(design, situation)
    unknown = {each["direction"] for each in exempt}
    is_loaded = any(check.drive.direction == "vertical" for check in checks)
    if not design.bridge.moves_vertically or (vertical_modes(design) and not is_loaded):
        unknown.add("vertical")
    if not all(check.utilisation() < 1 for check in checks):
        verdict = "fail"
    elif not design.bridge.moves_vertically or (unknown and situation.entry.en1990):
        verdict = "incomplete"
    else:
        verdict = "pass" if checks else "not required"
    passes = verdict in _PASSING
    if unknown and situation.entry.en1990:
        warn(
            f"{situation.name}: the guideline asks for no calculation of a {' or '.join(sorted(unknown))} "
            "mode that EN 1990 wants checked, so there is no peak to set against its limit. Require "
            "comfort_class here, and check that mode by a situation that loads it or with `windsim run`."
        )
    if design.bridge.options.method == "spectra" and any(check.spectra is None for check in checks):
        warn(
            f"{situation.name}: JRC has no response spectra for longitudinal loads, above 1.5 persons/m² or "
            "for Sétra's cases. There, the larger of time and formula decides."
        )
    directions = {name: _direction_summary(situation, checks, name, name in unknown) for name in DIRECTIONS}
    if not design.bridge.moves_vertically:
        directions["vertical"] |= {"status": "not assessed", "passes": False}
    return {
        "name": situation.name,
        "guideline": situation.guideline,
        "density": situation.density,
        "people": situation.people_on(design.bridge.surface.area),
        "required_class": situation.comfort_class,
        "required_class_assumed": situation.assumed,
        "en1990": situation.entry.en1990,
        "comfort_class": max(summary["comfort_class"] for summary in directions.values()),
        "passes": passes,
        "verdict": verdict,
        "not_required": exempt,
        **directions,
        "lock_in": [_lock_in_summary(check) for check in checks if check.lock_in_number is not None],
        "checks": [_check_summary(check) for check in checks],
        "remedy": find_remedy(design, [situation]) if verdict == "fail" else _no_remedy(passes),
    }


def _direction_summary(
    situation: Situation, checks: list[Check], direction: str, unknown: bool
) -> dict[str, Any]:
    """The largest peak of any load case, by each route. `unknown`: whether a higher one was not computed."""
    index = DIRECTIONS.index(direction)
    peaks = [round(float(check.governing()[index]), 9) for check in checks]
    peak = max(peaks, default=0.0)
    routes = {route: [getattr(check, route) for check in checks] for route in ("time", "formula", "spectra")}
    known = {route: [each[index] for each in found if each is not None] for route, found in routes.items()}
    loaded = any(check.drive.direction == direction for check in checks)
    return {
        "status": "computed" if loaded or (peak and not unknown) else "not required",
        "acceleration": peak,
        "mode": checks[peaks.index(peak)].mode if peak else None,
        **{route: round(float(max(found)), 9) if found else None for route, found in known.items()},
        "comfort_class": situation.class_reached(direction, peak),
        "class_limits": situation.class_limits[index],
        "limit": situation.limits[index],
        "passes": peak < situation.limits[index],
        "en1990_limit": situation.en1990_limits[index],
        "en1990_passes": peak <= situation.en1990_limits[index] and not unknown,
    }


def _lock_in_summary(check: Check) -> dict[str, Any]:
    return {
        "mode": check.mode,
        "frequency": check.drive.frequency,
        "people": check.people,
        "number": check.lock_in_number,
        "acceleration": check.governing()[1],
        "trigger_acceleration": check.design.bridge.options.lock_in_acceleration,
        "passes": check.lock_in_use() < 1,
    }


def _check_summary(check: Check) -> dict[str, Any]:
    direction, is_setra = check.drive.direction, check.situation.entry.setra_class
    return {
        "mode": check.mode,
        "direction": direction,
        "harmonic": check.harmonic,
        "setra_range": setra_range(check.design, check.mode - 1, direction) if is_setra else None,
        "carried_density": check.carried,
        "natural_frequency": check.drive.frequency,
        "frequency": check.tuning.frequency,
        "modal_mass": check.drive.modal_mass / check.ordinate**2,
        "damping_ratio": check.tuning.damping_ratio,
        "reduction_factor": check.tuning.reduction,
        "people": check.people,
        "equivalent_density": check.equivalent_density,
        "pressure": check.pressure,
        **{route: _by_direction(getattr(check, route)) for route in ("time", "formula", "spectra")},
        "utilisation": check.utilisation(),
    }


def _by_direction(peaks: Floats | None) -> dict[str, float] | None:
    return None if peaks is None else dict(zip(DIRECTIONS, peaks.round(9).tolist(), strict=True))
