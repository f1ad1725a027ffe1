"""What is particular to the fitted recursions."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import solve_discrete_lyapunov
from scipy.signal import welch

from tests.wind.helpers import LIMIT, density, field, line, wind
from windsim.errors import InputError, RunError, WindsimWarning, collect_warnings
from windsim.wind import filters, fit, profiles, spectra

fitted_methods = pytest.mark.parametrize("method", ["ar", "arma"])


def state_space(model):
    """s(t + 1) = F·s + G·e."""
    bank, feed = filters.transition(model.poles)
    unit = np.eye(len(model.noise))
    feed = np.kron(feed[:, None], unit)
    return np.kron(bank, unit) + feed @ model.weights, feed @ model.noise


def test_a_known_process_is_recovered():
    first, second = np.array([[0.5, 0.2], [0.2, 0.3]]), np.diag([-0.2, -0.2])
    nodes, widths = (np.arange(100) + 0.5) / 200, np.full(100, 1 / 200)

    def powers(k):
        delay = np.exp(-2j * np.pi * nodes[k])
        response = np.linalg.inv(np.eye(2) - first * delay - second * delay**2)
        return 2 * widths[k] * (response @ response.conj().T).real

    model = fit.fit(np.zeros(3), nodes, powers, 2, np.random.default_rng(0))
    assert_allclose(model.weights, np.hstack([first, second, np.zeros((2, 2))]), atol=1e-12)
    assert_allclose(model.noise, np.eye(2), atol=1e-12)


@pytest.mark.parametrize("corner", [1e-5, 1e-3, 0.1])
def test_the_quadrature_resolves_any_corner_frequency(corner):
    nodes, widths = filters.quadrature(1e-5, 0.2, 30)
    assert_allclose(widths @ (corner / (corner**2 + nodes**2)), np.arctan(0.5 / corner), rtol=1e-4)


@fitted_methods
def test_the_model_is_stable_and_has_the_target_covariance(method):
    fitted = field(wind(method=method, order=14), line(0, 4)).source.fits[0]
    model = fitted.recursion
    step, noise = state_space(model)
    assert np.abs(np.linalg.eigvals(step)).max() < 1
    states = solve_discrete_lyapunov(step, noise @ noise.T)
    covariance = (model.weights @ states @ model.weights.T + model.noise @ model.noise.T) * fitted.scales[
        0
    ] ** 2
    f = (np.arange(200000) + 0.5) * 1e-5
    expected = [density("von_karman", f, 0) @ np.exp(-f * 10 * gap / 20) * 1e-5 for gap in (0, 4)]
    assert_allclose(covariance[0], expected, rtol=1e-4)


def test_an_unstable_model_is_refused():
    root = np.linalg.cholesky([[1, 0.9], [0.9, 1]])
    model = fit.Recursion(np.zeros(1), np.array([[0.9]]), root[1:, 1:], np.zeros((1, 1)))
    fit.check_stability(model, root)
    with pytest.raises(RunError, match="not stable"):
        fit.check_stability(replace(model, weights=np.array([[1.001]])), root)


@fitted_methods
def test_stationary_from_time_zero(method):
    """Points far apart are independent trials; a start from rest would leave almost no variance."""
    model = wind(method=method, order=6, intensity=[0.2, 0, 0])
    points = line(*1e8 * np.arange(40))
    starts = np.array([field(model, points, 0.002, seed=seed).sample(0, 1)[0, :, 0] for seed in range(10)])
    assert_allclose(np.mean((starts - 20) ** 2), 16, rtol=LIMIT * np.sqrt(2 / starts.size))


def test_the_misfit_is_that_of_the_model_and_a_poor_one_warns():
    made = field(wind(method="ar", order=1, intensity=[0.2, 0, 0]), line(0))
    with pytest.warns(WindsimWarning, match=r"misses the target for u between .* \d+ % in spectrum"):
        misfit = made.misfit
    f = (np.arange(200000) + 0.5) * 1e-5
    variance, lagged = (density("von_karman", f, 0) @ np.cos(2 * np.pi * f * lag) * 1e-5 for lag in (0, 0.25))
    a, at = lagged / variance, misfit.frequencies
    spectrum = 0.5 * variance * (1 - a**2) / (1 + a**2 - 2 * a * np.cos(2 * np.pi * at * 0.25))
    assert_allclose(misfit.spectrum[0], np.abs(spectrum / density("von_karman", at, 0) - 1), atol=2e-3)
    assert list(misfit.orders) == [1, 0, 0]


def test_too_many_points_are_refused_before_the_run():
    with pytest.raises(InputError, match=r"not 1000\. Use 'waws'"):
        field(wind(method="arma"), line(*range(1000)))


@fitted_methods
def test_a_peak_that_the_fit_cannot_see_is_refused(method):
    table = spectra.Table([0.999, 1.0, 1.001], [[0, 0, 0], [1000, 0, 0], [0, 0, 0]])
    with pytest.raises(InputError, match="too sharp"):
        field(wind(method=method, spectrum=table, intensity=None, length_scale=None), line(0))


@fitted_methods
def test_fully_coherent_points_with_different_spectra(method):
    mean, points = {"profile": profiles.Power(0.3)}, [[0, 0, 5 * n] for n in range(1, 5)]
    made = field(wind(mean=mean, method=method, decay=np.zeros((3, 3)), intensity=[0.2, 0, 0]), points, 0.01)
    assert np.isfinite(made.sample(0, 100)).all()
    assert made.misfit.coherence[:, made.misfit.frequencies > 1].max() < 0.01


def arch_misfit(**changes):
    s = np.linspace(-1, 1, 27)
    decks = [np.column_stack([70 * s, side * (7 - 4 * s**2), 8 + 0 * s]) for side in (-1, 1)]
    points = np.vstack([*decks, np.column_stack([70 * s, 0 * s, 21 - 15 * s**2])])
    return field(wind(22, mean={"profile": profiles.Power(0.19)}, **changes), points, 0.01, 8192).misfit


@pytest.mark.parametrize("max_frequency", [2.0, None])
@pytest.mark.verify
def test_arma_fits_an_arch_bridge(max_frequency):
    with collect_warnings() as raised:
        misfit = arch_misfit(method="arma", max_frequency=max_frequency)
    assert misfit.spectrum.max() < 0.05
    assert misfit.coherence.max() < 0.02
    assert not raised


@pytest.mark.verify
def test_ar_fits_an_arch_bridge_at_its_modes():
    misfit = arch_misfit(method="ar", max_frequency=2.0)
    assert misfit.spectrum[:, misfit.frequencies > 0.3].max() < 0.05
    assert misfit.coherence[:, misfit.frequencies > 0.3].max() < 0.02


@fitted_methods
def test_the_band_ends_at_its_top(method):
    """A mode a tenth above the band is not driven, as with WAWS and in `spectral`."""
    made = field(wind(method=method, max_frequency=1.0, intensity=[0.2, 0, 0]), line(0), 0.1, 40_000)
    f, estimate = welch(made.sample(0, 40_000)[:, 0, 0], 10.0, nperseg=1000)
    shares = estimate[1:] / density("von_karman", f[1:], 0)
    assert shares[(f[1:] > 0.8) & (f[1:] <= 1.0)].mean() == pytest.approx(1.0, abs=0.15)
    assert shares[f[1:] > 1.09].max() < 1e-3


def test_small_errors_in_coherence_that_add_up_warn():
    model = wind(method="ar", order=30, intensity=[0.2, 0, 0])
    made = field(model, line(*5.0 * np.arange(30)), 0.02, 250)
    with pytest.warns(WindsimWarning, match="in the spectrum of a force on all the points"):
        misfit = made.misfit
    assert misfit.spectrum.max() < 0.1
    assert misfit.coherence.max() < 0.05
    worst, gaps = misfit.summed[0].argmax(), 5.0 * np.abs(np.subtract.outer(np.arange(30), np.arange(30)))
    cross = made.source.fits[0].recursion.cross_spectrum(0.02 * misfit.frequencies[worst])
    sizes, target = np.sqrt(cross.diagonal()), np.exp(-misfit.frequencies[worst] * 10 * gaps / 20)
    assert_allclose(misfit.summed[0, worst], abs((cross / np.outer(sizes, sizes)).sum() / target.sum() - 1))
