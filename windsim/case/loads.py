"""Building the wind's loads and the force histories from a case."""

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
from windsim.case.schema.loads import Aerodynamics
from windsim.case.wind import Airflow, build_wind, load_nodes
from windsim.errors import InputError, located, warn
from windsim.io.tables import Table
from windsim.loads.base import Load
from windsim.loads.history import HistoryLoad
from windsim.structure.assembly import select
from windsim.structure.frame import Frame
from windsim.structure.mesh import DIRECTIONS, find_ids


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
    _require_two_rows(table)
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


def history_loads(case: Contents, frame: Frame, clock: Clock) -> Iterator[Load]:
    for index, entry in enumerate(case.settings.loads):
        name, table = f"loads.{index}", case.tables[f"loads.{index}.history"]
        with located(name):
            node, direction = int(frame.mesh.find_nodes([entry.node])[0]), DIRECTIONS.index(entry.direction)
            place = frame.mesh.describe_unknown(6 * node + direction)
            if frame.is_hinged(node, direction):
                raise InputError(
                    f"every member is released at {place}, so none can take a moment. Move the load."
                )
            _require_two_rows(table)
            table.require_increasing("time")
        if frame.fixed[node, direction]:
            warn(f"{name}: a support holds {place}, so the load moves nothing.")
        pattern = select(np.array([6 * node + direction]), frame.size)
        yield HistoryLoad(name, pattern, table["time"], table["force"], clock.time_step, clock.duration)


def _require_two_rows(table: Table) -> None:
    if len(table) < 2:
        raise InputError(f"{table.path} has only one row. Give at least two, even for a constant value.")
