"""A checkpoint of format 1 resumes, and says which design values it cannot give."""

import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import windsim
from tests.cases import warnings_about

HERE = Path(__file__).parent


def stop(share):
    raise KeyboardInterrupt


@pytest.mark.parametrize("stops_again", [False, True])
@pytest.mark.parametrize("folder", [HERE, HERE / "direct"], ids=["modal", "direct"])
def test_the_released_values_are_whole_and_the_new_ones_are_named(folder, stops_again, tmp_path):
    shutil.copytree(folder / "run.checkpoint", tmp_path / "run.checkpoint")
    case = windsim.load_case(folder / "case.toml")
    if stops_again:
        with pytest.raises(KeyboardInterrupt):
            windsim.run(case, tmp_path / "run.nc", resume=True, progress=stop)
    with (
        windsim.run(case, tmp_path / "run.nc", resume=True) as resumed,
        xr.open_dataset(folder / "result.nc") as stored,
    ):
        assert resumed.sizes["time"] == stored.sizes["time"]
        for name in (name for name in stored.data_vars if name.startswith(("group_", "section_moment_m"))):
            scale = float(np.abs(stored[name]).max())
            np.testing.assert_allclose(resumed[name], stored[name], atol=1e-4 * scale + 1e-9, err_msg=name)
        assert not {"envelope_force_max", "governing_element", "fibre_stress_max"} & set(resumed.variables)
        assert warnings_about(resumed, "no envelopes of single elements")
        assert bool(warnings_about(resumed, "without fibre_stress")) == ("element" in stored)
        with pytest.raises(windsim.InputError, match="no design values"):
            windsim.design_values(resumed)
        windsim.write_report(resumed, tmp_path / "report.html")
