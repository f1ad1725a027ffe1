"""Building the frame from a case."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from windsim._arrays import Booleans, Floats, Integers, Texts
from windsim.case.loading import Contents
from windsim.case.members import build_sections, require_alike, require_section, warn_of_unused
from windsim.case.schema.structure import Section, Structure
from windsim.case.short_forms import beam_frame, tower_frame
from windsim.errors import InputError, listing, located, suggest
from windsim.io.tables import Table
from windsim.structure.elements import loose_motion
from windsim.structure.fittings import Fittings
from windsim.structure.frame import BAR_RELEASES, Frame
from windsim.structure.mesh import DIRECTIONS, Mesh
from windsim.structure.prestress import with_geometric_stiffness
from windsim.structure.sections import Sections

_TYPES = ("beam", "truss", "cable")


def build_frame(case: Contents) -> Frame:
    structure = case.settings.structure
    if structure is None:
        raise InputError("there is no [structure]. Add one, with its nodes, elements and supports.")
    known = case.settings.sections
    if structure.beam:
        frame = beam_frame(structure.beam, known)
    elif structure.tower:
        frame = tower_frame(structure.tower, known)
    else:
        frame = _tabulated(case.tables["structure.nodes"], case.tables["structure.elements"], known)
    frame = _fitted(frame, structure)
    if structure.geometric_stiffness is False and frame.cables.any():
        raise InputError(
            "structure.geometric_stiffness = false leaves the cables without their stiffness. Take it away, "
            "or make them of the type truss."
        )
    tensioned = frame.cables.any() or frame.pretension.any()
    wanted = tensioned if structure.geometric_stiffness is None else structure.geometric_stiffness
    return with_geometric_stiffness(frame) if wanted else frame


def read_points(table: Table) -> tuple[Integers, Floats]:
    """Ids and coordinates, by rising id, so that the order of the rows changes nothing."""
    table.require_unique("id")
    order = np.argsort(table["id"])
    return table["id"][order], np.stack([table[axis][order] for axis in "xyz"], axis=1)


def group_elements(mesh: Mesh, groups: list[str]) -> Integers:
    return np.concatenate([mesh.group(name) for name in groups])


def _mesh(nodes: Table, elements: Table) -> Mesh:
    node_ids, coordinates = read_points(nodes)
    elements.require_unique("id")
    joints = np.stack([elements["node1"], elements["node2"]], axis=1)
    for row, end in np.argwhere(~np.isin(joints, node_ids))[:1]:
        raise InputError(
            f"{elements.where(row)}: element {elements['id'][row]} has node{end + 1} = {joints[row, end]}, "
            f"but there is no node {joints[row, end]} in {nodes.path.name}. Add the node, or mend the "
            "element."
        )
    offsets = np.array([[elements[f"offset{end}_{axis}"] for axis in "xyz"] for end in (1, 2)]).transpose(
        2, 0, 1
    )
    connectivity = np.searchsorted(node_ids, joints)
    mesh = Mesh(
        node_ids,
        coordinates,
        elements["id"],
        connectivity,
        elements["group"],
        np.radians(elements["roll"]),
        offsets,
    )
    for row in np.flatnonzero((mesh.lengths <= 1e-9 * mesh.extent) | (joints[:, 0] == joints[:, 1]))[:1]:
        raise InputError(
            f"{elements.where(row)}: element {elements['id'][row]} has zero length: its ends, at nodes "
            f"{joints[row, 0]} and {joints[row, 1]}, coincide. Move a node, or take the element away."
        )
    return mesh


def _tabulated(nodes: Table, elements: Table, known: dict[str, Section]) -> Frame:
    mesh, released, types = _mesh(nodes, elements), _releases(elements), _types(elements)
    bars, cables, pretension = types != "beam", types == "cable", elements["pretension"]
    for wrong, mend in (
        (bars & released.any(axis=1), "is pinned at both ends by its type. Take its releases away."),
        (cables & (pretension < 0), "is a cable with a negative pretension. Give tension as positive."),
        (
            released[:, ::6].any(axis=1) & (pretension != 0),
            "is released along x, so it holds no pretension. Take one away.",
        ),
    ):
        for row in np.flatnonzero(wrong)[:1]:
            raise InputError(f"{elements.where(row)}: element {elements['id'][row]} {mend}")
    released[bars] = BAR_RELEASES
    first, second = _sections(known, elements, bars)
    free = np.zeros((len(mesh.node_ids), 6), dtype=bool)
    return Frame(mesh, first, released, free, second, bars=bars, cables=cables, pretension=pretension)


def _types(elements: Table) -> Texts:
    types = np.char.lower(elements["type"])
    for row in np.flatnonzero(~np.isin(types, _TYPES))[:1]:
        raise InputError(
            f"{elements.where(row)}: element {elements['id'][row]} has the type {str(types[row])!r}. "
            f"{suggest(types[row], _TYPES)}"
        )
    return types


def _sections(known: dict[str, Section], elements: Table, bars: Booleans) -> tuple[Sections, Sections | None]:
    """At node1, and at node2 if any member tapers."""
    first = elements["section"]
    second = np.where(elements["section2"] == "", first, elements["section2"])
    for names in (first, second):
        for name, row in zip(*np.unique(names, return_index=True), strict=True):
            require_section(known, str(name), f"{elements.where(row)}: element {elements['id'][row]}")
    warn_of_unused(known, {*first.tolist(), *second.tolist()})
    tapered = np.flatnonzero(first != second)
    for row in tapered:
        with located(elements.where(row)):
            require_alike(known, str(first[row]), str(second[row]))
    return build_sections(known, first, bars), build_sections(known, second, bars) if tapered.size else None


def _releases(elements: Table) -> Booleans:
    released = np.zeros((len(elements), 12), dtype=bool)
    for end in (0, 1):
        column = f"release{end + 1}"
        for row in np.flatnonzero(elements[column] != ""):
            for word in re.findall(r"[^\s,;+/|]+", elements[column][row].lower()):
                if word not in DIRECTIONS:
                    raise InputError(
                        f"{elements.where(row)}: {column} holds {word!r}. List local directions from "
                        f"{listing(DIRECTIONS)}, such as `ry rz` for a hinge, or leave it empty."
                    )
                released[row, 6 * end + DIRECTIONS.index(word)] = True
    for row in np.flatnonzero(loose_motion(released))[:1]:
        raise InputError(
            f"{elements.where(row)}: the releases {str(elements['release1'][row])!r} and "
            f"{str(elements['release2'][row])!r} make element {elements['id'][row]} a mechanism, free to "
            "move between its nodes. Release x, y, z or rx at one end only."
        )
    return released


def _fitted(frame: Frame, structure: Structure) -> Frame:
    """With the case's supports, springs and point masses."""
    mesh, supports = frame.mesh, structure.supports or []
    held, (bearings, masses) = np.zeros_like(frame.fixed), np.zeros((2, *frame.fixed.shape))
    with located("structure.supports"):
        for node, support in zip(mesh.find_nodes([item.node for item in supports]), supports, strict=True):
            held[node, [DIRECTIONS.index(direction) for direction in support.fix or []]] = True
            bearings[node] += support.stiffness.values if support.stiffness else 0.0
        for unknown in np.flatnonzero(held & (bearings > 0))[:1]:
            raise InputError(
                f"{mesh.describe_unknown(unknown)} is both fixed and given a stiffness. Keep one."
            )
    with located("structure.masses"):
        nodes = mesh.find_nodes([item.node for item in structure.masses])
    for node, point in zip(nodes, structure.masses, strict=True):
        masses[node] += [point.mass, point.mass, point.mass, *point.inertia]
    with located("structure.springs"):
        ends = mesh.find_nodes([node for item in structure.springs for node in (item.node1, item.node2)])
    springs = np.reshape([spring.stiffness.values for spring in structure.springs], (-1, 6))
    fittings = Fittings(bearings, masses, ends.reshape(-1, 2), springs)
    frame = replace(frame, fixed=held | (frame.fixed & (bearings == 0)), fittings=fittings)
    for node, direction in np.argwhere(masses):
        if frame.is_hinged(node, direction):
            raise InputError(
                "structure.masses: every member is released at "
                f"{mesh.describe_unknown(6 * node + direction)}, so nothing turns the inertia there. Take "
                "it away."
            )
    return frame
