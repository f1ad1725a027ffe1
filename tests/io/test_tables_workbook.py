import zipfile
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

from windsim.errors import InputError
from windsim.io.tables import Column, read_table

CURVE = [Column("alpha", quantity="angle"), Column("Cx")]
ROWS = [["alpha", "Cx"], [-2.5, 0.125], [10, 1.234]]


@pytest.fixture
def save(tmp_path):
    def save(edit=lambda book: None, **sheets):
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        edit(book)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def repack(path, old, new):
    with zipfile.ZipFile(path) as archive:
        # openpyxl writes an empty value in one way with lxml, and in another without.
        members = {name: archive.read(name).replace(b"<v />", b"<v></v>") for name in archive.namelist()}
    assert any(old in data for data in members.values())
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data.replace(old, new))
    return path


def values(table):
    return [table[name].tolist() for name in table.names]


@pytest.mark.parametrize(
    "rows",
    [
        ROWS,
        [["Deck B, smooth flow"], [], *([None, *row] for row in ROWS)],
        [["α\n[deg]", "CX"], ["−2.5", " 0.125"], ["# stall"], [10, 1.234]],
        [ROWS[0], ["deg", "-"], *ROWS[1:]],
    ],
)
def test_ways_of_laying_out_a_sheet(save, rows):
    table = read_table(save(deck=rows), CURVE)
    assert values(table) == [[-2.5, 10], [0.125, 1.234]]
    assert table.lines[-1] == len(rows)


def test_choice_of_sheet(save):
    path = save(deck=ROWS, arch=ROWS[:2])
    assert len(read_table(path, CURVE, sheet="Arch")) == 1
    with pytest.raises(InputError, match="data on the sheets 'deck', 'arch'"):
        read_table(path, CURVE)
    with pytest.raises(InputError, match=r"no sheet 'decks'\. Did you mean 'deck'"):
        read_table(path, CURVE, sheet="decks")
    with pytest.raises(InputError, match="no data"):
        read_table(save(), CURVE)
    hidden = save(lambda book: setattr(book["arch"], "sheet_state", "hidden"), deck=ROWS, arch=ROWS[:2])
    assert len(read_table(hidden, CURVE)) == 2


def test_formulas_need_their_values(save):
    columns = [CURVE[0], Column("Cx", default=0.0)]
    path = save(deck=[*ROWS, [11, "=1+1"]])
    with pytest.raises(InputError, match="sheet 'deck', cell B4: the formula has no saved value"):
        read_table(path, columns)
    assert read_table(repack(path, b"1+1</f><v></v>", b"1+1</f><v>2</v>"), columns)["Cx"][-1] == 2
    styled = save(lambda book: setattr(book["deck"]["B4"], "number_format", "0.0"), deck=[*ROWS, [11]])
    assert read_table(styled, columns)["Cx"][-1] == 0


@pytest.mark.parametrize(
    ("cell", "message"),
    [(date(2024, 1, 5), "looks like a date"), ("#DIV/0!", "error value"), (True, "not a number")],
)
def test_cells_that_are_no_numbers(save, cell, message):
    with pytest.raises(InputError, match=f"sheet 'deck', line 4, column 'Cx': .*{message}"):
        read_table(save(deck=[*ROWS, [11, cell]]), CURVE)


def test_a_percentage_is_not_divided_twice(save):
    path = save(
        lambda book: setattr(book["deck"]["B2"], "number_format", "0%"), deck=[["alpha", "Cx [%]"], [1, 0.02]]
    )
    with pytest.raises(InputError, match="'2%' is not a number"):
        read_table(path, CURVE)


@pytest.mark.parametrize(
    "rows",
    [
        [[datetime(2024, 1, 31, 23, 59, 59, 750_000)], [datetime(2024, 2, 1)]],
        [[time(23, 59, 59, 750_000), date(2024, 1, 31)], [time(0), date(2024, 2, 1)]],
        [[timedelta(hours=30)], [timedelta(hours=30, seconds=0.25)]],
    ],
)
def test_dates_and_times(save, rows):
    columns = [Column("time", quantity="time"), Column("date", "text", required=False)]
    assert read_table(save(log=[["time", "date"][: len(rows[0])], *rows]), columns)["time"].tolist() == [
        0,
        0.25,
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 11_000_000, "unpacks to"),
        (b'<row r="3"', b'<row r="99999999"', "over 1,000 rows"),
        (b"</sheetData>", b"</sheet", "damaged"),
    ],
    ids=["bomb", "rows", "xml"],
)
def test_limits_and_damage(save, monkeypatch, old, new, message):
    monkeypatch.setattr("windsim.io.tables.workbook._MOST_ROWS", 1000)
    with pytest.raises(InputError, match=message):
        read_table(repack(save(deck=ROWS), old, new), CURVE)


def test_text_under_a_workbooks_name(tmp_path):
    (tmp_path / "book.xlsx").write_text("alpha,Cx\n1,2")
    with pytest.raises(InputError, match=r"not an \.xlsx workbook"):
        read_table(tmp_path / "book.xlsx", CURVE)
