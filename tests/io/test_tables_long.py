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
    monkeypatch.delattr("windsim.io.table_blocks.split_rows")
    table = read("# alpha Cx\n" + f"{row}\n" * 1000)
    assert table["alpha"].tolist() == [1.5] * 1000
    assert table["Cx"].tolist() == [2] * 1000
    assert table.lines[-1] == 2 + 999 * (1 + row.count("\n"))
