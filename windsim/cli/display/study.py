"""The summary of a study."""

from __future__ import annotations

from windsim.cli.display.layout import Figures, begin, finish, line, rounded, table

_MOST_ROWS, _MOST_COLUMNS = 30, 6


def show_study(figures: Figures) -> None:
    screen, dimensions = begin(figures), figures["dimensions"]
    shape = " × ".join(f"{len(labels)} {name}" for name, labels in dimensions.items())
    kept = f", {figures['reused']} of them kept from an earlier run" if figures["reused"] else ""
    line(screen, f"{figures['members']} members ({shape}){kept}")
    means = dict(list(figures["means"].items())[:_MOST_COLUMNS])
    columns = [
        *figures["points"].values(),
        *([value and rounded(value) for value in each] for each in means.values()),
    ]
    rows = list(zip(*columns, strict=True))
    pooled = [f"{name}s" for name in ("sample", "seed") if len(dimensions.get(name, [])) > 1]
    title = f"Means over the {' and '.join(pooled)}" if pooled else "Members"
    title += f", the first {_MOST_ROWS} of {len(rows)}" if len(rows) > _MOST_ROWS else ""
    table(screen, title, [*figures["points"], *means], rows[:_MOST_ROWS])
    for response, parameters in figures["sensitivity"].items():
        headings = ["parameter", *(name.replace("_", " ") for name in next(iter(parameters.values())))]
        table(
            screen,
            f"Sensitivity of {response}",
            headings,
            ([key, *row.values()] for key, row in parameters.items()),
        )
    finish(screen, figures)
