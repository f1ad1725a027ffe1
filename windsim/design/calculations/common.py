"""What the summaries of every design share."""

from collections.abc import Sequence
from typing import Any, TypeAlias

from windsim.design.checks import Check, governing
from windsim.design.plies import Ply
from windsim.design.schema import materials

Summary: TypeAlias = dict[str, Any]
Scalars: TypeAlias = dict[str, float | str | bool]


def check_rows(checks: Sequence[Check]) -> list[Summary]:
    return [check._asdict() | {"unity": check.unity, "passes": check.passes} for check in checks]


def judged(checks: Sequence[Check]) -> Summary:
    """The checks, and what they come to."""
    if not checks:
        return {"passes": None, "verdict": "Nothing was checked.", "governing_check": None, "checks": []}
    worst, failed = governing(checks), sum(not check.passes for check in checks)
    outcome = f"Fails {failed} of {len(checks)} checks" if failed else "Passes every check"
    return {
        "passes": not failed,
        "verdict": f"{outcome}. Governing: {worst.name}, at {worst.unity:.2f} times its allowance.",
        "governing_check": worst.name,
        "checks": check_rows(checks),
    }


def ply_summary(settings: materials.Ply) -> Summary:
    """The constants that are used and, where there are fibres and resin, those that they give."""

    def constants(ply: Ply | None) -> Summary | None:
        return {name: getattr(ply, name) for name in ("E1", "E2", "G12", "nu12", "density")} if ply else None

    return {"ply": constants(settings.build()), "halpin_tsai": constants(settings.computed())}
