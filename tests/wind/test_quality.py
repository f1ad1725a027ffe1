"""The streamed assessment against SciPy and closed forms."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from tests.wind.helpers import LIMIT, METHODS, density, field, line, wind
from windsim.signals.welch import Welch
from windsim.wind.history import SpeedHistory
from windsim.wind.model import Wind
from windsim.wind.quality import Assessor
from windsim.wind.recorded import recorded_field


def assess(made, pairs=None):
    assessor = Assessor(made, pairs)
    for block in made.blocks():
        assessor.add(block)
    return assessor.result()


def test_welch_against_scipy():
    samples = np.random.default_rng(1).normal(size=(1000, 2, 3))
    welch = Welch(np.array([[0, 0], [0, 1]]), 128, 0.1, 5.0)
    for block in np.array_split(samples, 13):
        welch.add(block, np.ones(len(block)))
    f, cross = signal.csd(samples[:, :1].T, samples.T, 10, nperseg=128, detrend=False)
    assert_allclose(welch.frequencies, f[2:63])
    assert_allclose(welch.densities, welch.in_bands(cross.real.transpose(1, 0, 2)[:, :, 2:63]))


def test_the_stated_error_is_the_scatter_of_white_noise():
    trials = 1500
    welch = Welch(np.column_stack([np.arange(trials // 3)] * 2), 64, 1.0, 0.5)
    welch.add(np.random.default_rng(2).normal(size=(1024, trials // 3, 3)), np.ones(1024))
    scatter = (welch.densities / 2).reshape(trials, -1).std(axis=0)
    assert_allclose(scatter, welch.relative_errors, rtol=LIMIT / np.sqrt(2 * trials))


@pytest.mark.parametrize("method", METHODS)
def test_the_report_of_a_field(method):
    order = 60 if method == "ar" else None
    made = field(
        wind(method=method, order=order, intensity=[0.2, 0, 0.1], max_frequency=1.0),
        line(0, 4, 8),
        steps=28800,
    )
    quality, samples = assess(made), made.sample(0, 28801)
    assert_allclose(quality.target_sigmas, [[4, 0, 2]] * 3)
    assert_allclose(quality.realised_sigmas, samples.std(axis=0))
    assert_allclose(quality.realised_means, samples.mean(axis=0), atol=1e-12)
    assert_allclose(quality.uw_correlations[1], np.corrcoef(samples[:, 1, 0], samples[:, 1, 2])[0, 1])
    assert (quality.misfit is None) == (method == "waws")
    assert quality.pairs.tolist() == [[1, 0]]
    f = quality.frequencies
    # A band is a third of its frequency wide, so its mean is within 2 % of its centre's value.
    assert_allclose(quality.target_spectra[0, 0], density("von_karman", f, 0), rtol=0.02)
    assert_allclose(quality.target_coherences[0, 2], np.exp(-f * 6.5 * 4 / 20), atol=0.01)
    limit = LIMIT * quality.relative_errors
    assert (np.abs(quality.spectra[:, ::2] / quality.target_spectra[:, ::2] - 1) < limit).all()
    assert (np.abs(quality.coherences - quality.target_coherences)[:, ::2] < limit / 2**0.5).all()
    assert np.isnan(quality.coherences[:, 1]).all()


def test_blocks_do_not_matter_and_the_lag_is_in_the_target():
    made = field(wind(travel_lag=True), [[0, 0, 10], [0, 10, 10]], steps=14400)
    assessor = Assessor(made, [(0, 1)])
    for block in np.array_split(made.sample(0, 14401), 37):
        assessor.add(block)
    quality = assessor.result()
    assert_allclose(quality.spectra, assess(made, [(0, 1)]).spectra)
    assert quality.target_coherences[0, 2].min() < -0.7
    assert (np.abs(quality.coherences - quality.target_coherences) < LIMIT * quality.relative_errors).all()


def test_a_storm_is_judged_at_its_largest_speed():
    made = field(wind(mean={"history": SpeedHistory([0, 1800, 3600], [0, 20, 5])}), line(0), steps=14400)
    quality = assess(made)
    assert (np.abs(quality.spectra / quality.target_spectra - 1) < LIMIT * quality.relative_errors).all()
    powers = density("von_karman", np.arange(1, 7200) / 3600, 2)
    error = np.sqrt(2) * np.linalg.norm(powers) / powers.sum() / 2  # the storm's weights halve the record
    assert_allclose(quality.realised_sigmas[0, 2], quality.resolved_sigmas[0, 2], rtol=LIMIT * error)


def test_fields_without_a_target():
    steady = assess(field(Wind(speed=20), line(0, 5)))
    assert not steady.realised_sigmas.any()
    assert steady.spectra.size == 0
    records = 5 + np.random.default_rng(3).normal(size=(500, 1, 3))
    given = assess(recorded_field(records, line(0), record_step=1, time_step=1, steps=499))
    assert_allclose(given.realised_sigmas, records.std(axis=0), rtol=1e-6)
    assert np.isnan([given.target_sigmas, given.resolved_sigmas]).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_very_short_field(method):
    assert np.isfinite(assess(field(wind(method=method), line(0, 5), steps=4)).realised_sigmas).all()
