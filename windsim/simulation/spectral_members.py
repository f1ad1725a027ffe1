"""Section forces and the envelopes of groups, from a frequency-domain response."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from windsim._arrays import Floats, Integers, Sparse
from windsim.case.model import Model
from windsim.io.variables.base import STATISTICS
from windsim.simulation.recorder import node_probe
from windsim.structure.assembly import project
from windsim.structure.frame import Frame
from windsim.structure.internal_forces import force_rows

_CORNERS = np.array([[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]])


class Statistics(NamedTuple):
    """In the order of `STATISTICS`. The extremes are expected values."""

    mean: Floats
    std: Floats
    least: Floats
    greatest: Floats


def _stress_rows(frame: Frame, elements: Integers) -> Sparse:
    """N/A ± My/Wy ± Mz/Wz at each end's four corners, each of which is linear in the motion."""
    sections = frame.sections
    weights = np.zeros((len(elements), 4, 6))
    weights[..., 0] = 1 / sections.A[elements, None]
    weights[..., 4:] = _CORNERS / np.stack([sections.Wy[elements], sections.Wz[elements]], axis=1)[:, None]
    return project(np.nan_to_num(np.repeat(weights, 2, axis=0)), force_rows(frame, elements))


def _parts(model: Model) -> dict[tuple[str, str], Sparse]:
    """Rows by (quantity, group). The output elements are the group without a name."""
    frame, outputs, parts = model.empty, model.outputs, {}
    if isinstance(frame, Frame) and outputs.elements.size:
        parts["forces", ""] = force_rows(frame, outputs.elements)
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


def member_variables(model: Model, statistics: Statistics) -> dict[str, Any]:
    """From the statistics of `member_rows`. An envelope is the extreme of its members' expected peaks."""
    frame, outputs, first = model.empty, model.outputs, 0
    variables: dict[str, Any] = {"group": list(outputs.groups)} if outputs.groups else {}
    for (quantity, group), rows in _parts(model).items():
        values = np.array(statistics)[:, first : first + rows.shape[0]]
        first += rows.shape[0]
        if quantity == "forces":
            forces = values.reshape(4, -1, 2, 6)
            named = {"section_force": forces[..., :3], "section_moment": forces[..., 3:]}
        elif quantity == "stress" and isinstance(frame, Frame):
            named = {quantity: values + 0 * frame.sections.Wy[outputs.groups[group]].sum()}  # NaN if unknown
        else:
            named = {quantity: values.reshape(4, -1, 1, 3)}
        for name, each in named.items():
            if not group:
                variables["element"] = frame.mesh.element_ids[outputs.elements]
                variables |= {f"{name}_{suffix}": one for suffix, one in zip(STATISTICS, each, strict=True)}
            else:
                over = 0 if quantity == "stress" else (0, 1)
                variables.setdefault(f"group_{name}_min", []).append(each[2].min(axis=over))
                variables.setdefault(f"group_{name}_max", []).append(each[3].max(axis=over))
    return variables
