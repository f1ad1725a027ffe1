"""Lays out a table whose columns the user has named, whether or not it has a header."""

import re
from collections.abc import Sequence

from windsim.errors import warn
from windsim.io.tables.columns import Column, unbracketed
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
    SPACE,
    has_width,
    shown,
    trimmed,
)
from windsim.io.tables.numbers import is_number, looks_like_number
from windsim.io.units import is_unit

_PLACEHOLDERS = ("", "-", "?", "na", "n/a", "null", "none")


def layout_from_names(head: Head, columns: Sequence[Column | None]) -> Layout:
    """The layout of a table whose columns are, in order, `columns`. None stands for one to skip."""
    first, separator = _first_row(head, columns)
    above = [at for at in reversed(head.lines) if at < first]
    units = next((row for at in above if (row := as_units(head, at, separator, columns))), None)
    above = [at for at in above if not units or at != units.index]
    header = _header(head, above, separator, len(columns))
    # What may be a faulty first row is kept, so that it is refused as any other row would be.
    passed = [at for at in head.rows if at in above and not (header and at == header.index)]
    if header and (header.index in head.rows or _known(head, header.cells)):
        start = min((at for at in passed if at > header.index), default=first)
    else:
        start = min((at for at in passed if _holds_numbers(head, at, separator)), default=first)
    layout = Layout(separator, len(columns), start, header, units)
    _warn_of_lost_row(head, layout, columns)
    return layout


def _first_row(head: Head, columns: Sequence[Column | None]) -> tuple[int, str]:
    """The first line that is a row under `columns`, and its separator."""
    for at in head.rows:
        fitted = [one for one in head.separators if _is_row(head, head.cells(at, one), columns)]
        if fitted:
            return at, max(
                tabs_before_spaces(fitted), key=lambda one: sum(map(is_number, head.cells(at, one)))
            )
    at = next((at for at in head.rows if separator_of_numbers(head, at)), head.rows[-1])
    separator = separator_of_numbers(head, at) or max(
        head.separators, key=lambda one: len(head.cells(at, one))
    )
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
    numbers = number_cells(cells, columns)
    if any(map(looks_like_number, numbers)):
        return True
    if any(cell.lower() not in _PLACEHOLDERS for cell in numbers):
        return False
    if any(is_unit(unbracketed(cell)) for cell in cells if cell != "-") and numbers:
        return False
    texts = [cell for cell, column in zip(cells, columns, strict=False) if column and column.kind == "text"]
    return any(texts or numbers) and not any(head.schema.heading(cell).column for cell in cells)


def _header(head: Head, above: list[int], separator: str, width: int) -> Row | None:
    """The line of `width` headings that names most columns, and of those the nearest to the rows."""
    rows = [
        Row(at, cells)
        for at in above
        for cells in head.readings(at, separator)
        if len(cells) == width and (at in head.rows or _known(head, cells) or _has_units(head, cells))
    ]
    return max(rows, key=lambda row: (_known(head, row.cells), row.index in head.rows), default=None)


def _known(head: Head, cells: list[str]) -> int:
    return sum(head.schema.heading(cell).column is not None for cell in cells)


def _has_units(head: Head, cells: list[str]) -> bool:
    return any(re.fullmatch(r"[^\d\s]\S{0,7}", head.schema.heading(cell).unit) for cell in cells)


def _holds_numbers(head: Head, at: int, separator: str) -> bool:
    """Whether a line has too many numbers for a title."""
    cells = head.cells(at, separator)
    return bool(separator_of_numbers(head, at)) or any(
        map(is_number, cells[:1] if separator == SPACE else cells)
    )


def _warn_of_lost_row(head: Head, layout: Layout, columns: Sequence[Column | None]) -> None:
    """In a table that is mostly text, a faulty first row looks like a title or a header."""
    kinds = [column.kind for column in columns if column]
    above = [at for at in head.rows if at < layout.start and not (layout.units and at == layout.units.index)]
    header = layout.header
    if header and (_known(head, header.cells) or len(kinds) - kinds.count("text") > 1):
        return
    if above and "text" in kinds:
        warn(
            f"{head.file}, line {above[-1] + 1}: {shown(head.lines[above[-1]])} is taken for a title or a "
            "header, not a row. Put # before it if it is one."
        )
