"""Every variable that a result can hold: its dimensions, units and meaning."""

from __future__ import annotations

from typing import NamedTuple

FORMAT_VERSION = 1

STATISTICS = {"mean": "mean", "std": "standard deviation", "min": "least value", "max": "greatest value"}

LABELS = {
    "axis": ("x", "y", "z"),
    "component": ("u", "v", "w"),
    "direction": ("vertical", "horizontal"),
    "extreme": ("least", "greatest"),
    "end": (1, 2),
}
"""The coordinates that are the same in every result."""


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    units: str  # empty for labels and ids
    meaning: str

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.meaning, **({"units": self.units} if self.units else {})}


def _table(*rows: tuple[str, str, str, str]) -> dict[str, Variable]:
    return {name: Variable(tuple(over.split()), units, meaning) for name, over, units, meaning in rows}


COORDINATES = _table(
    ("time", "time", "s", "time since the start of the run"),
    ("node", "node", "", "id of an output node"),
    ("element", "element", "", "id of an output element"),
    ("point", "point", "", "id of a wind point: that of its node, or from wind.points"),
    ("group", "group", "", "name of a group of elements"),
    ("mode", "mode", "", "number of a mode, from 1"),
    ("structure_node", "structure_node", "", "id of any node of the structure"),
    ("spectral_frequency", "spectral_frequency", "Hz", "frequency of a spectral line"),
    ("axis", "axis", "", "global axis, or for section forces local axis"),
    ("component", "component", "", "wind component"),
    ("direction", "direction", "", "direction in which comfort is judged"),
    ("extreme", "extreme", "", "which of the extremes over the section"),
    ("end", "end", "", "end of an element: at node1 or at node2"),
)

HISTORIES = _table(
    ("displacement", "time node axis", "m", "displacement from the dead-load state"),
    ("velocity", "time node axis", "m s-1", "velocity"),
    ("acceleration", "time node axis", "m s-2", "acceleration"),
    ("rotation", "time node axis", "rad", "rotation from the dead-load state"),
    ("section_force", "time element end axis", "N", "N, Vy and Vz, without the dead load"),
    ("section_moment", "time element end axis", "N m", "T, My and Mz, without the dead load"),
    ("stress", "time element end extreme", "Pa", "N/A ± My/Wy ± Mz/Wz, without the dead load"),
    ("wind_velocity", "time point component", "m s-1", "wind velocity, with the mean in u"),
)
"""Each also has a variable for every one of `STATISTICS`."""

ENVELOPES = _table(
    ("group_displacement", "group axis", "m", "displacement from the dead-load state"),
    ("group_section_force", "group axis", "N", "N, Vy and Vz without the dead load"),
    ("group_section_moment", "group axis", "N m", "T, My and Mz without the dead load"),
    ("group_stress", "group", "Pa", "stress without the dead load"),
    ("group_total_stress", "group", "Pa", "stress with the dead load"),
    ("group_dead_load_displacement", "group axis", "m", "displacement under the dead load"),
    ("group_dead_load_section_force", "group axis", "N", "N, Vy and Vz under the dead load"),
    ("group_dead_load_section_moment", "group axis", "N m", "T, My and Mz under the dead load"),
    ("group_dead_load_stress", "group", "Pa", "stress under the dead load"),
)
"""Each stands for two variables, ending in _min and _max."""

