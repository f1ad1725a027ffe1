"""`windsim study`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from windsim.cli.options import Json, Output, Overrides, Plots
from windsim.cli.terminal import print_json, progress_bar, reporting
from windsim.errors import InputError, RunError


def study(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="The study file.")],
    output: Output = None,
    overrides: Overrides = None,
    workers: Annotated[int | None, typer.Option(help="How many processes. Default: one a core.")] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")
    ] = None,
    table: Annotated[
        Path | None, typer.Option("--csv", metavar="FILE", help="Write a row for each member.")
    ] = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Run a sweep, an ensemble or a sensitivity analysis. Run again, it does only what is missing."""
    from windsim.case.document import parse_assignment
    from windsim.cli.display.study import show_study
    from windsim.io.netcdf import place_of
    from windsim.study.running import run_study
    from windsim.study.summary import summarise_study, write_csv

    with reporting():
        if table and (table.is_dir() or not table.parent.is_dir()):
            raise InputError(f"--csv {table}: name a file in a folder that exists.")
        if plots and plots.is_file():
            raise InputError(f"--plots {plots} is a file. Name a folder.")
        changes = dict(map(parse_assignment, overrides or []))
        with progress_bar("Members") as progress:
            result = run_study(file, output, changes, workers=workers, scheduler=scheduler, progress=progress)
        written = [place_of(result, output)] if output else []
        try:
            if table:
                write_csv(result, table)
                written.append(table)
            if plots:
                from windsim.report.study import study_sheet

                plots.mkdir(parents=True, exist_ok=True)
                written.append(plots / "study.png")
                study_sheet(result).savefig(written[-1], dpi=110)
        except OSError as error:
            raise RunError(f"{error.filename} cannot be written: {error.strerror}.") from None
        figures = summarise_study(result) | {"files": [str(path) for path in written]}
        (print_json if as_json else show_study)(figures)
        if figures["failed"]:
            raise RunError(
                f"{figures['failed']} of {figures['members']} members failed; member_failure says why."
            )
