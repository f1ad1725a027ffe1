import time

import pytest

import windsim
from benchmarks.timing import best_time
from tests.cases import ARCH
from windsim._threads import available_cores

pytestmark = pytest.mark.filterwarnings("ignore::windsim.WindsimWarning")

RUN = """
import sys, windsim
case = windsim.load_case(sys.argv[1], {"solver.duration": float(sys.argv[3])})
windsim.run(case, sys.argv[2]).close()
"""


def test_a_day_of_the_arch_footbridge(race, peak_memory, tmp_path):
    peaks, output = {}, tmp_path / "run.nc"

    def run(hours):
        peaks[hours] = peak_memory(f"{hours:g} hours of the arch footbridge", RUN, ARCH, output, 3600 * hours)
        output.unlink()

    start = time.perf_counter()
    run(2.4)
    assert 1 / race("24 hours, against 2.4", lambda: run(24), time.perf_counter() - start, rounds=1) <= 11
    assert peaks[24] < min(1e9, 1.1 * peaks[2.4])


@pytest.mark.skipif(available_cores() < 2, reason="there is one core")
def test_two_workers(race):
    study = {"case": ARCH, "seeds": 16, "set": {"solver.duration": 900.0}}
    alone = best_time(lambda: windsim.run_study(study, workers=1), 1)
    assert (
        race(
            "A study on two workers, against one",
            lambda: windsim.run_study(study, workers=2),
            alone,
            rounds=2,
        )
        >= 1.7
    )
