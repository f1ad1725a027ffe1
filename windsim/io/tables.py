"""Reads tables of coefficients, nodes, elements, modes and records as people save them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windsim._arrays import Integers
from windsim.errors import InputError
from windsim.io.table_columns import Column, Schema
from windsim.io.table_doubts import (
    check_comments,
    check_mixed_gaps,
    check_repeated_header,
    check_unstated_units,
)
from windsim.io.table_fast import read_plain
from windsim.io.table_fields import Field, find_fields, named_columns
from windsim.io.table_header import layout_from_header
from windsim.io.table_layout import Head, Layout
from windsim.io.table_lines import is_blank
from windsim.io.table_names import layout_from_names
from windsim.io.table_rows import Arrays, read_cells, row_indices, split_rows, warn_of_unused
from windsim.io.text import read_text

__all__ = ["SIZE_LIMIT", "Column", "Table", "read_table"]

SIZE_LIMIT = 10**9
"""The largest table file, in bytes."""

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_DTYPES = {"number": np.float64, "integer": np.int64, "text": np.str_}


class Table:
    """Columns of equal length, by name. `lines` holds the line of `path` that each row came from."""

    def __init__(self, path: Path, columns: Arrays, lines: Integers) -> None:
        self.path = path
        self.lines = lines
        self._columns = columns

    @property
    def names(self) -> tuple[str, ...]:
        """The file's columns in its own order, then those filled from a default."""
        return tuple(self._columns)

    def __getitem__(self, name: str) -> NDArray[Any]:
        return self._columns[name]

    def __contains__(self, name: object) -> bool:
        return name in self._columns

    def __len__(self) -> int:
        return len(self.lines)

    def __repr__(self) -> str:
        return f"<Table {self.path.name}: {len(self)} rows of {', '.join(self.names)}>"

    def where(self, row: int | np.integer[Any]) -> str:
        """The file and line of `row`, for a message."""
        return f"{self.path.name}, line {self.lines[row]}"

    def reversed(self) -> Table:
        """The table with its last row first."""
        columns = {name: values[::-1].copy() for name, values in self._columns.items()}
        return Table(self.path, columns, self.lines[::-1].copy())

    def require_unique(self, name: str) -> None:
        """Raise `InputError` if a value of the column `name` is repeated."""
        _, firsts, groups = np.unique(self[name], return_index=True, return_inverse=True)
        for row in np.flatnonzero(firsts[groups] != np.arange(len(self)))[:1]:
            raise InputError(
                f"{self.where(row)}, column {name!r}: {self._shown(name, row)} is repeated from line "
                f"{self.lines[firsts[groups[row]]]}. Remove one of the rows, or change its {name}."
            )

    def require_increasing(self, name: str) -> None:
        """Raise `InputError` unless each value of the column `name` is larger than the one before."""
        values = self[name]
        for row in np.flatnonzero(values[1:] <= values[:-1])[:1] + 1:
            start = f"{self.where(row)}, column {name!r}: {self._shown(name, row)} is"
            if values[row] == values[row - 1]:
                raise InputError(
                    f"{start} repeated from line {self.lines[row - 1]}. Remove one of the rows or, if "
                    "rounding made them equal, save the column with more digits."
                )
            raise InputError(
                f"{start} out of order with {self._shown(name, row - 1)} on line {self.lines[row - 1]}. "
                f"Sort the rows by {name}."
            )

    def _shown(self, name: str, row: int) -> str:
        value = self[name][row].item()
        return f"{value:.15g}" if isinstance(value, float) else repr(value)


def read_table(
    path: Path, columns: Sequence[Column], *, names: Sequence[str] | None = None, others: Column | None = None
) -> Table:
    """Read `columns` from the table at `path`, or raise `InputError`. The table has at least one row.

    `names` names the file's columns in order, in place of its header; "" or "-" skips one. A column that
    is not among `columns` is read as `others` under its own name or, without `others`, warned of.
    """
    path = Path(path)
    if path.suffix.lower() in _WORKBOOKS:
        raise InputError(f"{path} is a workbook, which windsim does not read. Save the sheet as CSV.")
    try:
        arrays, lines = _read_text_table(path, Schema(columns, others), names)
    except MemoryError:
        raise InputError(f"{path} does not fit in memory. Keep only the rows and columns needed.") from None
    for column in columns:
        if column.name not in arrays and column.default is not None:
            arrays[column.name] = np.repeat(np.array(column.default, _DTYPES[column.kind]), len(lines))
    return Table(path, arrays, lines)


def _read_text_table(path: Path, schema: Schema, names: Sequence[str] | None) -> tuple[Arrays, Integers]:
    lines = read_text(path, limit=SIZE_LIMIT).split("\n")
    while lines and is_blank(lines[-1]):
        lines.pop()
    head = Head(path.name, lines, schema)
    if names is None:
        layout = layout_from_header(head)
    else:
        layout = layout_from_names(head, named_columns(names, schema))
    fields, unused = find_fields(head, layout, names)
    check_unstated_units(head, layout, fields)
    arrays, indices = _read_rows(head, lines, layout, fields, unused)
    is_skipped = np.arange(len(lines)) >= layout.start
    is_skipped[indices] = False
    check_comments(head, lines, np.flatnonzero(is_skipped).tolist(), layout, fields)
    warn_of_unused(path.name, unused, schema.columns)
    return arrays, indices + 1


def _read_rows(
    head: Head, lines: list[str], layout: Layout, fields: list[Field], unused: dict[int, str]
) -> tuple[Arrays, Integers]:
    """The columns, and the index of each row's line. Columns with no name and no values leave `unused`."""
    if arrays := read_plain(lines[layout.start :], layout, fields):
        return arrays, np.arange(layout.start, len(lines), dtype=np.int64)
    rows = row_indices(lines, layout.start)
    if not rows:
        raise InputError(
            f"{head.file} has a header but no rows. Add them, or check that it is the right file."
        )
    indices = np.array(rows, dtype=np.int64)
    has_gaps = len(rows) < len(lines) - layout.start
    if has_gaps and (arrays := read_plain([lines[at] for at in rows], layout, fields)):
        return arrays, indices
    cells = split_rows(head.file, lines, rows, layout)
    check_mixed_gaps(head.file, lines, rows, layout, fields)
    check_repeated_header(head.file, cells, rows, layout)
    for at in [at for at, text in unused.items() if not text and not any(cells[at])]:
        del unused[at]
    return read_cells(head.file, cells, indices + 1, fields, layout.separator), indices
