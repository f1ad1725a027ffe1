"""From the members' outcomes to one labelled dataset."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from windsim.study.layout import Layout
from windsim.study.outcome import Figure, Outcome
from windsim.study.subjects import Subject


def gather(layout: Layout, outcomes: Sequence[Outcome | None], subject: Subject) -> xr.Dataset:
    """What a member lacks, such as a node that only other variants have, is NaN or empty text."""
    members = [outcome.figures if outcome else {} for outcome in outcomes]
    examples = {name: figure for figures in members for name, figure in figures.items()}
    labels = {
        name: _union([figures[name].values for figures in members if name in figures])
        for name, figure in examples.items()
        if figure.dimensions == (name,)
    }
    sizes = {name: len(values) for name, values in labels.items()}
    for figure in (figure for figures in members for figure in figures.values()):
        for over, size in zip(figure.dimensions, figure.values.shape, strict=True):
            sizes[over] = max(sizes.get(over, 0), size)
    variables: dict[str, Any] = {
        each.name: (each.name, each.labels, {"long_name": each.meaning}) for each in layout.dimensions
    }
    own = {name: f"result_{name}" if name in layout.names else name for name in sizes}
    variables |= {own[name]: (own[name], values, subject.attributes(name)) for name, values in labels.items()}
    for name, example in examples.items():
        if name not in labels:
            values = _stacked(name, example, members, labels, sizes)
            variables[f"result_{name}" if name in layout.names + layout.derived else name] = (
                layout.names + tuple(own[over] for over in example.dimensions),
                values.reshape(layout.shape + values.shape[1:]),
                subject.attributes(name),
            )
    notes = {
        "member_status": ("complete, failed or missing", [_status(outcome) for outcome in outcomes]),
        "member_failure": (
            "why a member failed",
            [outcome.failure if outcome else "" for outcome in outcomes],
        ),
        "member_warnings": (
            "a member's warnings",
            ["\n".join(each.warnings) if each else "" for each in outcomes],
        ),
    }
    for name, (meaning, texts) in notes.items():
        variables[name] = (
            layout.names,
            np.array(texts, dtype=object).reshape(layout.shape),
            {"long_name": meaning},
        )
    return xr.Dataset(variables)


def _status(outcome: Outcome | None) -> str:
    return "missing" if outcome is None else "failed" if outcome.failure else "complete"


def _union(lists: list[NDArray[Any]]) -> NDArray[Any]:
    merged = np.array(list(dict.fromkeys(label for labels in lists for label in labels.tolist())))
    return merged if merged.dtype.kind == "U" else np.sort(merged)


def _stacked(
    name: str,
    example: Figure,
    members: list[dict[str, Figure]],
    labels: dict[str, NDArray[Any]],
    sizes: dict[str, int],
) -> NDArray[Any]:
    shape = tuple(sizes[over] for over in example.dimensions)
    text = any(figures[name].values.dtype.kind == "U" for figures in members if name in figures)
    values = np.full((len(members), *shape), "" if text else np.nan, dtype=object if text else float)
    for row, figures in enumerate(members):
        if name in figures:
            own = figures[name].values
            places = [
                _places(labels[over], figures[over].values) if over in labels else np.arange(size)
                for over, size in zip(example.dimensions, own.shape, strict=True)
            ]
            where: Any = (row, *np.ix_(*places))
            values[where] = own.astype(str).tolist() if text else own
    return values


def _places(labels: NDArray[Any], own: NDArray[Any]) -> NDArray[np.intp]:
    order = np.argsort(labels)
    return order[np.searchsorted(labels, own, sorter=order)]
