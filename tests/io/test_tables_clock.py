"""Dates and clock times, against the standard library's arithmetic."""

from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsim.errors import InputError
from windsim.io.tables import Column, read_table

COLUMNS = [
    Column("time", quantity="time", required=False),
    Column("date", "text", required=False),
    Column("a"),
]
FORMS = [
    ("time;a", "%Y-%m-%dT%H:%M:%S.%fZ"),
    ("time;a", "%Y-%m-%d %H:%M:%S.%f+01:00"),
    ("time;a", "%Y/%m/%d %H:%M:%S,%f"),
    ("time;a", "%d.%m.%Y %H:%M:%S,%f"),
    ("time;a", "%d/%m/%Y %H:%M:%S.%f"),
    ("time;a", "%m/%d/%y %I:%M:%S.%f %p"),
    ("time;a", "%d-%b-%Y %H:%M:%S.%f"),
    ("time;a", "%B %d, %Y %H:%M:%S.%f"),
    ("time [hh:mm:ss];a", "%H:%M:%S.%f"),
    ("time;a", "%M:%S.%f"),
    ("date;time;a", "%d.%m.%y;%H:%M:%S.%f"),
    ("Time;Date;a", "%H:%M:%S.%f;%m/%d/%Y"),
    ("date;a", "%Y-%m-%d %H:%M:%S.%f"),
]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("clock") / "file.csv"

    def read(*stamps, header="time;a", value="1"):
        path.write_text("\n".join([header, *(f"{stamp};{value}" for stamp in stamps)]))
        return read_table(path, COLUMNS)["time"]

    return read


@pytest.mark.parametrize(("header", "form"), FORMS)
@pytest.mark.parametrize("value", ["1.5", "1,5"])
def test_forms_across_midnight_and_pieces(read, monkeypatch, header, form, value):
    monkeypatch.setattr("windsim.io.text.PIECE", 9000)
    first, seconds = datetime(2024, 2, 1, 23, 57, 0, 250_000), np.arange(1200) / 4
    stamps = [(first + timedelta(seconds=second)).strftime(form) for second in seconds]
    assert np.array_equal(read(*stamps, header=header, value=value), seconds)


@given(
    first=st.datetimes(datetime(2001, 1, 1), datetime(2060, 1, 1)),
    steps=st.lists(st.integers(1, 1_700_000), min_size=1, max_size=8),
    form=st.sampled_from(FORMS),
    late=st.booleans(),
)
def test_any_start_gives_the_elapsed_time(read, first, steps, form, late):
    first, elapsed = first.replace(hour=23, minute=59) if late else first, np.cumsum([0, *steps]) / 1000
    stamps = [(first + timedelta(seconds=second)).strftime(form[1]) for second in elapsed]
    assert read(*stamps, header=form[0]) == pytest.approx(elapsed, abs=1e-9)


@given(
    st.lists(
        st.lists(st.sampled_from([*"0139:.-/ TZ+é", "12", "2024", "Jan", "PM"])).map("".join), max_size=3
    )
)
def test_any_text_gives_times_or_an_input_error(read, stamps):
    with suppress(InputError):
        assert np.isfinite(read("12:00:00", *stamps)).all()


@pytest.mark.parametrize(
    ("stamps", "elapsed"),
    [
        (["01/02/2024 10:00", "01/02/2024 10:01"], 60),
        (["01/02/2024 10:00", "13/02/2024 10:00"], 12 * 86400),
        (["01.02.2024 10:00", "02.02.2024 10:00"], 86400),
        (["2024-10-27T02:59:59+02:00", "2024-10-27T02:00:00+01:00"], 1),
        (["9:59:59.5", "10:00:00"], 0.5),
        (["10:00:00:990", "10:00:01:000"], 0.01),
        (["11:59:59 AM", "12:00:00 PM"], 1),
    ],
)
def test_what_is_not_in_doubt(read, stamps, elapsed):
    assert read(*stamps) == pytest.approx([0, elapsed])


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (["01/02/2024 10:00", "02/02/2024 10:00"], "its day or its month first"),
        (["2023-02-28 10:00", "2023-02-29 10:00"], "is no date"),
        (["13/02/2024 10:00", "02/14/2024 10:00"], "another order"),
        (["10:00:00", "10:01"], "hours and minutes, or minutes and seconds"),
        (["10:00:00", "10:61:00"], "not a time of day"),
        (["10:00:00", "5.5"], "not a date or a clock time"),
        (["2024-01-01 10:00:00", "10:00:01"], "lacks a date"),
    ],
)
def test_refusals(read, stamps, message):
    with pytest.raises(InputError, match=f"line 3, column 'time': .*{message}"):
        read(*stamps)
