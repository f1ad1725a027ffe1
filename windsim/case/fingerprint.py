"""Telling whether two cases are the same, and how they differ."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

import numpy as np

from windsim._version import VERSION
from windsim.case.loading import Contents
from windsim.case.schema.base import Settings
from windsim.io.tables import Table

_WITHOUT_EFFECT = {"title", "solver.block_size", "solver.threads"}


def fingerprint(case: Contents) -> dict[str, Any]:
    """All that a result depends on, by dotted key. A table or another file stands as a digest of its
    contents.
    """
    keys = {
        key: value for key, value in _flattened(case.settings.model_dump(), "") if key not in _WITHOUT_EFFECT
    }
    files = {f"the contents of {key}": _file_digest(path) for key, path in case.other_files().items()}
    tables = {f"the contents of {key}": digest(table) for key, table in case.tables.items()}
    return {"the version of windsim": VERSION, **keys, **tables, **files}


def _flattened(value: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict) or (isinstance(value, list) and any(isinstance(item, dict) for item in value)):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _flattened(item, f"{prefix}{key}.")
    elif value is not None:
        yield prefix[:-1], digest(value) if callable(value) else value


def _file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def digest(value: Any) -> str:
    """A short text that changes whenever `value` does, and is the same in every process."""
    hashed = hashlib.sha256(VERSION.encode())
    for piece in _pieces(value, 0):
        hashed.update(piece + b"\0")
    return hashed.hexdigest()[:32]


def _pieces(value: Any, depth: int) -> Iterator[bytes]:
    parts = _parts(value) if depth < 12 else None
    if parts is None:
        yield value if isinstance(value, bytes) else repr(value).encode()
        return
    yield b"["
    for part in parts:
        yield from _pieces(part, depth + 1)
    yield b"]"


def _parts(value: Any) -> list[Any] | None:
    if value is None or isinstance(value, str | bytes | int | float):
        return None
    if isinstance(value, Table):
        return [[name, value[name]] for name in sorted(value.names)]
    if isinstance(value, np.ndarray):
        return [value.dtype.str, value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
    if isinstance(value, Mapping | Settings):
        return [list(item) for item in sorted(dict(value).items(), key=lambda item: str(item[0]))]
    if isinstance(value, list | tuple):
        return list(value)
    if inspect.isfunction(value):
        held = inspect.getclosurevars(value)
        seen = {name: item for name, item in {**held.globals, **held.nonlocals}.items() if _is_data(item)}
        return [value.__qualname__, value.__code__, value.__defaults__, seen]
    if inspect.iscode(value):
        return [value.co_code, value.co_names, value.co_consts]
    if is_dataclass(value) and not isinstance(value, type):
        return [getattr(value, field.name) for field in fields(value)]
    return (
        [type(value).__qualname__, vars(value)]
        if _is_data(value) and getattr(value, "__dict__", None)
        else None
    )


def _is_data(value: Any) -> bool:
    return not (inspect.ismodule(value) or callable(value))
