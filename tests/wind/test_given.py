"""Saved fields and measured records as the wind of a run."""

import netCDF4
import numpy as np
import pytest

import windsim
from tests.cases import SPAN, Csv, deck, gusty, linear_table, warnings_about
from tests.frames import simple_span

SHORT = {"solver.duration": 4.0, "solver.discard": 0.0, "output.interval": 0.01, "solver.time_step": 0.01}
TIMES = np.arange(401) / 20
POINTS = Csv(id=[1, 2, 3], x=[0, 5, 9], y=[0, 0, 0], z=[10, 10, 10])


@pytest.fixture
def saved(tmp_path):
    windsim.generate_wind(windsim.load_case(SPAN, SHORT), tmp_path / "wind.nc").close()
    return tmp_path / "wind.nc"


def run(**keys):
    return windsim.run(windsim.load_case(SPAN, SHORT | {key.replace("__", "."): keys[key] for key in keys}))


def test_a_saved_field_gives_the_run_that_made_it(saved):
    expected = run()["displacement"].values
    described, bare = run(wind__field=saved, solver__seed=9), run(wind={"field": saved})
    for result in (described, bare):
        np.testing.assert_allclose(result["displacement"], expected, atol=1e-5 * np.abs(expected).max())
    assert warnings_about(bare, "nothing checks")
    assert not warnings_about(described, "nothing checks")


@pytest.mark.parametrize("storm", [False, True])
def test_derivatives_and_admittance_follow_the_mean_of_a_saved_field(tmp_path, make_case, storm):
    """A recursion's record has a mean of its own, and a storm has none."""
    wind = gusty(method="arma", max_frequency=3.0)
    if storm:
        (tmp_path / "storm.csv").write_text("time,speed\n0,0\n5,30\n10,20\n")
        wind |= {"speed": None, "speed_history": tmp_path / "storm.csv"}
    entry = deck(linear_table(Cy=(0.3, 6.0)), derivatives="flat_plate", admittance="sears")
    keys = {"aerodynamics": [entry], "solver": {"duration": 10.0, "modes": 2, "seed": 2}}
    case = make_case(simple_span(2), wind=wind, **keys)
    windsim.generate_wind(case, tmp_path / "wind.nc").close()
    wind |= {"field": tmp_path / "wind.nc"}
    expected, again = windsim.run(case), windsim.run(make_case(simple_span(2), wind=wind, **keys))
    for name in ("displacement", "wind_sigma_realised"):
        np.testing.assert_allclose(
            again[name], expected[name], atol=1e-4 * np.abs(expected[name].values).max()
        )
    assert not warnings_about(again, "one mean speed")
    if storm:
        (tmp_path / "storm.csv").write_text("time,speed\n0,0\n5,40\n10,20\n")
        with pytest.raises(windsim.InputError, match=r"another wind\.speed_history"):
            windsim.check(make_case(simple_span(2), wind=wind, **keys))


def test_a_run_serves_only_with_all_its_points(tmp_path):
    for name, keys in (("some.nc", {}), ("all.nc", {"output.wind_points": "all"})):
        windsim.run(windsim.load_case(SPAN, SHORT | keys), tmp_path / name).close()
    with pytest.raises(windsim.InputError, match=r"some\.nc has no wind at the place of point 1, 2"):
        run(wind__field=tmp_path / "some.nc")
    again = run(wind__field=tmp_path / "all.nc")
    np.testing.assert_allclose(again["wind_velocity"], run()["wind_velocity"], atol=1e-5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"solver__duration": 5.0}, r"wind\.nc: The wind record lasts 4 s"),
        ({"wind__direction": 270.0}, r"wind\.nc was made for wind\.direction = 90"),
        ({"wind__inclination": 3.0}, r"wind\.inclination = 0"),
        ({"wind__speed": 3.0}, r"another wind\.speed"),
        ({"wind__field": "nothing.nc"}, "there is no file"),
        ({"wind__field": "deck.csv"}, "not a netCDF file"),
    ],
)
def test_a_saved_field_is_refused_by_name(saved, keys, words):
    with pytest.raises(windsim.InputError, match=words):
        run(**{"wind__field": saved} | keys)


def test_an_incomplete_field_is_refused(saved):
    with netCDF4.Dataset(saved, "a") as file:
        file.status = "interrupted"
    with pytest.raises(windsim.InputError, match=r"wind\.nc is not complete"):
        run(wind__field=saved)


def record(points, times=TIMES, mean=10.0, **keys):
    return {"points": points, "history": Csv(time=times, u=mean + np.sin(3 * times), w=np.cos(times))} | keys


def measured(make_case, records):
    solver = {"time_step": 0.01, "duration": 15.0}
    return windsim.generate_wind(make_case(None, wind={"points": POINTS, "records": records}, solver=solver))


def test_measured_records_are_read_between_their_samples(make_case):
    rounded = record(2, mean=12.0, sample_rate=20.0)
    rounded["history"]["time"] = TIMES.round(1)
    result = measured(make_case, [rounded, record([3, 1])])
    wind = result["wind_velocity"].sel(time=slice(4, None))
    time = wind["time"].values[:, None]
    np.testing.assert_allclose(wind[..., 0], np.array([10, 12, 10]) + np.sin(3 * time), atol=1e-4)
    np.testing.assert_allclose(wind[:, :1, 2], np.cos(time), atol=1e-4)
    assert result["wind_sigma_target"].isnull().all()
    assert warnings_about(result, "has no v")


@pytest.mark.parametrize(
    ("records", "words"),
    [
        ([record([1, 2])], "no record for point 3"),
        ([record([1, 2, 3, 4])], "4 is not among"),
        ([record([1, 2, 3]), record(2)], "point 2 is in records 0 and 1"),
        ([record([1, 2]), record(3, TIMES[:201])], r"table2\.csv: The wind record lasts 10 s"),
        ([record([1, 2, 3], np.delete(TIMES, 100))], "line 102: the time 5.05 s follows 4.95"),
        ([record([1, 2, 3], sample_rate=10.0)], "Correct sample_rate"),
        ([record([1, 2]), record(3, 2 * TIMES)], "one rate"),
        ([record([1, 2]), record(3, TIMES + 1)], "one start"),
    ],
)
def test_measured_records_are_refused_by_name(make_case, records, words):
    with pytest.raises(windsim.InputError, match=words):
        measured(make_case, records)
