"""Signs, axes and sizes of the wind's forces, from the deflections that they cause."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import windsim
from tests import cases
from tests.cases import Csv, at, deck, gusty, linear_table, peak, warnings_about
from tests.frames import ALL, beam, cantilever, simple_span

Q = 0.5 * 1.25 * 20.0**2
TABLE = linear_table(Cx=(1.0, 0.5), Cy=(0.3, 2.0), Cm=(0.1, 0.8))


def resultant(simulate, entry, direction=(1, 0, 0), wind=90.0, roll=0.0):
    """Force and moment per metre on a stiff stub with equal second moments, from how its tip moves."""
    frame = beam(1, 2.0, {1: ALL}, direction, roll=roll, Iy=1.0, Iz=1.0, J=1.0, A=1.0)
    result = simulate(
        frame, wind={"speed": 20.0, "direction": wind}, aerodynamics=[entry], solver={"duration": 0.02}
    )
    tip = np.concatenate([result[name].sel(node=2).values[-1] for name in ("displacement", "rotation")])
    return frame.reduce(frame.stiffness) @ tip  # the tip takes half of the two metres


def assert_forces(ours, expected):
    np.testing.assert_allclose(ours, expected, rtol=1e-6, atol=1e-3)


@pytest.mark.parametrize(("wind", "sign"), [(90.0, 1), (270.0, -1)])
@pytest.mark.parametrize("direction", [(1, 0, 0), (-1, 0, 0)])
def test_drag_is_downwind_lift_up_and_the_moment_lifts_the_windward_edge(simulate, wind, sign, direction):
    ours = resultant(simulate, deck(TABLE), direction, wind)
    assert_forces(ours, Q * 4 * np.array([0, sign * 1.0, 0.3, -sign * 4 * 0.1, 0, 0]))


@pytest.mark.parametrize("axes", ["wind", "body"])
def test_a_section_rolled_nose_up(simulate, axes):
    """With the wind toward +y, a roll of −10° about +x lifts the windward edge."""
    angle = np.radians(10)
    Cx, Cy, Cm = 1.0 + 0.5 * angle, 0.3 + 2.0 * angle, 0.1 + 0.8 * angle
    force = (Cx + 1j * Cy) * (np.exp(-1j * angle) if axes == "body" else 1)
    ours = resultant(simulate, deck(TABLE, axes=axes), roll=-10.0)
    assert_forces(ours, Q * 4 * np.array([0, force.real, force.imag, -4 * Cm, 0, 0]))


def test_skew_wind_acts_by_its_part_in_the_sections_plane(simulate):
    assert_forces(
        resultant(simulate, deck(TABLE), wind=30.0), Q * 0.25 * 4 * np.array([0, 1.0, 0.3, -0.4, 0, 0])
    )


@pytest.mark.parametrize("direction", [(0, 0, 1), (0, 0, -1)])
def test_vertical_member(simulate, direction):
    along = np.array([np.cos(0.6), np.sin(0.6), 0])
    across = np.cross([0, 0, 1], along)
    ours = resultant(simulate, deck(TABLE), direction, np.degrees(0.6), roll=25.0)
    # The moment carries the windward edge, at −along, toward +across.
    assert_forces(ours, Q * 4 * np.concatenate([along + 0.3 * across, 0.4 * np.cross(-along, across)]))


@pytest.mark.parametrize("direction", [(1, 2, 2), (0, 3, 1), (0, 0, 1), (0, 1, 0)])
def test_circular_member_takes_the_normal_force(simulate, direction):
    tangent, wind = np.array(direction) / np.linalg.norm(direction), np.array([0.0, 20.0, 0.0])
    normal = wind - (wind @ tangent) * tangent
    ours = resultant(
        simulate, {"group": "deck", "diameter": 2.0, "drag_coefficient": 0.7}, direction, roll=33.0
    )
    assert_forces(ours, [*(0.5 * 1.25 * 2.0 * 0.7 * np.linalg.norm(normal) * normal), 0, 0, 0])


@settings(max_examples=12)
@given(
    direction=st.sampled_from([(1, 0, 0), (1, 1, 0.3), (0, 1, 0), (0, 1, 1), (0, 0, 1)]),
    roll=st.sampled_from([0.0, 12.0, 90.0, -135.0, 180.0]),
    wind=st.sampled_from([0.0, 90.0, 200.0]),
)
def test_reversing_an_element_and_negating_its_roll_changes_nothing(tmp_path_factory, direction, roll, wind):
    frame = cantilever(3, 10.0, direction=direction, roll=roll)
    mesh = replace(frame.mesh, connectivity=frame.mesh.connectivity[:, ::-1], roll=-frame.mesh.roll)
    keys = {"wind": gusty() | {"direction": wind}, "aerodynamics": [deck(TABLE)]}
    forward, backward = (
        windsim.run(cases.make_case(tmp_path_factory.mktemp("case"), each, **keys))["displacement"].values
        for each in (frame, replace(frame, mesh=mesh))
    )
    np.testing.assert_allclose(backward, forward, atol=1e-7 * np.abs(forward).max() + 1e-18)


@pytest.mark.parametrize(
    ("options", "amplified"),
    [({}, True), ({"mean_rotation": False}, False), ({"relative_motion": False}, False)],
)
def test_mean_twist(simulate, options, amplified):
    """GJ·θ″ + qB²(Cm + Cm′·θ) = 0 on a span held at both ends."""
    section = deck(linear_table(Cm=(0.1, 1.5)), **options)
    result = simulate(simple_span(80, J=2e-5), wind={"speed": 20.0}, aerodynamics=[section])
    rigidity, moment = 81e9 * 2e-5, Q * 16
    wave = np.sqrt(moment * 1.5 / rigidity)
    expected = 0.1 / 1.5 * (1 / np.cos(wave * 20) - 1) if amplified else moment * 0.1 * 40**2 / (8 * rigidity)
    assert -at(result, "rotation_mean", 41, "x") == pytest.approx(expected, rel=1e-3)
    assert at(result, "rotation_std", 41, "x") < 1e-9  # it starts in equilibrium


def test_rotation_arm_sets_the_torsional_damping(simulate):
    """Per metre, the wind adds ½ρUB³·Cm′·arm to the damping of twist, and −½ρU²B²·Cm′ to its stiffness."""
    kick = [{"node": 21, "direction": "rx", "history": Csv(time=[0, 0.25, 0.5], force=[0, 100, 0])}]
    result = simulate(
        simple_span(40, J=1e-3, torsional_inertia=12000.0),
        damping={"ratio": 0.0},
        wind={"speed": 20.0},
        aerodynamics=[deck(linear_table(Cm=(0.0, 1.0)), rotation_arm=0.4)],
        loads=kick,
        solver={"modes": 1, "duration": 100.0},
    )
    omega = np.sqrt((81e9 * 1e-3 * (np.pi / 40) ** 2 - Q * 16) / 12000)
    twist = at(result, "rotation", 21, "x")[100:]
    rate = np.gradient(twist, 0.01) / omega
    slope = np.polyfit(0.01 * np.arange(len(twist) - 2), np.log(np.hypot(twist, rate))[1:-1], 1)[0]
    assert -slope == pytest.approx(0.5 * 1.25 * 20 * 64 * 0.4 / (2 * 12000), rel=0.005)


def test_angles_beyond_the_table_hold_its_end_and_are_counted(make_case):
    section = deck(linear_table(Cy=(0.0, 3.0), limit=3.0), relative_motion=False, axes="body")
    case = make_case(
        simple_span(2),
        wind=gusty(max_frequency=0.1),
        aerodynamics=[section],
        solver={"duration": 300.0, "time_step": 0.1},
    )
    result, wind = windsim.run(case), windsim.generate_wind(case)["wind_velocity"].values
    angles = np.degrees(np.arctan2(wind[..., 2], wind[..., 0]))
    share = np.mean(np.abs(angles) > 3)
    assert share > 0.02
    assert result["aerodynamics_outside_table"].item() == pytest.approx(share)
    assert result["aerodynamics_angle_max"].item() == pytest.approx(angles.max())
    assert warnings_about(result, f"{100 * share:.2g} % of the time")
    lift = (
        0.5
        * 1.25
        * 4
        * 20
        * (wind[:, 1, 0] ** 2 + wind[:, 1, 2] ** 2)
        * 3
        * np.radians(np.clip(angles[:, 1], -3, 3))
    )
    static = lift * 40**3 / (48 * 4.1501e9)
    np.testing.assert_allclose(
        at(result, "displacement", 2, "z")[600:], static[600:], atol=0.1 * static.max()
    )


def test_chosen_nodes_take_the_whole_load(simulate):
    section = deck(linear_table(Cx=(1.0, 0.0)), nodes=[11])
    result = simulate(simple_span(), wind={"speed": 20.0}, aerodynamics=[section])
    assert result["point"].values.tolist() == [11]
    assert at(result, "displacement_mean", 11, "y") == pytest.approx(
        Q * 4 * 40 * 40**3 / (48 * 210e9 * 0.125)
    )


@pytest.mark.parametrize(("mode", "node", "frequency"), [(1, 11, 2.0), (3, 6, 8.0)])
def test_vortex_resonance(simulate, mode, node, frequency):
    """A load p·φ on a sine mode peaks at p/(2ξm)."""
    vortex = {
        "model": "harmonic",
        "group": "deck",
        "diameter": 0.5,
        "strouhal": 0.2,
        "lift_coefficient": 0.3,
        "mode": mode,
    }
    result = simulate(simple_span(), wind={"speed": 5.0}, vortex=[vortex], solver={"duration": 70.0})
    speed = frequency * 0.5 / 0.2
    assert result["vortex_critical_speed"].item() == pytest.approx(speed, rel=1e-4)
    assert peak(result, "acceleration", node, "z") == pytest.approx(
        0.625 * speed**2 * 0.5 * 0.3 / 20, rel=0.005
    )
    assert bool(warnings_about(result, "set wind.speed to match")) == (speed != 5.0)


def test_wind_acts_on_the_axis_of_a_member_that_is_offset_from_its_nodes(simulate):
    """Drag through the shear centre does not twist a beam, wherever its nodes are."""
    result = simulate(
        simple_span(10, offsets=[0.0, 0.0, 1.0]),
        wind={"speed": 20.0},
        aerodynamics=[deck(linear_table(Cx=(1.0, 0.0)))],
        solver={"duration": 0.02},
    )
    assert at(result, "displacement_mean", 6, "y") == pytest.approx(
        5 * Q * 4 * 40**4 / (384 * 210e9 * 0.125), rel=0.01
    )
    assert abs(at(result, "rotation_mean", 6, "x")) < 1e-12


@pytest.mark.parametrize(("modes", "warnings"), [(4, 1), (12, 0)])
def test_twist_that_the_kept_modes_miss_is_reported(make_case, modes, warnings):
    """A uniform moment m twists a simple span by mL²/(8GJ), and mode 7 is the first in torsion."""
    frame = simple_span(10, Iy=0.002, Iz=0.002, J=0.0002, torsional_inertia=30.0)
    entry = deck(linear_table(Cy=(0.0, 4.0), Cm=(0.0, 1.2)))
    case = make_case(frame, wind={"speed": 20.0}, aerodynamics=[entry], solver={"modes": modes})
    share = Q * 4**2 * 1.2 * 40**2 / (8 * 81e9 * 0.0002)
    found = warnings_about(windsim.check(case), "kept modes miss twist")
    assert [f"up to {100 * share:.0f} %" in line for line in found] == [True] * warnings


@pytest.mark.parametrize("relative_motion", [True, False])
def test_aerodynamic_damping_under_harmonic_vortices_is_reported(make_case, relative_motion):
    """Across the wind, drag damps by ½ρUD·Cd per metre."""
    vortex = {"model": "harmonic", "strouhal": 0.2, "lift_coefficient": 0.2, "mode": 1}
    circle = {"group": "deck", "diameter": 2.0}
    case = make_case(
        simple_span(),
        damping={"ratio": 0.001},
        wind={"speed": 20.0},
        vortex=[circle | vortex],
        aerodynamics=[circle | {"drag_coefficient": 0.7, "relative_motion": relative_motion}],
    )
    added, own = 0.5 * 1.25 * 20 * 2 * 0.7, 2 * 0.001 * 1000 * 4 * np.pi
    words = f"lowers this resonance by {100 * added / (added + own):.0f} %"
    assert len(warnings_about(windsim.check(case), words)) == relative_motion


@pytest.mark.parametrize(
    ("keys", "idle"),
    [
        ({}, True),
        ({"profile": {"type": "power", "exponent": 0.2}}, False),
        ({"turbulence": {"spectrum": "n400", "intensity": [0.1, 0.1, 0.1]}}, False),
    ],
)
def test_a_ground_level_that_nothing_uses_is_reported(make_case, keys, idle):
    wind = {"speed": 20.0, "ground_level": -30.0} | keys
    case = make_case(simple_span(), wind=wind, aerodynamics=[deck(linear_table(Cx=(1.0, 0.0)))])
    assert bool(warnings_about(windsim.check(case), "ground_level changes nothing")) == idle


def test_records_beside_vortices_alone_are_reported(make_case):
    wind = {"speed": 10.0, "records": [{"points": 1, "history": Csv(time=[0, 1, 2], u=[10, 10, 10])}]}
    vortex = {"model": "harmonic", "group": "deck", "diameter": 1.0, "strouhal": 0.2}
    case = make_case(simple_span(), wind=wind, vortex=[vortex | {"lift_coefficient": 0.5, "mode": 1}])
    assert warnings_about(windsim.check(case), "measured wind acts on nothing")


def test_a_reference_height_without_a_profile_is_reported(make_case):
    wind = {"speed": 20.0, "reference_height": 30.0}
    case = make_case(simple_span(4), wind=wind, aerodynamics=[deck(TABLE)])
    assert warnings_about(windsim.check(case), "reference_height changes nothing")


@pytest.mark.parametrize(("mass", "warnings"), [(50.0, 1), (100.0, 0)])
def test_air_too_heavy_to_step_is_reported(make_case, mass, warnings):
    """A flat plate carries πρB²/4 of air, which is 15.7 kg/m here."""
    entry = deck(linear_table(Cy=(0.0, 2 * np.pi)), derivatives="flat_plate")
    case = make_case(simple_span(mass=mass), wind={"speed": 5.0}, aerodynamics=[entry], solver={"modes": 4})
    assert len(warnings_about(windsim.check(case), "add 31 % to the mass")) == warnings
    assert len(warnings_about(windsim.check(case), "to the mass of mode")) == warnings
