"""A blade bridge: every cut, and the best for each span."""

from math import nan

from windsim._threads import one_blas_thread
from windsim.comfort.criteria import jrc_class
from windsim.design.blades import BladeBridge, Cut, best_cut
from windsim.design.calculations.common import Scalars, Summary, check_rows
from windsim.design.checks import governing
from windsim.design.schema.blade import BladeFile
from windsim.io.tables import Table


def calculate(settings: BladeFile, table: Table) -> Summary:
    bridge = settings.build(table)
    cuts = _all_cuts(settings, bridge)
    best = [best_cut(own) for own in cuts]
    chosen = _longest(best)
    worst = governing(chosen.checks)
    where = (
        f"{chosen.span:g} m, cut from {chosen.start:g} to {chosen.start + chosen.span:g} m along the blade"
    )
    outcome = "The longest span that passes is" if worst.passes else "No cut passes. The nearest is a span of"
    return {
        "passes": worst.passes,
        "verdict": f"{outcome} {where}. Governing: {worst.name}, at {worst.unity:.2f} times its allowance.",
        "governing_check": worst.name,
        "checks": check_rows(chosen.checks),
        "longest_span": chosen.span if worst.passes else None,
        "best_cuts": [_cut(cut) | {"checks": check_rows(cut.checks)} for cut in best],
        "cuts": [_cut(cut) for own in cuts for cut in own],
        "blade": {name: table[name].tolist() for name in table.names},
        "assumptions": [
            f"{bridge.count} equal blades bend as one simply supported beam, without shear or help from the "
            f"deck, at {bridge.ageing:.3g} times the table's stiffness.",
            "Accelerations are the JRC's resonant peaks, with CUR96's floor on ψ, for the worst vertical "
            "mode and the worst stiffness between the table's and the aged one.",
            "Strength, buckling, connections, and lateral and torsional modes are not checked.",
        ],
    }


def scalars(settings: BladeFile, table: Table) -> Scalars:
    chosen = chosen_cut(settings, settings.build(table))
    worst = governing(chosen.checks)
    found = {
        "longest_span": chosen.span,
        "cut_start": chosen.start,
        "frequency": chosen.frequency,
        "deflection": chosen.deflection,
        "acceleration": chosen.acceleration,
    }
    known = found if worst.passes else dict.fromkeys(found, nan)
    return {"feasible": worst.passes, "governing_check": worst.name, "unity": worst.unity, **known}


def chosen_cut(settings: BladeFile, bridge: BladeBridge) -> Cut:
    return _longest([best_cut(own) for own in _all_cuts(settings, bridge)])


def _all_cuts(settings: BladeFile, bridge: BladeBridge) -> list[list[Cut]]:
    with one_blas_thread():
        return [
            [bridge.cut(start, span) for start in bridge.blade.starts(span, settings.cuts.step).tolist()]
            for span in sorted(settings.cuts.spans)
        ]


def _longest(cuts: list[Cut]) -> Cut:
    """The longest that passes or, where none does, the nearest to passing."""
    passing = [cut for cut in cuts if cut.unity <= 1]
    return max(passing, key=lambda cut: cut.span) if passing else best_cut(cuts)


def _cut(cut: Cut) -> Summary:
    worst = governing(cut.checks)
    return {name: value for name, value in vars(cut).items() if name != "checks"} | {
        "comfort_class": jrc_class("vertical", cut.acceleration),
        "unity": worst.unity,
        "governing_check": worst.name,
        "passes": worst.passes,
    }
