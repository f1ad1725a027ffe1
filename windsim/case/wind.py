"""Building the wind and its field from a case."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Integers
from windsim._threads import available_cores
from windsim.case.clock import Clock
from windsim.case.frame import group_elements, read_points
from windsim.case.loading import Contents
from windsim.case.schema import wind as schema
from windsim.case.schema.aerodynamics import Aerodynamics
from windsim.errors import InputError, located
from windsim.structure.mesh import Mesh
from windsim.wind import profiles
from windsim.wind.field import Field, make_field
from windsim.wind.model import Turbulence, Wind


@dataclass(frozen=True, eq=False)
class Airflow:
    """The wind, and its field at the points that have `ids`."""

    wind: Wind
    field: Field
    ids: Integers


def build_wind(settings: schema.Wind) -> Wind:
    profile = settings.profile
    return Wind(
        speed=settings.speed,
        direction=np.radians(settings.direction),
        air_density=settings.air_density,
        reference_height=settings.reference_height,
        ground_level=settings.ground_level,
        profile=profiles.Power(profile.exponent) if profile and profile.exponent else profiles.Uniform(),
        turbulence=_turbulence(settings.turbulence) if settings.turbulence else None,
    )


def _turbulence(settings: schema.Turbulence) -> Turbulence:
    return Turbulence(
        method=settings.method,
        spectrum=settings.spectrum,
        intensity=np.array(settings.intensity),
        length_scale=np.array(settings.length_scale),
        decay=np.array([settings.decay.u, settings.decay.v, settings.decay.w]),
        max_frequency=settings.max_frequency,
        line_spacing=settings.line_spacing,
    )


def build_airflow(case: Contents, mesh: Mesh | None, clock: Clock) -> Airflow:
    """The field at the nodes that [[aerodynamics]] loads on `mesh`, or without a mesh at wind.points."""
    settings = case.settings
    assert settings.wind is not None
    if mesh is None:
        ids, points = read_points(case.tables["wind.points"])
    else:
        loaded = [load_nodes(mesh, entry, index) for index, entry in enumerate(settings.aerodynamics)]
        nodes = np.unique(np.concatenate(loaded))
        ids, points = mesh.node_ids[nodes], mesh.coordinates[nodes]
    with located("wind"):
        wind = build_wind(settings.wind)
        threads = settings.solver.threads or available_cores()
        field = make_field(
            wind,
            points,
            time_step=clock.time_step,
            steps=clock.steps,
            seed=settings.solver.seed,
            threads=threads,
        )
    return Airflow(wind, field, ids)


def load_nodes(mesh: Mesh, entry: Aerodynamics, index: int) -> Integers:
    with located(f"aerodynamics.{index}.group"):
        nodes = mesh.nodes_of(group_elements(mesh, entry.group))
    if entry.nodes is None:
        return nodes
    with located(f"aerodynamics.{index}.nodes"):
        chosen = mesh.find_nodes(entry.nodes)
        for stray in np.setdiff1d(chosen, nodes)[:1]:
            raise InputError(f"node {mesh.node_ids[stray]} is on no element of the group. Take it away.")
    return chosen
