"""Describing the same frame in another way changes nothing."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.spatial.transform import Rotation

from tests.frames import irregular_frame
from windsim.structure.internal_forces import dead_load_forces

OFFSETS = np.random.default_rng(7).uniform(-0.3, 0.3, (13, 2, 3))
OFFSETS[:2, 1] = OFFSETS[:2, 0]  # the two vertical members stay vertical
FRAME = irregular_frame(offsets=OFFSETS, releases={5: ("ry rz", ""), 7: ("ry", "rx ry"), 11: ("z", "")})
ELEMENTS = np.arange(13)

quick = settings(max_examples=20)


def observe(frame):
    """Frequencies, (node, 2, 3) dead-load motion, and (element, end) greatest stress in MPa."""
    stresses = frame.moduli.extremes(dead_load_forces(frame, ELEMENTS))[..., 1] / 1e6
    return frame.modes(12).frequency, frame.dead_load_displacement.reshape(-1, 2, 3), stresses


def assert_like_the_original(*observed):
    for ours, original in zip(observed, observe(FRAME), strict=True):
        assert_allclose(ours, original, rtol=1e-8, atol=1e-10)


def with_mesh(frame, **changes):
    return replace(frame, mesh=replace(frame.mesh, **changes))


@quick
@given(st.lists(st.booleans(), min_size=13, max_size=13).map(np.array))
def test_reversing_elements_and_negating_their_roll(reverse):
    def swap_ends(values):
        swapped = values.copy()
        swapped[reverse] = values[reverse, ::-1]
        return swapped

    mesh = FRAME.mesh
    frame = with_mesh(
        replace(FRAME, released=swap_ends(FRAME.released.reshape(-1, 2, 6)).reshape(-1, 12)),
        connectivity=swap_ends(mesh.connectivity),
        offsets=swap_ends(mesh.offsets),
        roll=np.where(reverse, -mesh.roll, mesh.roll),
    )
    frequency, motion, stresses = observe(frame)
    assert_like_the_original(frequency, motion, swap_ends(stresses))


@quick
@given(st.permutations(range(10)).map(np.array))
def test_renumbering_the_nodes(order):
    mesh, new_place = FRAME.mesh, np.argsort(order)
    frame = with_mesh(
        replace(FRAME, fixed=FRAME.fixed[order]),
        node_ids=mesh.node_ids[order],
        coordinates=mesh.coordinates[order],
        connectivity=new_place[mesh.connectivity],
    )
    frequency, motion, stresses = observe(frame)
    assert_like_the_original(frequency, motion[frame.mesh.find_nodes(range(1, 11))], stresses)


@quick
@given(st.floats(-np.pi, np.pi), st.floats(-1e3, 1e3))
def test_turning_about_z_and_moving(angle, shift):
    """A vertical member's axes are tied to global x, so its roll has to take the turn."""
    mesh, turn = FRAME.mesh, Rotation.from_euler("z", angle).as_matrix()
    upward = np.r_[1, -1, np.zeros(11)]
    frame = with_mesh(
        FRAME,
        coordinates=mesh.coordinates @ turn.T + shift,
        offsets=mesh.offsets @ turn.T,
        roll=mesh.roll + upward * angle,
    )
    frequency, motion, stresses = observe(frame)
    assert_like_the_original(frequency, motion @ turn, stresses)
