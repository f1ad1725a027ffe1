"""The wind field."""

from windsim.io.variables.base import table, with_statistics

LABELS = {"component": ("u", "v", "w")}

HISTORIES = table(
    ("wind_velocity", "time point component", "m s-1", "wind velocity, with the mean in u"),
)

VARIABLES = with_statistics(HISTORIES) | table(
    ("point", "point", "", "id of a wind point: that of its node, or from wind.points"),
    ("component", "component", "", "wind component"),
    ("point_coordinates", "point axis", "m", "position of a wind point"),
)
