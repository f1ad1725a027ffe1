import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsim.signals.decimation import REACH, Decimator, _kernel


def thinned(values, every, block):
    decimator = Decimator(every, len(values) - 1)
    return np.concatenate(
        [decimator.add(first, values[first : first + block]) for first in range(0, len(values), block)]
    )


@given(every=st.sampled_from([2, 3, 10, 300]), steps=st.integers(1, 1500), block=st.integers(20, 2000))
def test_against_a_convolution_of_the_reflected_record(every, steps, block):
    values = np.random.default_rng(steps).normal(5.0, 1.0, (steps + 1, 2))
    padded = np.pad(values, ((REACH * every,) * 2, (0, 0)), "reflect", reflect_type="odd")
    kernel = _kernel(every)[1:-1]
    expected = [kernel @ padded[start : start + len(kernel)] for start in range(0, steps + 1, every)]
    np.testing.assert_allclose(thinned(values, every, block), expected, rtol=1e-8, atol=1e-8)


@pytest.mark.parametrize(("share", "gain"), [(0.1, 1), (0.5, 1), (0.8, 1), (1.0, 0), (1.3, 0), (7.9, 0)])
def test_gain_at_a_share_of_the_stored_nyquist_frequency(share, gain):
    wave = np.cos(np.pi * share * np.arange(3001) / 10)[:, None]
    np.testing.assert_allclose(
        thinned(wave, 10, 700)[REACH:-REACH], gain * wave[::10][REACH:-REACH], atol=1e-4
    )
