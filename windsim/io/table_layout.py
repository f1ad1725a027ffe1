"""Finds a table's separator, its header, its row of units and where its rows begin."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from windsim.errors import InputError, listing
from windsim.io.table_columns import Column, Heading, Schema, unbracketed
from windsim.io.table_lines import (
    SEPARATORS,
    has_width,
    is_blank,
    is_comment,
    shown,
    split,
    split_header,
    trimmed,
    uncommented,
)
from windsim.io.table_numbers import is_number, looks_like_number
from windsim.io.units import is_unit

HEAD_LINES = 500
"""The header is looked for in this many lines, not counting blank ones."""

_DECLARED_SEPARATOR = re.compile(r'"?sep=([,;|\t ])"?[,;\s]*', re.IGNORECASE)
_RULE = re.compile(r"(?=.*[-=]{3})[-=+\s,;]+")
_PLACEHOLDERS = ("", "-", "?", "na", "n/a", "null", "none")


@dataclass(frozen=True)
class Row:
    """The cells of the line at `index`, counted from 0."""

    index: int
    cells: list[str]


@dataclass(frozen=True)
class Layout:
    """How a table is laid out. Its rows are the lines from `start` on, each of `width` cells."""

    separator: str
    width: int
    start: int
    header: Row | None = None
    units: Row | None = None


@dataclass(frozen=True)
class _Candidate:
    """A line that names some of the columns, with a separator that the rows below it may have."""

    row: Row
    separator: str
    headings: list[Heading]

    @property
    def known(self) -> list[tuple[int, str, str]]:
        return [(at, cell.column.name, cell.unit) for at, cell in enumerate(self.headings) if cell.column]

    @property
    def columns(self) -> list[Column | None]:
        return [heading.column for heading in self.headings]


class Head:
    """The first lines of a table, from which its layout is read."""

    def __init__(self, file: str, lines: Sequence[str], schema: Schema) -> None:
        self.file = file
        self.schema = schema
        self.separators = list(SEPARATORS)
        filled = ((at, line) for at, line in enumerate(lines) if not is_blank(line))
        self.lines = dict(islice(filled, HEAD_LINES))
        for at, line in list(self.lines.items())[:1]:
            if declared := _DECLARED_SEPARATOR.fullmatch(line):
                self.separators = [declared[1]]
                del self.lines[at]
        self.rows = [at for at, line in self.lines.items() if not (is_comment(line) or _RULE.fullmatch(line))]
        if not self.rows:
            raise InputError(
                f"{file} has no rows: it is empty or all comments. Check that it is the right file."
            )

    def cells(self, at: int, separator: str) -> list[str]:
        return split(self.lines[at], separator) or []

    def readings(self, at: int, separator: str) -> list[list[str]]:
        """The ways to read a line as a header. One behind a comment mark may have a separator of its own."""
        line = self.lines[at]
        others = [other for other in SEPARATORS if other != separator] if is_comment(line) else []
        return [cells for own in (separator, *others) for cells in split_header(line, own)]

    def error(self, at: int, message: str) -> InputError:
        return InputError(f"{self.file}, line {at + 1}: {message}")


def layout_from_header(head: Head) -> Layout:
    """The layout of a table whose header names its columns."""
    candidates = _candidates(head)
    if candidates:
        best = _best(head, candidates)
        header, separator = best.row, best.separator
    else:
        header, separator = _unknown_header(head)
    columns = [head.schema.heading(cell).column or head.schema.others for cell in header.cells]
    for at in head.rows:
        if at < header.index and _is_data(head.cells(at, separator), columns, strictly=True):
            raise head.error(
                at,
                f"{shown(head.lines[at])} looks like a row, but the header is on line {header.index + 1}. "
                "Move the header to the top, or put # before this line.",
            )
    units = _units_below(head, header.index, separator, columns)
    last = (units or header).index
    start = next((at for at in head.rows if at > last), max(head.lines) + 1)
    return Layout(separator, len(columns), start, header, units)


def layout_from_names(head: Head, columns: Sequence[Column | None]) -> Layout:
    """The layout of a table whose columns the user has named, whether or not it has a header."""
    start, separator = _first_row(head, columns)
    above = [at for at in head.lines if at < start and not _RULE.fullmatch(head.lines[at])]
    units = _as_units(head, above[-1], separator, columns) if above else None
    if units:
        above.pop()
    header = _header_above(head, above, separator, len(columns))
    for at in head.rows:
        if at < (header.index if header and header.index in head.rows else start) and _numbers(head, at):
            if not header or header.index not in head.rows:
                start = at  # a ragged first row, to be refused as any other
            break
    return Layout(separator, len(columns), start, header, units)


def _is_data(cells: list[str], columns: Sequence[Column | None], *, strictly: bool = False) -> bool:
    """Whether `cells` could be a row under `columns`."""
    if not has_width(cells, len(columns)):
        return False
    numbers = _number_cells(cells, columns)
    if strictly:
        return bool(numbers) and all(map(is_number, numbers))
    return not numbers or any(map(looks_like_number, numbers))


def _number_cells(cells: list[str], columns: Sequence[Column | None]) -> list[str]:
    return [cell for cell, column in zip(cells, columns, strict=False) if column and column.kind != "text"]


def _candidates(head: Head) -> list[_Candidate]:
    """The lines that may be the header: those that the first row fits, or else all."""
    found: list[_Candidate] = []
    complete: list[_Candidate] = []
    for at in head.lines:
        here = list(_candidates_at(head, at))
        whole = [one for one in here if not head.schema.missing(one.columns)]
        if at in head.rows and not whole:
            fitted = [one for one in complete if _is_data(head.cells(at, one.separator), one.columns)]
            if fitted:
                return fitted
        found += here
        complete += whole
    return found


def _candidates_at(head: Head, at: int) -> Iterator[_Candidate]:
    for separator in head.separators:
        for cells in head.readings(at, separator):
            candidate = _Candidate(Row(at, cells), separator, [head.schema.heading(cell) for cell in cells])
            if candidate.known:
                yield candidate


def _best(head: Head, candidates: list[_Candidate]) -> _Candidate:
    """The candidate that names most columns, and of those the nearest to the rows."""
    most = max(len(one.known) for one in candidates)
    rivals = [one for one in candidates if len(one.known) == most]
    best = max(rivals, key=lambda one: (one.row.index, _fit(head, one)))
    for rival in rivals:
        is_row = rival.row.index in head.rows
        if is_row and rival.row.cells == best.row.cells and rival.separator == best.separator:
            return rival
        overruled = not is_row and best.row.index in head.rows
        if rival.row.index != best.row.index and rival.known != best.known and not overruled:
            raise head.error(
                rival.row.index,
                f"{shown(head.lines[rival.row.index])} and line {best.row.index + 1}, "
                f"{shown(head.lines[best.row.index])}, both look like the header. Remove one of them.",
            )
    return best


def _fit(head: Head, candidate: _Candidate) -> tuple[int, int]:
    """How well the next rows suit a candidate: how many are as wide, and how many numbers they hold."""
    below = [head.cells(at, candidate.separator) for at in head.rows if at > candidate.row.index][:20]
    wide = sum(has_width(cells, len(candidate.headings)) for cells in below)
    return wide, sum(is_number(cell) for cells in below for cell in cells)


def _numbers(head: Head, at: int) -> str | None:
    """The separator with which most cells of a line are numbers, if there is one."""
    for separator in head.separators:
        cells = trimmed(head.cells(at, separator))
        if 2 * sum(map(is_number, cells)) > len(cells) > 1:
            return separator
    return head.separators[0] if is_number(head.lines[at].strip()) else None


def _unknown_header(head: Head) -> tuple[Row, str]:
    """The header of a table that names none of the columns asked for."""
    first, separator = next(
        ((at, found) for at in head.rows if (found := _numbers(head, at))), (head.rows[0], None)
    )
    if separator:
        width = len(trimmed(head.cells(first, separator)))
        above = [at for at in head.lines if at < first]
        if above and _as_units(head, above[-1], separator, [Column("")] * width):
            above.pop()
        for at in above[-1:]:
            for cells in head.readings(at, separator):
                if len(cells) == width:
                    return Row(at, cells), separator
    wanted = [column.name for column in head.schema.columns if column.required] or ["..."]
    raise head.error(
        first,
        f"no header names the columns of {shown(head.lines[first].strip())}. Add a header with "
        f"{listing(wanted, 12)}, or list the file's columns, in its own order, as `columns = [...]`.",
    )


def _first_row(head: Head, columns: Sequence[Column | None]) -> tuple[int, str]:
    """The first line that is a row under `columns`, and its separator."""
    for at in head.rows:
        fitted = [one for one in head.separators if _is_row(head, head.cells(at, one), columns)]
        if fitted:
            return at, max(fitted, key=lambda one: sum(map(is_number, head.cells(at, one))))
    at = next((at for at in head.rows if _numbers(head, at)), head.rows[-1])
    separator = _numbers(head, at) or max(head.separators, key=lambda one: len(head.cells(at, one)))
    count = len(trimmed(head.cells(at, separator)))
    if count == len(columns):
        raise head.error(at, f"{shown(head.lines[at])} holds no numbers where `columns` puts them. Add rows.")
    raise head.error(
        at,
        f"{shown(head.lines[at].strip())} has {count} cells, but `columns` names {len(columns)}. Name every "
        'column of the file in order, with "-" for one to skip.',
    )


def _is_row(head: Head, cells: list[str], columns: Sequence[Column | None]) -> bool:
    """Whether `cells` are a row rather than a title or a header, in a table that needs neither."""
    if not has_width(cells, len(columns)):
        return False
    numbers = _number_cells(cells, columns)
    if any(map(looks_like_number, numbers)):
        return True
    if any(cell.lower() not in _PLACEHOLDERS for cell in numbers):
        return False
    if any(is_unit(unbracketed(cell)) for cell in cells if cell != "-") and numbers:
        return False
    texts = [cell for cell, column in zip(cells, columns, strict=False) if column and column.kind == "text"]
    return any(texts or numbers) and not any(head.schema.heading(cell).column for cell in cells)


def _header_above(head: Head, above: list[int], separator: str, width: int) -> Row | None:
    """The nearest of the lines `above` the rows that is a header of `width` cells."""
    for at in reversed(above):
        for cells in head.readings(at, separator):
            headings = [head.schema.heading(cell) for cell in cells]
            telling = at in head.rows or any(one.column or is_unit(one.unit) for one in headings)
            if len(cells) == width and telling:
                return Row(at, cells)
    return None


def _units_below(head: Head, header: int, separator: str, columns: Sequence[Column | None]) -> Row | None:
    for at in head.lines:
        if at > header and not _RULE.fullmatch(head.lines[at]):
            units = _as_units(head, at, separator, columns)
            if units or at in head.rows:
                return units
    return None


def _as_units(head: Head, at: int, separator: str, columns: Sequence[Column | None]) -> Row | None:
    """The line at `at` as a row of units, if it is one."""
    as_row = split(uncommented(head.lines[at]), separator) or []
    for cells in (as_row, *head.readings(at, separator)):
        if not has_width(cells, len(columns)):
            continue
        numbers = [cell for cell in _number_cells(cells, columns) if cell]
        bracketed = all(unbracketed(cell) != cell for cell in cells if cell)
        known = [is_unit(unbracketed(cell)) for cell in numbers]
        # A row of dashes beside a name is a row with missing values.
        dashes = set(numbers) == {"-"} and not set(cells) <= {"-", ""}
        named = any(head.schema.heading(cell).column and not is_unit(cell) for cell in cells)
        enough = all(known) if is_comment(head.lines[at]) else 2 * sum(known) >= len(known)
        if bracketed or (numbers and enough and not (dashes or named or any(map(is_number, cells)))):
            return Row(at, [unbracketed(cell) for cell in cells[: len(columns)]])
    return None
