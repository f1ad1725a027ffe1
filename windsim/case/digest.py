"""A short text that stands for a value."""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import partial
from typing import Any

import numpy as np

from windsim.case.schema.base import Settings
from windsim.io.tables import Table


def digest(value: Any) -> str:
    """A short text that changes whenever `value` does, and is the same in every process."""
    hashed = hashlib.sha256()
    for piece in _pieces(value, 0):
        hashed.update(piece)
        hashed.update(b"\0")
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
        return [value.digest]
    if isinstance(value, np.ndarray):
        return [value.dtype.str, value.shape, value.tolist() if value.dtype.hasobject else value.tobytes()]
    if isinstance(value, Mapping | Settings):
        return [list(item) for item in sorted(dict(value).items(), key=lambda item: str(item[0]))]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if isinstance(value, set | frozenset):
        return sorted(value, key=repr)
    if inspect.isfunction(value):
        held = inspect.getclosurevars(value)
        seen = {name: item for name, item in {**held.globals, **held.nonlocals}.items() if _is_data(item)}
        return [value.__qualname__, value.__code__, value.__defaults__, value.__kwdefaults__, seen]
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
    return not (inspect.ismodule(value) or inspect.isclass(value) or inspect.isroutine(value))
