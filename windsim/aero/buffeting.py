"""How hard turbulence drives each mode near its own frequency: an estimate for the checks before a run."""

import numpy as np
from scipy.spatial import KDTree

from windsim._arrays import Floats, Integers
from windsim.aero.span_average import kept_variance
from windsim.loads.base import Excitation
from windsim.wind.model import Wind
from windsim.wind.target import DECIMALS

_LINES, _LINE_WIDTH = np.linspace(0.5, 1.5, 401, retstep=True)  # around a mode, in units of its frequency
_VALUES = 2**15  # of coherence matrices held at once
_MOST_ROWS, _SAMPLED = 128, 48  # of a coherence matrix: a larger one is summed from so many of its rows
_JITTER = (0.5 + 0.618034 * np.arange(_SAMPLED)) % 1  # keeps the sample out of step with equal spans


def estimate_buffeting(
    wind: Wind, points: Floats, gains: Floats, frequency: Floats, band: float
) -> Excitation:
    """`gains` is (point, component, mode): the modal force for a unit of turbulence at a point.

    Each point stands for a length over which its wind is taken as fully coherent. Where the coherence
    of neighbours is e⁻ˣ, a long row of such points has (x/2)·coth(x/2) times the variance of the
    continuous load.
    """
    weights = gains * np.sqrt(wind.spectra(points, frequency))
    distances, neighbours = KDTree(points).query(points, k=[min(2, len(points))])
    variances = np.zeros((len(frequency), 2))
    target = wind.target(points)
    order = np.lexsort(target.places.round(DECIMALS).T)
    size = max(1, _VALUES // (len(points) * min(len(points), _MOST_ROWS)))
    for component in range(3):
        driven = np.flatnonzero(weights[:, component].any(axis=0))
        for first in range(0, len(driven), size):
            modes = driven[first : first + size]
            weight, at = weights[:, component, modes].T, frequency[modes, None]
            nearest = target.exponents(component, at, np.arange(len(points)), neighbours[:, 0])
            both = np.stack([weight, weight * np.sqrt(kept_variance(nearest))], axis=1)
            if len(points) <= _MOST_ROWS:
                coherence, on_rows = target.co_coherence(component, at[..., None]), both
            else:
                rows, counts = _sample(weight, order)
                coherence = target.co_coherence_between(component, at[..., None], rows[..., None], order)
                on_rows = np.take_along_axis(both, rows[:, None], axis=2) * counts[:, None]
                both = both[..., order]
            variances[modes] += np.abs(np.vecdot(on_rows @ coherence, both))
    lumped, continuous = variances.T
    return Excitation(
        frequency[:, None] * _LINES,
        np.outer(lumped * frequency * _LINE_WIDTH, np.ones_like(_LINES)),
        band,
        np.divide(lumped, continuous, out=np.ones_like(lumped), where=lumped * continuous > 0)[:, None],
        float(distances.max()),
    )


def _sample(weight: Floats, order: Integers) -> tuple[Integers, Floats]:
    """(mode, sample): points spread along `order` in proportion to |weight|, and how many each stands for."""
    totals = np.cumsum(np.abs(weight[:, order]), axis=1)
    shares = (np.arange(_SAMPLED) + _JITTER) / _SAMPLED
    rows = order[[np.searchsorted(total, shares * total[-1]) for total in totals]]
    return rows, totals[:, -1:] / _SAMPLED / np.abs(np.take_along_axis(weight, rows, axis=1))
