"""Reads many rows at once with `numpy.loadtxt`.

This never refuses a table. At anything unusual it returns None, and the cell-by-cell reader takes over.
"""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windsim._arrays import Floats, Texts
from windsim.io.tables.fields import Field
from windsim.io.tables.layout import Layout
from windsim.io.tables.lines import SPACE, split
from windsim.io.tables.rows import LONGEST_TEXT, Arrays, in_si, unfit

SAMPLE_ROWS = 200
"""This many rows are read cell by cell, to find the decimal mark. Shorter tables are read that way whole."""

_HIDDEN_POINT = "\x01"  # no text holds it, and it is no part of a number


def read_plain(
    text: str, count: int, layout: Layout, fields: list[Field], mark: str | None, empty: Collection[int]
) -> Arrays | None:
    """The values of `fields`, if each of the `count` lines of `text` is a sound row.

    `mark` is the decimal mark, if it is known. The columns at the positions `empty` must hold nothing.
    """
    try:
        return _read(text, count, layout, fields, mark, empty)
    except ValueError:
        return None


def _read(
    text: str, count: int, layout: Layout, fields: list[Field], mark: str | None, empty: Collection[int]
) -> Arrays:
    separator, has_text = layout.separator, any(field.column.kind == "text" for field in fields)
    _require(any(field.column.default is None for field in fields))  # or an empty row would pass for one
    _require(bool(text.strip()))
    _require(not (separator == SPACE and has_text and "\t" in text))
    width = max(len(split(text.partition("\n")[0], separator) or []), layout.width)
    empty = {*empty, *range(layout.width, width)}
    kinds = ["O" if at in empty else "U1" for at in range(width)]
    for field in fields:
        kinds[field.position] = "f8" if field.column.kind != "text" and field.column.default is None else "O"
    block = np.loadtxt(
        _with_points(text, separator, mark).split("\n"),
        dtype=[(str(at), kind) for at, kind in enumerate(kinds)],
        delimiter=None if separator == SPACE else separator,
        quotechar='"' if '"' in text else None,
        comments=None,
        ndmin=1,
    )
    _require(len(block) == count and not any("".join(block[str(at)]).strip() for at in empty))
    arrays: Arrays = {}
    for field in fields:
        cells = block[str(field.position)]
        is_text = field.column.kind == "text"
        arrays[field.column.name] = _texts(cells, field, layout, mark) if is_text else _numbers(cells, field)
    return arrays


def _require(condition: bool) -> None:
    if not condition:
        raise ValueError("not a plain table")


def _with_points(text: str, separator: str, mark: str | None) -> str:
    """`text` with points for its decimal commas, and with any point that may group thousands hidden."""
    if mark == "," or (mark is None and separator == ";"):
        text = text.replace(".", _HIDDEN_POINT)
    if '"' in text:
        codes = np.frombuffer(bytearray(f"\n{text}\n", "utf-8"), np.uint8)
        quotes = np.flatnonzero(codes == ord('"'))
        outside = codes[np.concatenate([quotes[0::2] - 1, quotes[1::2] + 1])]
        _require(len(quotes) % 2 == 0 and bool(np.all((outside == ord(separator)) | (outside == ord("\n")))))
        if mark == separator == ",":
            commas = np.flatnonzero(codes == ord(","))
            codes[commas[np.searchsorted(quotes, commas) % 2 == 1]] = ord(".")
            return codes[1:-1].tobytes().decode()
    return text.replace(",", ".") if mark == "," != separator else text


def _texts(cells: NDArray[Any], field: Field, layout: Layout, mark: str | None) -> Texts:
    text = "\n".join(cells.tolist())
    if mark == ",":
        text = text.replace(".", ",")
    names = list(map(str.strip, text.replace(_HIDDEN_POINT, ".").replace("\xa0", " ").split("\n")))
    longest = max(map(len, names))
    _require(longest <= LONGEST_TEXT and not (layout.header and layout.header.cells[field.position] in names))
    if "" in names:
        _require(field.column.default is not None)
        return np.array([name or field.column.default for name in names], dtype=np.str_)
    return np.array(names, dtype=f"U{longest}")


def _numbers(cells: NDArray[Any], field: Field) -> NDArray[Any]:
    column = field.column
    if column.default is None:
        values: Floats = in_si(cells, field)
    else:
        texts = list(map(str.strip, cells.tolist()))
        filled = np.loadtxt([text or "0" for text in texts], delimiter="\x02", comments=None, ndmin=1)
        values = np.where(list(map(bool, texts)), in_si(filled, field), column.default)
    _require(not unfit(values, column).any())
    return values.astype(np.int64) if column.kind == "integer" else values
