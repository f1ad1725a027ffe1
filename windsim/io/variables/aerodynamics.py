"""The wind's loads."""

from windsim.io.variables.base import table

VARIABLES = table(
    ("aerodynamics_group", "aerodynamics", "", "groups that the wind acts on"),
    ("aerodynamics_outside_table", "aerodynamics", "1", "share of angles of attack beyond the table"),
    ("aerodynamics_angle_min", "aerodynamics", "degree", "least angle of attack"),
    ("aerodynamics_angle_max", "aerodynamics", "degree", "greatest angle of attack"),
    ("vortex_group", "vortex", "", "groups that shed vortices"),
    ("vortex_frequency", "vortex", "Hz", "frequency of shedding"),
    ("vortex_critical_speed", "vortex", "m s-1", "critical wind speed"),
    ("vortex_pressure", "vortex", "Pa", "velocity pressure at the critical speed"),
)
