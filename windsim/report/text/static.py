"""The summary of the static load cases."""

from windsim.report.text.blocks import (
    Blocks,
    Summary,
    Table,
)


def static_summary(summary: Summary) -> Blocks:
    cases = summary["load_cases"]
    headings = ["load case", "x", "node", "y", "node", "z", "node", "least stress", "greatest stress"]
    title = "Largest displacements in mm and stresses in MPa, each load case alone"
    yield Table(title, headings, ([name, *_extremes(case)] for name, case in cases.items()))
    for name, case in cases.items():
        yield reactions(name, case.get("reactions", {}))


def reactions(name: str, supports: dict[str, list[float]]) -> Table:
    rows = ([node, *(_rounded(value, 1e-3) for value in held)] for node, held in supports.items())
    return Table(f"Reactions in kN and kN·m: {name}", ["node", "x", "y", "z", "rx", "ry", "rz"], rows)


def _extremes(case: Summary) -> list[object]:
    cells: list[object] = []
    for value, node in zip(case["largest_displacement"], case["largest_displacement_node"], strict=True):
        cells += [_rounded(value, 1e3), node if _rounded(value, 1e3) else None]
    return [*cells, *(_rounded(case.get(key), 1e-6) for key in ("stress_min", "stress_max"))]


def _rounded(value: float | None, scale: float) -> float | None:
    return None if value is None else round(value * scale, 4) + 0.0
