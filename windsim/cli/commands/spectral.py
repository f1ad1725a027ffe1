"""`windsim spectral`."""

from __future__ import annotations

from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load, save_files
from windsim.cli.terminal import progress_bar, reporting


def spectral(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Find the linearised response in the frequency domain."""
    from windsim.cli.display import show
    from windsim.report.summaries.aeroelasticity import spectral_summary
    from windsim.simulation.spectral import spectral, summarise_spectral

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Spectra") as progress:
            result = spectral(loaded, output, progress=progress)
        with result:
            figures = summarise_spectral(result) | save_files(result, plots, output)
            show(figures, spectral_summary, as_json)
