"""Sets of records that are correlated with each other, and with nothing else.

A record is one component at one distinct point. Records that are fully coherent share a source. Sources are
sorted by geometry: the coherence matrix is then banded, and nothing depends on the order of the points.
"""

from functools import cached_property

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.wind.coherence import Separation, wavenumber
from windsim.wind.target import DECIMALS, Target, distinct


class Group:
    """One component, or u and w together. Records and sources run point by point, then by component."""

    def __init__(self, target: Target, components: tuple[int, ...]) -> None:
        self.components = components
        self.points = np.flatnonzero(target.sigmas[:, components].any(axis=1))  # of the field
        live = target.take(self.points)
        keys = _source_keys(live, components)
        firsts, self._position = distinct(np.column_stack([keys, live.places.round(DECIMALS)]))
        self.target = live.take(firsts)
        self.delays = target.delays()[self.points[firsts]]
        firsts, source_of = distinct(keys[firsts])
        self._sources = self.target.take(firsts)
        self._uw_levels = self._sources.uw_levels() if len(components) == 2 else np.empty(0)
        self.source_of = self._spread(source_of).ravel()  # for each record
        self.records, self.sources = len(self.source_of), len(firsts) * len(components)

    @property
    def record_of(self) -> Integers:
        """(point, component) for the field's `points`."""
        return self._spread(self._position)

    def _spread(self, positions: Integers) -> Integers:
        return positions[:, None] * len(self.components) + np.arange(len(self.components))

    def spectra(self, frequencies: Floats) -> Floats:
        """(record, frequency)."""
        each = [self.target.spectra(component, frequencies) for component in self.components]
        return np.stack(each, axis=1).reshape(self.records, -1)

    @cached_property
    def separations(self) -> list[Separation]:
        return [self._sources.separation(component) for component in self.components]

    @cached_property
    def nearest(self) -> Floats:
        """The first component's least r/Ū on or beyond each diagonal, in s."""
        count = len(self._sources.speeds)
        upper = np.where(np.tri(count, k=-1, dtype=bool), np.inf, self.separations[0].times)
        diagonals = np.append(upper, np.full(count, np.inf)).reshape(count, count + 1).min(axis=0)[:count]
        return np.minimum.accumulate(diagonals[::-1])[::-1]

    @property
    def coherence_inputs(self) -> list[object]:
        """What sets the records' coherence, and how closely it is kept."""
        sources, turbulence = self._sources, self.target.turbulence
        stretched = [sources.stretched(component) for component in self.components]
        across = [self._uw_levels, sources.length_scales] if len(self.components) == 2 else []
        closeness = wavenumber(turbulence), turbulence.coherence_tolerance
        return [stretched, sources.speeds, self.source_of, across, closeness]

    def coherence(self, frequency: float) -> Floats:
        """(source, source). For u at i with w at j it is ±√(γᵢ·γⱼ·coh_u·coh_w), γ being that at a point."""
        own = [separation.coherence(frequency) for separation in self.separations]
        if len(own) == 1:
            return own[0]
        local = self._uw_levels * self._sources.uw_shapes(np.array([frequency]))[:, 0]
        cross = np.sign(local.sum()) * np.sqrt(np.outer(local, local) * own[0] * own[1])
        matrix = np.empty((self.sources, self.sources))
        matrix[::2, ::2], matrix[1::2, 1::2] = own
        matrix[::2, 1::2] = matrix[1::2, ::2] = cross
        return matrix


def make_groups(target: Target) -> list[Group]:
    target.uw_levels()  # refuses a correlation that cannot be had
    sets = [(0, 2), (1,)] if target.turbulence.uw_correlation else [(0,), (1,), (2,)]
    return [Group(target, components) for components in sets if target.sigmas[:, components].any()]


def record_table(groups: list[Group], points: int) -> Integers:
    """(point, component): its place among all the groups' records. One past the last stands for zeros."""
    table = np.full((points, 3), sum(group.records for group in groups), dtype=np.int64)
    first = 0
    for group in groups:
        table[group.points[:, None], list(group.components)] = first + group.record_of
        first += group.records
    return table


def _source_keys(target: Target, components: tuple[int, ...]) -> Floats:
    """Rows that are equal for fully coherent points, and that sort along the longest direction."""
    stretched = np.hstack([target.stretched(component) for component in components])
    extents = np.ptp(stretched, axis=0)
    keys = [stretched[:, np.argsort(-extents, kind="stable")]]
    if extents.any():
        keys.append(target.speeds[:, None])
    if len(components) == 2:
        keys += [target.speeds[:, None], target.length_scales, np.sign(target.sigmas)]
    return np.hstack(keys)
