"""A structure that can move without straining is refused by name, however the rounding falls."""

import warnings

import numpy as np
import pytest

from tests.frames import ALL, beam, build_frame, cantilever, simple_span
from windsim.errors import InputError, WindsimWarning

PINNED = ("ry rz", "ry rz")
LENGTHS = np.random.default_rng(6).uniform(2.0, 60.0, 12)
DIRECTIONS = [(1, 0, 0), (0, 0, 1), (0.3, -0.8, 0.5)]


def assert_refused(frame, message):
    with pytest.raises(InputError, match=message):
        frame.static(np.ones(frame.size))


@pytest.mark.parametrize("elements", [1, 20, 300])
@pytest.mark.parametrize(
    ("first", "last", "direction"),
    [
        ("y z rx", "y z", "x"),
        ("x y z", "y z", "rx"),
        ("x y z rx", "y", "(z|ry)"),
        ("x y z rx", "z", "(y|rz)"),
    ],
)
def test_a_missing_support(elements, first, last, direction):
    assert_refused(
        beam(elements, 40.0, {1: first, elements + 1: last}), rf"node \d+ in direction {direction}\."
    )


def test_a_skew_beam_that_can_spin():
    for length in LENGTHS:
        assert_refused(beam(7, length, {1: "x y z", 8: "x y z"}, DIRECTIONS[2]), r"node \d in direction r")


def test_an_unconnected_node():
    frame = build_frame([(0, 0, 0), (5, 0, 0), (9, 9, 9)], [(1, 2)], {1: ALL})
    assert_refused(frame, "node 3 in direction x")


def test_an_unsupported_part():
    frame = build_frame([(0, 0, 0), (5, 0, 0), (0, 3, 0), (5, 4, 1)], [(1, 2), (3, 4)], {1: ALL})
    assert_refused(frame, "node [34] in")


def test_modes_and_dead_load_are_refused_too():
    frame = beam(4, 40.0, {1: "x y z", 5: "y z"})
    with pytest.raises(InputError, match="mechanism"):
        frame.modes(1)
    with pytest.raises(InputError, match="mechanism"):
        _ = frame.dead_load_displacement


@pytest.mark.parametrize("direction", DIRECTIONS)
class TestMadeByReleases:
    def test_two_pinned_links_in_line(self, direction):
        for length in LENGTHS:
            frame = beam(2, length, {1: ALL, 3: ALL}, direction, releases={1: PINNED, 2: PINNED})
            assert_refused(frame, "node 2 in direction [xyz]")

    def test_links_pinned_in_one_plane_and_rolled(self, direction):
        releases = dict.fromkeys((1, 2), ("ry", "ry"))
        for length in LENGTHS:
            frame = beam(2, length, {1: ALL, 3: ALL}, direction, releases=releases, roll=[90, 270])
            assert_refused(frame, "node 2 in direction [xyz]")

    def test_a_cantilever_free_to_twist(self, direction):
        for length in LENGTHS:
            frame = cantilever(1, length, direction=direction, releases={1: ("rx", "")})
            assert_refused(frame, "node 2 in direction r")

    def test_a_hinge_in_a_cantilever(self, direction):
        for length in LENGTHS:
            assert_refused(
                cantilever(4, length, direction=direction, releases={3: ("ry", "")}), "node [45] in"
            )


@pytest.mark.parametrize("ends", [("rx", "rx"), ("x", "x"), ("y", "y"), ("z ry", "ry"), (ALL, ALL)])
def test_a_member_loose_between_its_nodes(ends):
    assert_refused(beam(3, 37.0, {1: ALL, 4: ALL}, releases={2: ends}), "releases of element 2 ")


def test_nothing_free():
    assert_refused(beam(1, 5.0, {1: ALL, 2: ALL}), "every node is fully fixed")


def test_a_fine_mesh_and_a_slender_member_are_not_mistaken_for_mechanisms():
    wire = cantilever(10, 100.0, direction=DIRECTIONS[2], A=1.26e-3, Iy=1.26e-7, Iz=1.26e-7, J=2.5e-7)
    with warnings.catch_warnings():
        warnings.simplefilter("error", WindsimWarning)
        for frame in (simple_span(1000), wire):
            assert np.isfinite(frame.dead_load_displacement).all()


def test_a_mesh_so_fine_that_rounding_shows_is_warned_of():
    with pytest.warns(WindsimWarning, match="nearly singular"):
        _ = cantilever(2000).dead_load_displacement
