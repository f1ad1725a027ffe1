"""Loads from people."""

from windsim.io.variables.base import table

VARIABLES = table(
    ("pedestrians_model", "pedestrians", "", "model of the people"),
    ("pedestrians_group", "pedestrians", "", "groups that people walk on"),
    ("pedestrians_direction", "pedestrians", "", "direction of the load"),
    ("pedestrians_frequency", "pedestrians", "Hz", "frequency of the load, or mean step rate"),
    ("pedestrians_count", "pedestrians", "1", "number of people"),
    ("pedestrians_equivalent_density", "pedestrians", "m-2", "n′: people in step on a square metre"),
    ("pedestrians_reduction_factor", "pedestrians", "1", "ψ"),
    ("pedestrians_pressure", "pedestrians", "Pa", "amplitude of the load"),
    ("pedestrians_mass", "pedestrians", "kg", "people's mass that the structure carries"),
    ("pedestrians_speed", "pedestrians", "m s-1", "mean speed"),
    ("pedestrians_effective_frequency", "pedestrians mode", "Hz", "frequency with all interacting people"),
    ("pedestrians_effective_damping", "pedestrians mode", "1", "damping ratio with all interacting people"),
    ("pedestrians_companion_frequency", "pedestrians mode", "Hz", "frequency of the mode's second root"),
    ("pedestrians_companion_damping", "pedestrians mode", "1", "damping ratio of the mode's second root"),
)
