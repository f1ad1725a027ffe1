"""`windsim wind`."""

from __future__ import annotations

import windsim
from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load, save_files
from windsim.cli.terminal import print_json, progress_bar, reporting


def wind(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Make the wind field alone, and compare it with its target."""
    from windsim.cli.display.wind import show_wind
    from windsim.simulation.field import summarise_wind

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Wind") as progress:
            result = windsim.generate_wind(loaded, output, progress=progress)
        with result:
            written = save_files(result, output, plots)
            if plots:
                from windsim.report.wind import save_quality_sheet

                written["files"].append(str(save_quality_sheet(result, plots)))
            (print_json if as_json else show_wind)(summarise_wind(result) | written)
