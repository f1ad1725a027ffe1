"""`windsim design`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any

import typer

from windsim.cli.options import Json, Overrides, Plots
from windsim.cli.terminal import print_json, reporting
from windsim.errors import InputError, RunError, collect_warnings

DesignFile = Annotated[Path, typer.Argument(metavar="FILE", help="The design file.")]
Export = Annotated[
    Path | None, typer.Option("--export", metavar="FOLDER", help="Write the bridge as a simulation case.")
]
Lightest = Annotated[
    bool, typer.Option("--lightest", help="Export the lightest section that passes, not the one as drawn.")
]
Result = Annotated[
    Path | None, typer.Option("--result", metavar="FILE", help="Judge a laminate under this run's stresses.")
]


def design(
    file: DesignFile,
    overrides: Overrides = None,
    export: Export = None,
    lightest: Lightest = False,
    result: Result = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Check and size an FRP footbridge, or share a load among girders."""
    from windsim.case.document import parse_assignment
    from windsim.cli.display.design import show_design
    from windsim.design import check_design, export_case, load_design

    with reporting():
        if lightest and not export:
            raise InputError("--lightest chooses the section to export. Add --export FOLDER.")
        if plots and (blocking := [place for place in (plots, *plots.parents) if place.is_file()]):
            raise InputError(f"--plots {plots}: {blocking[0]} is a file. Name a folder.")
        loaded = load_design(file, dict(map(parse_assignment, overrides or [])))
        figures = check_design(loaded, result)
        written = []
        if export:
            with collect_warnings() as raised:
                raised += figures["warnings"]  # so that none is shown twice
                export_case(loaded, export, lightest=lightest)
            written.append(export / "case.toml")
        if plots:
            written += _save_plots(figures, plots)
        (print_json if as_json else show_design)(figures | {"files": [str(path) for path in written]})


def _save_plots(figures: dict[str, Any], folder: Path) -> list[Path]:
    from windsim.report.design import design_sheets

    sheets = {folder / f"{name}.png": sheet for name, sheet in design_sheets(figures).items()}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, sheet in sheets.items():
            sheet.savefig(path, dpi=110)
    except OSError as error:
        raise RunError(f"The plots cannot be saved in {folder}: {error.strerror}.") from None
    return list(sheets)
