"""Reading long records, and assessing them in bounded memory."""

import numpy as np
import pytest

from windsim.io.tables import Column, read_table

ROWS = 10**6
TIME = [Column("time", quantity="time")]
CHANNEL = Column("channel", quantity="acceleration")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    path = tmp_path_factory.mktemp("records") / "clean.csv"
    values = np.column_stack([np.arange(ROWS) / 100, np.random.default_rng(1).standard_normal((ROWS, 3))])
    np.savetxt(path, values, ["%.2f", "%.6f", "%.6f", "%.6f"], ",", header="time,x,y,z", comments="")
    return path


def against_loadtxt(race, label, path, clean):
    return race(
        f"A million rows, {label}, against numpy.loadtxt on the clean file",
        lambda: read_table(path, TIME, others=CHANNEL),
        lambda: np.loadtxt(clean, delimiter=",", skiprows=1),
        peer_rounds=5,
    )


@pytest.mark.parametrize(
    ("label", "changes"),
    [
        ("clean", {}),
        ("CRLF", {"\n": "\r\n"}),
        ("decimal commas and CRLF", {",": ";", ".": ",", "\n": "\r\n"}),
    ],
)
def test_a_million_rows_within_twice_loadtxt(race, clean, tmp_path, label, changes):
    text = clean.read_text()
    for old, new in changes.items():
        text = text.replace(old, new)
    (tmp_path / "saved.csv").write_bytes(text.encode())
    assert against_loadtxt(race, label, tmp_path / "saved.csv", clean) > 1 / 2


def test_clock_times_stay_off_the_slow_path(race, clean, tmp_path):
    header, *rows = clean.read_text().splitlines()
    stamps = (np.datetime64("2025-12-31T23:00:00.000") + 10 * np.arange(ROWS)).astype(str)
    rows = [f'"{stamp}",{row.partition(",")[2]}' for stamp, row in zip(stamps, rows, strict=True)]
    (tmp_path / "logger.csv").write_text("\n".join([header, *rows]))
    assert against_loadtxt(race, "quoted clock times", tmp_path / "logger.csv", clean) > 1 / 8


def test_memory_does_not_grow_with_the_record(peak_memory, tmp_path):
    script = (
        "import sys; from windsim.analyses.comfort.assessment import assess_comfort\n"
        "assess_comfort(sys.argv[1], rate=100, band=(0.5, 5))"
    )
    hour = "".join(f"{value:.4f}\n" for value in np.random.default_rng(1).standard_normal(360_000))
    peaks = []
    for hours in (6, 24):
        (tmp_path / "record.csv").write_text("z\n" + hour * hours)
        peaks.append(peak_memory(f"Comfort of {hours} hours at 100 Hz", script, tmp_path / "record.csv"))
    assert peaks[1] < 1.1 * peaks[0]
