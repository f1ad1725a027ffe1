"""What kind of motion a mode is, in a word."""

from __future__ import annotations

import numpy as np

from windsim.structure.frame import Frame
from windsim.structure.modes import Modes


def describe_modes(frame: Frame, modes: Modes) -> list[str]:
    """The motion that holds most of each mode's kinetic energy.

    A structure that is longest along x or y has a longitudinal and a lateral direction; a tower has neither.
    """
    energy = (modes.shapes * (frame.mass @ modes.shapes)).reshape(-1, 6, len(modes)).sum(axis=0)
    along = int(np.argmax(np.ptp(frame.mesh.coordinates, axis=0)))
    horizontal = [("longitudinal", "lateral"), ("lateral", "longitudinal"), ("sway along x", "sway along y")][
        along
    ]
    words = (*horizontal, "vertical", "torsional")
    return [words[kind] for kind in np.vstack([energy[:3], energy[3:].sum(axis=0)]).argmax(axis=0)]
