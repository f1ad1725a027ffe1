"""`windsim stability`."""

from __future__ import annotations

from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load, save_files
from windsim.cli.terminal import progress_bar, reporting


def stability(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Find the speeds of galloping, divergence, flutter and vortex resonance."""
    from windsim.analyses.stability import stability, summarise_stability
    from windsim.cli.display import show
    from windsim.report.text.aeroelasticity import stability_summary

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Searching") as progress:
            result = stability(loaded, output, progress=progress)
        with result:
            figures = summarise_stability(result) | save_files(result, plots, output)
            show(figures, stability_summary, as_json)
