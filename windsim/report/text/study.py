"""The summary of a study."""

from __future__ import annotations

from windsim.report.text.blocks import Blocks, Figures, Line, Table, readable, rounded

_MOST_COLUMNS = 6


def study_summary(figures: Figures, most_rows: int = 30, most_tables: int = 1) -> Blocks:
    dimensions = figures["dimensions"]
    shape = " × ".join(f"{len(labels)} {name}" for name, labels in dimensions.items())
    kept = f", {figures['reused']} of them kept from an earlier run" if figures["reused"] else ""
    yield Line(f"{figures['members']} members ({shape}){kept}")
    means = list(figures["means"].items())
    for first in range(0, max(len(means), 1), _MOST_COLUMNS)[:most_tables]:
        yield _means(figures, dict(means[first : first + _MOST_COLUMNS]), most_rows)
    for response, parameters in figures["sensitivity"].items():
        headings = ["parameter", *(name.replace("_", " ") for name in next(iter(parameters.values())))]
        yield Table(
            f"Sensitivity of {response}",
            headings,
            ([key, *row.values()] for key, row in parameters.items()),
        )


def _means(figures: Figures, means: Figures, most: int) -> Table:
    columns = [
        *figures["points"].values(),
        *([value and rounded(value) for value in each] for each in means.values()),
    ]
    rows = list(zip(*columns, strict=True))
    pooled = [f"{name}s" for name in ("sample", "seed") if len(figures["dimensions"].get(name, [])) > 1]
    title = f"Means over the {' and '.join(pooled)}" if pooled else "Members"
    title += f", the first {most} of {len(rows)}" if len(rows) > most else ""
    note = "A dash stands where a member failed, or has no such figure." * any(None in row for row in rows)
    return Table(title, [*figures["points"], *map(readable, means)], rows[:most], note)
