"""`windsim footbridge`."""

from __future__ import annotations

from typing import Annotated

import typer

from windsim.cli.options import CaseFile, Json, Overrides, Plots, load
from windsim.cli.terminal import print_json, progress_bar, reporting
from windsim.errors import RunError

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
    from windsim.cli.display.footbridge import show_footbridge
    from windsim.simulation.footbridge.assessment import assess_footbridge

    with reporting():
        changes = [*(overrides or []), *([] if seeds is None else [f"footbridge.seeds={seeds}"])]
        loaded = load(case, changes, plots)
        with progress_bar("Assessing") as progress:
            figures = assess_footbridge(loaded, progress=progress)
        files = []
        if plots:
            from windsim.report.footbridge import footbridge_sheet

            files.append(plots / "footbridge.png")
            try:
                plots.mkdir(parents=True, exist_ok=True)
                footbridge_sheet(figures).savefig(files[0], dpi=110)
            except OSError as error:
                raise RunError(f"The plots cannot be saved in {plots}: {error.strerror}.") from None
        (print_json if as_json else show_footbridge)(figures | {"files": [str(path) for path in files]})
