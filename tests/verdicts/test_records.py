"""Units and axes of records are asked for, and not assumed."""

import numpy as np
import pytest
from typer.testing import CliRunner

import windsim
from tests.cases import warnings_about
from windsim.cli.main import app

TIMES = np.arange(3000) / 100
SINE = 0.6 * np.sin(4 * np.pi * TIMES)
WEIGHTED = 0.531 * 0.6 / np.sqrt(2)  # ISO 2631-1's Wk at 2 Hz


@pytest.fixture
def record(tmp_path):
    def write(header, *columns):
        rows = (",".join(map(str, row)) for row in zip(*(each.tolist() for each in columns), strict=True))
        (tmp_path / "record.csv").write_text("\n".join([header, *rows]) + "\n")
        return tmp_path / "record.csv"

    return write


def weighted(assessment):
    return float(assessment["weighted_rms"].sel(direction="vertical", channel="z"))


@pytest.mark.parametrize(("unit", "size"), [("ms", 10**3), ("us", 10**6), ("ns", 10**9)])
@pytest.mark.parametrize("start", [0, 1_700_000_000])
def test_times_that_are_not_in_seconds(record, unit, size, start):
    path = record("timestamp,z", start * size + np.arange(3000) * (size // 100), SINE)
    with pytest.raises(windsim.InputError, match=r"unlikely in seconds.*time \[ms\]"):
        windsim.assess_comfort(path)
    assert weighted(windsim.assess_comfort(path, columns=[f"time [{unit}]", "z"])) == pytest.approx(
        WEIGHTED, 0.01
    )


def test_a_phone_log_has_its_seconds_beside_the_clock(record):
    path = record("time,seconds_elapsed,z", 17 * 10**17 + np.arange(3000) * 10**7, TIMES, SINE)
    assert weighted(windsim.assess_comfort(path)) == pytest.approx(WEIGHTED, 0.01)


@pytest.mark.parametrize("counts", [256, 1000, 2048, 16384])
@pytest.mark.parametrize("gravity", [0, 1])
def test_raw_counts(record, counts, gravity):
    path = record("time,z", TIMES, np.round(counts * (gravity + SINE / 9.80665)))
    assert warnings_about(windsim.assess_comfort(path), "far beyond gravity")
    assert weighted(windsim.assess_comfort(path, unit=f"g/{counts}")) == pytest.approx(WEIGHTED, 0.01)


@pytest.mark.parametrize("duration", [10, 20, 60])
@pytest.mark.parametrize("frequency", [1.0, 2.15, 2.3, 7.7])
def test_the_main_peak_of_a_short_record(record, duration, frequency):
    times = np.arange(100 * duration) / 100
    path = record("time,z", times, np.sin(2 * np.pi * frequency * times + 1))
    found = windsim.assess_comfort(path)["channel_band_frequency"].values.ravel()[0]
    assert found == pytest.approx(frequency, abs=0.004)
    assert f" {frequency:.2f} " in CliRunner().invoke(app, ["comfort", str(path)]).stdout
