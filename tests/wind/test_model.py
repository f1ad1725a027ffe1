"""The statistical model against closed forms, and what it refuses."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from tests.wind.helpers import REDUCED, density, field, line, turbulence, wind
from windsim.errors import InputError, WindsimWarning
from windsim.wind import profiles, spectra
from windsim.wind.history import SpeedHistory
from windsim.wind.model import Wind
from windsim.wind.pointwise import PointValues


def mast(*heights):
    return np.array([[0.0, 0.0, z] for z in heights])


def test_default_wind_crosses_a_bridge_along_x():
    assert_allclose(Wind(speed=1).axes, [[0, 1, 0], [-1, 0, 0], [0, 0, 1]])


def test_inclined_axes_are_right_handed_and_rise():
    axes = Wind(speed=1, direction=0.7, inclination=0.2).axes
    assert_allclose(axes @ axes.T, np.eye(3), atol=1e-15)
    assert_allclose(np.cross(axes[0], axes[1]), axes[2], atol=1e-15)
    assert_allclose([axes[0, 2], axes[1, 2], axes[0, 1] / axes[0, 0]], [np.sin(0.2), 0, np.tan(0.7)])


@pytest.mark.parametrize(
    ("profile", "ratios"),
    [
        (profiles.Uniform(), [1, 1, 1]),
        (profiles.Power(0.5), [0.1**0.5, 1, 10**0.5]),
        (profiles.Power(0.5, minimum_height=2.5), [0.5, 1, 10**0.5]),
        (profiles.Logarithmic(0.1), [0.5, 1, 1.5]),
        (profiles.Table([0, 10, 110], [0, 5, 10]), [0.1, 1, 1.9]),
    ],
)
def test_profiles(profile, ratios):
    model = Wind(speed=20, ground_level=-5, profile=profile)
    assert_allclose(model.mean_speeds(mast(-4, 5, 95)), 20 * np.array(ratios))


def test_terrain_sets_speed_intensity_and_scale():
    model = wind(
        25, mean={"profile": profiles.Terrain("III")}, spectrum="en1991", intensity=None, length_scale=None
    )
    target = model.target(mast(10, 5, 0))
    assert_allclose(target.speeds[0], 18.882, atol=5e-4)
    assert_allclose(target.sigmas[0] / target.speeds[0], 0.2852 * np.array([1, 0.75, 0.5]), atol=5e-5)
    assert_allclose(target.length_scales[0, 0], 48.28, atol=5e-3)
    assert target.speeds[1] == target.speeds[2]


@pytest.mark.parametrize(
    ("profile", "height", "message"),
    [
        (profiles.Power(0.2), 0, "0 m above the ground.*ground_level"),
        (profiles.Power(0.2), -2, "-2 m above the ground.*minimum_height"),
        (profiles.Logarithmic(0.3), 0.2, "at or below 0.3 m"),
        (profiles.Table([5, 50], [1, 2]), 51, "51 m.*from 5 to 50 m"),
        (profiles.Table([5, 50], [1, 2]), 4, "4 m.*from 5 to 50 m"),
        (profiles.Table([20, 50], [1, 2]), 30, "reference_height is 10 m"),
        (profiles.Terrain("II"), 201, "0 to 200 m"),
    ],
)
def test_no_profile_is_extrapolated(profile, height, message):
    with pytest.raises(InputError, match=message):
        Wind(speed=20, profile=profile).mean_speeds(mast(height))


@pytest.mark.parametrize("name", REDUCED)
def test_spectra_have_their_formula_and_their_area(name):
    scale = 1200.0 if name == "davenport" else None
    model = wind(spectrum=name, **({"length_scale": None} if scale else {}))
    f = np.geomspace(1e-9, 1e7, 2000)
    values = model.spectra(line(0), f)[0]
    assert_allclose(values, [density(name, f, c, scale=scale) for c in range(3)], rtol=1e-12)
    # The published constants of von Kármán's spectrum are rounded to three figures.
    assert_allclose(np.trapezoid(values * f, np.log(f)), [16, 9, 4], rtol=1e-3)


def test_a_spectrum_uses_the_local_speed_but_davenport_that_at_10_m():
    sheared, f = {"profile": profiles.Power(0.5)}, np.array([0.1, 1.0])
    assert_allclose(wind(mean=sheared).spectra(mast(40), f)[0, 0], density("von_karman", f, 0, speed=40))
    model = wind(mean=sheared, spectrum="davenport", length_scale=None)
    assert_allclose(model.spectra(mast(40), f)[0, 0], density("davenport", f, 0, scale=1200))


def test_n400_scales_follow_height():
    scales = wind(spectrum="n400", length_scale=None).target(mast(50)).length_scales[0]
    assert_allclose(scales, 100 * 5**0.3 / np.array([1, 4, 12]))


def test_a_table_is_joined_by_power_laws_and_sets_sigma():
    table = spectra.Table([0, 0.01, 10], [[1e4, 0, 0], [1e4, 0, 0], [0.01, 0, 0]])
    model = wind(spectrum=table, intensity=None, length_scale=None)
    assert_allclose(model.spectra(line(0), [0.005, 0.1, 2])[0, 0], [1e4, 100, 0.25])
    assert_allclose(model.sigmas(line(0))[0], [np.sqrt(100 + 100 - 0.1), 0, 0], rtol=1e-9)


@pytest.mark.parametrize("method", ["waws", "arma"])
@pytest.mark.parametrize("frequencies", [[0, 1], [0.01, 5]])
def test_a_table_that_misses_the_band_is_refused_before_the_run(method, frequencies):
    table = spectra.Table(frequencies, np.ones((2, 3)))
    with pytest.raises(InputError, match="table runs from"):
        field(wind(method=method, spectrum=table, intensity=None, length_scale=None), line(0))


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda f, c, at: -f, "not negative"),
        (lambda f, c, at: f * np.nan, "finite"),
        (lambda f, c, at: 1, "shape"),
    ],
)
def test_a_bad_function_is_refused(function, message):
    with pytest.raises(InputError, match=message):
        field(wind(spectrum=function), line(0))


def test_exponential_coherence():
    model = wind(mean={"direction": 0.0, "profile": profiles.Power(0.5)})
    expected = np.exp(-0.1 * np.sqrt((0.5 * 7) ** 2 + (6.5 * 4) ** 2 + (3 * 30) ** 2) / 30)
    assert_allclose(model.coherence([[0, 0, 10], [7, 4, 40]], 2, 0.1), [[1, expected], [expected, 1]])


@pytest.mark.parametrize(("given", "scale"), [(None, 340.2), (100.0, 100.0)])
def test_iec_coherence(given, scale):
    model = wind(coherence="iec", decay=None, coherence_scale=given)
    expected = np.exp(-12 * np.hypot(0.05 * 5 / 20, 0.12 * 5 / scale))
    assert_allclose(model.coherence([[0, 0, 10], [3, 0, 14]], "u", 0.05)[0, 1], expected)


def test_uw_level_gives_the_correlation():
    def overlap(f):
        return np.sqrt(density("kaimal", f, 0) * density("kaimal", f, 2) / (1 + 0.4 * (5 * f) ** 2))

    level = wind(spectrum="kaimal", uw_correlation=-0.3).target(line(0)).uw_levels()[0]
    assert_allclose(level * quad(overlap, 0, np.inf)[0], -0.3 * 4 * 2, rtol=1e-4)


def test_steady_wind():
    made = field(Wind(speed=20, profile=profiles.Power(0.5)), mast(10, 40))
    assert_allclose(made.sample(5, 2, 3), [[[20, 0, 0], [40, 0, 0]]] * 2)
    assert made.max_frequency == made.memory == 0
    assert not Wind(speed=20).spectra(line(0), [1.0]).any()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"method": "wavs"}, "Did you mean 'waws'"),
        ({"spectrum": "karman"}, "Did you mean 'von_karman'"),
        ({"intensity": [20, 15, 10]}, "not a percentage"),
        ({"intensity": [0.2, 0.1]}, "must be 3 numbers"),
        ({"length_scale": [100, np.nan, 1]}, "finite"),
        ({"decay": None}, "needs decay"),
        ({"coherence": "iec"}, "takes no decay"),
        ({"coherence_scale": 100.0}, "belongs to IEC"),
        ({"spectrum": "davenport"}, "takes no length_scale"),
        ({"spectrum": spectra.Table([0, 1], np.ones((2, 3)))}, "sets σ itself"),
        ({"order": 4}, "cannot honour order"),
        ({"method": "ar", "order": 0}, "whole number"),
        ({"method": "ar", "travel_lag": True}, "cannot honour travel_lag"),
        ({"method": "arma", "line_spacing": 0.02}, "cannot honour line_spacing"),
        ({"method": "arma", "coherence_tolerance": 1e-4}, "cannot honour coherence_tolerance"),
        ({"rescale": True}, "not known"),
    ],
)
def test_bad_turbulence_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        turbulence(**changes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"max_frequency": 3.0}, "3 Hz, above the Nyquist.* 2 Hz"),
        ({"max_frequency": 1e-3}, "No spectral line"),
        ({"intensity": None}, "needs intensity"),
        ({"length_scale": None}, "needs length_scale"),
        ({"length_scale": [100, 0, 10]}, "zero for v"),
        ({"uw_correlation": -0.9}, "overlap too little"),
        ({"uw_correlation": -0.3, "intensity": [0.2, 0.1, 0]}, "both u and w"),
        ({"uw_correlation": -0.3, "intensity": [0, 0.1, 0]}, "both u and w"),
        ({"mean": {"history": SpeedHistory([0, 500], [10, 20])}}, "0 to 500 s.*0 to 600 s"),
        ({"mean": {"history": SpeedHistory([0, 600], [10, 30])}}, "history's largest"),
        ({"mean": {"point_values": PointValues(line(1), [20])}}, r"no point .* \(0, 0, 10\)"),
        ({"mean": {"point_values": PointValues(line(0), [0])}}, "mean speed above zero"),
        ({"mean": {"point_values": PointValues(line(0), sigmas=[[1, 1, 1]])}}, "Leave one out"),
        ({"mean": {"profile": profiles.Terrain("I"), "reference_height": 50}}, "basic speed"),
    ],
)
def test_a_wind_that_cannot_be_made_is_refused_before_the_run(changes, message):
    with pytest.raises(InputError, match=message):
        field(wind(**changes), line(0))


def test_one_place_cannot_have_two_speeds():
    with pytest.raises(InputError, match="given twice"):
        PointValues(line(0, 0), [10, 20])


def test_davenport_warns_outside_u():
    with pytest.warns(WindsimWarning, match="u alone"):
        field(wind(spectrum="davenport", length_scale=None), line(0))
