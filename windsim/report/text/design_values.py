"""Tables of the governing members and of the reactions."""

from windsim.io.variables import LABELS
from windsim.report.text.blocks import Blocks, Summary, Table, cell

_FORCES, _REACTIONS = LABELS["governing"][:6], LABELS["governing_reaction"]
_SUFFIXES = {"least": "min", "greatest": "max"}


def _kilo(values: list[float | None]) -> list[float | None]:
    return [None if value is None else round(value * 1e-3, 4) + 0.0 for value in values]


def _acting(at: Summary) -> list[object]:
    return [None if at["time"] is None else f"{at['time']:.10g}", *_kilo(at["concurrent"])]


def governing_members(summary: Summary) -> Blocks:
    """For each group, the section with the largest stress; with the dead load, where that is known."""
    rows, with_dead_load = [], False
    for group, governing in summary["governing"].items():
        name = "total_stress" if "total_stress" in governing else "stress"
        if name in governing:
            with_dead_load |= name == "total_stress"
            stresses = {each: summary["groups"][group][f"{name}_{_SUFFIXES[each]}"] for each in _SUFFIXES}
            extreme = max(stresses, key=lambda each: abs(stresses[each]))
            at = governing[name][extreme]
            rows.append([group, at["element"], at["end"], round(stresses[extreme] * 1e-6, 6), *_acting(at)])
    yield Table(
        f"Governing members: stress in MPa{', with the dead load' if with_dead_load else ''}; concurrent "
        "forces in kN and kN·m, without it",
        ["group", "element", "end", "stress", "time (s)", *_FORCES],
        rows,
        "The section of each group with the largest stress, in tension or compression.",
    )


def governing_forces(summary: Summary) -> Blocks:
    for group, governing in summary["governing"].items():
        rows = (
            [f"{extreme} {name}", at["element"], at["end"], *_acting(at)]
            for index, name in enumerate(_FORCES)
            if any(_kilo([at["concurrent"][index] for at in governing.get(name, {}).values()]))
            for extreme, at in governing[name].items()
        )
        title = f"Extreme and concurrent forces in {group}, in kN and kN·m, without the dead load"
        yield Table(title, ["extreme", "element", "end", "time (s)", *_FORCES], rows)


def reaction_ranges(summary: Summary) -> Blocks:
    def ranges(at: Summary) -> list[str | None]:
        least, greatest = (
            _kilo(at[f"reaction_force_{end}"] + at[f"reaction_moment_{end}"]) for end in ("min", "max")
        )
        return [
            f"{cell(low)} to {cell(high)}" if low or high else "0"
            for low, high in zip(least, greatest, strict=True)
        ]

    yield Table(
        "Reactions in kN and kN·m, least to greatest, without the dead load",
        ["node", *_REACTIONS],
        ([node, *ranges(at)] for node, at in summary["supports"].items()),
        "What each support exerts on the structure, in global axes, with inertia and damping.",
    )


def concurrent_reactions(summary: Summary) -> Blocks:
    rows = (
        [f"{node}, {extreme} {name}", *_acting(at)]
        for node, support in summary["supports"].items()
        for index, (name, extremes) in enumerate(support.get("governing", {}).items())
        if any(_kilo([at["concurrent"][index] for at in extremes.values()]))
        for extreme, at in extremes.items()
    )
    title = "Extreme and concurrent reactions in kN and kN·m, without the dead load"
    yield Table(title, ["node", "time (s)", *_REACTIONS], rows)
