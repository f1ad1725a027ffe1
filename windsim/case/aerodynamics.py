"""Building the wind's loads from a case."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from windsim.aero.coefficients import Coefficients
from windsim.aero.quasi_steady import Coupling, QuasiSteadyLoad
from windsim.aero.strips import cut_strips
from windsim.aero.vortex import Shedding, harmonic_vortex_load
from windsim.case.clock import Clock
from windsim.case.dynamics import Dynamics
from windsim.case.frame import group_elements
from windsim.case.loading import Contents
from windsim.case.schema.aerodynamics import Aerodynamics
from windsim.case.tables import require_two_rows
from windsim.case.wind import Airflow, build_wind, load_nodes
from windsim.errors import InputError, located, warn
from windsim.io.tables import Table
from windsim.loads.base import Load
from windsim.structure.frame import Frame
from windsim.structure.mesh import find_ids


def aerodynamic_loads(case: Contents, frame: Frame, airflow: Airflow) -> Iterator[Load]:
    mesh, wind = frame.mesh, airflow.wind
    for index, entry in enumerate(case.settings.aerodynamics):
        name = f"aerodynamics.{index}"
        nodes = load_nodes(mesh, entry, index) if entry.nodes else None
        strips = cut_strips(mesh, group_elements(mesh, entry.group), wind.axes, nodes)
        points = find_ids(airflow.ids, mesh.node_ids[strips.nodes].tolist(), "point")
        with located(f"{name}.coefficients"):
            coefficients = _coefficients(entry, case.tables.get(f"{name}.coefficients"))
        if not entry.relative_motion and (moot := entry.given("mean_rotation", "rotation_arm")):
            warn(f"{name}: with relative_motion = false, {' and '.join(moot)} can change nothing.")
        arm = 0.0 if entry.diameter else entry.rotation_arm
        coupling = Coupling(entry.relative_motion, entry.mean_rotation, arm)
        label = ", ".join(entry.group)
        yield QuasiSteadyLoad(
            name, label, strips, coefficients, coupling, wind, airflow.field, points, frame.size
        )


def _coefficients(entry: Aerodynamics, table: Table | None) -> Coefficients:
    if entry.diameter and entry.drag_coefficient:
        return Coefficients.circular(entry.diameter, entry.drag_coefficient)
    assert table is not None
    assert entry.width is not None
    require_two_rows(table)
    if (np.diff(table["alpha"]) < 0).all():
        table = table.reversed()
    table.require_increasing("alpha")
    for row in np.flatnonzero(np.abs(table["alpha"]) > 180.01)[:1]:
        raise InputError(
            f"{table.where(row)}: alpha = {table['alpha'][row]:g}°. Give angles from -180° to 180°."
        )
    values = np.stack([table[column] for column in ("Cx", "Cy", "Cm")], axis=1)
    return Coefficients(entry.width, np.radians(table["alpha"]), values, entry.axes == "body")


def vortex_loads(case: Contents, dynamics: Dynamics, clock: Clock) -> Iterator[Load]:
    for index, entry in enumerate(case.settings.vortex):
        assert case.settings.wind is not None
        name, frame = f"vortex.{index}", dynamics.frame
        with located(name):
            load = harmonic_vortex_load(
                name,
                ", ".join(entry.group),
                frame,
                group_elements(frame.mesh, entry.group),
                Shedding(entry.diameter, entry.strouhal, entry.lift_coefficient),
                build_wind(case.settings.wind),
                dynamics.resonance(entry.mode, clock.duration),
            )
        yield load
