"""What envelopes cost, on one thread, and whether the checks and the estimate of memory keep up."""

import json

import pytest

import windsim
from benchmarks.timing import best_time
from tests.cases import ARCH

pytestmark = pytest.mark.filterwarnings("ignore::windsim.WindsimWarning")

SECTION = {"E": 210e9, "G": 81e9, "A": 0.12, "Iy": 0.03, "Iz": 0.06, "J": 0.05, "Wy": 0.05, "Wz": 0.06}
DECK = {"group": "deck", "width": 4.0, "axes": "wind", "Cx": 0.3, "Cy": 0.1, "Cm": 0.0}


def viaduct(spans, **output):
    """Spans of 40 m in 20 elements each, with the wind on every node."""
    return {
        "structure": {"beam": {"spans": [40.0] * spans, "section": "deck", "z": 10.0}},
        "sections": {"deck": SECTION | {"mass": 1500.0}},
        "damping": {"ratio": 0.01},
        "wind": {
            "speed": 15.0,
            "turbulence": {"intensity": [0.18, 0.135, 0.09], "length_scale": [100.0, 25.0, 10.0]},
        },
        "aerodynamics": [DECK | {"Cy_slope_per_radian": 4.0, "Cm_slope_per_radian": 1.0}],
        "solver": {"modes": 50, "time_step": 0.01, "duration": 81.92, "threads": 1},
        "output": {"nodes": [11]} | output,
    }


def running(source, overrides=None):
    case = windsim.load_case(source, overrides)
    return lambda: windsim.run(case)


def test_the_arch_as_shipped(race):
    longer = {"solver.duration": 600.0, "solver.threads": 1}
    without = running(ARCH, longer | {"output.groups": None})
    label = "600 s of the arch as shipped, against the same without output.groups"
    assert 1 / race(label, running(ARCH, longer), without, 5, 5) <= 3


@pytest.mark.parametrize(
    "output", [{"groups": ["deck"]}, {"nodes": "all", "variables": []}], ids=["envelopes", "all nodes"]
)
def test_ten_times_the_elements_and_load_points(benchmark, note, output):
    def added_time(spans, rounds):
        return best_time(running(viaduct(spans, **output)), rounds) - best_time(
            running(viaduct(spans)), rounds
        )

    small, large = added_time(4, 15), benchmark.pedantic(added_time, (40, 5), rounds=1)
    note(f"{output} adds {small:.3g} s at 80 elements and {large:.3g} s at 800: {large / small:.1f}×")
    assert large / small <= 15


def test_checking_3001_points(race):
    case = windsim.load_case(viaduct(150))
    label = "`check` at 3001 points, against the run"
    assert race(label, lambda: windsim.check(case), lambda: windsim.run(case), 2, 2) >= 1


def long_viaduct(folder, elements, points):
    """In elements of 2 m, with the wind on its first `points` nodes."""
    nodes = "".join(f"{node},{2 * node},0,10\n" for node in range(1, elements + 2))
    members = "".join(
        f"{at},{at},{at + 1},{'deck,deck' if at < points else 'light,rest'}\n"
        for at in range(1, elements + 1)
    )
    (folder / "nodes.csv").write_text(f"id,x,y,z\n{nodes}")
    (folder / "elements.csv").write_text(f"id,node1,node2,section,group\n{members}")
    keys = viaduct(1)
    keys["structure"] = {name: str(folder / f"{name}.csv") for name in ("nodes", "elements")}
    keys["structure"]["supports"] = [
        {"node": node, "fix": ["x", "y", "z", "rx"]} for node in range(1, elements + 2, 20)
    ]
    keys["sections"]["light"] = SECTION | {"mass": 15.0}
    keys["solver"]["modes"] = 10
    return keys


RUN = "import json, sys, windsim; windsim.run(windsim.load_case(json.load(open(sys.argv[1]))), sys.argv[2])"


@pytest.mark.parametrize(
    ("label", "keys"),
    [
        ("80 elements", lambda folder: viaduct(4, groups=["deck"])),
        ("3001 points with envelopes", lambda folder: viaduct(150, groups=["deck"])),
        ("800 elements, all stored", lambda folder: viaduct(40, nodes="all", elements="all", supports="all")),
        ("80,000 elements", lambda folder: long_viaduct(folder, 80_000, 801)),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_estimate_of_memory(benchmark, peak_memory, note, tmp_path, label, keys):
    keys = keys(tmp_path)
    (tmp_path / "case.json").write_text(json.dumps(keys))
    used = benchmark.pedantic(
        peak_memory, (label, RUN, tmp_path / "case.json", tmp_path / "run.nc"), rounds=1
    )
    ratio = windsim.check(windsim.load_case(keys))["memory_bytes"] / used
    note(f"{label}: the estimate is {ratio:.2f}× that")
    assert 0.5 <= ratio <= 2
