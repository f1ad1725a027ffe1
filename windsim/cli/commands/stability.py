"""`windsim stability`."""

from __future__ import annotations

from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load
from windsim.cli.terminal import print_json, progress_bar, reporting


def stability(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Find the speeds of galloping, divergence, flutter and vortex resonance."""
    from windsim.cli.display.aeroelasticity import save_files, show_stability
    from windsim.simulation.stability import stability, summarise_stability

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Searching") as progress:
            result = stability(loaded, output, progress=progress)
        with result:
            figures = summarise_stability(result) | save_files(result, output, plots)
            (print_json if as_json else show_stability)(figures)
