"""Everything that a run needs, built from a case and checked."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from windsim._arrays import Floats
from windsim._threads import Background
from windsim.case.fingerprint import file_digests
from windsim.case.loading import Contents
from windsim.case.schema.case import CaseSettings
from windsim.errors import InputError, warn
from windsim.loads.base import Load
from windsim.model.clock import Clock, build_clock
from windsim.model.diagnosis.resolution import Resolution
from windsim.model.diagnosis.wind_loads import warn_of_harmonic_vortices, warn_of_unkept_twist
from windsim.model.force_histories import history_loads
from windsim.model.outputs import Outputs, build_outputs
from windsim.model.people.loads import Crowd
from windsim.model.references import require_references
from windsim.model.reuse import reused
from windsim.model.static_loads import initial_motion
from windsim.model.structure.dynamics import Dynamics, build_dynamics, find_modes
from windsim.model.structure.frame import build_frame, warn_of_geometric_stiffness
from windsim.model.structure.imported import warn_of_imbalance
from windsim.model.wind.airflow import Airflow, build_airflow
from windsim.model.wind.loads import aerodynamic_loads, vortex_loads
from windsim.solver.loading import Loading
from windsim.solver.schemes import Exact, Hht
from windsim.solver.stability import Linearised
from windsim.structure.base import Structure
from windsim.structure.frame import Frame
from windsim.structure.modes import Modes
from windsim.structure.residual import missed_modes


@dataclass(frozen=True, eq=False)
class Model:
    """Loads keep count as they are stepped, so a model serves one run."""

    settings: CaseSettings
    empty: Structure  # without people: what the dead load acts on
    dynamics: Dynamics
    airflow: Airflow | None
    loads: list[Load]
    loading: Loading
    scheme: Exact | Hht
    clock: Clock
    outputs: Outputs
    instability: str | None
    initial: Floats | None  # (2, unknown): displacement and velocity


def build_model(case: Contents, for_a_run: bool = False) -> Model:
    settings = case.settings
    empty = reused("frame", lambda: _structure_inputs(case), lambda: build_frame(case))
    require_references(settings, empty.mesh)
    clock, scheme = build_clock(settings), _scheme(settings)
    airflow = build_airflow(case, empty.mesh, clock) if settings.aerodynamics else None
    outputs = build_outputs(settings, empty, airflow)
    with Background(airflow is not None and airflow.threaded) as meanwhile:
        if airflow and for_a_run:
            meanwhile.start(airflow.begin)
        empty_modes = _modes("empty", case, empty)
    crowd = Crowd(case, empty, empty_modes)
    frame = crowd.frame
    dynamics = build_dynamics(
        settings, frame, empty_modes if frame is empty else _modes("loaded", case, frame), empty_modes
    )
    _require_damping(dynamics)
    loads = [
        *(aerodynamic_loads(case, frame, airflow) if airflow else []),
        *vortex_loads(case, dynamics, clock),
        *crowd.loads(dynamics, clock),
        *history_loads(case, frame, clock),
    ]
    _warn_of_idle_parts(settings, loads)
    loading = Loading(frame, loads)
    warn_of_imbalance(frame, loading.steady_forces, "the mean wind and any people at time 0")
    linearised = Linearised.of(dynamics.system, loads)
    instability = linearised.instability()
    if instability:
        warn(
            f"The structure is unstable in the mean wind: {instability}. The response may grow without limit."
        )
    watched = np.union1d(outputs.nodes, outputs.comfort_nodes)
    ratios = linearised.ratios[: len(dynamics.modes)]
    resolution = Resolution(dynamics.modes, ratios, loads, watched, scheme, clock.duration)
    clock = replace(clock, substeps=settings.solver.substeps or resolution.substeps(clock.time_step))
    resolution.warn_of_step(clock.step)
    resolution.warn_of_band()
    resolution.warn_of_spacing()
    warn_of_geometric_stiffness(empty, dynamics.modes, resolution.responding())
    every_mode = np.count_nonzero(frame.mass.diagonal()[frame.free]) if isinstance(frame, Frame) else np.inf
    if isinstance(scheme, Exact) and len(dynamics.modes) < every_mode:
        missed = missed_modes(frame, dynamics.modes, watched)
        alike = np.full(len(missed or ()), dynamics.ratios[-1])
        resolution.warn_of_truncation(
            Resolution(missed, alike, loads, watched, scheme, clock.duration) if missed else None
        )
        warn_of_unkept_twist(dynamics, loads)
    for load in loads:
        load.before_run(clock.step)
    warn_of_harmonic_vortices(dynamics, loads, linearised)
    initial = initial_motion(settings, dynamics)
    return Model(
        settings, empty, dynamics, airflow, loads, loading, scheme, clock, outputs, instability, initial
    )


def _structure_inputs(case: Contents) -> list[object]:
    files = {key: contents for key, contents in file_digests(case).items() if key.startswith("structure.")}
    return [case.settings.structure, case.settings.sections, files]


def _modes(name: str, case: Contents, frame: Structure) -> Modes:
    if not isinstance(frame, Frame):
        return find_modes(case.settings, frame)  # imported modes cost nothing to find
    solver = case.settings.solver
    return reused(
        name,
        lambda: [_structure_inputs(case), frame.sections, solver.modes, solver.method],
        lambda: find_modes(case.settings, frame),
    )


_NO_DAMPING = "there is no [damping]. Add it with a ratio: no default is safe for a resonant response."


def _require_damping(dynamics: Dynamics) -> None:
    if np.isnan(dynamics.ratios).any():
        raise InputError(f"not every imported mode has a damping ratio, and {_NO_DAMPING}")


def _scheme(settings: CaseSettings) -> Exact | Hht:
    solver, damping = settings.solver, settings.damping
    imported = settings.structure is not None and settings.structure.imported
    if damping is None and not imported:
        raise InputError(_NO_DAMPING)
    if solver.method != "hht" and solver.given("hht_alpha"):
        warn(f'solver.hht_alpha changes nothing with method = "{solver.method}".')
    if solver.method == "modal":
        return Exact()
    if imported:
        raise InputError(f'solver.method = {solver.method!r} needs a frame. Use "modal" with imported modes.')
    if damping and damping.fraction and damping.rayleigh_modes is None:
        raise InputError(
            f"solver.method = {solver.method!r} needs damping.rayleigh_modes, since a direct method cannot "
            "give every mode one ratio. Name the two modes that should have it, such as rayleigh_modes = "
            "[1, 2]."
        )
    return Hht(solver.hht_alpha if solver.method == "hht" else 0.0)


def _warn_of_idle_parts(settings: CaseSettings, loads: list[Load]) -> None:
    if not loads and not settings.initial:
        warn("The case has no loads, so nothing moves. Add [[aerodynamics]], [[pedestrians]] or [[loads]].")
    wind = settings.wind
    for index, entry in enumerate(settings.aerodynamics):
        if entry.span_average and wind and not wind.given("turbulence", "field", "records"):
            warn(f"aerodynamics.{index}.span_average changes nothing, since the wind has no turbulence.")
    if settings.wind and not settings.aerodynamics:
        parts = {"turbulence": "wind's turbulence", "field": "saved field", "records": "measured wind"}
        idle = [parts[key] for key in settings.wind.given(*parts)] if settings.vortex else ["wind"]
        for what in idle:
            warn(f"The {what} acts on nothing, since the case has no [[aerodynamics]].")
