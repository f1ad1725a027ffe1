"""Displacements, section forces and stresses against beam tables and plain statics."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.frames import ALL, SECTION, beam, build_frame, cantilever, irregular_frame, simple_span, unknown
from windsim.structure.internal_forces import dead_load_forces

L, P = 40.0, 1e4
E, G, A, Iy, Iz, J, Wy, Wz = (SECTION[name] for name in ("E", "G", "A", "Iy", "Iz", "J", "Wy", "Wz"))
WEIGHT = 9.80665 * SECTION["mass"]
N, VY, VZ, T, MY, MZ = range(6)


def load(frame, node, **components):
    forces = np.zeros(frame.size)
    for direction, value in components.items():
        forces[unknown(node, direction)] = value
    return forces


def every(frame):
    return np.arange(len(frame.released))


def section_forces(frame, forces):
    return (frame.force_rows(every(frame)) @ frame.static(forces)).reshape(-1, 2, 6)


def end_positions(elements):
    return L / elements * (np.arange(elements)[:, None] + [0, 1])


def test_flexibility_of_a_cantilever_tip():
    frame = cantilever(3)
    expected = np.diag(
        [L / (E * A), L**3 / (3 * E * Iz), L**3 / (3 * E * Iy), L / (G * J), L / (E * Iy), L / (E * Iz)]
    )
    expected[[1, 5], [5, 1]] = L**2 / (2 * E * Iz)
    expected[[2, 4], [4, 2]] = -(L**2) / (2 * E * Iy)
    assert_allclose(frame.static(np.eye(frame.size)[:, -6:])[-6:], expected, rtol=1e-11, atol=1e-20)


def test_signs_of_section_forces():
    frame = cantilever(2)
    forces = section_forces(frame, load(frame, 3, x=1.0, y=2.0, z=3.0, rx=4.0))
    assert_allclose(forces[0, 0], [1, 2, 3, 4, -3 * L, 2 * L])
    assert_allclose(forces[1, 1], [1, 2, 3, 4, 0, 0], atol=1e-9)


@pytest.mark.parametrize("elements", [1, 2, 7])
def test_dead_load_of_a_simple_span_is_exact_on_any_mesh(elements):
    frame, x = simple_span(elements), np.linspace(0, L, elements + 1)
    sag = WEIGHT * x * (L**3 - 2 * L * x**2 + x**3) / (24 * E * Iy)
    assert_allclose(frame.dead_load_displacement[2::6], -sag, atol=1e-12)
    forces, x = dead_load_forces(frame, every(frame)), end_positions(elements)
    assert_allclose(forces[..., MY], -WEIGHT * x * (L - x) / 2, atol=1e-5)
    assert_allclose(forces[..., VZ], WEIGHT * (x - L / 2), atol=1e-5)


def test_dead_load_of_a_span_propped_through_a_release():
    frame = beam(4, L, {1: ALL, 5: ALL}, releases={4: ("", "ry")})
    from_prop = L - end_positions(4)
    sagging = 3 * WEIGHT * L / 8 * from_prop - WEIGHT * from_prop**2 / 2
    assert_allclose(dead_load_forces(frame, every(frame))[..., MY], -sagging, atol=1e-5)


def test_dead_load_of_a_span_with_a_shear_release():
    """Half of a clamped beam of twice the length."""
    frame = beam(2, L, {1: ALL, 3: ALL}, releases={2: ("", "z")})
    forces = dead_load_forces(frame, every(frame))
    assert_allclose(forces[0, 0, [VZ, MY]], [-WEIGHT * L, WEIGHT * L**2 / 3])
    assert_allclose(forces[1, 1, [VZ, MY]], [0, -WEIGHT * L**2 / 6], atol=1e-5)


def test_a_column_with_an_axial_release_stands_on_its_foot():
    frame = beam(2, L, {1: ALL, 3: ALL}, direction=(0, 0, 1), releases={2: ("", "x")})
    assert_allclose(
        dead_load_forces(frame, every(frame))[..., N], -WEIGHT * (L - end_positions(2)), atol=1e-5
    )


def test_stresses_at_the_root_of_a_sloping_rolled_cantilever():
    slope, roll = np.radians([25.0, 30.0])
    frame = cantilever(3, direction=(np.cos(slope), 0, np.sin(slope)), roll=30.0)
    axial, moment = -WEIGHT * L * np.sin(slope), WEIGHT * L**2 / 2 * np.cos(slope)
    forces = dead_load_forces(frame, every(frame))
    assert_allclose(forces[0, 0, [N, MY, MZ]], [axial, moment * np.cos(roll), -moment * np.sin(roll)])
    least, greatest = np.moveaxis(frame.moduli.extremes(forces), -1, 0)
    bending = moment * (np.cos(roll) / Wy + np.sin(roll) / Wz)
    assert_allclose([least[0, 0], greatest[0, 0]], [axial / A - bending, axial / A + bending])


def test_stresses_keep_a_leading_time_axis_and_are_unknown_without_section_moduli():
    frame = cantilever(2, Wy=[Wy, np.nan])
    forces = section_forces(frame, load(frame, 3, x=P, z=P))
    least, greatest = np.moveaxis(frame.moduli.extremes(np.stack([forces, -forces])), -1, 0)
    assert_allclose(greatest[:, 0, 0], [P / A + P * L / Wy, -P / A + P * L / Wy])
    assert np.isnan(least[:, 1]).all()


def test_a_pull_below_an_offset_member_curls_it_upward():
    arm = 0.5
    frame = cantilever(2, offsets=(0, 0, arm))
    pull = load(frame, 3, x=P)
    tip = frame.static(pull)[-6:]
    assert tip[2] == pytest.approx(P * arm * L**2 / (2 * E * Iy))
    assert tip[0] == pytest.approx(P * L / (E * A) + P * arm**2 * L / (E * Iy))
    assert_allclose(section_forces(frame, pull)[..., MY], -P * arm)


def test_the_weight_of_an_offset_member_acts_on_its_own_axis():
    """The nodes, 2 m to one side, sag with the member, and nothing twists."""
    frame = cantilever(2, offsets=(0, 2.0, 0))
    assert frame.dead_load_displacement[-4] == pytest.approx(-WEIGHT * L**4 / (8 * E * Iy))
    assert frame.dead_load_displacement[-3] == pytest.approx(0.0, abs=1e-12)


def test_a_pin_jointed_tripod():
    points = np.array([(0, 0, 0), (4, 0.5, 0.2), (1, 3.5, -0.3), (1.5, 1.2, 3)])
    releases = dict.fromkeys((1, 2, 3), ("ry rz", "rx ry rz"))
    frame = build_frame(points, [(1, 4), (2, 4), (3, 4)], {1: ALL, 2: ALL, 3: ALL}, releases=releases)
    legs = points[3] - points[:3]
    lengths = np.linalg.norm(legs, axis=1)
    tangents = legs / lengths[:, None]
    tension = np.linalg.solve(tangents.T, [P, 2 * P, -3 * P])

    forces = load(frame, 4, x=P, y=2 * P, z=-3 * P)
    ends = section_forces(frame, forces)
    assert_allclose(ends[:, 0, N], tension)
    assert_allclose(ends[..., 1:], 0.0, atol=1e-7)
    assert_allclose(tangents @ frame.static(forces)[-6:-3], tension * lengths / (E * A))
    assert [frame.is_hinged(3, direction) for direction in range(6)] == [False] * 3 + [True] * 3
    assert not frame.is_hinged(0, 4)

    apex_stiffness = tangents.T @ (E * A / lengths[:, None] * tangents)
    squares = np.linalg.eigvalsh(apex_stiffness) / (SECTION["mass"] * lengths.sum() / 3)
    assert_allclose(frame.modes(10).angular_frequency, np.sqrt(squares))


@pytest.mark.parametrize("direction", [(1, 0, 0), (3, 4, 0)])
def test_a_hinge_released_from_both_sides(direction):
    """Two cantilevers share the load, and the joint's free rotation, skew or not, does no harm."""
    frame = beam(2, 2 * L, {1: ALL, 3: ALL}, direction, releases={1: ("", "ry"), 2: ("ry", "")})
    assert frame.static(load(frame, 2, z=P))[unknown(2, "z")] == pytest.approx(P * L**3 / (6 * E * Iy))
    assert frame.is_hinged(1, 4)
    assert not frame.is_hinged(1, 5)


