"""Warnings of a step, a band or load points that are too coarse."""

import re

import numpy as np
import pytest

import windsim
from tests.cases import Csv, at, deck, gusty, linear_table, warnings_about
from tests.frames import simple_span

LIFT = [deck(linear_table(Cy=(0.0, 4.0)))]


def percent(message):
    return float(re.search(r"([\d.]+) %", message)[1])


def both(case, words):
    """The one warning that `check` and `run` both give."""
    [message] = warnings_about(windsim.check(case), words)
    with pytest.warns(windsim.WindsimWarning) as raised:
        assert warnings_about(windsim.run(case), words) == [message]
    assert message in [str(warning.message) for warning in raised]
    return message


def test_a_fine_case_has_no_warning(make_case):
    case = make_case(simple_span(40), wind=gusty(), aerodynamics=LIFT, solver={"duration": 60.0, "modes": 2})
    assert windsim.check(case)["warnings"] == []


def test_step(make_case):
    case = make_case(
        simple_span(40), wind=gusty(), aerodynamics=LIFT, solver={"time_step": 0.1, "duration": 60.0}
    )
    message = both(case, "The step of 0.1 s")
    assert "mode 1 (2 Hz)" in message
    # Straight lines between samples lose 12 %, and the samples can miss 19 % of what is left.
    assert percent(message) == pytest.approx(100 * (1 - np.sinc(0.2) ** 2 * np.cos(0.2 * np.pi)), abs=1.5)


def test_band(make_case):
    case = make_case(
        simple_span(40), wind=gusty(max_frequency=1.0), aerodynamics=LIFT, solver={"duration": 60.0}
    )
    message = both(case, "band ends at 1 Hz")
    assert "1 (2 Hz)" in message
    assert percent(message) > 90


def test_spacing_quotes_the_error_that_it_causes(make_case):
    keys = {"wind": gusty(max_frequency=3.0), "aerodynamics": LIFT, "solver": {"duration": 600.0, "modes": 1}}
    message = both(make_case(simple_span(8), **keys), "up to 5 m")
    x = 6.5 * 2.0 * 5.0 / 20.0
    assert percent(message) == pytest.approx(100 * (np.sqrt(x / 2 / np.tanh(x / 2)) - 1), abs=1.0)
    assert "about 1.5 m apart" in message


def test_a_travel_lag_is_no_loss_of_coherence(make_case):
    """In this skew wind the lag of neighbours is a third of a period, so their co-coherence is negative."""
    wind = gusty(max_frequency=3.0, travel_lag=True, decay={name: [6.5] * 3 for name in "uvw"})
    keys = {"wind": wind | {"direction": 45.0}, "aerodynamics": LIFT, "solver": {"modes": 1}}
    [message] = warnings_about(windsim.check(make_case(simple_span(8), **keys)), "up to 5 m")
    x = 6.5 * 2.0 * 5.0 / 20.0
    assert percent(message) == pytest.approx(100 * (np.sqrt(x / 2 / np.tanh(x / 2)) - 1), abs=1.0)


def test_a_mode_that_does_not_respond_is_not_named(make_case):
    """Drag alone does not move the vertical mode at 2 Hz when there is no w."""
    keys = {"wind": gusty(intensity=[0.1, 0, 0], max_frequency=1.0), "solver": {"duration": 60.0}}
    case = make_case(simple_span(40), aerodynamics=[deck(linear_table(Cx=(1.0, 0.0)))], **keys)
    [message] = warnings_about(windsim.check(case), "band ends")
    assert "(5.03 Hz)" in message
    assert "(2 Hz)" not in message


def test_a_load_above_the_kept_modes(make_case):
    times = np.arange(501) * 0.002
    load = {"node": 6, "direction": "z", "history": Csv(time=times, force=np.sin(16 * np.pi * times))}
    message = both(
        make_case(simple_span(), loads=[load], solver={"modes": 1, "time_step": 0.002}), "highest kept"
    )
    assert percent(message) > 95


def test_a_table_that_ends_early_is_zero_after_and_says_so(simulate):
    load = {"node": 11, "direction": "z", "history": Csv(time=[0, 1], force=[0, 1e4])}
    result = simulate(simple_span(), damping={"ratio": 0.7}, loads=[load], solver={"duration": 5.0})
    assert warnings_about(result, "ends at 1 s with 10000")
    assert abs(at(result, "displacement", 11, "z")[-1]) < 1e-12


@pytest.mark.parametrize("modes", [1, 2])
def test_a_mode_that_the_wind_drives_is_left_out(make_case, modes):
    """The first lateral mode, at 5.03 Hz, is the second."""
    entry = deck(linear_table(Cx=(1.0, 0.0)))
    keys = {"wind": gusty(), "aerodynamics": [entry], "solver": {"duration": 60.0, "modes": modes}}
    messages = warnings_about(windsim.check(make_case(simple_span(), **keys)), "kept modes end")
    assert len(messages) == (modes == 1)
    for message in messages:
        assert "near 5 Hz: the RMS horizontal acceleration may be 100 % too low" in message


def test_a_load_below_the_kept_modes_that_only_another_follows(make_case):
    times = np.arange(501) * 0.01
    load = {"node": 11, "direction": "y", "history": Csv(time=times, force=np.sin(4 * np.pi * times))}
    both(make_case(simple_span(), loads=[load], solver={"modes": 1, "duration": 5.0}), "kept modes end")


@pytest.mark.parametrize(("nodes", "force"), [([11], 1.0), ([1, 11, 21], 0.5), (list(range(1, 22, 2)), None)])
def test_wind_gathered_at_too_few_nodes(make_case, nodes, force):
    """Twice the strain energy is P²L³/(48·EI) under a force at midspan, and (qL)²L³/(120·EI) when spread."""
    entry = deck(linear_table(Cx=(1.0, 0.0)), nodes=nodes)
    figures = windsim.check(make_case(simple_span(), wind={"speed": 20.0}, aerodynamics=[entry]))
    expected = [100 * abs(force * np.sqrt(120 / 48) - 1)] if force else []
    assert [percent(each) for each in warnings_about(figures, "gathered")] == pytest.approx(expected, abs=1)


@pytest.mark.parametrize(("modes", "warns"), [(1, True), (8, False)])
def test_a_released_deflection_that_the_kept_modes_miss(make_case, modes, warns):
    """At a quarter of a span the flexibility is 3L³/(256·EI), and that of the first mode L³/(π⁴·EI)."""
    static = [{"name": "pull", "forces": [{"node": 6, "direction": "z", "force": 1e4}]}]
    case = make_case(simple_span(), static=static, initial=[{"static": "pull"}], solver={"modes": modes})
    found = [percent(each) for each in warnings_about(windsim.check(case), "strain energy")]
    assert found == pytest.approx([100 * 256 / (3 * np.pi**4)] * warns, abs=0.5)
