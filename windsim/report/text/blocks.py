"""The plain pieces of a summary, which the terminal and the HTML report both render."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import floor, log10
from typing import Any, TypeAlias

from windsim.errors import listing, printable

Summary: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Line:
    text: str


@dataclass(frozen=True)
class Verdict:
    text: str
    passes: bool | None = None  # None where nothing is required


@dataclass(frozen=True)
class Items:
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    """Text to be copied into a file."""

    text: str


class Failure(str):
    """A cell that says that something fails."""


class Table:
    """One without rows is left out. `note` explains the columns, in a report only."""

    def __init__(
        self, title: str, headings: Sequence[str], rows: Iterable[Sequence[object]], note: str = ""
    ) -> None:
        self.title, self.headings, self.note = title, headings, note
        self.rows = [[cell(value) for value in row] for row in rows]


Block: TypeAlias = Line | Verdict | Items | Code | Table
Blocks: TypeAlias = Iterator[Block]


def rounded(value: float) -> float:
    """Without what only rounding made."""
    return round(value, 9) + 0.0


def scaled(value: float | None, scale: float) -> float | None:
    return None if value is None else rounded(value * scale)


def cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 100 <= abs(value) < 1e9 else f"{value:.3g}"
    return "-" if value is None else value if isinstance(value, Failure) else printable(str(value))


def hertz(frequency: float | None, duration: float) -> str | None:
    """A peak's frequency, to the tenth of a cycle that a record of this duration gives."""
    if frequency is None:
        return None
    decimals = min(floor(log10(10.001 * duration)), 2 - floor(log10(frequency)))
    return f"{frequency:.{max(decimals, 0)}f}"


def readable(label: str) -> str:
    """A result's units as engineers write them: (kg m-2) becomes (kg/m²)."""

    def unit(found: re.Match[str]) -> str:
        text = re.sub(r" ([a-zA-Z]+)-1?", r"/\1", found[0])
        return text.translate(str.maketrans("234 ", "²³⁴·"))

    return re.sub(r"\([a-zA-Z]+[2-4]?( [a-zA-Z]+-?[1-4]?)*\)$", unit, label)


def outcome(passes: bool) -> str:
    return "pass" if passes else Failure("FAIL")


def size(count: int) -> str:
    return f"{count / 1e9:.1f} GB" if count >= 1e9 else f"{count / 1e6:.{int(count < 1e7)}f} MB"


def plain_summary(summary: Summary) -> Blocks:
    """For an analysis without tables of its own."""
    rows = (
        [name, listing(map(cell, value), 30) if isinstance(value, list) else value, summary["units"][name]]
        for name, value in summary["values"].items()
    )
    yield Table("Results", ["variable", "value", "unit"], rows)


def not_used(parts: Sequence[str]) -> Blocks:
    if parts:
        yield Line(f"Not used by this analysis: {', '.join(parts)}.")
