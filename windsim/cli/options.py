"""The arguments that the commands share, and what is done with them."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

import windsim
from windsim.errors import InputError, RunError

if TYPE_CHECKING:
    import xarray as xr

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file.")]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Override a key, such as wind.speed=30. Repeatable."),
]
Json = Annotated[bool, typer.Option("--json", help="Print the figures as JSON.")]
Output = Annotated[
    Path | None, typer.Option("-o", "--output", metavar="FILE", help="The netCDF file to write.")
]
Plots = Annotated[Path | None, typer.Option("--plots", metavar="FOLDER", help="Save plots in this folder.")]


def load(case: Path, overrides: list[str] | None, plots: Path | None = None) -> windsim.Case:
    from windsim.case.document import parse_assignment

    if plots and (blocking := [place for place in (plots, *plots.parents) if place.is_file()]):
        raise InputError(f"--plots {plots}: {blocking[0]} is a file. Name a folder.")
    return windsim.load_case(case, dict(map(parse_assignment, overrides or [])))


def save_files(result: xr.Dataset, output: Path | None, plots: Path | None) -> dict[str, Any]:
    """Save the plots, and list all that was written."""
    written = [output] if output else []
    if plots:
        from windsim.report.sheets import save_sheets

        try:
            plots.mkdir(parents=True, exist_ok=True)
            written += save_sheets(result, plots)
        except OSError as error:
            raise RunError(f"The plots cannot be saved in {plots}: {error.strerror}.") from None
    return {"files": [str(path) for path in written]}
