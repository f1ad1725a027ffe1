"""What a case wants from a run, as positions in its mesh and its wind field."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from windsim._arrays import Integers
from windsim.case.frame import group_elements
from windsim.case.schema.case import CaseSettings
from windsim.case.wind import Airflow
from windsim.errors import InputError, listing, located, warn
from windsim.structure.base import Structure
from windsim.structure.frame import Frame
from windsim.structure.mesh import find_ids


@dataclass(frozen=True, eq=False)
class Outputs:
    nodes: Integers
    elements: Integers
    groups: dict[str, Integers]  # their elements
    wind_points: Integers
    comfort_nodes: Integers


def output_nodes(settings: CaseSettings, structure: Structure) -> Integers:
    mesh, wanted = structure.mesh, settings.output.nodes
    with located("output.nodes"):
        return np.arange(len(mesh.node_ids)) if wanted == "all" else mesh.find_nodes(sorted(wanted))


def output_elements(settings: CaseSettings, structure: Structure) -> Integers:
    with located("output.elements"):
        if settings.output.elements and not isinstance(structure, Frame):
            raise InputError(
                "imported modes have no section forces. Take the key away, and give structure.stresses."
            )
        return structure.mesh.find_elements(sorted(settings.output.elements or []))


def build_outputs(settings: CaseSettings, frame: Structure, airflow: Airflow | None) -> Outputs:
    mesh, output = frame.mesh, settings.output
    nodes, elements = output_nodes(settings, frame), output_elements(settings, frame)
    with located("output.groups"):
        groups = {name: mesh.group(name) for name in output.groups or []}
    with located("output.wind_points"):
        points = _wind_points(settings, frame, nodes, airflow)
    with located("comfort.groups"):
        judged = settings.comfort.groups or [name for entry in settings.pedestrians for name in entry.group]
        comfort_nodes = mesh.nodes_of(group_elements(mesh, judged)) if judged else nodes
    stressed = np.unique(np.concatenate([elements, *groups.values()]))
    if isinstance(frame, Frame) and (unknown := stressed[np.isnan(frame.sections.Wy[stressed])]).size:
        warn(
            f"The sections of elements {listing(mesh.element_ids[unknown], 3)} lack Wy and Wz: their "
            "stresses are NaN."
        )
    return Outputs(nodes, elements, groups, points, comfort_nodes)


def _wind_points(
    settings: CaseSettings, frame: Structure, nodes: Integers, airflow: Airflow | None
) -> Integers:
    wanted = settings.output.wind_points
    if airflow is None:
        if wanted:
            raise InputError("there is no wind field without [[aerodynamics]]. Take the key away.")
        return np.zeros(0, dtype=np.int64)
    if wanted is None:
        return np.unique(KDTree(airflow.field.points).query(frame.mesh.coordinates[nodes])[1])
    return (
        np.arange(len(airflow.ids))
        if wanted == "all"
        else find_ids(airflow.ids, sorted(wanted), "load point")
    )
