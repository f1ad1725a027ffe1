"""Static load cases and support reactions. A reaction is what the support exerts on the structure."""

from windsim.io.variables.base import table

VARIABLES = table(
    ("load_case", "load_case", "", "name of a static load case"),
    ("support", "support", "", "id of a node with a support or a bearing"),
    ("static_displacement", "load_case node axis", "m", "displacement under a load case alone"),
    ("static_rotation", "load_case node axis", "rad", "rotation under a load case alone"),
    ("static_section_force", "load_case element end axis", "N", "N, Vy and Vz under a load case alone"),
    ("static_section_moment", "load_case element end axis", "N m", "T, My and Mz under a load case alone"),
    ("static_stress", "load_case element end extreme", "Pa", "stress under a load case alone"),
    ("static_largest_displacement", "load_case axis", "m", "displacement of the node that moves most"),
    ("static_largest_displacement_node", "load_case axis", "", "id of that node, stored or not"),
    ("static_extreme_stress", "load_case extreme", "Pa", "stress of any element, stored or not"),
    ("static_reaction_force", "load_case support axis", "N", "reaction to a load case alone"),
    ("static_reaction_moment", "load_case support axis", "N m", "reaction moment to a load case alone"),
    ("dead_load_reaction_force", "support axis", "N", "reaction to the dead load"),
    ("dead_load_reaction_moment", "support axis", "N m", "reaction moment to the dead load"),
    ("steady_reaction_force", "support axis", "N", "reaction to the mean wind, without the dead load"),
    ("steady_reaction_moment", "support axis", "N m", "reaction moment to the mean wind alone"),
)
