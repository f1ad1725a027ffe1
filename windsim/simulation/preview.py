"""What can be known of a case without stepping it."""

from __future__ import annotations

from typing import Any

import xarray as xr

from windsim.case.clock import build_clock
from windsim.case.dynamics import empty_dynamics
from windsim.case.loading import Case, Contents, contents_of
from windsim.case.model import build_model
from windsim.case.wind import build_airflow
from windsim.errors import located
from windsim.io.results import MemoryResult
from windsim.simulation.description import put_dynamics, put_loads
from windsim.simulation.plan import Plan
from windsim.simulation.product import produce, working_on
from windsim.simulation.summary import summarise_loads, summarise_structure
from windsim.simulation.wind import preview_wind


def compute_modes(case: Case) -> xr.Dataset:
    """The natural modes of the empty structure, under the names that they have in a run's result."""
    contents = contents_of(case)
    with working_on(contents) as warnings:
        with located(contents.origin):
            dynamics = empty_dynamics(contents)
        return produce(contents, None, 0, warnings, lambda result: put_dynamics(result, dynamics))


def check(case: Case) -> dict[str, Any]:
    """Make every check that `run` makes before its first step, and say what the run would be.

    The dictionary is what `windsim check --json` prints. A case with wind.points and no structure is
    checked as a wind field.
    """
    contents = contents_of(case)
    wind = contents.settings.wind
    with working_on(contents) as warnings, located(contents.origin):
        field_only = contents.settings.structure is None and wind is not None and wind.points is not None
        figures = _check_field(contents) if field_only else _check_run(contents)
    return {"title": case.title, **figures, "warnings": warnings}


def _check_run(case: Contents) -> dict[str, Any]:
    model = build_model(case)
    plan, result, clock = Plan(model), MemoryResult({}), model.clock
    put_dynamics(result, model.dynamics)
    put_loads(result, model.loads)
    known = result.close({})
    loads = summarise_loads(known)
    loads.pop("aerodynamics", None)  # its figures come from stepping
    return {
        **summarise_structure(known),
        **loads,
        **(preview_wind(model.airflow) if model.airflow else {}),
        "method": case.settings.solver.method,
        "time_step": clock.time_step,
        "steps": clock.steps,
        "substeps": clock.substeps,
        "memory_bytes": plan.memory_bytes,
        "file_bytes": plan.result_bytes,
    }


def _check_field(case: Contents) -> dict[str, Any]:
    clock = build_clock(case.settings)
    airflow = build_airflow(case, None, clock)
    return {
        **preview_wind(airflow),
        "time_step": clock.time_step,
        "steps": clock.steps,
        "memory_bytes": 200_000_000 + airflow.field.memory,
        "file_bytes": 8 * clock.samples * (1 + 3 * len(airflow.ids)) + 30_000,
    }
