"""What a study varies: a case, a design or a user's function."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from windsim._version import VERSION
from windsim.analyses.registry import ANALYSES
from windsim.analyses.scope import not_used
from windsim.case.digest import digest
from windsim.case.document import override, plain
from windsim.case.fingerprint import file_digests, fingerprint
from windsim.case.loading import Contents, validated
from windsim.case.plausibility import require_ordinary_numbers, require_within_limits, warn_of_units
from windsim.case.schema.case import CaseSettings
from windsim.case.tables import read_tables, sources
from windsim.errors import InputError, located
from windsim.io.variables import VARIABLES
from windsim.study.member import member_bytes, member_statistics
from windsim.study.outcome import Quantity
from windsim.study.parcel import Parcel
from windsim.study.workers import Job, quietly

Function: TypeAlias = Callable[[dict[str, Any]], Any]


class Subject(ABC):
    seed_key = "seed"
    first_seed: int | None = None

    @abstractmethod
    def member(self, changes: dict[str, Any]) -> tuple[str, Job]:
        """The fingerprint of all that goes into a member, and what runs it. Raises `InputError`."""

    def sizes(self, changes: dict[str, Any]) -> tuple[int, int]:
        """The bytes of a member's quantities, and of the memory that its run takes. Raises `InputError`."""
        return 400, 0

    def attributes(self, name: str) -> dict[str, str]:
        return {"long_name": name}

    def responses(self, scalars: list[str]) -> list[str]:
        """What gets sensitivity indices by default, given the quantities that are one number a member."""
        return scalars

    def random(self, numbers: list[str]) -> list[str]:
        """Those quantities that get estimates over the seeds."""
        return numbers

    def described(self) -> dict[str, str]:
        """Global attributes."""
        return {}


class CaseSubject(Subject):
    seed_key = "solver.seed"

    def __init__(self, case: Contents, common: dict[str, Any], travelling: bool) -> None:
        """`case` has the `common` changes in it already. `travelling` members take their files along."""
        self._case, self._common, self._travelling = case, common, travelling
        with quietly() as of_units:
            warn_of_units(case.settings, case.tables)
        of_reading = tuple(message for message in case.warnings if message not in of_units)
        self._tables = {repr(list(sources(case.settings))): (case.tables, of_reading)}
        self.first_seed = case.settings.solver.seed

    def member(self, changes: dict[str, Any]) -> tuple[str, Job]:
        case = self._changed(changes)
        return digest([VERSION, fingerprint(case, file_digests(case))]), partial(
            _run_case, Parcel.of(case, self._travelling)
        )

    def sizes(self, changes: dict[str, Any]) -> tuple[int, int]:
        return member_bytes(self._changed(changes))

    def _changed(self, changes: dict[str, Any]) -> Contents:
        case = self._case
        document = plain(case.settings.model_dump(exclude_unset=True))
        own = {
            key: value
            for key, value in changes.items()
            if key not in self._common or value is not self._common[key]
        }
        with located(case.origin):
            override(document, own)
            settings = validated(document, CaseSettings)
        files = repr(list(sources(settings)))
        if files not in self._tables:
            with quietly() as of_reading:
                tables = read_tables(settings, case.folder, case.origin)
            with located(case.origin):
                require_within_limits(tables)
            self._tables[files] = tables, tuple(of_reading)
        with located(case.origin):
            require_ordinary_numbers(settings, {})
        return Contents(case.origin, case.folder, settings, *self._tables[files])

    def attributes(self, name: str) -> dict[str, str]:
        return VARIABLES[name].attributes

    def responses(self, scalars: list[str]) -> list[str]:
        return ["comfort_peak", "displacement_std", "acceleration_std"]

    def random(self, numbers: list[str]) -> list[str]:
        endings = ("_mean", "_std", "_min", "_max", "_peak", "comfort_rms")
        return [
            name for name in numbers if name.endswith(endings) and not re.search("dead_load|_window_", name)
        ]

    def described(self) -> dict[str, str]:
        return {
            "case": self._case.resolved(),
            "not_used": " ".join(not_used(ANALYSES["run"], self._case.settings)),
        }


def _run_case(parcel: Parcel) -> dict[str, Quantity]:
    with parcel.unpacked() as contents:
        warn_of_units(contents.settings, contents.tables)
        return {
            name: Quantity(VARIABLES[name].dimensions, values)
            for name, values in member_statistics(contents).items()
        }


class DesignSubject(Subject):
    def __init__(self, path: Path) -> None:
        self._path = path

    def member(self, changes: dict[str, Any]) -> tuple[str, Job]:
        from windsim.design.checking import study_quantities
        from windsim.design.loading import load_design

        with quietly():
            loaded = load_design(self._path, changes)
        return digest([VERSION, loaded]), partial(_run_function, study_quantities, loaded)

    def attributes(self, name: str) -> dict[str, str]:
        from windsim.design.checking import FIGURE_UNITS

        return {"long_name": name.replace("_", " ")} | (
            {"units": FIGURE_UNITS[name]} if FIGURE_UNITS.get(name) else {}
        )


class FunctionSubject(Subject):
    def __init__(self, function: Function) -> None:
        self._function, self._identity = function, digest(function, is_code=True, with_module=True)

    def member(self, changes: dict[str, Any]) -> tuple[str, Job]:
        return digest([self._identity, changes]), partial(_run_function, self._function, changes)


def _run_function(function: Callable[[Any], Any], argument: Any) -> dict[str, Quantity]:
    returned = function(argument)
    quantities = {}
    for name, value in returned.items() if isinstance(returned, Mapping) else [("value", returned)]:
        array = np.asarray(value)
        if array.ndim or array.dtype.kind not in "biufU" or not str(name).isidentifier():
            raise InputError(
                f"the model returned {name} = {value!r:.60}. Return a number, or a dictionary of numbers and "
                "texts under names made of letters, digits and underscores."
            )
        quantities[str(name)] = Quantity((), array if array.dtype.kind == "U" else array.astype(float))
    return quantities
