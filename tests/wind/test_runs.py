"""What runs, and the checks before them, say of their wind."""

import numpy as np
import pytest

import windsim
from tests.cases import SPAN, warnings_about
from tests.wind.test_cases import GUSTS, STEEP, command


def test_a_run_reports_the_sigmas_of_its_field():
    keys = {"solver.duration": 4.0, "solver.discard": 1.0, "solver.substeps": 3, "solver.block_size": 100}
    case = windsim.load_case(SPAN, keys)
    run = windsim.run(case)
    field = windsim.generate_wind(case).sel(point=run["point"])
    for name in ("target", "resolved", "realised"):
        np.testing.assert_allclose(run[f"wind_sigma_{name}"], field[f"wind_sigma_{name}"], rtol=1e-6)


@pytest.mark.parametrize(
    ("gusts", "words"),
    [({"decay": {"u": [3, 10, 0.1]}}, "indefinite"), ({"method": "ar", "order": 1}, "misses the target")],
)
def test_check_warns_of_what_the_field_would(make_case, gusts, words):
    profile = {"type": "power", "exponent": 0.9}
    wind = {"speed": 20.0, "points": STEEP, "profile": profile, "turbulence": GUSTS | gusts}
    figures = windsim.check(make_case(None, wind=wind, solver={"time_step": 0.25, "duration": 600.0}))
    assert warnings_about(figures, words)
    assert figures["components"]["u"]["sigma_target"] == pytest.approx(4.0)


def test_check_shows_what_is_resolved():
    assert "resolved (%)" in command("check", SPAN).stdout


def test_stability_takes_a_profile_from_a_table(tmp_path):
    (tmp_path / "profile.csv").write_text("height,speed\n-100,7\n100,7\n")
    tabulated = ["--set", f"wind.profile={{type='table', table='{tmp_path / 'profile.csv'}'}}"]
    uniform = ["--set", "wind.profile={type='uniform'}"]
    first, second = (
        command("stability", SPAN, "--set", "solver.modes=4", *keys) for keys in (tabulated, uniform)
    )
    assert (first.exit_code, first.stdout) == (0, second.stdout)
