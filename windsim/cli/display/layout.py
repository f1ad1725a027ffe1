"""Lines, tables and numbers on the terminal."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from rich import box
from rich.console import Console
from rich.table import Table

from windsim.cli.terminal import console

Figures: TypeAlias = dict[str, Any]


def begin(figures: Figures) -> Console:
    screen = console()
    if figures["title"]:
        screen.print(figures["title"], style="bold", soft_wrap=True)
    return screen


def finish(screen: Console, figures: Figures) -> None:
    if count := len(figures["warnings"]):
        screen.print(f"{count} warning{'s' * (count > 1)}: see above.", style="yellow")
    if figures.get("files"):
        line(screen, f"Wrote {', '.join(figures['files'])}")


def line(screen: Console, text: str) -> None:
    screen.print(text, soft_wrap=True)


def table(screen: Console, title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, heading in enumerate(headings):
        grid.add_column(heading, justify="right" if index else "left", overflow="fold")
    for row in rows:
        grid.add_row(*map(cell, row))
    if grid.row_count:
        screen.print(f"\n{title}", style="bold", soft_wrap=True)
        screen.print(grid)


def rounded(value: float) -> float:
    """Without what only rounding made."""
    return round(value, 9) + 0.0


def scaled(value: float | None, scale: float) -> float | None:
    return None if value is None else rounded(value * scale)


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"
    return "-" if value is None else str(value)


def size(count: int) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.{int(count < 1e7)}f} MB"
