"""`windsim static`."""

from __future__ import annotations

from windsim.cli.options import CaseFile, Json, Output, Overrides, load, save_files
from windsim.cli.terminal import print_json, reporting


def static(case: CaseFile, output: Output = None, overrides: Overrides = None, as_json: Json = False) -> None:
    """Displacements, stresses and reactions under the dead load and each static load case."""
    from windsim.cli.display.static import show_static
    from windsim.simulation.static import compute_static, summarise_static

    with reporting(), compute_static(load(case, overrides), output) as result:
        (print_json if as_json else show_static)(summarise_static(result) | save_files(result, output, None))
