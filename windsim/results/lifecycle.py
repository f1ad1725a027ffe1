"""The life of a result: opened after every check, and closed with a status that tells the truth."""

import json
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import xarray as xr

from windsim._arrays import keep_freed_memory
from windsim._version import VERSION
from windsim.case.fingerprint import changes_since, file_digests, fingerprint, fingerprint_of
from windsim.case.loading import Contents
from windsim.errors import (
    DivergenceError,
    InputError,
    RunError,
    WriteError,
    listing,
    printable,
    warn,
)
from windsim.io.checkpoint import Checkpoint
from windsim.io.netcdf import open_result, partial_path, require_writable, stored_attributes
from windsim.io.results import FileResult, MemoryResult, Result, Storage
from windsim.io.variables import FORMAT_VERSION

Destination: TypeAlias = str | os.PathLike[str] | None
Progress: TypeAlias = Callable[[float], None] | None
Fill: TypeAlias = Callable[[Result], None]


@dataclass(frozen=True, eq=False)
class Job:
    """An analysis of a case, with the warnings and the resolved defaults of all that is done for it."""

    analysis: str
    case: Contents
    warnings: list[str]
    defaults: dict[str, Any]
    not_used: list[str]  # the parts of the case that have no part in the result


def stamp(analysis: str, title: str) -> dict[str, Any]:
    """The global attributes that every result has."""
    return {
        "Conventions": "CF-1.11",
        "title": printable(title),
        "analysis": analysis,
        "source": f"windsim {VERSION}",
        "history": f"Made by windsim {VERSION}.",
        "windsim_version": VERSION,
        "format_version": FORMAT_VERSION,
    }


def produce(
    job: Job,
    output: Destination,
    fill: Fill,
    samples: int = 0,
    resume: bool = False,
    variables: list[str] | None = None,
    corrected: Sequence[str] = (),
) -> xr.Dataset:
    """Have `fill` write a result. If it fails, what it wrote is kept and marked.

    `corrected` names the loads that a checkpoint of format 1 was stepped wrongly under.
    """
    case, warnings = job.case, job.warnings
    settings, digests = case.settings, file_digests(case)
    storage = Storage(samples, settings.output.precision == "single", settings.output.compression, variables)
    attributes = stamp(job.analysis, settings.title or Path(case.origin).stem) | {
        "seed": settings.solver.seed,
        "case": case.resolved(),
        "resolved_defaults": json.dumps(job.defaults),
        "not_used": " ".join(job.not_used),
        "input_digests": json.dumps(digests),
        "warnings": "\n".join(warnings),
        "status": "incomplete",
    }
    if output is None:
        if resume:
            raise InputError(
                "a run can be resumed only into a file. Name the one that it was writing, with -o."
            )
        keep_freed_memory()  # not for a file, whose times need that room at the end of a long run
        return _fill(MemoryResult(attributes, storage), fill, warnings, None)
    path, inputs = _checked(Path(output), case), fingerprint(case, digests)
    kept, keep = Checkpoint(path), True
    try:
        result = FileResult(path, attributes, storage, kept, inputs)
        saved = kept.load() if resume else None
        if saved:
            _require_unchanged(case, kept.folder, saved.inputs, inputs)
        if saved and saved.version == 1 and corrected:
            warn(
                f"The release that made the checkpoint applied {listing(corrected)} wrongly, so the run "
                "starts anew."
            )
            saved, resume = None, False
        if saved:
            kept.take_up(saved)
            result.resumed = saved.state
        elif (
            resume
            and (earlier := stored_attributes(path)).get("status") == "complete"
            and "input_digests" in earlier
        ):
            _require_unchanged(
                case,
                path,
                fingerprint_of(json.loads(earlier["case"]), json.loads(earlier["input_digests"])),
                inputs,
            )
            return open_result(path)
        else:
            kept.clear()
            partial_path(path).unlink(missing_ok=True)
        dataset = _fill(result, fill, warnings, path)
        keep = False
        return dataset
    except DivergenceError:
        keep = False
        raise
    finally:
        kept.release(keep)


def _fill(result: Result, fill: Fill, warnings: list[str], path: Path | None) -> xr.Dataset:
    try:
        fill(result)
    except BaseException as error:
        status = "interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
        if path and isinstance(
            error, WriteError
        ):  # the checkpoint is whole as it is, and there is no room for more
            raise RunError(f"{error} Make room, and run again with --resume.") from None
        kept = None
        with suppress(RunError, OSError):
            kept = result.close({"warnings": "\n".join(warnings), "status": status, "failure": str(error)})
        if isinstance(error, RunError):
            error.result = kept
            if path and kept is not None:
                error.args = (f"{error} What was computed is in {partial_path(path)}.",)
        elif kept is not None:
            kept.close()
        raise
    return result.close({"warnings": "\n".join(warnings), "status": "complete"})


def _checked(path: Path, case: Contents) -> Path:
    if path.resolve() in [file.resolve() for file in case.files()]:
        raise InputError(
            f"{path} is named like an input, which the result would replace. Choose another name."
        )
    return require_writable(path)


def _require_unchanged(case: Contents, place: Path, then: dict[str, Any], now: dict[str, Any]) -> None:
    if changes := changes_since(then, now, case):
        raise InputError(
            f"{case.origin} is not the case that {place} was made from: {listing(changes)}. "
            "Undo that, or run again without --resume."
        )
