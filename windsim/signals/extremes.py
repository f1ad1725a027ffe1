"""Gumbel's distribution of extremes, F(x) = exp(−exp(−(x − location)/scale))."""

import numpy as np

from windsim._arrays import Floats

_PROBABILITIES = (0.9, 0.99)
GUMBEL = ("location", "scale", "mean", "quantile_90", "quantile_99")


def fit_gumbel(extremes: Floats, least: bool = False) -> Floats:
    """(..., `GUMBEL`) from (sample, ...), by probability-weighted moments, which have no bias.

    With `least`, the samples are minima, and a quantile is the value that they stay above.
    """
    sign, count = (-1.0 if least else 1.0), len(extremes)
    ordered = np.sort(sign * extremes, axis=0)
    mean = ordered.mean(axis=0)
    weighted = np.tensordot(np.arange(count) / (count * (count - 1)), ordered, 1)
    scale = np.maximum(2 * weighted - mean, 0.0) / np.log(2)
    location = mean - np.euler_gamma * scale
    quantiles = (sign * (location - scale * np.log(-np.log(probability))) for probability in _PROBABILITIES)
    return np.stack([sign * location, scale, sign * mean, *quantiles], axis=-1)
