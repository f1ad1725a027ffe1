"""Write the nodes and elements of the Lysefjord Bridge, with its cables in balance under the dead load."""

from pathlib import Path

import numpy as np

GRAVITY = 9.80665
SPAN, SAG, CABLE_SPACING = 446.0, 45.0, 10.25  # published
SHORTEST_HANGER, HANGER_FOOT = 3.0, 0.4  # published; the foot is above the girder's shear centre
GIRDER_MASS, CABLE_MASS = 5350.0, 408.0  # published, kg/m
PANELS, LEVEL = 36, 55.0  # assumed: the spaces between hangers, and the girder's height above the water
DIVISIONS = 8  # of the girder in each panel, so that the wind's load points resolve its modes

PANEL = SPAN / PANELS
HANGER_FORCE = GIRDER_MASS * GRAVITY * PANEL / 2


def hanging_cable():
    """How far each node hangs below the towers, and the horizontal force: a beam's moments over the sag."""
    x, drop = np.linspace(0.0, SPAN, PANELS + 1), np.zeros(PANELS + 1)
    influence = np.minimum.outer(x, x) * (SPAN - np.maximum.outer(x, x)) / SPAN
    for _ in range(20):
        weights = CABLE_MASS * GRAVITY * np.hypot(PANEL, np.diff(drop))
        moments = influence @ (HANGER_FORCE + np.convolve(weights, [0.5, 0.5]))
        horizontal = moments.max() / SAG
        drop = moments / horizontal
    return drop, horizontal


def tables():
    """The girder's nodes run from 1, and the two cables' from 1001 and 2001."""
    drop, horizontal = hanging_cable()
    top = LEVEL + HANGER_FOOT + SHORTEST_HANGER + SAG
    nodes = [
        f"{1 + index},{index * PANEL / DIVISIONS:.6f},0,{LEVEL:g}" for index in range(DIVISIONS * PANELS + 1)
    ]
    elements = [
        f"{node},{node},{node + 1},girder,deck,beam,0,0,0" for node in range(1, DIVISIONS * PANELS + 1)
    ]
    for first, y in ((1001, -CABLE_SPACING / 2), (2001, CABLE_SPACING / 2)):
        for index, node in enumerate(range(first, first + PANELS + 1)):
            nodes.append(f"{node},{index * PANEL:.6f},{y:g},{top - drop[index]:.6f}")
            if index < PANELS:
                tension = horizontal * np.hypot(PANEL, drop[index + 1] - drop[index]) / PANEL
                elements.append(f"{node},{node},{node + 1},cable,cables,cable,{tension:.1f},0,0")
            if 0 < index < PANELS:
                foot = f"{HANGER_FORCE:.1f},{y:g},{HANGER_FOOT:g}"
                elements.append(f"{node + 2000},{1 + DIVISIONS * index},{node},hanger,hangers,cable,{foot}")
    return {
        "nodes.csv": ["id,x,y,z", *nodes],
        "elements.csv": ["id,node1,node2,section,group,type,pretension,offset1_y,offset1_z", *elements],
    }


if __name__ == "__main__":
    for name, lines in tables().items():
        Path(__file__).with_name(name).write_text("\n".join(lines) + "\n", encoding="utf-8")
