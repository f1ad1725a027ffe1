"""How hard turbulence drives each mode near its own frequency: an estimate for the checks before a run."""

from __future__ import annotations

import numpy as np
from scipy.spatial import KDTree

from windsim._arrays import Floats
from windsim.loads.base import Excitation
from windsim.wind.model import Wind

_LINES, _LINE_WIDTH = np.linspace(0.5, 1.5, 401, retstep=True)  # around a mode, in units of its frequency
_VALUES = 2**15  # of coherence matrices held at once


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
    target, size = wind.target(points), max(1, _VALUES // len(points) ** 2)
    for component in range(3):
        driven = np.flatnonzero(weights[:, component].any(axis=0))
        for first in range(0, len(driven), size):
            modes = driven[first : first + size]
            coherence = target.root_coherence(component, frequency[modes, None, None])
            nearest = coherence[:, np.arange(len(points)), neighbours[:, 0]]
            coherence *= target.in_phase(frequency[modes, None, None])
            half = -np.log(np.clip(nearest, 1e-300, 1 - 1e-12)) / 2
            weight = weights[:, component, modes].T
            both = np.stack([weight, weight * np.sqrt(np.tanh(half) / half)], axis=1)
            variances[modes] += np.abs(np.vecdot(both @ coherence, both))
    lumped, continuous = variances.T
    return Excitation(
        frequency[:, None] * _LINES,
        np.outer(lumped * frequency * _LINE_WIDTH, np.ones_like(_LINES)),
        band,
        np.divide(lumped, continuous, out=np.ones_like(lumped), where=lumped * continuous > 0)[:, None],
        float(distances.max()),
    )
