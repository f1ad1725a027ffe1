"""Writes nodes.csv and elements.csv of the Kazimierz-Podgórze footbridge, beside this file.

The source is Bęc, Lipecki, Flaga and Bosak, "Model investigations and numerical analysis of an arch shaped
footbridge". Its model has 256 nodes and 326 elements; this one has 252 and 330.

From the paper:
- the span, the rise of the arch, and the vertical radius of the decks;
- 27 planes with a cross-beam and two hangers each, 58 arch elements and 56 deck elements;
- the decks' axes 0.2298 m above the cross-beams' axes;
- hangers with releases at both ends.

Assumed, because the paper shows it only in figures or not at all:
- a circular arch, and equally spaced planes;
- the decks' axes on parabolas in plan, and their height above the springings;
- straight cross-beams of six elements, and where the hangers meet them;
- which directions the hangers release: bending at both ends, and twist at the top.

The bridge lies along x from 0 to the span, z points up from the springings, and the wind blows toward +y.
Stations are numbered 0 to 28 along x, and the planes are stations 1 to 27.

    nodes     100 to 158 along the arch, where station s is node 101 + 2·s
              200 + s on the windward deck (y < 0), 300 + s on the leeward deck
              1000 + 10·s + 1 to 5 inside a cross-beam, from windward to leeward
    elements  101 to 158, 201 to 228 and 301 to 328, each ending at the node of the same number
              400 + s and 500 + s for the windward and leeward hangers
              1000 + 10·s + 1 to 6 in a cross-beam

The four hangers of planes 1 and 27 are short, and take far more stress than the others. They form the group
end_hangers.
"""

from __future__ import annotations

import csv
import math
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

# From the paper, in metres.
SPAN = 145.6
RISE = 14.77
DECK_RADIUS = 1098.0
DECK_ECCENTRICITY = 0.2298
BAYS = 28

# Assumed, in metres.
DECK_HEIGHT_AT_ENDS = 1.5  # low enough for the arch to pass above every cross-beam, so that all hangers hang
DECK_OFFSET_AT_ENDS = 3.0
DECK_OFFSET_AT_MIDSPAN = 7.0
HANGER_INBOARD = 2.6

BAY = SPAN / BAYS
ARCH_RADIUS = (SPAN**2 / 4 + RISE**2) / (2 * RISE)
PLANES = range(1, BAYS)
NODE_COLUMNS = ("id", "x", "y", "z")
ELEMENT_COLUMNS = (
    "id",
    "node1",
    "node2",
    "section",
    "group",
    "release1",
    "release2",
    "offset1_z",
    "offset2_z",
)

Node = tuple[int, float, float, float]
Element = dict[str, int | float | str]


def arc(x: float, radius: float) -> float:
    """The height of a circular arc above its chord, which is the span."""
    return math.sqrt(radius**2 - (x - SPAN / 2) ** 2) - math.sqrt(radius**2 - (SPAN / 2) ** 2)


def deck_offset(x: float) -> float:
    """How far each deck's axis is from the centre line."""
    return DECK_OFFSET_AT_ENDS + (DECK_OFFSET_AT_MIDSPAN - DECK_OFFSET_AT_ENDS) * 4 * x * (SPAN - x) / SPAN**2


def nodes() -> Iterator[Node]:
    """A deck's nodes are on the cross-beams' axes, and rigid offsets lift its elements."""
    in_bays = [0.0, 0.25, 0.5, *(half / 2 for half in range(2, 2 * BAYS - 1)), BAYS - 0.5, BAYS - 0.25, BAYS]
    for index, position in enumerate(in_bays):
        yield 100 + index, position * BAY, 0.0, arc(position * BAY, ARCH_RADIUS)
    for first, side in ((200, -1), (300, 1)):
        for station in range(BAYS + 1):
            x = station * BAY
            yield first + station, x, side * deck_offset(x), DECK_HEIGHT_AT_ENDS + arc(x, DECK_RADIUS)
    for station in PLANES:
        x = station * BAY
        hanger = deck_offset(x) - HANGER_INBOARD
        for index, share in enumerate((-1.0, -0.5, 0.0, 0.5, 1.0), 1):
            yield 1000 + 10 * station + index, x, share * hanger, DECK_HEIGHT_AT_ENDS + arc(x, DECK_RADIUS)


def elements() -> Iterator[Element]:
    for node in range(101, 159):
        yield element(node, node - 1, node, "tube", "arch")
    lifted = {"offset1_z": DECK_ECCENTRICITY, "offset2_z": DECK_ECCENTRICITY}
    for first, group in ((200, "windward_deck"), (300, "leeward_deck")):
        for node in range(first + 1, first + BAYS + 1):
            yield element(node, node - 1, node, "deck", group) | lifted
    pinned = {"release1": "ry rz", "release2": "rx ry rz"}
    for first, place in ((400, 1), (500, 5)):
        for station in PLANES:
            foot, head = 1000 + 10 * station + place, 101 + 2 * station
            group = "end_hangers" if station in (PLANES[0], PLANES[-1]) else "hangers"
            yield element(first + station, foot, head, "hanger", group) | pinned
    for station in PLANES:
        first = 1000 + 10 * station
        chain = [200 + station, *range(first + 1, first + 6), 300 + station]
        for index, (start, end) in enumerate(pairwise(chain), 1):
            yield element(first + index, start, end, "cross_beam", "cross_beams")


def element(label: int, start: int, end: int, section: str, group: str) -> Element:
    unreleased: Element = {"release1": "", "release2": "", "offset1_z": 0, "offset2_z": 0}
    return unreleased | {"id": label, "node1": start, "node2": end, "section": section, "group": group}


def write_tables(folder: Path) -> None:
    with (folder / "nodes.csv").open("w", newline="") as file:
        points = csv.writer(file, lineterminator="\n")
        points.writerow(NODE_COLUMNS)
        points.writerows([label, *(f"{value:z.4f}" for value in point)] for label, *point in nodes())
    with (folder / "elements.csv").open("w", newline="") as file:
        members = csv.DictWriter(file, ELEMENT_COLUMNS, lineterminator="\n")
        members.writeheader()
        members.writerows(elements())


if __name__ == "__main__":
    write_tables(Path(__file__).parent)
