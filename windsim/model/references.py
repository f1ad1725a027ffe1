"""Finding every group, node and element that a case names and its structure lacks, at once."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from windsim.case.schema.base import Settings
from windsim.case.schema.case import CaseSettings
from windsim.errors import all_at_once, noted
from windsim.structure.mesh import Mesh

_REFERRING = {"group", "groups", "node", "nodes", "node2", "elements"}


def require_references(settings: CaseSettings, mesh: Mesh) -> None:
    problems: list[str] = []
    nodes, elements = set(mesh.node_ids.tolist()), set(mesh.element_ids.tolist())
    for part, value in settings:
        for place, key, named in _keys(value, part) if part != "structure" else []:
            for item in named if isinstance(named, list) else [named]:
                with noted(problems, place):
                    if key == "elements" and named == "all":
                        continue
                    if key.startswith(("group", "elements")) and isinstance(item, str):
                        mesh.group(item)
                    elif key.startswith("node") and isinstance(item, int) and item not in nodes:
                        mesh.find_nodes([item])
                    elif key == "elements" and isinstance(item, int) and item not in elements:
                        mesh.find_elements([item])
    if problems:
        raise all_at_once(problems)


def _keys(value: object, place: str) -> Iterator[tuple[str, str, Any]]:
    if isinstance(value, list):
        for index, item in enumerate(value):
            yield from _keys(item, f"{place}.{index}")
    elif isinstance(value, Settings):
        for key, item in value:
            if key in _REFERRING:
                yield f"{place}.{key}", key, item
            elif isinstance(item, list | Settings):
                yield from _keys(item, f"{place}.{key}")
