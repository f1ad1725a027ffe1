"""Loading a case."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from windsim.case.document import override, plain, read_document
from windsim.case.problems import describe_problems
from windsim.case.schema.case import CaseSettings
from windsim.case.tables import read_tables
from windsim.errors import InputError, collect_warnings, located
from windsim.io.tables import Table

_MOST_PROBLEMS = 20


@dataclass(frozen=True, eq=False)
class Contents:
    """A case as the rest of windsim sees it."""

    origin: str  # what messages call it
    settings: CaseSettings
    tables: dict[str, Table] = field(repr=False)
    warnings: tuple[str, ...]  # raised while it was read


class Case:
    """A validated case, with its tables read. `load_case` makes one, and nothing changes it."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents

    @property
    def title(self) -> str:
        return self._contents.settings.title

    def to_dict(self) -> dict[str, Any]:
        """The keys of the case file, after the overrides."""
        return self._contents.settings.model_dump(exclude_unset=True)

    def __repr__(self) -> str:
        return f"<windsim.Case {self.title!r} from {self._contents.origin}>"


def contents_of(case: Case) -> Contents:
    if not isinstance(case, Case):
        raise TypeError(f"Expected a case from windsim.load_case, not {type(case).__name__}.")
    return case._contents


def load_case(
    source: str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Case:
    """Read and validate a case and its tables.

    `source` is a TOML file, or a dictionary of the same keys whose paths are relative to the working
    directory. `overrides` maps dotted keys, such as "aerodynamics.0.width", to values; None takes a key away.
    Raises `InputError`.
    """
    if isinstance(source, Mapping):
        origin, folder, document = "the case", Path(), plain(source)
    else:
        origin, folder, document = str(Path(source)), Path(source).parent, read_document(Path(source))
    with located(origin):
        for key, value in (overrides or {}).items():
            override(document, key, value)
        settings = _validated(document)
    with collect_warnings() as raised:
        tables = read_tables(settings, folder, origin)
    return Case(Contents(origin, settings, tables, tuple(raised)))


def _validated(document: dict[str, Any]) -> CaseSettings:
    try:
        return CaseSettings.model_validate(document)
    except ValidationError as error:
        problems = describe_problems(error, CaseSettings)
    if len(problems) == 1:
        raise InputError(problems[0])
    shown = f", of which the first {_MOST_PROBLEMS}" if len(problems) > _MOST_PROBLEMS else ""
    raise InputError("\n  - ".join([f"{len(problems)} problems{shown}:", *problems[:_MOST_PROBLEMS]]))
