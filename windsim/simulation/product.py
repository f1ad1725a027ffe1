"""The life of a result: opened after every check, and closed with a status that tells the truth."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias

import xarray as xr

from windsim._threads import one_blas_thread
from windsim._version import VERSION
from windsim.case.loading import Contents
from windsim.errors import InputError, RunError, collect_warnings
from windsim.io.results import FileResult, MemoryResult, Result, partial_path, require_writable
from windsim.io.variables import FORMAT_VERSION

Destination: TypeAlias = str | os.PathLike[str] | None
Progress: TypeAlias = Callable[[float], None] | None


@contextmanager
def working_on(case: Contents) -> Iterator[list[str]]:
    """Yield the warnings of the case, and of all that is done with it in the block."""
    with one_blas_thread(), collect_warnings() as raised:
        raised.extend(case.warnings)
        yield raised


def produce(
    case: Contents, output: Destination, samples: int, warnings: list[str], fill: Callable[[Result], None]
) -> xr.Dataset:
    """Have `fill` write a result. If it fails, what it wrote is kept and marked."""
    attributes = _attributes(case) | {"warnings": "\n".join(warnings), "status": "incomplete"}
    path = None if output is None else _checked(Path(output), case)
    result: Result = (
        MemoryResult(attributes, samples) if path is None else FileResult(path, attributes, samples)
    )
    try:
        fill(result)
    except BaseException as error:
        status = "interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
        kept = None
        with suppress(RunError, OSError):
            kept = result.close({"warnings": "\n".join(warnings), "status": status, "failure": str(error)})
        if not isinstance(error, RunError):
            raise
        place = f" What was computed is in {partial_path(path)}." if path and kept is not None else ""
        failure = RunError(f"{error}{place}")
        failure.result = kept
        raise failure from None
    return result.close({"warnings": "\n".join(warnings), "status": "complete"})


def _checked(path: Path, case: Contents) -> Path:
    inputs = [
        Path(case.origin),
        *(table.path for table in case.tables.values()),
        *case.other_files().values(),
    ]
    if path.resolve() in [file.resolve() for file in inputs]:
        raise InputError(
            f"{path} is named like an input, which the result would replace. Choose another name."
        )
    return require_writable(path)


def stamp(title: str) -> dict[str, Any]:
    """The global attributes that every result has."""
    return {
        "Conventions": "CF-1.11",
        "title": title,
        "source": f"windsim {VERSION}",
        "history": f"Made by windsim {VERSION}.",
        "windsim_version": VERSION,
        "format_version": FORMAT_VERSION,
    }


def _attributes(case: Contents) -> dict[str, Any]:
    settings = case.settings
    return stamp(settings.title or Path(case.origin).stem) | {
        "seed": settings.solver.seed,
        "case": case.resolved(),
    }
