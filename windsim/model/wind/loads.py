"""Building the wind's loads from a case."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from windsim._arrays import Floats, Integers
from windsim.aero.annex_e import VortexResonance, Wake
from windsim.aero.cross_wind import cross_wind_modes
from windsim.aero.exposure import Coupling, Exposure
from windsim.aero.lock_in import LockInLoad, RandomLift
from windsim.aero.quasi_steady import QuasiSteadyLoad
from windsim.aero.rational import fit_derivatives
from windsim.aero.span_average import averaging_filter, excess_from_travel_lag, gathered_spans
from windsim.aero.strips import Strips, cut_strips, half_elements
from windsim.aero.unsteady import UnsteadyLoad
from windsim.aero.vortex import Shedding, harmonic_vortex_load
from windsim.case.loading import Contents
from windsim.case.schema.aerodynamics import Aerodynamics, Vortex
from windsim.case.schema.case import CaseSettings
from windsim.errors import InputError, listing, located, warn
from windsim.loads.base import Load
from windsim.model.clock import Clock
from windsim.model.structure.dynamics import Dynamics
from windsim.model.structure.frame import group_elements
from windsim.model.wind.airflow import Airflow, load_nodes
from windsim.model.wind.coefficients import read_admittance, read_coefficients, read_derivatives
from windsim.model.wind.statistics import build_wind
from windsim.structure.assembly import select
from windsim.structure.base import Structure
from windsim.structure.frame import Frame
from windsim.structure.mesh import Mesh, find_ids
from windsim.wind.model import Wind

_LUMPING_ERROR = 0.05
_IN_LINE = np.cos(np.radians(30.0))


class Unstepped(Contents):
    """A case whose loads will not be stepped, so that the functions fitted to its data do not matter."""

    @classmethod
    def of(cls, case: Contents, settings: CaseSettings) -> Unstepped:
        return replace(cls(*(getattr(case, field.name) for field in fields(case))), settings=settings)


def aerodynamic_loads(case: Contents, frame: Structure, airflow: Airflow) -> Iterator[QuasiSteadyLoad]:
    entries, mesh = case.settings.aerodynamics, frame.mesh
    loaded = [_cut(entry, index, mesh, airflow.wind) for index, entry in enumerate(entries)]
    for index, (entry, (elements, strips)) in enumerate(zip(entries, loaded, strict=True)):
        exposure = _exposure(case, index, mesh, airflow, elements, strips)
        if entry.span_average and airflow.field.source is not None:
            exposure = _averaged(exposure, gathered_spans(mesh, strips, loaded))
        if entry.nodes:
            _warn_of_lumping(frame, elements, exposure)
        derivatives = read_derivatives(case, entry, exposure.name)
        if derivatives is None:
            load = QuasiSteadyLoad(exposure, frame.size)
        elif exposure.shedding.any() and derivatives.given[1, 1, 1]:
            raise InputError(
                f'{exposure.name}: H1 and a "vickery_basu" [[vortex]] on the same members would both give '
                "their cross-wind damping. Take the derivatives or the vortex entry away."
            )
        else:
            load = UnsteadyLoad(exposure, frame.size, derivatives, fit_derivatives(derivatives))
            load.warn_of_signs()
        load.stepped = not isinstance(case, Unstepped)
        yield load


def _cut(entry: Aerodynamics, index: int, mesh: Mesh, wind: Wind) -> tuple[Integers, Strips]:
    elements, nodes = (
        group_elements(mesh, entry.group),
        load_nodes(mesh, entry, index) if entry.nodes else None,
    )
    return elements, cut_strips(mesh, elements, wind.axes, nodes)


def _averaged(exposure: Exposure, spans: Floats) -> Exposure:
    wind = exposure.wind
    if wind.turbulence is None:
        raise InputError(
            f"{exposure.name}.span_average needs the wind's coherence, which a given record does not state. "
            "Describe it in [wind.turbulence], or take the key away."
        )
    if (excess := excess_from_travel_lag(wind, spans)) > _LUMPING_ERROR:
        warn(
            f"{exposure.name}: span_average leaves out the travel lag along {exposure.label}, so a coarse "
            f"mesh may still overstate a resonance by up to {100 * min(excess, 9.0):.0f} %. Check it on a "
            "finer one."
        )
    speeds = exposure.field.largest_mean_speeds[exposure.points]
    return replace(exposure, averaging=averaging_filter(wind, spans, speeds))


def _exposure(
    case: Contents, index: int, mesh: Mesh, airflow: Airflow, elements: Integers, strips: Strips
) -> Exposure:
    entry, name = case.settings.aerodynamics[index], f"aerodynamics.{index}"
    if not entry.relative_motion and (moot := entry.given("mean_rotation", "rotation_arm")):
        warn(f"{name}: with relative_motion = false, {' and '.join(moot)} can change nothing.")
    shedding = mesh.lengths[elements] / 2 * np.isin(elements, _locking_elements(case, mesh))
    return Exposure(
        name,
        ", ".join(entry.group),
        strips,
        read_coefficients(case, entry, name),
        Coupling(entry.relative_motion, entry.mean_rotation, 0.0 if entry.diameter else entry.rotation_arm),
        read_admittance(case, entry, name),
        np.bincount(strips.halves.ravel(), np.repeat(shedding, 2)) / strips.lengths,
        airflow.wind,
        airflow.field,
        find_ids(airflow.ids, mesh.node_ids[strips.nodes].tolist(), "point"),
    )


def _warn_of_lumping(frame: Structure, elements: Integers, exposure: Exposure) -> None:
    """The measure is the strain energy under uniform loads downwind and upward, beside that on all nodes."""
    both = exposure.strips, half_elements(frame.mesh, elements, exposure.wind.axes)
    forces = np.hstack([strips.uniform_forces(frame.size) for strips in both])
    lumped, spread = (forces * frame.static(forces)).sum(axis=0).reshape(2, 2).sum(axis=1)
    if spread > 0 and abs(error := np.sqrt(lumped / spread) - 1) > _LUMPING_ERROR:
        warn(
            f"{exposure.name}.nodes: gathered at these nodes, a uniform wind strains {exposure.label} about "
            f"{100 * abs(error):.0f} % {'more' if error > 0 else 'less'} than it should, and section forces "
            "may be out by more. List more nodes, or take the key away."
        )


def _locking_elements(case: Contents, mesh: Mesh) -> Integers:
    elements = np.zeros(0, dtype=np.int64)
    for index, entry in enumerate(case.settings.vortex):
        if entry.model == "vickery_basu":
            with located(f"vortex.{index}"):
                own = group_elements(mesh, entry.group)
                if np.isin(own, elements).any():
                    raise InputError("an earlier entry already sheds vortices from these members. Keep one.")
            elements = np.append(elements, own)
    return elements


def wake_of(entry: Vortex) -> Wake:
    return Wake(
        entry.diameter,
        entry.strouhal,
        entry.lift_coefficient,
        entry.damping_parameter,
        entry.excitation_parameter,
        entry.limiting_amplitude,
    )


def vortex_resonances(
    dynamics: Dynamics, elements: Integers, wake: Wake, wind: Wind
) -> list[VortexResonance]:
    if isinstance(frame := dynamics.frame, Frame) and (stiff := _undivided(frame, elements)).size:
        warn(
            f"Element {listing(frame.mesh.element_ids[stiff], 3)} is a whole member that is pinned at both "
            "ends, so it stays straight, and its own vortex resonance is not found. Divide it."
        )
    modes = cross_wind_modes(dynamics.frame, elements, dynamics.modes, dynamics.ratios, wind)
    return [VortexResonance(wake, mode, wind.air_density) for mode in modes]


def _undivided(frame: Frame, elements: Integers) -> Integers:
    """Those that are pinned at both ends, and that none of the others continues."""
    mesh = frame.mesh
    ends = select(mesh.connectivity[elements].ravel(), len(mesh.node_ids))
    outward = (mesh.tangents[elements, None] * np.array([[-1.0], [1.0]])).reshape(-1, 3)
    first, second = (ends @ ends.T).tocoo().coords
    continued = elements[first[(outward[first] * outward[second]).sum(axis=1) < -_IN_LINE] // 2]
    return np.setdiff1d(elements[frame.released[elements][:, [4, 5, 10, 11]].all(axis=1)], continued)


def vortex_loads(case: Contents, dynamics: Dynamics, clock: Clock) -> Iterator[Load]:
    _locking_elements(case, dynamics.frame.mesh)
    for index, entry in enumerate(case.settings.vortex):
        keys = case.settings.wind
        if entry.model == "vickery_basu" and keys and (keys.field or keys.records):
            raise InputError(
                f'vortex.{index}: "vickery_basu" follows the mean wind, which a given record does not state. '
                "Describe the wind with wind.speed or wind.speed_history."
            )
        wind = build_wind(case, dynamics.frame.mesh)
        with located(f"vortex.{index}"):
            load = _vortex_load(entry, index, dynamics, wind, clock, case.settings.solver.seed)
        yield load


def _vortex_load(entry: Vortex, index: int, dynamics: Dynamics, wind: Wind, clock: Clock, seed: int) -> Load:
    name, label, frame = f"vortex.{index}", ", ".join(entry.group), dynamics.frame
    elements = group_elements(frame.mesh, entry.group)
    if entry.mode and entry.lift_coefficient:
        shedding = Shedding(entry.diameter, entry.strouhal, entry.lift_coefficient)
        mode = dynamics.resonance(entry.mode, clock.duration)
        return harmonic_vortex_load(name, label, frame, elements, shedding, wind, mode)
    resonances = vortex_resonances(dynamics, elements, wake_of(entry), wind)
    if not resonances:
        raise InputError(
            f"no kept mode moves {label} across the wind, so vortices can drive none. Raise solver.modes, or "
            "check wind.direction."
        )
    if wind.history is not None:
        wind.history.require(clock.duration)
    lift = RandomLift(entry.bandwidth, entry.correlation_length or entry.diameter, (seed, index))
    return LockInLoad(name, label, frame, elements, dynamics.modes, resonances, lift, wind, clock.duration)
