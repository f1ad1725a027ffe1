"""Section forces, stresses, dampers and the envelopes of groups, from a frequency-domain response."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse

from windsim._arrays import Floats, Integers, Sparse
from windsim.case.model import Model
from windsim.io.variables.base import STATISTICS
from windsim.simulation.recorder import node_probe
from windsim.solver.spectral_statistics import Response
from windsim.structure.assembly import project
from windsim.structure.frame import Frame
from windsim.structure.imported import ImportedModes
from windsim.structure.internal_forces import dead_load_forces, force_rows, stress_divisors
from windsim.structure.prestress import warn_of_slack

_CORNERS = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]])


def named_statistics(name: str, statistics: Floats) -> dict[str, Floats]:
    return {f"{name}_{suffix}": values for suffix, values in zip(STATISTICS, statistics, strict=True)}


def damper_variables(model: Model, response: Response, rows: slice) -> dict[str, Floats]:
    """`rows` are the strokes, measured from the equilibrium."""
    dampers = model.dynamics.dampers
    if not dampers:
        return {}
    stroke = response.statistics(rows)
    stroke[[0, 2, 3]] += ~dampers.tuned * (dampers.attachments @ model.loading.equilibrium)
    force = response.statistics(rows, lambda omega: np.hypot(dampers.stiffness, omega * dampers.coefficient))
    return (
        named_statistics("damper_stroke", stroke)
        | named_statistics("damper_velocity", response.statistics(rows, lambda omega: omega))
        | named_statistics("damper_force", force)
    )


def _stress_rows(frame: Frame, elements: Integers) -> Sparse:
    """N/A ± My/Wy ± Mz/Wz at each end's four corners, each of which is linear in the motion."""
    weights = np.zeros((2 * len(elements), 4, 6))
    weights[..., [0, 4, 5]] = _CORNERS / stress_divisors(frame, elements).reshape(3, -1).T[:, None]
    return project(np.nan_to_num(weights), force_rows(frame, elements))


def _parts(model: Model) -> dict[tuple[str, str], Sparse]:
    """Rows by (quantity, group). What belongs to no group has an empty name for it."""
    frame, outputs, parts = model.empty, model.outputs, {}
    if isinstance(frame, Frame) and outputs.elements.size:
        parts["forces", ""] = force_rows(frame, outputs.elements)
    if isinstance(frame, Frame) and frame.cables.any():
        parts["tension", ""] = force_rows(frame, np.flatnonzero(frame.cables))[::12]
    if isinstance(frame, ImportedModes) and frame.stress_points.size:
        parts["point_stress", ""] = frame.stress_rows
    for name, elements in outputs.groups.items():
        parts["displacement", name] = node_probe(frame.mesh.nodes_of(elements), frame.size, 0).rows
        if isinstance(frame, Frame):
            parts["forces", name], parts["stress", name] = (
                force_rows(frame, elements),
                _stress_rows(frame, elements),
            )
    return parts


def member_rows(model: Model) -> Sparse:
    return sparse.vstack([sparse.csr_array((0, model.empty.size)), *_parts(model).values()], format="csr")


def member_variables(model: Model, statistics: Floats) -> dict[str, Any]:
    """From the statistics of `member_rows`. An envelope is the extreme of its members' expected peaks."""
    frame, outputs, first = model.empty, model.outputs, 0
    variables: dict[str, Any] = {"group": list(outputs.groups)} if outputs.groups else {}
    if outputs.elements.size:
        variables["element"] = frame.mesh.element_ids[outputs.elements]
    if isinstance(frame, ImportedModes) and frame.stress_points.size:
        variables["stress_point"] = frame.stress_points
    for (quantity, group), rows in _parts(model).items():
        values, first = statistics[:, first : first + rows.shape[0]], first + rows.shape[0]
        if quantity == "tension" and isinstance(frame, Frame):
            cables = np.flatnonzero(frame.cables)
            least = dead_load_forces(frame, cables)[..., 0].min(axis=1) + values[2]
            warn_of_slack(frame, cables, least, "at its expected peak")
            continue
        if quantity == "stress" and isinstance(frame, Frame):
            values = np.where(np.isnan(frame.sections.Wy[outputs.groups[group]]).any(), np.nan, values)
        for name, each in _shaped(quantity, values).items():
            if group:
                over = 0 if each.ndim == 2 else (0, 1)
                variables.setdefault(f"group_{name}_min", []).append(each[2].min(axis=over))
                variables.setdefault(f"group_{name}_max", []).append(each[3].max(axis=over))
            else:
                variables |= named_statistics(name, each)
    return variables


def _shaped(quantity: str, values: Floats) -> dict[str, Floats]:
    if quantity == "forces":
        forces = values.reshape(4, -1, 2, 6)
        return {"section_force": forces[..., :3], "section_moment": forces[..., 3:]}
    return {quantity: values.reshape(4, -1, 1, 3) if quantity == "displacement" else values}
