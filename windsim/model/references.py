"""Finding every group, node and element that a case names and its structure lacks, at once."""

from windsim.case.keys import walk
from windsim.case.schema.base import Settings
from windsim.case.schema.case import CaseSettings
from windsim.errors import all_at_once, noted
from windsim.structure.mesh import Mesh

_REFERRING = {"group", "groups", "node", "nodes", "node2", "elements"}


def require_references(settings: CaseSettings, mesh: Mesh) -> None:
    problems: list[str] = []
    nodes, elements = set(mesh.node_ids.tolist()), set(mesh.element_ids.tolist())
    for place, named, holder in walk(settings):
        key = place.rpartition(".")[2]
        if key not in _REFERRING or place.startswith("structure.") or not isinstance(holder, Settings):
            continue
        for item in named if isinstance(named, list) else [named]:
            with noted(problems, place):
                if isinstance(item, str) and (key.startswith("group") or named != "all"):
                    mesh.group(item)
                elif key.startswith("node") and isinstance(item, int) and item not in nodes:
                    mesh.find_nodes([item])
                elif key == "elements" and isinstance(item, int) and item not in elements:
                    mesh.find_elements([item])
    if problems:
        raise all_at_once(problems)
