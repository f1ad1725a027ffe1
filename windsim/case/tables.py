"""Reading the tables that a case refers to."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from windsim.case.keys import walk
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


def sources(settings: Settings) -> Iterator[tuple[str, TableFile, Sequence[Column]]]:
    for key, value, holder in walk(settings):
        if isinstance(value, TableFile):
            yield key, value, holder.tables()[key.rpartition(".")[2]]


def require_two_rows(table: Table) -> None:
    if len(table) < 2:
        raise InputError(f"{table.path} has only one row. Give at least two, even for a constant value.")
