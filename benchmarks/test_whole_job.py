"""The Direct and Whole job workloads, and how they grow. Each times `run` whole, on a case already loaded."""

import csv

import numpy as np
import pytest

import windsim
from benchmarks.peers import (
    FULL_BAND,
    OUTPUT_NODES,
    STEPS,
    TIME_STEP,
    arch_forces,
    arch_wind,
    opensees_seconds,
    pyconturb_seconds,
)
from benchmarks.timing import best_time
from tests.cases import ARCH

THREE_NODES = {"output": {"nodes": OUTPUT_NODES}, "comfort": None}
COUPLED = FULL_BAND | THREE_NODES | {f"aerodynamics.{index}.relative_motion": True for index in range(3)}


@pytest.fixture(scope="module")
def direct(tmp_path_factory):
    """The keys of the arch under the 243 load histories that OpenSeesPy gets."""
    folder, forces, loads = tmp_path_factory.mktemp("histories"), arch_forces(), []
    for point, node in enumerate(arch_wind()["point"].values):
        for index, axis in enumerate("xyz"):
            rows = np.column_stack([arch_wind()["time"], forces[:, point, index]])
            np.savetxt(folder / f"{node}{axis}.csv", rows, "%.7g", ",", header="time,force", comments="")
            loads.append({"node": node, "direction": axis, "history": folder / f"{node}{axis}.csv"})
    solver = {
        "solver.method": "newmark",
        "solver.modes": 2,
        "solver.substeps": 1,
    }  # two modes set the damping
    return THREE_NODES | solver | {"wind": None, "aerodynamics": None, "loads": loads}


def running(keys):
    case = windsim.load_case(ARCH, keys)
    return lambda: windsim.run(case)


def read_rows(name):
    with ARCH.with_name(name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def write_rows(path, rows):
    with path.open("w", newline="", encoding="utf-8") as file:
        table = csv.DictWriter(file, list(rows[0]))
        table.writeheader()
        table.writerows(rows)
    return path


def divided(folder, parts):
    """The keys of the arch with every element cut in `parts`. Releases stay at the ends of the member."""
    nodes, elements = read_rows("nodes.csv"), []
    places = {row["id"]: np.array([float(row[axis]) for axis in "xyz"]) for row in nodes}
    for row in read_rows("elements.csv"):
        inner = [100 * (1000 + int(row["id"])) + part for part in range(1, parts)]
        between = np.linspace(places[row["node1"]], places[row["node2"]], parts + 1)[1:-1]
        nodes += [
            {"id": node, "x": x, "y": y, "z": z} for node, (x, y, z) in zip(inner, between, strict=True)
        ]
        chain = [row["node1"], *inner, row["node2"]]
        for part in range(parts):
            ends = {"id": len(elements) + 1, "node1": chain[part], "node2": chain[part + 1]}
            releases = {
                "release1": row["release1"] * (part == 0),
                "release2": row["release2"] * (part == parts - 1),
            }
            elements.append(row | ends | releases)
    return {
        "structure.nodes": write_rows(folder / "nodes.csv", nodes),
        "structure.elements": write_rows(folder / "elements.csv", elements),
    }


def test_direct_against_opensees(race, direct):
    assert race("Direct, against OpenSeesPy", running(direct), opensees_seconds(), 20) >= 50


def test_whole_job_against_both_peers(race):
    peers = pyconturb_seconds() + opensees_seconds()
    assert race("Whole job, against PyConTurb and OpenSeesPy", running(COUPLED), peers, 20) >= 100


def test_ten_times_the_steps(race):
    longer = running(COUPLED | {"solver.duration": 10 * STEPS * TIME_STEP})
    assert race("Whole job, ten times the steps", longer, best_time(running(COUPLED), 5), 3) >= 1 / 11


def test_ten_times_the_elements(race, direct, tmp_path):
    finer = running(direct | divided(tmp_path, 10))
    assert race("Direct, ten times the elements", finer, best_time(running(direct), 5), 2) >= 1 / 13
