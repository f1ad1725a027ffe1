"""The amplitude of each record at each spectral line."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from windsim._arrays import Floats, Integers, Singles
from windsim.wind.groups import Group
from windsim.wind.lines import Lines

SPACING = 0.02  # in ln f; the named spectra are then true to 2e-4


@dataclass(frozen=True)
class Amplitudes:
    """√(S·Δf/2) by kind of record. Line k lies share[k] of the way from column below[k] to the next."""

    table: Singles  # (kind, column)
    kinds: Integers  # (record,)
    below: Integers
    share: Singles

    @classmethod
    def of(cls, groups: list[Group], lines: Lines) -> list[Amplitudes]:
        grid = _grid(lines, smooth=isinstance(groups[0].target.turbulence.spectrum, str))
        return [cls._on(group, lines, *grid) for group in groups]

    @classmethod
    def _on(cls, group: Group, lines: Lines, grid: Floats, below: Integers, share: Singles) -> Amplitudes:
        rows: list[Singles] = []
        kinds = []
        for component in group.components:
            firsts, kind_of = group.target.kinds(component)
            kinds.append(kind_of + sum(map(len, rows)))
            size = 1 + 10**6 // len(grid)
            for first in range(0, len(firsts), size):
                densities = group.target.take(firsts[first : first + size]).spectra(component, grid)
                rows.append(np.sqrt(densities / (2 * lines.period)).astype(np.float32))
        return cls(np.vstack(rows), np.column_stack(kinds).ravel(), below, share)

    @cached_property
    def variances(self) -> Floats:
        """Σ S·Δf for each record."""
        share, columns = self.share.astype(np.float64), self.table.shape[1] - 1
        low, high = self.table[:, :-1], self.table[:, 1:]
        terms = ((low, low, (1 - share) ** 2), (low, high, 2 * share * (1 - share)), (high, high, share**2))
        sums = [np.einsum("ij,ij,j->i", a, b, np.bincount(self.below, w, columns)) for a, b, w in terms]
        return 2 * np.sum(sums, axis=0)[self.kinds]


def _grid(lines: Lines, *, smooth: bool) -> tuple[Floats, Integers, Singles]:
    """A user's spectrum may have narrow peaks, so it is taken at every line."""
    if not smooth:
        grid = np.append(lines.frequencies, lines.count / lines.period)
        return grid, np.arange(lines.count), np.zeros(lines.count, dtype=np.float32)
    reach = math.ceil(math.log(lines.count + 1) / SPACING) + 1
    nodes = np.unique(np.exp(SPACING * np.arange(reach)).astype(np.int64))  # line numbers
    below = np.repeat(np.arange(len(nodes) - 1), np.diff(nodes))[: lines.count]
    logarithms = np.log(nodes)
    share = (np.log(np.arange(1, lines.count + 1)) - logarithms[below]) / np.diff(logarithms)[below]
    return nodes / lines.period, below, share.astype(np.float32)
