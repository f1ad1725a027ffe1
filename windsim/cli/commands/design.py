"""`windsim design`."""

from pathlib import Path
from typing import Annotated

import typer

from windsim.cli.options import Json, Overrides, Plots, Stresses, assignments, require_folder
from windsim.cli.terminal import reporting
from windsim.errors import InputError, collect_warnings

DesignFile = Annotated[Path, typer.Argument(metavar="FILE", help="The design file.")]
Export = Annotated[
    Path | None, typer.Option("--export", metavar="FOLDER", help="Write the bridge as a simulation case.")
]
Lightest = Annotated[
    bool, typer.Option("--lightest", help="Export the lightest section that passes, not the one as drawn.")
]


def design(
    file: DesignFile,
    overrides: Overrides = None,
    export: Export = None,
    lightest: Lightest = False,
    result: Stresses = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    from windsim.cli.display import present
    from windsim.design import check_design, export_case, load_design

    with reporting():
        if lightest and not export:
            raise InputError("--lightest chooses the section to export. Add --export FOLDER.")
        require_folder(plots)
        loaded = load_design(file, assignments(overrides))
        summary = check_design(loaded, result)
        if export:
            with collect_warnings() as raised:
                raised += summary["warnings"]  # so that none is shown twice
                export_case(loaded, export, lightest=lightest)
        present("design", summary, plots, [export and export / "case.toml"], as_json)
