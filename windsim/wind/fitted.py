"""The recursion of one group of records, with what it does and does not achieve."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.linalg import lapack

from windsim._arrays import Floats
from windsim.errors import RunError
from windsim.wind.factor import nearest_root
from windsim.wind.fit import Recursion, fit
from windsim.wind.groups import Group

# Incoherent shares of the power, tried in turn, which keep the equations regular at fully coherent points.
NUGGETS = (1e-6, 1e-4, 1e-2)
FLOOR = 1e-9  # of its peak, for a spectrum that touches zero


@dataclass(frozen=True, eq=False)
class Nodes:
    """The frequencies at which model and target meet."""

    cycles: Floats  # per sample
    widths: Floats  # the same; they sum to a half
    frequencies: Floats  # Hz, held inside the band in which the target is defined
    step: float  # s


@dataclass(frozen=True, eq=False)
class Fitted:
    recursion: Recursion  # of records with a variance of one
    scales: Floats  # (record,), m/s
    powers: Floats  # (record, node): the model's variance at each node
    spectrum_errors: Floats  # (record, node)
    coherence_errors: Floats  # (record, node)
    sum_errors: Floats  # (component, node): that those add up to, in the spectrum of a sum over the points
    repairs: Floats  # (node,): the change in coherence where its matrix is indefinite


def fit_group(group: Group, poles: Floats, nodes: Nodes, random: np.random.Generator) -> Fitted:
    densities = group.spectra(nodes.frequencies) / nodes.step
    variances = densities @ nodes.widths
    shapes = np.where(variances[:, None] > 0, densities / np.maximum(variances, 1e-300)[:, None], 2.0)
    shapes = np.maximum(shapes, FLOOR * shapes.max(axis=1, keepdims=True))
    rows, repairs = np.ix_(group.source_of, group.source_of), np.zeros(len(nodes.cycles))

    def powers(nugget: float, node: int) -> Floats:
        matrix, repairs[node] = _definite(group.coherence(nodes.frequencies[node]))
        sizes = np.sqrt(shapes[:, node] * nodes.widths[node])
        return ((1 - nugget) * matrix[rows] + nugget * np.eye(group.records)) * np.outer(sizes, sizes)

    for nugget in NUGGETS:
        try:
            recursion = fit(poles, nodes.cycles, partial(powers, nugget), group.records, random)
            break
        except RunError:
            if nugget == NUGGETS[-1]:
                raise
    powers_at_nodes, errors = _compare(recursion, group, shapes, nodes)
    # The model has the target's variance exactly, even where the nodes are too few to sum its spectrum.
    model_powers = powers_at_nodes * (variances / powers_at_nodes.sum(axis=1))[:, None]
    return Fitted(recursion, np.sqrt(variances), model_powers, *errors, repairs)


def _compare(
    recursion: Recursion, group: Group, shapes: Floats, nodes: Nodes
) -> tuple[Floats, tuple[Floats, Floats, Floats]]:
    """The model's variance as (record, node), and the three errors of `Fitted`.

    Errors in coherence that are small for each pair can add up over the many pairs of a mode's force.
    """
    rows = np.ix_(group.source_of, group.source_of)
    achieved, coherence_errors = np.empty_like(shapes), np.empty_like(shapes)
    count = len(group.components)
    sums, members = np.empty((2, count, len(nodes.cycles))), np.tile(np.eye(count), group.records // count)
    for node, (cycles, frequency) in enumerate(zip(nodes.cycles, nodes.frequencies, strict=True)):
        cross = recursion.cross_spectrum(cycles)
        achieved[:, node] = own = cross.diagonal()
        both = np.array([cross / np.sqrt(np.outer(own, own)), group.coherence(frequency)[rows]])
        coherence_errors[:, node] = np.abs(both[0] - both[1]).max(axis=1)
        sums[..., node] = (members @ both * members).sum(axis=2)
    # Below its peak a spectrum may fall to zero, where a relative error means nothing.
    later_peaks = np.maximum.accumulate(shapes[:, ::-1], axis=1)[:, ::-1]
    spectrum_errors = np.abs(achieved - shapes) / np.maximum(shapes, later_peaks / 4)
    return achieved * nodes.widths, (spectrum_errors, coherence_errors, np.abs(sums[0] / sums[1] - 1))


def _definite(matrix: Floats) -> tuple[Floats, float]:
    if not lapack.dpotrf(matrix, lower=1)[1]:
        return matrix, 0.0
    root = nearest_root(matrix)
    repaired = root @ root.T
    return repaired, float(np.abs(repaired - matrix).max())
