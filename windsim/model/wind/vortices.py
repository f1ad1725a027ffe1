"""Building the loads of vortex shedding from a case."""

from collections.abc import Iterator

import numpy as np

from windsim._arrays import Integers
from windsim.aero.annex_e import VortexResonance, Wake
from windsim.aero.cross_wind import cross_wind_modes
from windsim.aero.lock_in import LockInLoad, RandomLift
from windsim.aero.vortex import Shedding, harmonic_vortex_load
from windsim.case.loading import Contents
from windsim.case.schema.aerodynamics import Vortex
from windsim.errors import InputError, listing, located, warn
from windsim.loads.base import Load
from windsim.model.clock import Clock
from windsim.model.structure.dynamics import Dynamics
from windsim.model.structure.frame import group_elements
from windsim.model.wind.statistics import build_wind
from windsim.structure.assembly import select
from windsim.structure.frame import Frame
from windsim.structure.mesh import Mesh
from windsim.wind.model import Wind

_IN_LINE = np.cos(np.radians(30.0))


def locking_elements(case: Contents, mesh: Mesh) -> Integers:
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
    frame = dynamics.frame
    if not frame.is_reduced and (stiff := _undivided(frame.skeleton, elements)).size:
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
    locking_elements(case, dynamics.frame.mesh)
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
