"""`windsim check`."""

from __future__ import annotations

import windsim
from windsim.cli.options import CaseFile, Json, Overrides, load
from windsim.cli.terminal import print_json, reporting


def check(case: CaseFile, overrides: Overrides = None, as_json: Json = False) -> None:
    """Validate a case, and say what its run would be."""
    from windsim.cli.display.run import show_check

    with reporting():
        (print_json if as_json else show_check)(windsim.check(load(case, overrides)))
