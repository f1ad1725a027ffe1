"""The members of a study, laid out along its dimensions."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from windsim.errors import InputError
from windsim.study.schema import StudySettings
from windsim.study.sensitivity import sample_count, sample_values

MOST_MEMBERS = 1_000_000


@dataclass(frozen=True, eq=False)
class Dimension:
    name: str
    meaning: str
    labels: NDArray[Any]
    changes: list[dict[str, Any]]  # for each label


@dataclass(frozen=True, eq=False)
class Layout:
    """Members are counted with `seed`, the last dimension, fastest: neighbours share a structure."""

    common: dict[str, Any]
    dimensions: list[Dimension]
    derived: tuple[str, ...]  # the dimensions of the estimates over seeds, and of sensitivity indices

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(dimension.name for dimension in self.dimensions)

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(len(dimension.labels) for dimension in self.dimensions)

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """The overrides of each member."""
        for parts in product(*(dimension.changes for dimension in self.dimensions)):
            yield self.common | {key: value for part in parts for key, value in part.items()}

    def describe(self, member: int) -> str:
        places = zip(self.dimensions, np.unravel_index(member, self.shape), strict=True)
        return ", ".join(f"{dimension.name} = {dimension.labels[place]}" for dimension, place in places)


def dimension_name(key: str) -> str:
    return re.sub(r"\W", "_", key)


def lay_out(settings: StudySettings, first_seed: int | None, seed_key: str) -> Layout:
    """A model without a `first_seed` has no dimension of seeds unless the study gives some."""
    _require_few_enough(settings)
    dimensions = []
    if variants := settings.variants:
        changes = [dict.fromkeys(variant.remove) | variant.set for variant in variants]
        dimensions.append(
            Dimension("variant", "name of a variant", np.array([each.name for each in variants]), changes)
        )
    dimensions += [_grid_dimension(key, values) for key, values in settings.grid.items()]
    if plan := settings.sensitivity:
        changes = [dict(zip(plan.parameters, row, strict=True)) for row in sample_values(plan).tolist()]
        dimensions.append(Dimension("sample", "number of a sample", np.arange(len(changes)), changes))
    if settings.seeds or first_seed is not None:
        first = 1 if first_seed is None else first_seed
        given = settings.seeds or 1
        seeds = sorted(given) if isinstance(given, list) else list(range(first, first + given))
        dimensions.append(Dimension("seed", "seed", np.array(seeds), [{seed_key: seed} for seed in seeds]))
    derived = ("estimate", "gumbel") * bool(settings.seeds) + ("parameter", "index") * bool(plan)
    layout = Layout(settings.set, dimensions, derived)
    if not dimensions:
        raise InputError("the study varies nothing. Give it a grid, variants, seeds or [sensitivity].")
    names = layout.names + derived
    for name in (name for name in names if names.count(name) > 1):
        raise InputError(f"two of the study's dimensions would be named {name!r}. Rename a key.")
    return layout


def _require_few_enough(settings: StudySettings) -> None:
    seeds = len(settings.seeds) if isinstance(settings.seeds, list) else settings.seeds or 1
    samples = sample_count(settings.sensitivity) if settings.sensitivity else 1
    count = math.prod(map(len, settings.grid.values())) * max(len(settings.variants), 1) * seeds * samples
    if count > MOST_MEMBERS:
        raise InputError(
            f"the study has {count:,} members, and the limit is {MOST_MEMBERS:,}. Split it, or thin its grid."
        )


def _grid_dimension(key: str, values: list[Any]) -> Dimension:
    """Numbers are sorted, as a netCDF coordinate must be. Other values are labelled by their text."""
    if all(isinstance(value, int | float) and not isinstance(value, bool) for value in values):
        values = sorted(values)
        labels = np.array(values)
        if labels.dtype.kind not in "if" or not np.isfinite(labels).all():
            raise InputError(
                f"grid: {key} = {values} holds a value that is not a finite number. Take it away."
            )
    else:
        labels = np.array(
            [value if isinstance(value, str) else json.dumps(value, default=repr) for value in values]
        )
    if len(set(labels.tolist())) < len(values):
        raise InputError(f"grid: {key} = {values} holds a value twice. Take one away.")
    return Dimension(dimension_name(key), f"value of {key}", labels, [{key: value} for value in values])
