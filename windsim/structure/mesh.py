"""Where the nodes and elements are, and which way each element points."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from windsim._arrays import Booleans, Floats, Integers, Texts
from windsim.errors import InputError, suggest

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
"""A node's six degrees of freedom (DOFs). DOF `6·node + direction` is their place in every vector."""

VERTICAL_TOLERANCE = 1e-3
"""A member within this angle of plumb (rad) is vertical, so rounded coordinates cannot turn its axes."""


@dataclass(frozen=True, eq=False)
class Mesh:
    """Nodes and the line elements between them. Users' ids are labels; all else is by position."""

    node_ids: Integers
    coordinates: Floats  # (node, axis)
    element_ids: Integers
    connectivity: Integers  # (element, end)
    groups: Texts
    roll: Floats  # rad
    offsets: Floats  # (element, end, axis): the rigid arm from the node to the member's end

    @cached_property
    def ends(self) -> Floats:
        """(element, end, axis): where the flexible part of each member starts and stops."""
        return self.coordinates[self.connectivity] + self.offsets

    @cached_property
    def lengths(self) -> Floats:
        return np.linalg.norm(self.ends[:, 1] - self.ends[:, 0], axis=1)

    @cached_property
    def extent(self) -> float:
        """The diagonal of the box around the nodes."""
        return float(np.linalg.norm(np.ptp(self.coordinates, axis=0)))

    @cached_property
    def main_axes(self) -> Floats:
        """Unit vectors along the structure, across it and up; for a tower, z, x and y."""
        spans = np.ptp(self.coordinates, axis=0)
        if spans[2] > np.hypot(*spans[:2]):
            return np.eye(3)[[2, 0, 1]]
        plan = self.coordinates[:, :2] - self.coordinates[:, :2].mean(axis=0)
        (xx, xy), (_, yy) = plan.T @ plan
        angle = np.arctan2(2 * xy, xx - yy) / 2
        return np.array(
            [[np.cos(angle), np.sin(angle), 0.0], [-np.sin(angle), np.cos(angle), 0.0], [0, 0, 1.0]]
        )

    @cached_property
    def tangents(self) -> Floats:
        return (self.ends[:, 1] - self.ends[:, 0]) / self.lengths[:, None]

    @cached_property
    def vertical(self) -> Booleans:
        return np.hypot(self.tangents[:, 0], self.tangents[:, 1]) < VERTICAL_TOLERANCE

    @cached_property
    def axes(self) -> Floats:
        """(element, local axis, global axis): local x, y and z as unit vectors."""
        x = self.tangents
        up = np.where(self.vertical[:, None], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0])
        y = np.cross(up, x)
        y /= np.linalg.norm(y, axis=1, keepdims=True)
        z = np.cross(x, y)
        cos, sin = np.cos(self.roll)[:, None], np.sin(self.roll)[:, None]
        return np.stack([x, cos * y + sin * z, cos * z - sin * y], axis=1)

    @cached_property
    def dofs(self) -> Integers:
        """(element, 12): the DOFs of each element's two nodes."""
        return (6 * self.connectivity[:, :, None] + np.arange(6)).reshape(-1, 12)

    def find_nodes(self, ids: Sequence[int]) -> Integers:
        return find_ids(self.node_ids, ids, "node")

    def find_elements(self, ids: Sequence[int]) -> Integers:
        return find_ids(self.element_ids, ids, "element")

    def group(self, name: str) -> Integers:
        """The elements of a group."""
        members = np.flatnonzero(self.groups == name)
        if not members.size:
            known = [str(group) for group in np.unique(self.groups) if group]
            raise InputError(f"no element belongs to the group {name!r}. {suggest(name, known)}")
        return members

    def nodes_of(self, elements: Integers) -> Integers:
        return np.unique(self.connectivity[elements])

    def pieces(self, elements: Integers, joined: Booleans) -> Integers:
        """A label for each of `elements`, shared by those that meet at their `joined` (element, end)."""
        count = len(elements)
        pairs = np.nonzero(joined)[0], count + self.connectivity[elements][joined]
        links = sparse.coo_array((np.ones(joined.sum()), pairs), (count + len(self.node_ids),) * 2)
        return csgraph.connected_components(links, directed=False)[1][:count]

    def describe_dof(self, dof: int) -> str:
        return f"node {self.node_ids[dof // 6]} in direction {DIRECTIONS[dof % 6]}"


def find_ids(known: Integers, wanted: Sequence[int], noun: str) -> Integers:
    """The positions of the ids `wanted` among `known`."""
    if len(wanted) == 1 and (found := np.flatnonzero(known == wanted[0])).size:
        return found[-1:]
    position = {label: index for index, label in enumerate(known.tolist())}
    for label in wanted:
        if not position:
            raise InputError(f"there is no {noun} {label}, nor any other. Give a table of them.")
        if label not in position:
            raise InputError(
                f"there is no {noun} {label}. Use an id from the {noun} table, "
                f"where they run from {known.min()} to {known.max()}."
            )
    return np.array([position[label] for label in wanted], dtype=np.int64)


def rigid_arm(arms: Floats) -> Floats:
    """(..., 6, 6): from a node's motion to that of a point held rigidly at `arms` from it."""
    matrix = np.broadcast_to(np.eye(6), (*arms.shape[:-1], 6, 6)).copy()
    matrix[..., :3, 3:] = np.cross(arms[..., None, :], np.eye(3))
    return matrix
