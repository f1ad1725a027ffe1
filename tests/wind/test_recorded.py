"""Fields over given records."""

import netCDF4
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.wind.helpers import line, record, wind
from windsim.errors import InputError, WindsimWarning
from windsim.wind import recorded
from windsim.wind.recorded import recorded_field


def waves(times, *frequencies):
    values = sum(np.sin(2 * np.pi * f * times + 1) for f in frequencies)
    return values[:, None, None] * np.ones((1, 1, 3)) + [15, 0, 0]


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(recorded, "CHUNK_VALUES", 1)


def test_a_saved_field_comes_back_from_netcdf(tmp_path):
    saved = record(wind(), line(0, 5, 9))
    with netCDF4.Dataset(tmp_path / "wind.nc", "w") as file:
        for name, size in zip("tpc", saved.shape, strict=True):
            file.createDimension(name, size)
        variable = file.createVariable("wind_velocity", "f8", tuple("tpc"))
        variable[:] = saved
        made = recorded_field(
            variable, line(9, 0, 9), record_points=line(0, 5, 9), record_step=0.25, time_step=0.25, steps=2400
        )
        assert_allclose(made.sample(0, 2401), saved[:, [2, 0, 2]], atol=1e-6)
    assert_allclose(made.mean_speeds, saved[:, [2, 0, 2], 0].mean(axis=0))


@pytest.mark.parametrize(("time_step", "substeps"), [(0.1, 2), (0.02, 1), (0.037, 3)])
def test_finer_steps_lose_nothing(time_step, substeps):
    steps = int(200 / time_step)
    records = waves(np.arange(2001) * 0.1, 0.05, 4.6)
    made = recorded_field(records, line(0), record_step=0.1, time_step=time_step, steps=steps)
    times = np.arange(steps * substeps + 1) * time_step / substeps
    inside = (times > 6.4) & (times < 193.6)  # half the filter from either end
    samples = made.sample(0, len(times), substeps)
    assert_allclose(samples[inside], waves(times, 0.05, 4.6)[inside], atol=2e-4)
    assert_allclose(samples[0], records[0], atol=1e-6)
    assert made.max_frequency == 5


@pytest.mark.parametrize("time_step", [0.5, 0.47])
def test_coarser_steps_do_not_alias_and_say_what_they_drop(time_step):
    records = waves(np.arange(10001) * 0.1, 0.05, 0.85, 1.1, 3.9)
    with pytest.warns(WindsimWarning, match="holds gusts up to 5 Hz"):
        made = recorded_field(records, line(0), record_step=0.1, time_step=time_step, steps=2000)
    expected = waves(np.arange(2001) * time_step, 0.05, 0.85)
    assert_allclose(made.sample(0, 2001)[65:-65], expected[65:-65], atol=2e-4)


@pytest.mark.parametrize("length", [3, 512, 513, 520, 1100])
def test_the_ends_hold_slow_gusts_and_blocks_change_nothing(length):
    records = np.arange(length)[:, None, None] * np.full((1, 1, 3), 0.01)
    made = recorded_field(records, line(0), record_step=1.0, time_step=0.25, steps=4 * (length - 1))
    whole = made.sample(0, made.steps + 1)
    assert_allclose(whole[:, 0, 1], np.arange(made.steps + 1) * 0.0025, atol=1e-5)
    for first in range(made.steps, 0, -97):
        assert_array_equal(made.sample(first, 1)[0], whole[first])


def test_given_means_set_the_start_and_leave_the_records_alone():
    records = waves(np.arange(101.0), 0.1)
    made = recorded_field(records, line(0), record_step=1, time_step=1, steps=100, mean_speeds=[3])
    assert made.mean_speeds == [3]
    assert_allclose(made.sample(0, 101), records, atol=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"steps": 201}, "lasts 100 s, but the run lasts 100.5 s"),
        ({"points": line(0, 7), "record_points": line(0)}, r"no point .* \(7, 0, 10\)"),
        ({"points": line(0, 7)}, "shape"),
        (
            {"records": np.ma.masked_equal(np.arange(303.0).reshape(101, 1, 3), 122)},
            r"w at \(0, 0, 10\).* 40 s",
        ),
        ({"records": np.full((101, 1, 3), np.nan)}, "no value at 0 s"),
        ({"records": np.full((101, 1, 3), -5.0)}, "mean of u .* is -5 m/s"),
    ],
)
def test_records_that_do_not_serve_are_refused_before_the_run(changes, message):
    good = {
        "records": np.ones((101, 1, 3)),
        "points": line(0),
        "record_step": 1,
        "time_step": 0.5,
        "steps": 200,
    }
    with pytest.raises(InputError, match=message):
        recorded_field(**good | changes)
