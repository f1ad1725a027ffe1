"""The structure and its modes."""

from windsim.io.variables.base import table

LABELS = {"axis": ("x", "y", "z"), "end": (1, 2)}

VARIABLES = table(
    ("mode", "mode", "", "number of a mode, from 1"),
    ("structure_node", "structure_node", "", "id of any node of the structure"),
    ("axis", "axis", "", "global axis, or for section forces local axis"),
    ("end", "end", "", "end of an element: at node1 or at node2"),
    ("frequency", "mode", "Hz", "natural frequency, with the people's mass where it counts"),
    ("modal_mass", "mode", "kg", "modal mass; kg m2 for a mode of pure torsion"),
    ("damping_ratio", "mode", "1", "structural damping ratio"),
    ("mode_character", "mode", "", "the one or two motions that hold most of the mode's kinetic energy"),
    ("mode_symmetry", "mode", "", "symmetry of a mode about the middle of the span"),
    ("effective_mass", "mode axis", "kg", "effective modal mass; NaN for imported modes"),
    ("mode_shape", "mode structure_node axis", "1", "translations of a mode shape"),
    ("mode_rotation", "mode structure_node axis", "rad", "rotations of a mode shape"),
    ("rayleigh_alpha", "", "s-1", "factor on the mass matrix in Rayleigh damping"),
    ("rayleigh_beta", "", "s", "factor on the stiffness matrix in Rayleigh damping"),
    ("total_mass", "", "kg", "mass of the structure, with the people's where it counts"),
    ("structure_coordinates", "structure_node axis", "m", "position of a node"),
    ("structure_connectivity", "structure_element end", "", "ids of an element's nodes"),
)
