"""Design values. Concurrent values act at the same time as an extreme, and leave out the dead load."""

from windsim.io.variables.base import as_extremes, table

LABELS = {
    "governing": ("N", "Vy", "Vz", "T", "My", "Mz", "stress", "total_stress"),
    "governing_reaction": ("Rx", "Ry", "Rz", "RMx", "RMy", "RMz"),
}

_SECTION, _SUPPORT = "envelope_element end", "support governing_reaction extreme"
_EXTREME = f"{_SECTION} governing extreme"

VARIABLES = as_extremes(
    table(
        ("envelope_force", f"{_SECTION} axis", "N", "N, Vy and Vz without the dead load"),
        ("envelope_moment", f"{_SECTION} axis", "N m", "T, My and Mz without the dead load"),
        ("envelope_stress", _SECTION, "Pa", "stress without the dead load"),
        ("envelope_total_stress", _SECTION, "Pa", "stress with the dead load"),
    ),
    "in time",
) | table(
    ("envelope_element", "envelope_element", "", "id of an element of output.groups"),
    ("envelope_group", "envelope_element", "", "name of its group"),
    ("envelope_node", _SECTION, "", "ids of its nodes"),
    ("governing", "governing", "", "quantity that is at its extreme"),
    ("envelope_time", _EXTREME, "s", "time at which an extreme is first reached"),
    ("envelope_concurrent_force", f"{_EXTREME} axis", "N", "N, Vy and Vz at that time"),
    ("envelope_concurrent_moment", f"{_EXTREME} axis", "N m", "T, My and Mz at that time"),
    ("envelope_dead_load_force", f"{_SECTION} axis", "N", "N, Vy and Vz under the dead load"),
    ("envelope_dead_load_moment", f"{_SECTION} axis", "N m", "T, My and Mz under the dead load"),
    ("envelope_dead_load_stress", f"{_SECTION} extreme", "Pa", "stress under the dead load"),
    ("governing_element", "group governing extreme", "", "id of the element that has a group's extreme"),
    ("governing_end", "group governing extreme", "", "end of that element"),
    ("governing_node", "group axis extreme", "", "id of the node that has a group's extreme displacement"),
    ("governing_reaction", "governing_reaction", "", "component of a reaction that is at its extreme"),
    ("reaction_time", _SUPPORT, "s", "time at which an extreme reaction is first reached"),
    ("reaction_concurrent_force", f"{_SUPPORT} axis", "N", "reaction at that time"),
    ("reaction_concurrent_moment", f"{_SUPPORT} axis", "N m", "reaction moment at that time"),
)
