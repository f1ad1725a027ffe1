"""`windsim modes`."""

from __future__ import annotations

import windsim
from windsim.cli.options import CaseFile, Json, Overrides, Plots, load, save_files
from windsim.cli.terminal import print_json, reporting


def modes(case: CaseFile, overrides: Overrides = None, plots: Plots = None, as_json: Json = False) -> None:
    """List the natural modes of the empty structure."""
    from windsim.cli.display.run import show_modes
    from windsim.simulation.summary import summarise_modes

    with reporting():
        result = windsim.compute_modes(load(case, overrides, plots))
        (print_json if as_json else show_modes)(summarise_modes(result) | save_files(result, None, plots))
