"""Every integrator against the same closed forms."""

import numpy as np
import pytest

from tests.cases import Csv, at, deck, gusty, linear_table, peak, warnings_about
from tests.frames import ALL, beam, simple_span

METHODS = ["modal", "newmark", "hht"]
DAMPING = {"ratio": 0.01, "rayleigh_modes": [1, 1]}


def oscillator():
    """One free unknown, along the member: k = EA/L and m = mass·L/3."""
    return beam(1, 3.0, {1: ALL, 2: "y z rx ry rz"}, E=3 * 1000 * (4 * np.pi) ** 2, A=1.0, mass=1000.0)


@pytest.mark.parametrize("method", METHODS)
def test_step_load(simulate, method):
    load = {"node": 2, "direction": "x", "history": Csv(time=[0, 9], force=[500, 500])}
    result = simulate(
        oscillator(), damping=DAMPING, loads=[load], solver={"method": method, "time_step": 0.001}
    )
    omega, t = 4 * np.pi, result["time"].values
    damped = omega * np.sqrt(1 - 1e-4)
    exact = 1 - np.exp(-0.01 * omega * t) * (np.cos(damped * t) + 0.01 * omega / damped * np.sin(damped * t))
    ours = at(result, "displacement", 2, "x") * 1000 * omega**2 / 500
    # Newmark's phase lags by ωt·(ωh)²/12 = 1.7e-4, and HHT's by at most half as much again.
    np.testing.assert_allclose(ours, exact, atol=1e-10 if method == "modal" else 2.6e-4)
    assert at(result, "acceleration", 2, "x")[0] == pytest.approx(500 / 1000, rel=1e-9)


@pytest.mark.parametrize(("step", "published"), [(0.05, 0.206), (0.025, 0.544), (0.01, 0.695)])
def test_newmark_loses_resonance_as_its_theory_says_and_warns(simulate, step, published):
    """280 N at 2 Hz on a modal mass of 20 t at 1 % gives 0.700 m/s²; here m is 1 t and the force 14 N."""
    times = step * np.arange(round(120 / step) + 1)
    load = {"node": 2, "direction": "x", "history": Csv(time=times, force=14 * np.sin(4 * np.pi * times))}
    solver = {"method": "newmark", "time_step": step, "duration": 120.0, "discard": 80.0}
    result = simulate(oscillator(), damping=DAMPING, loads=[load], solver=solver)
    assert np.sqrt(2) * at(result, "acceleration_std", 2, "x") == pytest.approx(published, abs=1e-3)
    assert bool(warnings_about(result, "is too coarse")) == (published < 0.69)


def test_static_correction_gives_the_whole_deflection_and_moment_from_one_mode(simulate):
    load = {"node": 11, "direction": "z", "history": Csv(time=[0, 5, 60], force=[0, -1e4, -1e4])}
    result = simulate(
        simple_span(),
        damping={"ratio": 0.5},
        loads=[load],
        solver={"modes": 1, "duration": 12.0, "discard": 10.0},
        output={"elements": [10], "groups": ["deck"]},
    )
    assert at(result, "displacement_mean", 11, "z") == pytest.approx(-1e4 * 40**3 / (48 * 4.1501e9), rel=1e-8)
    moment, dead = 1e4 * 40 / 4, 1000 * 9.80665 * 40**2 / 8
    assert abs(result["section_moment_mean"].sel(element=10, end=2, axis="y")) == pytest.approx(
        moment, rel=1e-8
    )
    np.testing.assert_allclose(
        result["stress_mean"].sel(element=10, end=2), np.array([-1, 1]) * moment / 0.04
    )
    group = result.sel(group="deck")
    assert group["group_stress_max"] == pytest.approx(moment / 0.04)
    assert group["group_dead_load_stress_min"] == pytest.approx(-dead / 0.04)
    assert group["group_total_stress_max"] == pytest.approx((moment + dead) / 0.04)
    assert group["group_section_force_max"].sel(axis="z") == pytest.approx(5e3)
    sag = -5 * 1000 * 9.80665 * 40**4 / (384 * 4.1501e9)
    assert at(result, "dead_load_displacement", 11, "z") == pytest.approx(sag)
    assert group["group_dead_load_displacement_min"].sel(axis="z") == pytest.approx(sag)


