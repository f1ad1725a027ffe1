"""Lays out a table from the header that names its columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from windsim.errors import listing
from windsim.io.tables.columns import Column, Heading
from windsim.io.tables.layout import (
    Head,
    Layout,
    Row,
    as_units,
    number_cells,
    separator_of_numbers,
    tabs_before_spaces,
)
from windsim.io.tables.lines import (
    has_width,
    shown,
    trimmed,
)
from windsim.io.tables.numbers import is_number, looks_like_number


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
    return Layout(separator, len(columns), head.first_row_after(last), header, units)


def _is_data(cells: list[str], columns: Sequence[Column | None], *, strictly: bool = False) -> bool:
    """Whether `cells` could be a row under `columns`."""
    if not has_width(cells, len(columns)):
        return False
    numbers = number_cells(cells, columns)
    if strictly:
        return bool(numbers) and all(map(is_number, numbers))
    if not any(numbers):
        return any(column and column.kind == "text" for column in columns)
    return any(map(looks_like_number, numbers))


def _candidates(head: Head) -> list[_Candidate]:
    """The lines that may be the header: those that the first row fits, or else all but prose."""
    found: list[_Candidate] = []
    complete: list[_Candidate] = []
    for at in head.lines:
        here = list(_candidates_at(head, at))
        whole = [one for one in here if not head.schema.missing(one.columns)]
        if at in head.rows and not whole:
            fitted = [one for one in complete if _is_data(head.cells(at, one.separator), one.columns)]
            if fitted:
                separators = tabs_before_spaces([one.separator for one in fitted if len(one.headings) > 1])
                return [one for one in fitted if one.separator in separators or len(one.headings) == 1]
        found += [one for one in here if at in head.rows or 2 * len(one.known) >= len(one.headings)]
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


def _unknown_header(head: Head) -> tuple[Row, str]:
    """The header of a table that names none of the columns asked for."""
    first, separator = next(
        ((at, found) for at in head.rows if (found := separator_of_numbers(head, at))), (head.rows[0], None)
    )
    if separator:
        width = len(trimmed(head.cells(first, separator)))
        above = [at for at in head.lines if at < first]
        if above and as_units(head, above[-1], separator, [Column("")] * width):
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


def _units_below(head: Head, header: int, separator: str, columns: Sequence[Column | None]) -> Row | None:
    for at in head.lines:
        if at > header:
            units = as_units(head, at, separator, columns)
            if units or at in head.rows:
                return units
    return None
