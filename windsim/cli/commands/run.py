"""`windsim run`."""

from __future__ import annotations

from typing import Annotated

import typer

import windsim
from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load, save_files
from windsim.cli.terminal import print_json, progress_bar, reporting


def run(
    case: CaseFile,
    output: Output = None,
    resume: Annotated[bool, typer.Option("--resume", help="Go on from the last checkpoint of FILE.")] = False,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Simulate a case, and print a summary."""
    from windsim.cli.display.run import show_run
    from windsim.simulation.summary import summarise_run

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Running") as progress:
            result = windsim.run(loaded, output, resume=resume, progress=progress)
        with result:
            (print_json if as_json else show_run)(summarise_run(result) | save_files(result, output, plots))
