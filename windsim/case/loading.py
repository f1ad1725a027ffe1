"""Loading a case."""

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from windsim.case.digest import digest
from windsim.case.document import override, plain, read_document
from windsim.case.origin import Origin
from windsim.case.plausibility import (
    require_ordinary_numbers,
    require_within_limits,
    warn_of_scales,
    warn_of_units,
)
from windsim.case.problems import describe_problems
from windsim.case.schema.base import Settings
from windsim.case.schema.case import CaseSettings
from windsim.case.tables import read_tables
from windsim.errors import InputError, all_at_once, collect_warnings, located, warn
from windsim.io.tables import Table

Kind = TypeVar("Kind", bound=Settings)
# The keys that mark each sort of file, and a command that takes it.
_SORTS = {
    "case": ({"structure", "wind"}, "run"),
    "study": ({"case", "design", "grid"}, "study"),
    "design": ({"type"}, "design"),
}


@dataclass(frozen=True, eq=False)
class Contents:
    """A case as the rest of windsim sees it."""

    origin: str  # what messages call it
    folder: Path  # what its paths are relative to
    settings: CaseSettings
    tables: dict[str, Table] = field(repr=False)
    warnings: tuple[str, ...]  # raised while it was read

    def resolved(self) -> str:
        """Every key with its value or its default, as JSON."""
        return json.dumps(self.settings.model_dump(exclude_none=True), ensure_ascii=False, default=_named)

    def files(self) -> list[Path]:
        """All that it was read from."""
        return [
            Path(self.origin),
            *(table.path for table in self.tables.values()),
            *self.other_files().values(),
        ]

    def other_files(self) -> dict[str, Path]:
        """The files that keys name and that are not among `tables`."""
        structure, wind = self.settings.structure, self.settings.wind
        named = {
            "structure.universal_file": structure.universal_file if structure else None,
            "wind.field": wind.field if wind else None,
        }
        paths = {key: self.folder / text.replace("\\", "/") for key, text in named.items() if text}
        return {key: path for key, path in paths.items() if os.path.isfile(path)}  # noqa: PTH113


def _named(function: object) -> str:
    name = getattr(function, "__name__", type(function).__name__)
    return f"the function {name}, {digest(function, is_code=True)}"


class Case:
    """A validated case, with its tables read. `load_case` makes one, and nothing changes it."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents

    @property
    def title(self) -> str:
        """As its file gives it."""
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

    Parameters
    ----------
    source : path or dict
        A TOML file, or a dictionary of the same keys, whose paths are relative to the working directory.
    overrides : dict, optional
        Dotted keys, such as "aerodynamics.0.width", with their values. None takes a key away.

    Returns
    -------
    Case
        It holds its tables, and never changes.

    Raises
    ------
    InputError
        If a key or a table is wrong. The message names the file, the key or row, and what to do.

    Examples
    --------
    >>> case = windsim.load_case("simple_span/case.toml", {"wind.speed": 20.0})
    """
    origin, folder, settings = read_settings(source, overrides, CaseSettings, "case")
    with collect_warnings() as raised:
        tables = read_tables(settings, folder, origin)
        with located(origin):
            require_within_limits(tables)
            require_ordinary_numbers(settings, tables)
        warn_of_units(settings, tables)
        warn_of_scales(settings, tables)
        if settings.output.given("filter") and not settings.output.interval:
            warn("output.filter changes nothing without output.interval, since every step is stored.")
    return Case(Contents(origin, folder.absolute(), settings, tables, tuple(raised)))


def read_settings(
    source: str | os.PathLike[str] | Mapping[str, Any],
    overrides: Mapping[str, Any] | None,
    kind: type[Kind],
    sort: str,
) -> tuple[str, Path, Kind]:
    """What messages call the source, the folder of its paths, and its validated keys.

    `sort` is "case", "study" or "design".
    """
    texts: dict[str, str] = {}
    if isinstance(source, Mapping):
        name, folder, document = "the case", Path(), plain(source)
    else:
        name, folder, document = str(Path(source)), Path(source).parent, read_document(Path(source), texts)
    origin = Origin.of(name, texts, overrides or {})
    with located(origin):
        _refuse_another_sort(document, sort)
        override(document, overrides or {})
        return origin, folder, validated(document, kind)


def _refuse_another_sort(document: dict[str, Any], sort: str) -> None:
    found = [name for name, (keys, _) in _SORTS.items() if keys & document.keys()]
    if len(found) == 1 and found != [sort]:
        raise InputError(f"this is a {found[0]}, not a {sort}. Give it to `windsim {_SORTS[found[0]][1]}`.")


def validated(document: dict[str, Any], kind: type[Kind]) -> Kind:
    try:
        return kind.model_validate(document)
    except ValidationError as error:
        raise all_at_once(describe_problems(error, kind)) from None
