"""Building the frame from a case."""

from __future__ import annotations

import re
from dataclasses import fields

import numpy as np

from windsim._arrays import Booleans, Floats, Integers
from windsim.case.loading import Contents
from windsim.case.schema.structure import Section, Support
from windsim.errors import InputError, listing, located, suggest, warn
from windsim.io.tables import Table
from windsim.structure.elements import loose_motion
from windsim.structure.frame import Frame
from windsim.structure.mesh import DIRECTIONS, Mesh
from windsim.structure.sections import Sections


def build_frame(case: Contents) -> Frame:
    structure = case.settings.structure
    if structure is None:
        raise InputError("there is no [structure]. Add one, with its nodes, elements and supports.")
    elements = case.tables["structure.elements"]
    mesh = _mesh(case.tables["structure.nodes"], elements)
    return Frame(
        mesh,
        _sections(case.settings.sections, elements),
        _releases(elements),
        _fixed(mesh, structure.supports),
    )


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


def _sections(known: dict[str, Section], elements: Table) -> Sections:
    names, first_rows, section_of = np.unique(elements["section"], return_index=True, return_inverse=True)
    for name, row in zip(names.tolist(), first_rows, strict=True):
        if name not in known:
            raise InputError(
                f"{elements.where(row)}: element {elements['id'][row]} has the section {name!r}, but the "
                f"case has no [sections.{name}]. {suggest(name, known)}"
            )
    if unused := [name for name in known if name not in names]:
        warn(f"No element has the section {listing(map(repr, unused))}, so its values change nothing.")
    used = [known[name] for name in names.tolist()]
    values = {
        field.name: np.array([getattr(section, field.name) for section in used], dtype=float)[section_of]
        for field in fields(Sections)
    }
    solid = values["mass"] * (values["Iy"] + values["Iz"]) / values["A"]
    values["torsional_inertia"] = np.where(
        np.isnan(values["torsional_inertia"]), solid, values["torsional_inertia"]
    )
    return Sections(**values)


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


def _fixed(mesh: Mesh, supports: list[Support]) -> Booleans:
    fixed = np.zeros((len(mesh.node_ids), 6), dtype=bool)
    with located("structure.supports"):
        nodes = mesh.find_nodes([support.node for support in supports])
    for node, support in zip(nodes, supports, strict=True):
        fixed[node, [DIRECTIONS.index(direction) for direction in support.fix]] = True
    return fixed
