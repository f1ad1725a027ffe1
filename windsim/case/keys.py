"""Walking the dotted keys of settings, or of the dictionaries that they were read from."""

from collections.abc import Iterator
from typing import Any

from windsim.case.schema.base import Settings


def walk(holder: Any, prefix: str = "") -> Iterator[tuple[str, Any, Any]]:
    """Each dotted key with its value and the table or list that holds it, parents first."""
    if isinstance(holder, Settings | dict | list):
        for place, value in enumerate(holder) if isinstance(holder, list) else dict(holder).items():
            yield f"{prefix}{place}", value, holder
            yield from walk(value, f"{prefix}{place}.")


def values_of(document: dict[str, Any]) -> dict[str, Any]:
    """The keys that hold no further tables. A list of numbers or names is one value."""
    return {
        key: value for key, value, holder in walk(document) if _has_tables(holder) and not _has_tables(value)
    }


def _has_tables(value: Any) -> bool:
    return isinstance(value, dict) or (
        isinstance(value, list) and any(isinstance(each, dict) for each in value)
    )


def given_keys(settings: Settings) -> list[str]:
    """Those that the user wrote."""
    return list(values_of(settings.model_dump(exclude_unset=True, exclude_none=True)))
