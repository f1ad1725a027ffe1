"""The windowed sincs against exact waves."""

from fractions import Fraction

import numpy as np
import pytest

from windsim.signals.interpolation import FULL_BAND, HALF_BAND, Sinc


@pytest.mark.parametrize(
    ("sinc", "top", "error"),
    [(HALF_BAND, 0.5, 2e-5), (FULL_BAND, 0.84, 1e-3), (Sinc(48, 7.0, 0.9), 0.8, 1e-3)],
)
def test_waves_within_the_band_pass(sinc, top, error):
    starts, weights = sinc.stencils(np.arange(40), Fraction(3, 20))
    for frequency in np.linspace(0, top / 2, 200):
        waves = np.exp(2j * np.pi * frequency * (starts[:, None] + np.arange(sinc.taps)))
        exact = np.exp(2j * np.pi * frequency * np.arange(40) * 0.15)
        assert np.abs(np.sum(weights * waves, axis=1) - exact).max() < error
