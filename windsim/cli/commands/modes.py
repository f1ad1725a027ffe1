"""`windsim modes`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Annotated

import typer

import windsim
from windsim.cli.options import CaseFile, Json, Overrides, Plots, load, save_files
from windsim.cli.terminal import reporting

Export = Annotated[
    Path | None, typer.Option("--export", metavar="FOLDER", help="Write the modes here, as tables to import.")
]


def modes(
    case: CaseFile,
    overrides: Overrides = None,
    plots: Plots = None,
    export: Export = None,
    as_json: Json = False,
) -> None:
    """List the natural modes of the empty structure."""
    from windsim.analyses.modes import export_modes
    from windsim.cli.display import show
    from windsim.report.text.run import modes_summary
    from windsim.results.summary import summarise_modes

    with reporting():
        loaded = load(case, overrides, plots)
        result = windsim.compute_modes(loaded)
        exported = []
        if export:
            with warnings.catch_warnings(action="ignore", category=windsim.WindsimWarning):  # shown already
                exported = export_modes(loaded, export)
        show(summarise_modes(result) | save_files(result, plots, *exported), modes_summary, as_json)
