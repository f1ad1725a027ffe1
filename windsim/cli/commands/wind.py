"""`windsim wind`."""

from __future__ import annotations

import windsim
from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load, save_files
from windsim.cli.terminal import progress_bar, reporting


def wind(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Make the wind field alone, and compare it with its target."""
    from windsim.analyses.wind_field import summarise_wind
    from windsim.cli.display import show
    from windsim.report.text.wind_field import wind_summary

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Wind") as progress:
            result = windsim.generate_wind(loaded, output, progress=progress)
        with result:
            show(summarise_wind(result) | save_files(result, plots, output), wind_summary, as_json)
