"""Flutter derivatives, admittances and the functions fitted to them."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

from windsim.aero.admittance import Admittance, davenport, sears
from windsim.aero.derivatives import NAMES, FlatPlate, Tabulated
from windsim.aero.rational import fit_derivatives, fit_error

VELOCITIES = np.array([2.0, 4.0, 7.0, 12.0, 20.0, 35.0])


def theodorsen(k):
    return special.hankel2(1, k) / (special.hankel2(1, k) + 1j * special.hankel2(0, k))


def test_the_flat_plate_in_scanlans_form():
    K = 2 * np.pi / VELOCITIES
    F, G = theodorsen(K / 2).real, theodorsen(K / 2).imag
    columns = {
        "H1": -2 * np.pi * F / K,
        "H2": np.pi / (2 * K) * (1 + F + 4 * G / K),
        "H3": 2 * np.pi / K**2 * (F - K * G / 4),
        "H4": np.pi / 2 * (1 + 4 * G / K),
        "A1": -np.pi * F / (2 * K),
        "A2": -np.pi / (8 * K) * (1 - F - 4 * G / K),
        "A3": np.pi / (2 * K**2) * (F - K * G / 4),
        "A4": np.pi * G / (2 * K),
    }
    table = Tabulated(VELOCITIES, columns, polimi=False)
    np.testing.assert_allclose(FlatPlate().at(K), table.at(K), atol=1e-12)
    assert (table.given == FlatPlate().given).all()


def test_the_two_conventions_agree_at_the_rows_and_beyond_them():
    polimi = dict(zip(NAMES, np.random.default_rng(1).standard_normal((18, 6)), strict=True))
    v = VELOCITIES / (2 * np.pi)
    factors = {"1": -v, "2": -v, "3": v**2, "4": np.pi / 2, "5": -v, "6": np.pi / 2}
    swapped = {"P1": "P5", "P5": "P1", "P4": "P6", "P6": "P4"}
    scanlan = {name: polimi[swapped.get(name, name)] * factors[name[1]] for name in NAMES}
    K = 2 * np.pi / np.array([0.3, *VELOCITIES, 500.0])
    np.testing.assert_allclose(
        Tabulated(VELOCITIES, scanlan, False).at(K), Tabulated(VELOCITIES, polimi, True).at(K)
    )


def test_the_flat_plate_is_fitted_at_every_reduced_frequency():
    fit, K = fit_derivatives(FlatPlate()), np.geomspace(0.03, 1000, 50)
    assert fit_error(FlatPlate(), fit) < 1e-3
    for axis in (1, 2):
        np.testing.assert_allclose(
            fit.at(K)[:, axis, axis].imag, FlatPlate().at(K)[:, axis, axis].imag, rtol=0.02
        )


@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), scatter=st.floats(0, 3))
def test_a_fit_keeps_the_sign_of_the_damping_however_far_from_causal_the_table_is(seed, scatter):
    random = np.random.default_rng(seed)
    columns = dict(zip(NAMES, scatter * random.standard_normal((18, 6)), strict=True))
    columns |= {name: random.uniform(0.2, 2, 6) for name in ("P5", "H1", "A2")}
    table = Tabulated(VELOCITIES, columns, polimi=True)
    fit = fit_derivatives(table)
    assert (fit.at(np.geomspace(0.01, 1e5, 300)).imag.diagonal(axis1=1, axis2=2) < 0).all()
    assert (fit.mass >= 0).all()
    np.testing.assert_allclose(
        fit.stiffness[:, 2], [columns[name][-1] for name in ("P3", "H3", "A3")], atol=1e-9
    )


def test_searss_function():
    k = np.geomspace(1e-3, 30, 20)
    expected = (special.j0(k) - 1j * special.j1(k)) * theodorsen(k) + 1j * special.j1(k)
    np.testing.assert_allclose(sears(k / np.pi), np.abs(expected) ** 2)


def test_davenports_form_is_the_mean_of_an_exponential_coherence():
    places = (np.arange(1000) + 0.5) / 1000
    for reduced in (0.0, 0.05, 1.0):
        mean = np.exp(-7 * reduced * np.abs(places[:, None] - places)).mean()
        assert davenport(np.array([reduced])) == pytest.approx(mean, rel=1e-4)


@pytest.mark.parametrize("squared", [sears, davenport, lambda reduced: davenport(reduced) ** 2])
def test_admittance_filters(squared):
    fitted, reduced = Admittance.fitted(squared), np.geomspace(2e-4, 5, 77)
    np.testing.assert_allclose(np.abs(fitted.at(reduced, True)) ** 2, squared(reduced), rtol=0.02)
    assert fitted.error < 0.01
