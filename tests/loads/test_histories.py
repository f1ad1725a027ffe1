"""Force tables that share their times are stepped as one load, and still act and warn one by one."""

import numpy as np
import pytest
from scipy import sparse

import windsim
from windsim.loads.history import HistoryLoad

SECTION = {"E": 210e9, "G": 81e9, "A": 0.1, "Iy": 0.02, "Iz": 0.4, "J": 0.05, "mass": 1000.0}


@pytest.mark.parametrize("times", [0.1 * np.arange(3, 9), np.linspace(-0.2, 1.3, 41), np.array([0.5])])
def test_values_against_numpy(times):
    rows, values = np.linspace(0, 1, 11), np.random.default_rng(0).normal(size=(2, 11))
    load = HistoryLoad(["a", "b"], sparse.eye_array(2), rows, values, 0.1, 2.0)
    expected = [np.interp(times, rows, row, left=0, right=0) for row in values]
    np.testing.assert_allclose(load.at(times), expected, atol=1e-14)


def test_tables_add_up_and_only_the_cut_one_is_named(tmp_path):
    tables = [[(0, 0), (0.3, 500), (1, 0)], [(0, 0), (0.3, -200), (1, 70)], [(0, 0), (0.6, 300), (1, 0)]]
    loads = []
    for index, rows in enumerate(tables):
        np.savetxt(tmp_path / f"{index}.csv", rows, delimiter=",", header="time,force", comments="")
        loads.append({"node": 6 + 3 * index, "direction": "z", "history": tmp_path / f"{index}.csv"})

    def run(some):
        keys = {
            "structure": {"beam": {"spans": [40.0], "section": "deck"}},
            "sections": {"deck": SECTION},
            "damping": {"ratio": 0.01},
            "solver": {"modes": 6, "time_step": 0.01, "duration": 2.0, "substeps": 1},
            "output": {"nodes": [11]},
        }
        return windsim.run(windsim.load_case(keys | {"loads": some}))

    together = run(loads)
    apart = sum(run([load])["displacement"].values for load in loads)
    np.testing.assert_allclose(together["displacement"], apart, atol=1e-14)
    assert "loads.1: the table ends at 1 s with 70," in together.attrs["warnings"]
    assert "loads.0: the table ends" not in together.attrs["warnings"]
