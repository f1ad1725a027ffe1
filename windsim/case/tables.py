"""Reading the tables that a case refers to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from windsim.case.schema.base import Settings, TableFile
from windsim.errors import InputError, all_at_once, located, noted
from windsim.io.tables import Column, Table, read_table


def read_tables(settings: Settings, folder: Path, origin: str) -> dict[str, Table]:
    """Each table, by the dotted key that names it."""
    tables, problems = {}, list[str]()
    for key, source, columns in sources(settings):
        with noted(problems, key):
            path = folder / source.file.replace("\\", "/")
            tables[key] = read_table(path, columns, names=source.columns, sheet=source.sheet)
    if problems:
        with located(origin):
            raise all_at_once(problems)
    return tables


def sources(value: object, prefix: str = "") -> Iterator[tuple[str, TableFile, Sequence[Column]]]:
    if isinstance(value, Settings):
        for key, item in value:
            if isinstance(item, TableFile):
                yield f"{prefix}{key}", item, value.tables()[key]
            else:
                yield from sources(item, f"{prefix}{key}.")
    elif isinstance(value, list | dict):
        for place, item in enumerate(value) if isinstance(value, list) else value.items():
            yield from sources(item, f"{prefix}{place}.")


def require_two_rows(table: Table) -> None:
    if len(table) < 2:
        raise InputError(f"{table.path} has only one row. Give at least two, even for a constant value.")
