"""`windsim schema`."""

from __future__ import annotations

from typing import Annotated

import typer

from windsim.cli.terminal import print_json, reporting
from windsim.errors import InputError, suggest


def schema(kind: Annotated[str, typer.Argument(help="case or study.")] = "case") -> None:
    """Print the JSON Schema of a file's keys, for completion in an editor."""
    from windsim.case.json_schema import json_schema
    from windsim.case.schema.base import Settings
    from windsim.case.schema.case import CaseSettings
    from windsim.study.schema import StudySettings

    kinds: dict[str, type[Settings]] = {"case": CaseSettings, "study": StudySettings}
    with reporting():
        if kind not in kinds:
            raise InputError(f"there is no schema of {kind!r}. {suggest(kind, kinds)}")
        print_json(json_schema(kinds[kind]))
