import re

import numpy as np
import pytest
import xarray as xr

import windsim
from tests.cases import Csv, at, deck, linear_table, warnings_about
from tests.frames import simple_span

KICK = [{"node": 11, "direction": "z", "history": Csv(time=[0, 0.1, 0.2], force=[0, 1e3, 0])}]
ONSET = 4 * 1000 * 0.01 * 4 * np.pi / (1.25 * 4.0 * 3.0)  # Den Hartog: 4mξω/(ρB·|Cy′|)


def galloping(make_case, speed, method="modal", duration=60.0):
    return make_case(
        simple_span(),
        damping={"ratio": 0.01, "rayleigh_modes": [1, 2]},
        wind={"speed": speed},
        aerodynamics=[deck(linear_table(Cy=(0.0, -3.0), limit=80.0))],
        loads=KICK,
        solver={"method": method, "duration": duration, "time_step": 0.005},
        output={"nodes": [11]},
    )


@pytest.mark.parametrize("method", ["modal", "newmark"])
@pytest.mark.parametrize("share", [0.9, 1.1])
def test_growth_rate_around_the_onset_of_galloping(make_case, method, share):
    result = windsim.run(galloping(make_case, share * ONSET, method))
    motion = at(result, "displacement", 11, "z")
    rate = np.log(motion[10000:12000].std() / motion[2000:4000].std()) / 40
    assert rate == pytest.approx((share - 1) * 0.01 * 4 * np.pi, rel=0.03)
    assert bool(warnings_about(result, "galloping of mode 1 (2 Hz)")) == (share > 1)


@pytest.mark.parametrize("method", ["modal", "newmark"])
def test_a_diverging_run_stops_with_its_time_and_cause_and_keeps_the_rest(make_case, method, tmp_path):
    output = tmp_path / "run.nc"
    windsim.run(galloping(make_case, 10.0, duration=1.0), output).close()
    earlier = output.read_bytes()
    case = galloping(make_case, 6 * ONSET, method)

    for destination in (None, output):
        with pytest.raises(windsim.RunError, match="likely cause is galloping of mode 1") as failure:
            windsim.run(case, destination)
        time = float(re.search(r"t = ([\d.]+) s", str(failure.value))[1])
        with failure.value.result as kept:
            assert kept.attrs["status"] == "failed"
            assert kept["time"][-1] == pytest.approx(time - 0.005)
            assert np.isfinite(kept["displacement"]).all()
            assert "comfort_class" not in kept

    assert "run.partial.nc" in str(failure.value)
    assert output.read_bytes() == earlier
    with xr.open_dataset(tmp_path / "run.partial.nc") as partial:
        assert "diverges" in partial.attrs["failure"]


def test_static_divergence(make_case):
    critical = np.pi / 40 * np.sqrt(2 * 81e9 * 1e-3 / (1.25 * 4.0**2 * 1.5))
    section = [deck(linear_table(Cm=(0.02, 1.5), limit=90.0))]
    case = make_case(simple_span(J=1e-3), wind={"speed": 1.05 * critical}, aerodynamics=section)
    with pytest.raises(windsim.RunError, match="static divergence"):
        windsim.run(case)