OTHERS = _table(
    ("dead_load_displacement", "node axis", "m", "displacement under the dead load"),
    ("dead_load_rotation", "node axis", "rad", "rotation under the dead load"),
    ("dead_load_section_force", "element end axis", "N", "N, Vy and Vz under the dead load"),
    ("dead_load_section_moment", "element end axis", "N m", "T, My and Mz under the dead load"),
    ("dead_load_stress", "element end extreme", "Pa", "stress under the dead load"),
    ("frequency", "mode", "Hz", "natural frequency, with the people's mass where it counts"),
    ("modal_mass", "mode", "kg", "modal mass; kg m2 for a mode of pure torsion"),
    ("damping_ratio", "mode", "1", "structural damping ratio"),
    ("mode_character", "mode", "", "the motion that holds most of the mode's kinetic energy"),
    ("mode_shape", "mode structure_node axis", "1", "translations of a mode shape"),
    ("mode_rotation", "mode structure_node axis", "rad", "rotations of a mode shape"),
    ("rayleigh_alpha", "", "s-1", "factor on the mass matrix in Rayleigh damping"),
    ("rayleigh_beta", "", "s", "factor on the stiffness matrix in Rayleigh damping"),
    ("total_mass", "", "kg", "mass of the structure, with the people's where it counts"),
    ("structure_coordinates", "structure_node axis", "m", "position of a node"),
    ("structure_connectivity", "structure_element end", "", "ids of an element's nodes"),
    ("point_coordinates", "point axis", "m", "position of a wind point"),
    ("solver_step", "", "s", "the step that was taken: the time step over its substeps"),
    ("acceleration_spectrum", "spectral_frequency node axis", "m2 s-4 Hz-1", "one-sided spectral density"),
    ("band_frequency", "band node axis", "Hz", "frequency of a peak of the spectral density, highest first"),
    ("band_lower", "band node axis", "Hz", "lower corner of the band around that peak"),
    ("band_upper", "band node axis", "Hz", "upper corner of the band around that peak"),
    ("band_rms", "band node axis", "m s-2", "RMS acceleration in that band"),
    ("comfort_peak", "direction", "m s-2", "largest acceleration of any node that is judged"),
    ("comfort_node", "direction", "", "id of the node that has it"),
    ("comfort_rms", "direction", "m s-2", "RMS acceleration of that node"),
    ("comfort_class", "direction", "", "JRC comfort class, from 1 (best) to 4 (unacceptable)"),
    ("aerodynamics_group", "aerodynamics", "", "groups that the wind acts on"),
    ("aerodynamics_outside_table", "aerodynamics", "1", "share of angles of attack beyond the table"),
    ("aerodynamics_angle_min", "aerodynamics", "degree", "least angle of attack"),
    ("aerodynamics_angle_max", "aerodynamics", "degree", "greatest angle of attack"),
    ("vortex_group", "vortex", "", "groups that shed vortices"),
    ("vortex_frequency", "vortex", "Hz", "frequency of shedding"),
    ("vortex_critical_speed", "vortex", "m s-1", "critical wind speed"),
    ("vortex_pressure", "vortex", "Pa", "velocity pressure at the critical speed"),
    ("pedestrians_group", "pedestrians", "", "groups that people walk on"),
    ("pedestrians_direction", "pedestrians", "", "direction of the load"),
    ("pedestrians_frequency", "pedestrians", "Hz", "frequency of the load"),
    ("pedestrians_count", "pedestrians", "1", "number of people"),
    ("pedestrians_equivalent_density", "pedestrians", "m-2", "n′: people in step on a square metre"),
    ("pedestrians_reduction_factor", "pedestrians", "1", "ψ"),
    ("pedestrians_pressure", "pedestrians", "Pa", "amplitude of the load"),
    ("pedestrians_mass", "pedestrians", "kg", "people's mass that the structure carries"),
)

VARIABLES = {
    **COORDINATES,
    **HISTORIES,
    **{
        f"{name}_{suffix}": Variable(history.dimensions[1:], history.units, f"{words} of {history.meaning}")
        for name, history in HISTORIES.items()
        for suffix, words in STATISTICS.items()
    },
    **{
        f"{name}_{suffix}": envelope._replace(
            meaning=f"{STATISTICS[suffix]} in a group of {envelope.meaning}"
        )
        for name, envelope in ENVELOPES.items()
        for suffix in ("min", "max")
    },
    **OTHERS,
}
