"""A simple span of 40 m with one vertical mode at 2.01 Hz, as the faults were found on."""

import numpy as np

from tests.cases import Csv

SECTION = {"E": 210e9, "G": 81e9, "A": 0.12, "Iy": 0.03, "Iz": 0.4, "J": 0.05, "mass": 1500.0}
FREQUENCY, MODAL_MASS = np.pi / 2 / 40**2 * np.sqrt(210e9 * 0.03 / 1500), 30_000.0
STREAM = {"model": "jrc", "group": "deck", "width": 3.0, "density": 0.5, "mode": 1}
DECKS = [{"group": "deck", "width": 3.0}]


def span(spans=(40.0,), section=None, **keys):
    return {
        "structure": {"beam": {"spans": list(spans), "section": "s", "z": 10.0}},
        "sections": {"s": SECTION | (section or {})},
        "damping": {"ratio": 0.006},
        "solver": {"modes": 4, "time_step": 0.01, "duration": 150.0, "discard": 120.0},
        "output": {"variables": []},
    } | keys


def line(places, groups, supports, axis="x", cut=()):
    """Elements between successive `places`, but for those after the nodes in `cut`."""
    ids = np.arange(1, len(places) + 1)
    starts = np.setdiff1d(ids[:-1], cut)
    nodes = Csv(id=ids, **{name: places if name == axis else 0 * ids for name in "xyz"})
    elements = Csv(id=starts, node1=starts, node2=starts + 1, section=["s"] * len(starts), group=groups)
    supports = [{"node": node, "fix": fix.split()} for node, fix in supports.items()]
    return {"nodes": nodes, "elements": elements, "supports": supports}


def stream_peak(people, ratio, mass):
    """JRC's resonance of a sine mode: 280 N·10.8·√(ξn)·(2/π)/(2ξm*)."""
    return 280 * 10.8 * np.sqrt(ratio * people) * 2 / np.pi / (2 * ratio * mass)
