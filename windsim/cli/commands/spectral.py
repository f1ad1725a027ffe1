"""`windsim spectral`."""

from __future__ import annotations

from windsim.cli.options import (
    CaseFile,
    DesignTable,
    Json,
    Output,
    Overrides,
    Plots,
    load,
    require_design_values,
    save_design_values,
    save_files,
)
from windsim.cli.terminal import progress_bar, reporting


def spectral(
    case: CaseFile,
    output: Output = None,
    overrides: Overrides = None,
    table: DesignTable = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Find the linearised response in the frequency domain."""
    from windsim.analyses.spectral import spectral, summarise_spectral
    from windsim.cli.display import show
    from windsim.report.text.aeroelasticity import spectral_summary

    with reporting():
        loaded = load(case, overrides, plots)
        require_design_values(loaded, table, output)
        with progress_bar("Spectra") as progress:
            result = spectral(loaded, output, progress=progress)
        with result:
            figures = summarise_spectral(result) | save_files(
                result, plots, output, save_design_values(result, table)
            )
            show(figures, spectral_summary, as_json)
