"""The reader returns the right numbers or raises InputError."""

from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windsim.errors import InputError
from windsim.io.tables import Column, read_table
from windsim.io.tables.fast import SAMPLE_ROWS

COLUMNS = [Column("id", "integer"), Column("x", quantity="length"), Column("Cx")]
NAMES = [column.name for column in COLUMNS]
PIECES = [
    *',;\t \n\n\n"#![]()-._%:0159ed\xa0−α\r\x85\u2028',
    *["id", "x", "Cx", "mm", "[mm]", "sep=", "nan", "1e999", "1,234", "---", "#N/A", "id,x,Cx\n", "1,2,3\n"],
]

numbers = st.floats(-1e7, 1e7) | st.integers(-(10**7), 10**7).map(lambda whole: whole / 1000)
rows = st.lists(st.tuples(st.integers(0, 999), numbers, numbers), min_size=1, max_size=5)
separators = st.sampled_from([",", ";", "\t", "  "])
repeats = st.sampled_from([1, SAMPLE_ROWS + 1])
junk = st.lists(st.sampled_from(PIECES), max_size=25).map("".join)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("tables") / "file.csv"


def read(path, data, names=None):
    path.write_bytes(data)
    table = read_table(path, COLUMNS, names=names)
    return np.column_stack([table[name] for name in NAMES])


@given(
    rows=rows,
    separator=separators,
    repeat=repeats,
    order=st.permutations(range(3)),
    comma=st.booleans(),
    quote=st.sampled_from(["", '"']),
    title=st.sampled_from(["", "Deck of the bridge\n", "! x is along the span\n\n"]),
    header=st.sampled_from([None, "", "# "]),
    trailing=st.booleans(),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be"]),
)
def test_every_way_of_saving_gives_the_same_numbers(
    path, rows, separator, repeat, order, comma, quote, title, header, trailing, encoding
):
    mark = "," if comma and (quote or separator != ",") else "."
    rows = [(1, 0.5, 0.25), *rows] * repeat
    names = [NAMES[at] for at in order]
    lines = [] if header is None else [header + separator.join(names)]
    lines += [
        separator.join(quote + repr(row[at]).replace(".", mark) + quote for at in order) for row in rows
    ]
    text = title + "".join(line + separator * trailing + "\r\n" for line in lines)
    assert np.array_equal(read(path, text.encode(encoding), names if header is None else None), rows)


@given(
    rows=rows,
    separator=separators,
    repeat=repeats,
    marks=st.sampled_from([",.", ".,", " ,", "'.", "\xa0,"]),
    decimals=st.sampled_from([0, 2, 3]),
)
def test_thousands_separators_are_understood_or_refused(path, rows, separator, repeat, marks, decimals):
    if marks == ".," and decimals == 0 and separator != ";":
        return  # outside semicolons, 1.234 alone is by definition a decimal
    written = [[f"{value:,.{decimals}f}" for value in row] for row in rows] * repeat
    local = str.maketrans(",.", marks)
    text = "\n".join(separator.join(cell.translate(local) for cell in row) for row in [NAMES, *written])
    with suppress(InputError):
        expected = [[float(cell.replace(",", "")) for cell in row] for row in written]
        assert np.array_equal(read(path, text.encode()), expected)


@given(rows=rows, separator=separators, repeat=repeats, named=st.booleans(), data=st.data())
def test_a_faulty_row_is_never_dropped(path, rows, separator, repeat, named, data):
    cells = [[repr(value) for value in row] for row in rows * repeat]
    row = cells[data.draw(st.integers(0, len(cells) - 1))]
    row[data.draw(st.integers(0, 2))] = data.draw(
        st.sampled_from(["", "nan", "#REF!", "x", "-", "1.5.2", "2m"])
    )
    text = "\n".join(separator.join(row) for row in ([] if named else [NAMES]) + cells)
    with pytest.raises(InputError):
        read(path, text.encode(), NAMES if named else None)


@given(
    data=st.binary(max_size=60) | junk.map(str.encode) | junk.map(lambda text: f"id,x,Cx\n{text}".encode()),
    columns=st.sampled_from(
        [COLUMNS, [Column("id", "text")], [Column("x", required=False, default=0.0)], []]
    ),
    names=st.sampled_from([None, NAMES, ["id"], ["-", "x"], []]),
    others=st.sampled_from([None, Column("", quantity="length"), Column("", "text")]),
)
def test_any_bytes_give_a_table_or_an_input_error(path, data, columns, names, others):
    path.write_bytes(data)
    with suppress(InputError):
        table = read_table(path, columns, names=names, others=others)
        assert all(len(table[name]) == len(table) > 0 for name in table.names)
        assert all(np.isfinite(table[name]).all() for name in table.names if table[name].dtype.kind == "f")
