"""`windsim footbridge`."""

from __future__ import annotations

from typing import Annotated

import typer

from windsim.cli.options import CaseFile, Json, Overrides, Plots, load, save_files
from windsim.cli.terminal import progress_bar, reporting

Seeds = Annotated[
    int | None,
    typer.Option("--seeds", metavar="N", help="Also simulate N random crowds in each situation."),
]


def footbridge(
    case: CaseFile,
    overrides: Overrides = None,
    seeds: Seeds = None,
    plots: Plots = None,
    as_json: Json = False,
) -> None:
    """Assess a footbridge by the guidelines, over all critical modes and traffic classes."""
    from windsim.analyses.footbridge.assessment import assess_footbridge
    from windsim.cli.display import show
    from windsim.report.text.footbridge import footbridge_summary

    with reporting():
        changes = [*(overrides or []), *([] if seeds is None else [f"footbridge.seeds={seeds}"])]
        loaded = load(case, changes, plots)
        with progress_bar("Assessing") as progress:
            figures = assess_footbridge(loaded, progress=progress)
        show(figures | save_files(figures, plots), footbridge_summary, as_json)
