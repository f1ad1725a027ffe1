"""Frames for the tests to share."""

import numpy as np

from windsim.structure.frame import Frame
from windsim.structure.mesh import DIRECTIONS, Mesh
from windsim.structure.sections import Sections

SECTION = {
    "E": 210e9,
    "G": 81e9,
    "A": 0.1,
    "Iy": 4.1501e9 / 210e9,
    "Iz": 0.125,
    "J": 0.02,
    "mass": 1000.0,
    "Wy": 0.04,
    "Wz": 0.08,
}
"""On a simple span of 40 m: vertical modes at 2, 8 and 18 Hz, lateral at 5.03 Hz, torsion at 13.2 Hz."""

ALL = "x y z rx ry rz"


def mask(directions):
    """Six flags, from text such as "x y rz"."""
    flags = np.zeros(6, dtype=bool)
    flags[[DIRECTIONS.index(direction) for direction in directions.split()]] = True
    return flags


def unknown(node, direction):
    """The place in a vector of a direction at a node, where nodes are numbered from 1."""
    return 6 * (node - 1) + DIRECTIONS.index(direction)


def build_frame(coordinates, members, supports, *, releases=None, roll=0.0, offsets=0.0, **section):
    """A frame whose nodes and elements are numbered from 1, all in the group "deck".

    `members` are pairs of nodes, `supports` is {node: "x y z"}, `releases` is {element: ("ry rz", "")} and
    `roll` is in degrees. Each property in `section` is one value, or one for each element.
    """
    coordinates, count = np.array(coordinates, dtype=float), len(members)
    mesh = Mesh(
        node_ids=np.arange(1, len(coordinates) + 1),
        coordinates=coordinates,
        element_ids=np.arange(1, count + 1),
        connectivity=np.array(members) - 1,
        groups=np.full(count, "deck"),
        roll=np.radians(np.full(count, roll, dtype=float)),
        offsets=np.full((count, 2, 3), offsets, dtype=float),
    )
    values = {name: np.full(count, value, dtype=float) for name, value in (SECTION | section).items()}
    values.setdefault("torsional_inertia", values["mass"] * (values["Iy"] + values["Iz"]) / values["A"])
    fixed = np.zeros((len(coordinates), 6), dtype=bool)
    for node, directions in supports.items():
        fixed[node - 1] = mask(directions)
    released = np.zeros((count, 12), dtype=bool)
    for element, ends in (releases or {}).items():
        released[element - 1] = np.concatenate([mask(end) for end in ends])
    return Frame(mesh, Sections(**values), released, fixed)


def beam(elements, length, supports, direction=(1.0, 0.0, 0.0), **options):
    """A straight beam from the origin, in equal elements. `options` are those of `build_frame`."""
    along = np.array(direction) / np.linalg.norm(direction)
    coordinates = np.linspace(0.0, length, elements + 1)[:, None] * along
    return build_frame(
        coordinates, [(node, node + 1) for node in range(1, elements + 1)], supports, **options
    )


def simple_span(elements=20, length=40.0, **section):
    """Along x, pinned at node 1, sliding at the last node, and held against twist at both."""
    return beam(elements, length, {1: "x y z rx", elements + 1: "y z rx"}, **section)


def cantilever(elements=20, length=40.0, **section):
    """Fixed at node 1. Along x, unless a `direction` is given."""
    return beam(elements, length, {1: ALL}, **section)


def irregular_frame(**options):
    """Thirteen unlike members, inclined and vertical, with no symmetry for a mistake to hide behind."""
    coordinates = [
        (0.0, 0.0, 0.0),
        (6.0, 0.5, -0.4),
        (5.5, 4.8, 0.3),
        (-0.7, 4.1, 0.0),
        (0.0, 0.0, 3.5),
        (6.0, 0.5, 4.1),
        (4.9, 4.2, 3.8),
        (0.4, 4.6, 3.1),
        (2.6, 2.0, 6.3),
        (8.7, -1.2, 4.9),
    ]
    columns = [(1, 5), (6, 2), (3, 7), (4, 8)]
    beams = [(5, 6), (6, 7), (8, 7), (8, 5)]
    roof = [(5, 9), (9, 6), (7, 9), (9, 8), (6, 10)]
    varied = np.random.default_rng(1).uniform(0.6, 1.6, (5, 13))
    A, Iy, Iz, J, mass = varied * np.array([[0.012], [3e-4], [0.9e-4], [1.5e-4], [120.0]])
    own = {
        "roll": [0, 25, -40, 90, 0, 15, -70, 130, 0, 35, 180, -10, 55],
        "A": A,
        "Iy": Iy,
        "Iz": Iz,
        "J": J,
        "mass": mass,
        "torsional_inertia": mass * J / A,
        "Wy": Iy / 0.2,
        "Wz": Iz / 0.1,
    }
    supports = {1: ALL, 2: ALL, 3: "x y z", 4: "x y z rz"}
    return build_frame(coordinates, columns + beams + roof, supports, **(own | options))
