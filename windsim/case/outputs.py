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
from windsim.structure.frame import Frame
from windsim.structure.mesh import find_ids


@dataclass(frozen=True, eq=False)
class Outputs:
    nodes: Integers
    elements: Integers
    groups: dict[str, Integers]  # their elements
    wind_points: Integers
    comfort_nodes: Integers


def build_outputs(settings: CaseSettings, frame: Frame, airflow: Airflow | None) -> Outputs:
    mesh, output = frame.mesh, settings.output
    with located("output.nodes"):
        nodes = (
            np.arange(len(mesh.node_ids)) if output.nodes == "all" else mesh.find_nodes(sorted(output.nodes))
        )
    with located("output.elements"):
        elements = mesh.find_elements(sorted(output.elements or []))
    with located("output.groups"):
        groups = {name: mesh.group(name) for name in output.groups or []}
    with located("output.wind_points"):
        points = _wind_points(settings, frame, nodes, airflow)
    with located("comfort.groups"):
        judged = settings.comfort.groups or [name for entry in settings.pedestrians for name in entry.group]
        comfort_nodes = mesh.nodes_of(group_elements(mesh, judged)) if judged else nodes
    stressed = np.unique(np.concatenate([elements, *groups.values()]))
    if (unknown := stressed[np.isnan(frame.sections.Wy[stressed])]).size:
        warn(
            f"The sections of elements {listing(mesh.element_ids[unknown], 3)} lack Wy and Wz: their "
            "stresses are NaN."
        )
    return Outputs(nodes, elements, groups, points, comfort_nodes)


def _wind_points(settings: CaseSettings, frame: Frame, nodes: Integers, airflow: Airflow | None) -> Integers:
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
