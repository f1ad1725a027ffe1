"""How much lighter the 16 m bridge may be when its crowd's own damping counts."""

import numpy as np
import pytest

import windsim
from tests.design.examples import WEBCORE
from windsim.design import export_case, load_design
from windsim.design.checking import study_quantities

OWN_GEOMETRY = {"stated": None, "limits.shear_in_frequency": True}
CROWD_ALONE = {
    "wind": None,
    "aerodynamics": None,
    "output.groups": None,
    "solver.modes": 3,
    "solver.time_step": 0.01,
    "solver.duration": 320.0,
}


def lightest(overrides):
    return study_quantities(load_design(WEBCORE, OWN_GEOMETRY | overrides))


def crowds(folder, interaction, density):
    """The 95th percentile of twenty crowds' peaks at midspan, and the last run."""
    crowd = {"pedestrians.0.interaction": interaction, "pedestrians.0.density": density}
    peaks = []
    for seed in range(1, 21):
        result = windsim.run(
            windsim.load_case(folder / "case.toml", CROWD_ALONE | crowd | {"solver.seed": seed})
        )
        peaks.append(max(result["acceleration_max"].values[0, 2], -result["acceleration_min"].values[0, 2]))
    return np.percentile(peaks, 95), result


@pytest.mark.verify
def test_with_the_crowds_damping_deflection_governs_and_not_comfort(tmp_path):
    guideline, stiff_enough = lightest({"sizing.thickest": 0.15}), lightest({"situation.comfort_class": 4})
    export_case(load_design(WEBCORE, OWN_GEOMETRY | {"situation.comfort_class": 4}), tmp_path, lightest=True)
    forces_only, _ = crowds(tmp_path, False, 0.5)
    with_bodies, result = crowds(tmp_path, True, 0.5)
    sparse, _ = crowds(tmp_path, True, 0.1)
    damping = result["pedestrians_effective_damping"].values[0, 0].item()
    damped = lightest({"damping.ratio": damping})
    assert (guideline["governing_check"], damped["governing_check"]) == ("acceleration", "deflection, crowd")
    assert damped["mass_per_area"] == stiff_enough["mass_per_area"] < guideline["mass_per_area"]
    assert with_bodies < 1.0 < forces_only
    assert sparse < 1.0
