"""A level frame that moves only out of its plane: a beam or a grillage."""

import numpy as np

from windsim._arrays import Booleans, Floats, Integers
from windsim.structure.frame import Frame
from windsim.structure.mesh import Mesh
from windsim.structure.sections import Sections


def level_frame(
    points: Floats, members: Integers, bending: Floats, torsion: Floats, mass: Floats, supported: Booleans
) -> Frame:
    """`points` are (node, 2) in plan, and each member has its EI, GJ and kg/m.

    A supported node can neither sink nor twist about x.
    """
    count = len(members)
    mesh = Mesh(
        node_ids=np.arange(1, len(points) + 1),
        coordinates=np.pad(points, ((0, 0), (0, 1))),
        element_ids=np.arange(1, count + 1),
        connectivity=members,
        groups=np.full(count, "deck"),
        roll=np.zeros(count),
        offsets=np.zeros((count, 2, 3)),
    )
    one, unknown = np.ones(count), np.full(count, np.nan)
    sections = Sections(
        E=bending,
        G=torsion,
        A=one,
        Iy=one,
        Iz=one,
        J=one,
        mass=mass,
        torsional_inertia=np.zeros(count),
        Wy=unknown,
        Wz=unknown,
    )
    fixed = np.tile([True, True, False, False, False, True], (len(points), 1))
    fixed[supported, 2:4] = True
    return Frame(mesh=mesh, sections=sections, released=np.zeros((count, 12), dtype=bool), fixed=fixed)