def test_motion_between_the_nodes_of_a_cantilever():
    frame, elements, fractions = cantilever(4), np.array([0, 2, 2, 3]), np.array([0.3, 0.0, 0.6, 1.0])
    x = (elements + fractions) * L / 4
    motion = frame.motion_at(elements, fractions) @ frame.static(load(frame, 5, x=P, y=P, z=P, rx=P))
    deflection, slope = x**2 * (3 * L - x) / (6 * E), x * (2 * L - x) / (2 * E)
    expected = [x / (E * A), deflection / Iz, deflection / Iy, x / (G * J), -slope / Iy, slope / Iz]
    assert_allclose(motion.reshape(-1, 6).T, P * np.array(expected), rtol=1e-10)


def test_motion_along_a_pinned_link_is_straight():
    frame = beam(2, 2 * L, {1: ALL, 3: ALL}, releases={2: ("ry", "ry")})
    tip = P * L**3 / (3 * E * Iy)
    motion = frame.motion_at(np.array([1]), np.array([0.25])) @ frame.static(load(frame, 2, z=P))
    assert_allclose(motion, [0, 0, 0.75 * tip, 0, tip / L, 0], atol=1e-14)


def test_a_rigid_motion_carries_every_point_along_and_strains_nothing():
    random = np.random.default_rng(5)
    offsets, fractions = random.uniform(-0.3, 0.3, (13, 2, 3)), random.uniform(size=13)
    frame = irregular_frame(offsets=offsets, releases={5: ("ry rz", "rx ry")})
    shift, turn = random.standard_normal((2, 3))

    def rigid(points):
        return np.hstack([shift + np.cross(turn, points), np.broadcast_to(turn, points.shape)]).ravel()

    first, second = (frame.mesh.coordinates[frame.mesh.connectivity] + offsets).transpose(1, 0, 2)
    nodal = rigid(frame.mesh.coordinates)
    expected = rigid(first + fractions[:, None] * (second - first))
    assert_allclose(frame.motion_at(every(frame), fractions) @ nodal, expected, atol=1e-12)
    assert_allclose(frame.force_rows(every(frame)) @ nodal, 0.0, atol=1e-4)


def test_a_hinge_carries_torsion_although_rounded_coordinates_kink_the_beam():
    points = np.round(np.outer([0, L, 2 * L], [np.cos(0.4), np.sin(0.4), 0]), 3)
    frame = build_frame(points, [(1, 2), (2, 3)], {1: ALL, 3: "z"}, releases={1: ("", "ry"), 2: ("ry", "")})
    forces = section_forces(frame, load(frame, 3, rx=P * np.cos(0.4), ry=P * np.sin(0.4)))
    assert_allclose(forces[..., T], P, rtol=1e-4)


@pytest.mark.parametrize("lean", [(1e-4, 0), (-1e-4, 0), (0, 1e-4)])
def test_rounded_coordinates_do_not_turn_a_column(lean):
    frame = cantilever(1, direction=(*lean, 1))
    assert frame.static(load(frame, 2, x=P))[-6] == pytest.approx(P * L**3 / (3 * E * Iy), rel=1e-6)
