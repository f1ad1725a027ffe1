"""What a result holds, and that it does not depend on how the work was cut up."""

import json

import numpy as np
import pytest
import xarray as xr

import windsim
from tests.cases import SPAN, Csv, assert_same_result, gusty
from windsim.io.variables import VARIABLES

SHORT = {"solver.duration": 6.0, "solver.discard": 1.0, "output.elements": [20]}


def run(changes=None, output=None, **options):
    return windsim.run(windsim.load_case(SPAN, SHORT | (changes or {})), output, **options)


@pytest.fixture(scope="module")
def result():
    return run()


def test_names_and_dimensions(result):
    for name in ("displacement", "velocity", "acceleration", "rotation"):
        assert result[name].dims == ("time", "node", "axis")
        assert all(
            result[f"{name}_{suffix}"].dims == ("node", "axis") for suffix in ("mean", "std", "min", "max")
        )
    assert result["wind_velocity"].dims == ("time", "point", "component")
    assert result["frequency"].dims == result["modal_mass"].dims == ("mode",)
    assert result["node"].values.tolist() == [11, 21]
    assert result["axis"].values.tolist() == ["x", "y", "z"]
    assert result["component"].values.tolist() == ["u", "v", "w"]
    assert (result["time"][0], result["time"][-1], result["time"].attrs["units"]) == (0.0, 6.0, "s")
    assert all(result[name].attrs["long_name"] for name in result.variables)
    assert set(result.variables) <= set(VARIABLES)
    assert (result.attrs["status"], result.attrs["format_version"], result.attrs["seed"]) == (
        "complete",
        1,
        1,
    )
    assert result.attrs["windsim_version"] == windsim.__version__
    assert json.loads(result.attrs["case"])["wind"]["air_density"] == 1.25


def test_the_file_holds_what_memory_does(result, tmp_path):
    run(output=tmp_path / "wiatr ż.nc").close()
    assert [path.name for path in tmp_path.iterdir()] == ["wiatr ż.nc"]
    with xr.open_dataset(tmp_path / "wiatr ż.nc") as stored:
        xr.testing.assert_identical(stored, result)


@pytest.mark.parametrize("method", ["modal", "newmark"])
@pytest.mark.parametrize("step", [0.01, 0.04], ids=["whole steps", "substeps"])
def test_block_size_and_threads_change_nothing(method, step):
    common = {"solver.method": method, "solver.time_step": step, "output.interval": 3 * step}
    first, *others = (
        run(common | {"solver.block_size": size, "solver.threads": threads})
        for size, threads in ((8192, 1), (7, 2), (100, 2))
    )
    for other in others:
        assert_same_result(other, first)


def test_another_seed_gives_another_wind(result):
    assert abs(run({"solver.seed": 2})["wind_velocity"] - result["wind_velocity"]).max() > 0.5


def test_statistics_use_every_step_after_the_discard(result):
    thinned = run({"output.interval": 0.5})
    np.testing.assert_array_equal(thinned["time"], np.arange(13) * 0.5)
    kept = result.sel(time=slice(1.0, None))
    for name in ("displacement", "acceleration", "stress", "wind_velocity"):
        for statistic in ("mean", "std", "min", "max"):
            expected = getattr(kept[name], statistic)("time")
            np.testing.assert_allclose(thinned[f"{name}_{statistic}"], expected, rtol=1e-9, atol=1e-12)
    xr.testing.assert_allclose(thinned["band_rms"], result["band_rms"])


def test_the_wind_alone_is_the_wind_of_the_run(result):
    field = windsim.generate_wind(windsim.load_case(SPAN, SHORT))
    assert field.sizes["point"] == 41
    xr.testing.assert_allclose(
        field["wind_velocity"].sel(point=[11, 21]), result["wind_velocity"], rtol=1e-12
    )
    for name in ("wind_spectrum", "wind_spectrum_target", "wind_coherence", "wind_coherence_target"):
        xr.testing.assert_allclose(field[name], result[name], rtol=1e-9)
    assert field["wind_velocity"].sel(component="u").mean() == pytest.approx(15 * 0.6**0.19, rel=0.01)


def test_a_field_without_a_structure(make_case):
    points = Csv(id=[7, 3], x=[0, 0], y=[0, 0], z=[40, 10])
    case = make_case(None, wind=gusty() | {"points": points, "profile": {"type": "power", "exponent": 0.2}})
    means = windsim.generate_wind(case)["wind_velocity_mean"].sel(component="u", point=[3, 7])
    np.testing.assert_allclose(means, [20, 20 * 4**0.2], rtol=0.01)
    assert windsim.check(case)["wind_points"] == 2


def test_three_tenths_of_a_second_are_three_steps():
    assert run({"solver.duration": 0.3, "solver.time_step": 0.1, "solver.discard": 0})[
        "time"
    ].values == pytest.approx([0, 0.1, 0.2, 0.3])


def test_an_interrupted_run_is_marked_and_harms_no_earlier_result(tmp_path):
    def interrupt(share):
        if share > 0.5:
            raise KeyboardInterrupt

    output = tmp_path / "run.nc"
    output.write_bytes(b"earlier")
    with pytest.raises(KeyboardInterrupt):
        run({"solver.block_size": 100}, output, progress=interrupt)
    assert output.read_bytes() == b"earlier"
    with xr.open_dataset(tmp_path / "run.partial.nc") as partial:
        assert (partial.attrs["status"], partial.sizes["time"]) == ("interrupted", 400)


def test_check_foresees_the_size_of_the_file(tmp_path):
    case = windsim.load_case(SPAN)
    windsim.run(case, tmp_path / "run.nc").close()
    assert (tmp_path / "run.nc").stat().st_size == pytest.approx(windsim.check(case)["file_bytes"], rel=0.15)
