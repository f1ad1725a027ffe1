"""Which line of a case file a message is about."""

from __future__ import annotations

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from windsim.errors import BULLET, Place

_KEY = re.compile(r"[\w-]+(?:\.[\w-]+)*(?=:| = | is )")
_STATEMENT = re.compile(r"""^[ \t]*(?:\[\[?[A-Za-z_"']|[\w"'. -]+=)""", re.MULTILINE)
_LONGEST = 300_000  # characters; a longer file is not searched, so that its refusal stays quick


class Origin(Place):
    """A case file's name, with its text, that of the files it extends, and the overridden keys."""

    texts: dict[str, str]
    overridden: tuple[str, ...]

    @classmethod
    def of(cls, name: str, texts: dict[str, str], overridden: Iterable[str]) -> Origin:
        origin = cls(name)
        origin.texts, origin.overridden = texts, tuple(map(str, overridden))
        return origin

    def blame(self, message: str) -> str:
        """Each problem starts with its dotted key."""
        first, *problems = message.split(BULLET)
        if not problems:
            return f"{self._place(first)}: {first}"
        places = [self._place(problem).removeprefix(self).removeprefix(", ").strip() for problem in problems]
        listed = (
            f"{place}: {problem}" if place else problem
            for place, problem in zip(places, problems, strict=True)
        )
        return BULLET.join([f"{self}: {first}", *listed])

    def _place(self, problem: str) -> str:
        found = _KEY.match(problem)
        if found is None:
            return str(self)
        if any(f"{found[0]}.".startswith(f"{key}.") for key in self.overridden):
            return f"{self}, as overridden"
        path = found[0].split(".")
        for depth in range(len(path), 0, -1):  # a key that is missing is blamed on its table
            for name, text in self.texts.items():
                if len(text) <= _LONGEST and (line := line_of(text, path[:depth])):
                    return f"{name}, line {line}"
        return str(self)


def line_of(text: str, path: list[str]) -> int | None:
    """The line of the statement that brings a key in: the last of the shortest start that has it."""
    starts = [found.start() for found in _STATEMENT.finditer(text)]
    ends = [*starts[1:], len(text)]

    def has_key(statement: int) -> bool:
        # What looks like a statement may stand inside a long value; the part then ends where that value does.
        parts = (_parsed(text[:end]) for end in ends[statement : statement + 20])
        return _holds(next((part for part in parts if part is not None), {}), path)

    statement = bisect_left(range(len(starts)), True, key=has_key)
    return text.count("\n", 0, starts[statement]) + 1 if statement < len(starts) else None


@lru_cache(maxsize=32)
def _parsed(text: str) -> dict[str, Any] | None:
    try:
        return tomllib.loads(text)
    except ValueError:
        return None


def _holds(value: Any, path: list[str]) -> bool:
    for part in path:
        if isinstance(value, list) and part.isdecimal() and int(part) < len(value):
            value = value[int(part)]
        elif isinstance(value, dict) and part in value:
            value = value[part]
        else:
            return False
    return True