@pytest.mark.parametrize("method", METHODS)
def test_a_pulse_shorter_than_the_step_keeps_its_impulse(simulate, method):
    pulse = Csv(time=[0.102, 0.105, 0.108], force=[0, 1e5, 0])
    loads = [{"node": 2, "direction": "x", "history": pulse}]
    result = simulate(oscillator(), damping={"ratio": 0.0}, loads=loads, solver={"method": method})
    assert peak(result, "velocity", 2, "x") == pytest.approx(300 / 1000, rel=2e-3)


@pytest.mark.parametrize("method", METHODS)
def test_forces_that_depend_on_motion_are_of_second_order(simulate, method):
    times = np.linspace(0, 4, 8001)
    keys = {
        "wind": {"speed": 30.0},
        "aerodynamics": [deck(linear_table(Cx=(1, 0), Cy=(0.2, 5), Cm=(0.05, 1)))],
        "damping": {"ratio": 0.02, "rayleigh_modes": [1, 2]},
        "loads": [
            {"node": 3, "direction": "z", "history": Csv(time=times, force=1e4 * np.sin(3 * times) ** 3)}
        ],
    }
    frame, solver = simple_span(4, mass=200.0, Iy=1e-3), {"method": method, "duration": 4.0, "substeps": 1}
    runs = [
        at(
            simulate(
                frame, solver=solver | {"time_step": step}, output={"interval": 0.04, "filter": False}, **keys
            ),
            "displacement",
            3,
            "z",
        )
        for step in (0.002, 0.001, 0.0005)
    ]
    changes = np.abs(np.diff(runs, axis=0)).max(axis=1)
    assert np.log2(changes[0] / changes[1]) == pytest.approx(2, abs=0.15)


def test_loads_add(simulate):
    parts = {
        "aerodynamics": [deck(linear_table(Cx=(1, 0), Cy=(0.2, 4)), relative_motion=False)],
        "vortex": [
            {
                "model": "harmonic",
                "group": "deck",
                "diameter": 2,
                "strouhal": 0.2,
                "lift_coefficient": 0.3,
                "mode": 1,
            }
        ],
        "pedestrians": [{"model": "jrc", "group": "deck", "width": 3, "traffic_class": "TC1", "mode": 1}],
        "loads": [{"node": 6, "direction": "y", "history": Csv(time=[0, 1, 2], force=[0, 4e3, 0])}],
    }
    common = {"wind": gusty(), "solver": {"duration": 4.0, "substeps": 1}}
    alone = [simulate(simple_span(), **common, **{key: part})["displacement"] for key, part in parts.items()]
    assert all(float(abs(part).max()) > 1e-4 for part in alone)
    np.testing.assert_allclose(
        simulate(simple_span(), **common, **parts)["displacement"], sum(alone), atol=1e-14
    )


@pytest.mark.parametrize("method", ["modal", "newmark"])
@pytest.mark.parametrize(("start", "length"), [(0.0, 0.1), (0.5, 0.1), (0.5, 0.01), (0.5, 0.3)])
def test_a_rectangular_pulse_has_its_impulse(simulate, method, start, length):
    """It leaves an undamped mode swinging by 2·sin(ω·length/2) times its static deflection."""
    load = {"node": 11, "direction": "z", "history": Csv(time=[start, start + length], force=[1e4, 1e4])}
    solver = {"method": method, "duration": 3.0}
    result = simulate(simple_span(), damping={"ratio": 0.0}, loads=[load], solver=solver)
    omega, late = 2 * np.pi * float(result["frequency"][0]), result.sel(time=slice(1.005, None))
    swing = 2 * abs(np.mean(at(late, "displacement", 11, "z") * np.exp(1j * omega * late["time"].values)))
    static = 1e4 / (float(result["modal_mass"][0]) * omega**2)
    assert swing == pytest.approx(2 * static * np.sin(omega * length / 2), rel=0.01)
