"""Long tables of numbers take a faster path, with the same values and the same refusals."""

import pytest

from windsim.errors import InputError
from windsim.io.tables import Column, read_table


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "file.csv").write_text(text)
        return read_table(tmp_path / "file.csv", [Column("alpha"), Column("Cx")])

    return read


@pytest.mark.parametrize(
    ("separator", "row", "message"),
    [
        (",", "1,nan", "not a finite number"),
        (",", "1,2,3", "has 3 cells"),
        (",", "1,2 %", "not a number"),
        (";", "1;1.234", "can mean"),
        ("\t", "1\t1,234", "can mean"),
    ],
)
def test_fault_at_the_end_of_a_long_table(read, separator, row, message):
    with pytest.raises(InputError, match=f"line 1002.*{message}"):
        read(f"alpha{separator}Cx\n" + f"1{separator}2\n" * 1000 + row)


@pytest.mark.parametrize("row", ["1.5,2", "1.5,2,", "1,5;2", "1.5 2", "1.5\t2", "1.5,2\n", "1.5,2\n# note"])
def test_long_table_is_not_read_cell_by_cell(read, monkeypatch, row):
    monkeypatch.delattr("windsim.io.tables.blocks.split_rows")
    table = read("# alpha Cx\n" + f"{row}\n" * 1000)
    assert table["alpha"].tolist() == [1.5] * 1000
    assert table["Cx"].tolist() == [2] * 1000
    assert table.lines[-1] == 2 + 999 * (1 + row.count("\n"))


MIXED = [Column("name", "text"), Column("x"), Column("y", quantity="length", default=7.0)]


@pytest.mark.parametrize(
    ("separator", "row", "expected"),
    [
        (",", "main deck,1.5,", ["main deck", 1.5, 7]),
        (",", '"a, b.","1,5","2"', ["a, b.", 1.5, 2]),
        (";", " a.b,c ;1,5; ;", ["a.b,c", 1.5, 7]),
        ("\t", "Träger #2\t1.5\t2\t# note", ["Träger #2", 1.5, 2]),
        (" ", '"a b"  1.5 2 ! note', ["a b", 1.5, 2]),
    ],
)
@pytest.mark.parametrize("count", [2, 1000])
def test_text_quotes_empty_cells_and_remarks(tmp_path, monkeypatch, separator, row, expected, count):
    if count > 2:
        monkeypatch.delattr("windsim.io.tables.blocks.split_rows")
    (tmp_path / "file.csv").write_text(separator.join(["name", "x", "y\n"]) + f"{row}\n" * count, "utf-8")
    table = read_table(tmp_path / "file.csv", MIXED)
    assert [table[name].tolist() for name in table.names] == [[value] * count for value in expected]


@pytest.mark.parametrize("row", ["a,1,nan", "a,1,#N/A", "a,1,1_0", 'a,"1"2,3', ",1,2", "a,1,2,3", 'a,1,"2'])
def test_fault_among_text_and_empty_cells(tmp_path, row):
    (tmp_path / "file.csv").write_text("name,x,y\n" + "a,1,\n" * 500 + f"{row}\n" + "a,1,\n" * 500)
    with pytest.raises(InputError, match="line 502"):
        read_table(tmp_path / "file.csv", MIXED)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_pieces_may_end_anywhere(tmp_path, monkeypatch, newline, encoding):
    monkeypatch.setattr("windsim.io.text.PIECE", 53)
    names = ["a"] * 700 + ["é"] * 100
    lines = ["name;x;y", *(f"{name};{at},5;" for at, name in enumerate(names))]
    (tmp_path / "file.csv").write_bytes(newline.join(lines).encode(encoding))
    table = read_table(tmp_path / "file.csv", MIXED)
    assert table["name"].tolist() == names
    assert (table["x"] + 1.5).tolist() == table.lines.tolist() == list(range(2, 802))


def test_the_decimal_mark_holds_across_pieces(read, monkeypatch):
    monkeypatch.setattr("windsim.io.text.PIECE", 5000)
    start = "alpha;Cx\n1;1,5\n" + "1;2\n" * 5000
    assert read(start + "1;1,234")["Cx"][-1] == 1.234
    with pytest.raises(InputError, match=r"line 5003.* earlier rows for a decimal comma"):
        read(start + "1;1.5")


def test_remarks_on_every_row_without_a_header(tmp_path):
    (tmp_path / "file.csv").write_text("1 2 # first\n3 4 ! second\n")
    assert read_table(tmp_path / "file.csv", MIXED[1:], names=["x", "y"])["y"].tolist() == [2, 4]
