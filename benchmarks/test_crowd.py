"""Ten minutes of interacting people on 20 modes, against a NumPy loop over steps."""

import numpy as np
import pytest

import windsim
from benchmarks.timing import best_time
from tests.cases import build_model
from tests.frames import unknown
from tests.pedestrians.slow_crowd import span_of, step_crowd
from windsim._threads import one_blas_thread
from windsim.analyses.footbridge.stepping import peak_accelerations
from windsim.case.loading import contents_of
from windsim.structure.assembly import select

DURATION, STEP, LENGTH = 600.0, 0.01, 100.0
SECTION = {"E": 210e9, "G": 81e9, "A": 10.0, "Iy": 0.5, "Iz": 0.6, "J": 0.1, "mass": 3000.0}


def crowd_case(people, duration=DURATION):
    """The width grows with the crowd, so that its density and pace stay the same."""
    crowd = {"model": "crowd", "group": "deck", "count": people, "width": people / (0.75 * LENGTH)}
    return windsim.load_case(
        {
            "structure": {"beam": {"spans": [LENGTH], "section": "deck"}},
            "sections": {"deck": SECTION | {"torsional_inertia": 6000.0}},
            "damping": {"ratio": 0.01},
            "pedestrians": [crowd | {"interaction": True, "include_weight": False}],
            "solver": {"modes": 20, "time_step": STEP, "duration": duration, "substeps": 1},
            "output": {"nodes": [11]},
        }
    )


@pytest.mark.filterwarnings("ignore::windsim.WindsimWarning")
def test_300_people_against_a_numpy_loop(race, note):
    """Both step the people and the modes for their accelerations. A whole run also judges and stores them."""
    case = crowd_case(300)
    model = build_model(contents_of(case))
    [load], (span, _) = model.loads, span_of(model.dynamics.modes, LENGTH, 0.01)
    people = load.traffic.arriving(-np.inf, DURATION)
    midspan = select(np.array([unknown(11, "z")]), model.empty.size)
    steps = round(DURATION / STEP) + 1
    with one_blas_thread():
        loop = best_time(lambda: step_crowd(people, load.gait, load.body, 0.0, span, STEP, steps), 1)
        ratio = race(
            "300 interacting people, against a NumPy loop",
            lambda: peak_accelerations(model.dynamics, [load], midspan, STEP, 0.0, DURATION),
            loop,
        )
    note(f"The same as a whole run: {loop / best_time(lambda: windsim.run(case), 3):.1f}× faster")
    assert ratio >= 50


@pytest.mark.filterwarnings("ignore::windsim.WindsimWarning")
def test_cost_grows_linearly_with_the_crowd(race):
    """Four times the people may take up to four times as long, and a quarter more for the cache."""
    small, large = crowd_case(300), crowd_case(1200)
    assert (
        race("1200 people, against 300", lambda: windsim.run(large), best_time(lambda: windsim.run(small), 3))
        >= 1 / 5
    )
