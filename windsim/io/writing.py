"""Writing a file whole or not at all, and tables for spreadsheets."""

import csv
import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from windsim.errors import InputError, writing


def write_whole(path: Path, content: bytes) -> None:
    """An earlier file stays until this one is whole."""
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    with writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(content)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


def write_new(folder: Path, files: dict[str, bytes], source: str) -> None:
    """Writes nothing if that would change a file that is already there."""
    try:
        for name, content in files.items():
            if (path := folder / name).exists() and path.read_bytes() != content:
                raise InputError(f"{path} exists, and differs from {source}. Choose another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. Choose another folder.") from None


def write_rows(path: Path, rows: Iterable[Iterable[Any]]) -> None:
    """As CSV, with the byte-order mark by which Excel knows UTF-8. None and NaN leave a cell empty."""
    text = io.StringIO()
    csv.writer(text).writerows(map(as_cell, row) for row in rows)
    write_whole(path, text.getvalue().encode("utf-8-sig"))


def as_cell(value: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    if isinstance(value, str):
        return f"'{value}" if value.lstrip(" ").startswith(("=", "+", "-", "@", "\t", "\r")) else value
    return "" if value != value else value
