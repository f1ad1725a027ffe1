"""Reads a long table of plain numbers with `numpy.loadtxt`.

This never refuses a table. At anything unusual it returns None, and the cell-by-cell reader takes over.
"""

from __future__ import annotations

import numpy as np

from windsim._arrays import Floats
from windsim.io.table_fields import Field
from windsim.io.table_layout import Layout
from windsim.io.table_lines import SPACE, has_width, split
from windsim.io.table_numbers import CellError, read_numbers
from windsim.io.table_rows import Arrays, in_si, unfit

SAMPLE_ROWS = 200
"""This many rows are read cell by cell, to find the decimal mark. Shorter tables are read that way whole."""


def read_plain(rows: list[str], layout: Layout, fields: list[Field]) -> Arrays | None:
    """The values of `fields`, if every one of `rows` is a row of finite numbers."""
    if len(rows) <= SAMPLE_ROWS or any(field.column.kind == "text" for field in fields):
        return None
    rows = _for_loadtxt(rows, layout, fields)
    block = _load(rows, layout) if rows else None
    if block is None:
        return None
    arrays: Arrays = {}
    for field in fields:
        values = in_si(block[:, field.position], field)
        if unfit(values, field.column).any():
            return None
        arrays[field.column.name] = values.astype(np.int64) if field.column.kind == "integer" else values
    return arrays


def _for_loadtxt(rows: list[str], layout: Layout, fields: list[Field]) -> list[str]:
    """`rows` with decimal points and no trailing separators, or none if the first are not plain numbers."""
    separator = layout.separator
    sample = [split(row, separator) or [] for row in rows[:SAMPLE_ROWS]]
    if not all(has_width(cells, layout.width) for cells in sample):
        return []
    try:
        _, mark = read_numbers([[cells[field.position] for cells in sample] for field in fields], separator)
    except CellError:
        return []
    # Without a decimal mark in the sample, a later 1.234 between semicolons may be a thousand.
    if (mark == "," or (mark is None and separator == ";")) and any("." in row for row in rows):
        return []
    if mark == "," and separator != ",":
        rows = [row.replace(",", ".") for row in rows]
    if len(sample[0]) > layout.width:
        rows = [row.rstrip(separator + SPACE) for row in rows]
    return rows


def _load(rows: list[str], layout: Layout) -> Floats | None:
    delimiter = None if layout.separator == SPACE else layout.separator
    try:
        block = np.loadtxt(rows, delimiter=delimiter, comments=None, ndmin=2)
    except ValueError:
        return None
    return block if block.shape == (len(rows), layout.width) else None
