"""`windsim check`."""

from __future__ import annotations

import windsim
from windsim.cli.options import CaseFile, Json, Overrides, load
from windsim.cli.terminal import reporting


def check(case: CaseFile, overrides: Overrides = None, as_json: Json = False) -> None:
    """Validate a case, and say what its run would be."""
    from windsim.cli.display import show
    from windsim.report.text.run import check_summary

    with reporting():
        show(windsim.check(load(case, overrides)), check_summary, as_json)
