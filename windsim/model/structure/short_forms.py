"""Frames that a case states without tables: a straight beam, or a tower."""

import numpy as np

from windsim._arrays import Booleans, Floats
from windsim.case.schema.structure import Beam, Section, Tower
from windsim.model.structure.sections import build_sections, require_alike, require_section, warn_of_unused
from windsim.structure.frame import Frame
from windsim.structure.mesh import Mesh
from windsim.structure.sections import Sections


def beam_frame(beam: Beam, known: dict[str, Section]) -> Frame:
    """Along x from the origin. Every support holds y, z and the twist, and the first holds x too."""
    require_section(known, beam.section, "structure.beam")
    warn_of_unused(known, {beam.section})
    count = beam.elements_per_span * len(beam.spans)
    supports = np.arange(0, count + 1, beam.elements_per_span)
    coordinates = np.zeros((count + 1, 3))
    coordinates[:, 0] = np.interp(np.arange(count + 1), supports, np.cumsum([0.0, *beam.spans]))
    coordinates[:, 2] = beam.z
    fixed = np.zeros((count + 1, 6), dtype=bool)
    fixed[supports, 1:4] = fixed[0, 0] = True
    if beam.ends == "fixed":
        fixed[[0, -1]] = True
    return _chain(coordinates, beam.group, fixed, _uniform(known, beam.section, count))


def tower_frame(tower: Tower, known: dict[str, Section]) -> Frame:
    """Up the z axis, fixed at node 1."""
    count, names = tower.elements, (tower.section, tower.top_section or tower.section)
    for name in names:
        require_section(known, name, "structure.tower")
    require_alike(known, *names)
    warn_of_unused(known, set(names))
    heights = np.linspace(0.0, 1.0, count + 1)
    coordinates = np.outer(tower.z + tower.height * heights, [0.0, 0.0, 1.0]) + 0.0
    fixed = np.zeros((count + 1, 6), dtype=bool)
    fixed[0] = True
    base, top = (_uniform(known, name, count) for name in names)
    ends = [base.towards(top, heights[:-1]), base.towards(top, heights[1:])] if tower.top_section else [base]
    return _chain(coordinates, tower.group, fixed, *ends)


def _uniform(known: dict[str, Section], name: str, count: int) -> Sections:
    return build_sections(known, np.full(count, name), np.zeros(count, dtype=bool))


def _chain(
    coordinates: Floats, group: str, fixed: Booleans, sections: Sections, tapered_to: Sections | None = None
) -> Frame:
    count = len(coordinates) - 1
    ids = np.arange(1, count + 2)
    joints = np.arange(count)[:, None] + np.arange(2)
    mesh = Mesh(
        ids, coordinates, ids[:-1], joints, np.full(count, group), np.zeros(count), np.zeros((count, 2, 3))
    )
    return Frame(mesh, sections, np.zeros((count, 12), dtype=bool), fixed, tapered_to)
