"""`windsim run`."""

from __future__ import annotations

from typing import Annotated

import typer

import windsim
from windsim.cli.options import (
    CaseFile,
    DesignTable,
    Json,
    Output,
    Overrides,
    Plots,
    load,
    require_design_values,
    save_design_values,
    save_files,
)
from windsim.cli.terminal import progress_bar, reporting


def run(
    case: CaseFile,
    output: Output = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the last checkpoint of FILE.")] = False,
    overrides: Overrides = None,
    table: DesignTable = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Simulate a case, and print a summary."""
    from windsim.cli.display import show
    from windsim.report.text.run import run_summary
    from windsim.results.summary import summarise_run

    with reporting():
        loaded = load(case, overrides, plots)
        require_design_values(loaded, table, output)
        with progress_bar("Running") as progress:
            result = windsim.run(loaded, output, resume=resume, progress=progress)
        with result:
            show(
                summarise_run(result) | save_files(result, plots, output, save_design_values(result, table)),
                run_summary,
                as_json,
            )
