"""`windsim schema`."""

from functools import partial
from typing import Annotated

import typer

from windsim.cli.terminal import print_json, reporting
from windsim.errors import InputError, suggest


def schema(kind: Annotated[str, typer.Argument(help="case, study or design.")] = "case") -> None:
    """Print the JSON Schema of a file's keys, for completion in an editor."""
    from windsim.case.json_schema import json_schema, json_schema_by_type
    from windsim.case.schema.case import CaseSettings
    from windsim.design.loading import FILES
    from windsim.study.schema import StudySettings

    kinds = {
        "case": partial(json_schema, CaseSettings),
        "study": partial(json_schema, StudySettings),
        "design": partial(json_schema_by_type, FILES),
    }
    with reporting():
        if kind not in kinds:
            raise InputError(f"there is no schema of {kind!r}. {suggest(kind, kinds)}")
        print_json(kinds[kind]())
