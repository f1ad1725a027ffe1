"""The tables that a case refers to, and their columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from pathlib import Path

from windsim.case.schema.base import TableFile
from windsim.case.schema.case import CaseSettings
from windsim.errors import located
from windsim.io.tables import Column, Table, read_table

POINTS = (
    Column("id", "integer", aliases=("node", "point", "joint")),
    *(Column(axis, quantity="length") for axis in "xyz"),
)
ELEMENTS = (
    Column("id", "integer", aliases=("element", "member")),
    Column("node1", "integer", aliases=("node_i", "start")),
    Column("node2", "integer", aliases=("node_j", "end")),
    Column("section", "text"),
    Column("group", "text", required=False, default=""),
    Column("roll", quantity="angle", required=False, default=0.0),
    *(Column(f"release{end}", "text", required=False, default="") for end in (1, 2)),
    *(
        Column(f"offset{end}_{axis}", quantity="length", required=False, default=0.0)
        for end in (1, 2)
        for axis in "xyz"
    ),
)
COEFFICIENTS = (
    Column("alpha", quantity="angle", aliases=("α", "angle", "aoa", "angle of attack")),
    Column("Cx", aliases=("Cd",)),
    Column("Cy", aliases=("Cl", "Cz")),
    Column("Cm"),
)
_TIME = Column("time", quantity="time", aliases=("t",))
FORCE_HISTORY = (_TIME, Column("force", quantity="force", aliases=("load", "value")))
MOMENT_HISTORY = (_TIME, Column("force", quantity="moment", aliases=("moment", "load", "value")))


def read_tables(settings: CaseSettings, folder: Path, origin: str) -> dict[str, Table]:
    """Each table, by the key that names it."""
    tables = {}
    for key, source, columns in _sources(settings):
        with located(f"{origin}: {key}"):
            tables[key] = read_table(folder / source.file.replace("\\", "/"), columns, names=source.columns)
    return tables


def _sources(settings: CaseSettings) -> Iterator[tuple[str, TableFile, Sequence[Column]]]:
    if settings.structure:
        yield "structure.nodes", settings.structure.nodes, POINTS
        yield "structure.elements", settings.structure.elements, ELEMENTS
    if settings.wind and settings.wind.points:
        yield "wind.points", settings.wind.points, POINTS
    for index, entry in enumerate(settings.aerodynamics):
        if entry.coefficients:
            yield f"aerodynamics.{index}.coefficients", entry.coefficients, COEFFICIENTS
    for index, load in enumerate(settings.loads):
        yield (
            f"loads.{index}.history",
            load.history,
            MOMENT_HISTORY if load.direction[0] == "r" else FORCE_HISTORY,
        )
