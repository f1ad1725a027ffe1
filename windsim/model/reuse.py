"""Keeping a structure's matrices and modes, and the wind's factors, between the members of a study."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from windsim.case.digest import digest
from windsim.errors import collect_warnings, warn

Made = TypeVar("Made")

_thread = threading.local()  # a SuperLU factor must not be shared between threads


@contextmanager
def reusing() -> Iterator[None]:
    """Let `reused` hand back what this thread made last. Outside such a block everything is made afresh."""
    _thread.active = True
    try:
        yield
    finally:
        _thread.active = False


def forget() -> None:
    _thread.kept = {}


def reused(name: str, inputs: Callable[[], Any], make: Callable[[], Made]) -> Made:
    """What `make` gives, which must depend on `inputs` alone. Its warnings are raised again with it."""
    if not getattr(_thread, "active", False):
        return make()
    kept, key = vars(_thread).setdefault("kept", {}), digest(inputs())
    if name not in kept or kept[name][0] != key:
        kept.pop(name, None)
        with collect_warnings() as raised:
            kept[name] = key, make(), raised
    for message in kept[name][2]:
        warn(message)
    made: Made = kept[name][1]
    return made
