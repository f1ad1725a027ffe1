"""`windsim modes`."""

from __future__ import annotations

import warnings
from pathlib import Path
from typing import Annotated

import typer

import windsim
from windsim.cli.options import CaseFile, Json, Overrides, Plots, load, save_files
from windsim.cli.terminal import print_json, reporting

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
    from windsim.cli.display.run import show_modes
    from windsim.simulation.export import export_modes
    from windsim.simulation.summary import summarise_modes

    with reporting():
        loaded = load(case, overrides, plots)
        result = windsim.compute_modes(loaded)
        files = save_files(result, None, plots)["files"]
        if export:
            with warnings.catch_warnings(action="ignore", category=windsim.WindsimWarning):  # shown already
                files += map(str, export_modes(loaded, export))
        (print_json if as_json else show_modes)(summarise_modes(result) | {"files": files})
