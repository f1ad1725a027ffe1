"""Defaults that follow a rule, resolved in one place each and kept for the result."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

Value = TypeVar("Value")

_resolved: ContextVar[dict[str, Any] | None] = ContextVar("windsim_defaults", default=None)


def resolve(key: str, given: Value | None, default: Value) -> Value:
    """The value of a dotted key. If the user left it out, the result will say what was taken."""
    if given is not None:
        return given
    if (resolved := _resolved.get()) is not None:
        resolved[key] = default
    return default


@contextmanager
def collect_defaults() -> Iterator[dict[str, Any]]:
    resolved: dict[str, Any] = {}
    token = _resolved.set(resolved)
    try:
        yield resolved
    finally:
        _resolved.reset(token)
