"""`windsim static`."""

from __future__ import annotations

from windsim.cli.options import CaseFile, Json, Output, Overrides, load, save_files
from windsim.cli.terminal import reporting


def static(case: CaseFile, output: Output = None, overrides: Overrides = None, as_json: Json = False) -> None:
    """Displacements, stresses and reactions under the dead load and each static load case."""
    from windsim.analyses.static import compute_static, summarise_static
    from windsim.cli.display import show
    from windsim.report.text.static import static_summary

    with reporting(), compute_static(load(case, overrides), output) as result:
        show(summarise_static(result) | save_files(result, None, output), static_summary, as_json)
