"""From spectra and steady sines to means, standard deviations and expected extremes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats
from windsim.solver.spectral import Spectra

Gain = Callable[[Floats], Floats]  # the size of a linear operation on a row, against the angular frequency


def expected_peak(variance: Floats, second_moment: Floats, duration: float) -> Floats:
    """The mean largest value of a Gaussian record about its mean: g·σ.

    g = r + 0.5772/r with r = √(2·ln νT), where ν² is `second_moment`, ∫f²·S df, over the variance
    (Davenport, "Note on the distribution of the largest value of a random function with application to
    gust loading"). It holds for many cycles; with very few, g stays at its least, 1.52.
    """
    squares = np.divide(second_moment, variance, out=np.zeros_like(variance), where=variance > 0)
    root = np.sqrt(np.maximum(np.log(np.maximum(squares * duration**2, 1.0)), np.euler_gamma))
    return (root + np.euler_gamma / root) * np.sqrt(variance)


@dataclass(frozen=True, eq=False)
class Response:
    """Of each row: the buffeting, its amplitude under each harmonic frequency, and its mean."""

    frequency: Floats
    random: Spectra
    sines: dict[float, Floats]
    means: Floats
    duration: float  # s, in which the extremes are expected

    def density(self, rows: slice, gain: Gain | None = None) -> Floats:
        density = self.random.density[:, rows]
        return density if gain is None else density * gain(2 * np.pi * self.frequency[:, None]) ** 2

    def statistics(self, rows: slice, gain: Gain | None = None) -> Floats:
        """(4, row): mean, σ, least and greatest. A `gain` needs the rows' density.

        A sine's amplitude is added in full to the random peak, which errs on the safe side.
        """
        means, variance, second = (
            self.means[rows],
            self.random.variance[rows],
            self.random.second_moment[rows],
        )
        sines = np.array([values[rows] for values in self.sines.values()]).reshape(
            len(self.sines), len(means)
        )
        if gain is not None:
            lines, density = self.frequency, self.density(rows, gain)
            variance, second = np.asarray(
                np.trapezoid([density, density * lines[:, None] ** 2], lines, axis=1)
            )
            sines = sines * gain(2 * np.pi * np.array(list(self.sines))[:, None])
            means = means * gain(np.zeros(1))
        peak = expected_peak(variance, second, self.duration) + sines.sum(axis=0)
        return np.array([means, np.sqrt(variance + (sines**2).sum(axis=0) / 2), means - peak, means + peak])
