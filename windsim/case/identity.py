"""Telling whether a user's function computes what it did, so that earlier work may be taken up again."""

from __future__ import annotations

import dis
import inspect
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from windsim.case.digest import digest

_PLAIN = (int, float, str, list, tuple, dict, np.ndarray)


def identity(model: Any, with_module: bool = False) -> str:
    """A digest of its code, and of the values and functions that it holds or reads in its module.

    `with_module` adds that module's whole text.
    """
    followed: dict[int, tuple[int, Any]] = {}  # each value is kept, so that no other takes its id

    def follow(value: Any) -> Any:
        if id(value) in followed:
            return f"as number {followed[id(value)][0]}"
        if (parts := _parts(value)) is None:
            return value
        followed[id(value)] = len(followed), value
        if with_module and inspect.isfunction(value):
            with suppress(OSError):
                parts.append(Path(value.__code__.co_filename).read_bytes())
        return digest([follow(part) for part in parts])

    return digest(follow(model))


def _parts(value: Any) -> list[Any] | None:
    """None for what `digest` sees all of, or what cannot be looked into."""
    if isinstance(value, pd.DataFrame | pd.Series):
        return [value.to_numpy(), *(labels.to_numpy() for labels in value.axes)]
    if isinstance(value, xr.Dataset | xr.DataArray):
        return [value.to_dict(data="array")]
    if isinstance(value, dict):
        return [part for item in sorted(value.items(), key=lambda item: str(item[0])) for part in item]
    if isinstance(value, list | tuple):
        return list(value)
    if isinstance(value, partial):
        return [value.func, value.args, value.keywords]
    if inspect.ismethod(value):
        return [value.__func__, *_attributes(value.__self__)]
    if inspect.isfunction(value):
        return [value.__qualname__, value.__code__, value.__defaults__, value.__kwdefaults__, *_held(value)]
    if callable(value) and inspect.isfunction(type(value).__call__):
        return _attributes(value)
    return None


def _attributes(owner: Any) -> list[Any]:
    """An object's own, and its classes' methods and constants."""
    shared = [
        {
            name: each
            for name, each in vars(kind).items()
            if inspect.isfunction(each) or (isinstance(each, _PLAIN) and not name.startswith("__"))
        }
        for kind in type(owner).__mro__
    ]
    return [dict(vars(owner)) if hasattr(owner, "__dict__") else repr(owner), *shared]


def _held(function: FunctionType) -> Iterator[Any]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # a cell that is still empty
            yield cell.cell_contents
    for name in sorted({*_names(function.__code__)} & function.__globals__.keys()):
        value = function.__globals__[name]
        is_code = inspect.ismodule(value) or inspect.isclass(value) or inspect.isroutine(value)
        if not is_code or (inspect.isfunction(value) and value.__module__ == function.__module__):
            yield value


def _names(code: CodeType) -> Iterator[str]:
    """The globals that it reads, also in the comprehensions and functions within it."""
    yield from (each.argval for each in dis.get_instructions(code) if each.opname == "LOAD_GLOBAL")
    for inner in filter(inspect.iscode, code.co_consts):
        yield from _names(inner)
