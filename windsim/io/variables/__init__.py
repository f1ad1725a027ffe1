"""Every variable that a result can hold. Each module here lists the `VARIABLES` of one topic."""

from importlib import import_module
from pkgutil import iter_modules
from typing import Any

from windsim.io.variables.base import Variable

FORMAT_VERSION = 1

TOPICS = [
    import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__) if module.name != "base"
]


def _gathered(table: str) -> dict[str, Any]:
    entries = [entry for topic in TOPICS for entry in getattr(topic, table, {}).items()]
    assert len(dict(entries)) == len(entries), "two topics use one name"
    return dict(entries)


VARIABLES: dict[str, Variable] = _gathered("VARIABLES")
LABELS: dict[str, tuple[Any, ...]] = _gathered("LABELS")
"""The coordinates that are the same in every result."""
