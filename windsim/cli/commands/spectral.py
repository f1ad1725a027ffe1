"""`windsim spectral`."""

from __future__ import annotations

from windsim.cli.options import CaseFile, Json, Output, Overrides, Plots, load
from windsim.cli.terminal import print_json, progress_bar, reporting


def spectral(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Find the linearised response in the frequency domain."""
    from windsim.cli.display.aeroelasticity import save_files, show_spectral
    from windsim.simulation.spectral import spectral, summarise_spectral

    with reporting():
        loaded = load(case, overrides, plots)
        with progress_bar("Spectra") as progress:
            result = spectral(loaded, output, progress=progress)
        with result:
            figures = summarise_spectral(result) | save_files(result, output, plots)
            (print_json if as_json else show_spectral)(figures)
