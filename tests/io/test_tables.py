import math

import numpy as np
import pytest

from windsim.errors import InputError, collect_warnings
from windsim.io.tables import SIZE_LIMIT, Column, read_table

CURVE = [Column("alpha", quantity="angle", aliases=("angle of attack",)), Column("Cx", aliases=("Cd",))]
NODES = [
    Column("id", "text"),
    Column("x", quantity="length"),
    Column("y", quantity="length", required=False, default=0.0),
]
LINKS = [Column("id", "text"), Column("section", "text")]
TIME = [Column("time", quantity="time", aliases=("t",))]
CHANNEL = Column("channel", quantity="acceleration")


@pytest.fixture
def read(tmp_path):
    def read(text, columns=CURVE, warns=None, **options):
        path = tmp_path / "file.csv"
        path.write_text(text, encoding="utf-8")
        with collect_warnings() as warnings:
            table = read_table(path, columns, **options)
        assert [warns in message for message in warnings] == ([True] if warns else []), warnings
        return table

    return read


def values(table):
    return {name: table[name].tolist() for name in table.names}


@pytest.mark.parametrize("names", [None, ["alpha", "Cx"]])
@pytest.mark.parametrize(
    "text",
    [
        "alpha,Cx\n-2.5,0.125\n10,1.5",
        "alpha;Cx\n-2,5;0,125\n10;1,500\n",
        "alpha\tCx\n-2,5\t0,125\n10\t1,5\n",
        "alpha\t\tCx\n-2.5\t\t0.125\n10\t\t1.5\n",
        "  alpha   Cx\n  -2,5 0,125\n10\t1,5\n",
        "alpha,\tCx\n-2.5,\t0.125\n10,\t1.5\n",
        '"alpha","Cx"\n"-2,5", "0,125"\n"10","1,5"\n',
        "sep=|\nalpha|Cx\n-2.5|0.125\n10|1.5\n",
        "Deck B, smooth flow\n% by 2 people\n\nalpha,Cx\n,\n-2.5,0.125\n! stall\n10,1.5\n,\n",
        "Cx against alpha;\nalpha;Cx;\n-2.5;0.125;\n10;1.5;\n",
        "# Cx against alpha in a test\n#Alpha_[deg] CD_[-]\n-2.5 0.125\n10 1.5\n",
        "# alpha Cx\n-2.5,0.125\n10,1.5\n",
        "α (°)  Cx (–)\n−2.5\xa00.125\n10 1.5\n",
        "Angle of attack  C_d\n----- ---\n-2.5 1.25D-1\n+1.E1 .15d+01\n",
        "alpha_deg,Cx\n\xa0-2.5,0.125\n10,1.5\n",
        "alpha,Cx\ndeg,-\n# first run\n-2.5,0.125\n10,1.5\n",
        "alpha Cx\n! (deg) (-)\n-2.5 0.125\n10 1.5\n",
        '"alpha\n[deg]","Cx\n[-]"\n-2.5,0.125\n10,1.5\n',
        "alpha,Cx [%]\n-2.5,12.5\n10,150\n",
    ],
)
def test_ways_of_saving(read, text, names):
    assert values(read(text, names=names)) == {"alpha": [-2.5, 10], "Cx": [0.125, 1.5]}


def test_millimetres_give_the_same_float_as_metres(read):
    assert read("id,x\n-,mm\nA,9\n", NODES)["x"][0] == 0.009


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("1.234,5;2.000", [1234.5, None]),
        ("1.234,5;2", [1234.5, 2]),
        ("1 234,5;1,234", [1234.5, 1.234]),
        ("1'234.5;1.234", [1234.5, 1.234]),
        ("1,234,567;1.234", [1234567, 1.234]),
    ],
)
def test_thousands_are_read_only_where_the_table_shows_them(read, rows, expected):
    if None in expected:
        with pytest.raises(InputError, match=r"can mean 2000 or 2\.000"):
            read(f"alpha;Cx\n{rows}")
    else:
        assert [column[0] for column in values(read(f"alpha;Cx\n{rows}")).values()] == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("alpha;Cx\n1;1,234", r"line 2, column 'Cx': '1,234' can mean 1234 or 1\.234"),
        ("alpha;Cx\n1;1.234", r"line 2, column 'Cx': '1\.234' can mean"),
        ('alpha,Cx\n1.5,"1,234"', "can mean"),
        ("alpha;Cx\n1;1,5\n2;1.5", r"line 3, column 'Cx': '1\.5' is written for a decimal point, but '1,5'"),
        ("alpha,Cx\n1,2\n1,5,2,5", "line 3: '1,5,2,5' has 4 cells between commas.*decimal points"),
        ("alpha,Cx\n1\n1,2", "line 2: '1' has 1 cell"),
        ("alpha,Cx\n1,2\n2,NaN", "line 3, column 'Cx': 'NaN' is not a finite number"),
        ("alpha,Cx\n1,1e999", "'1e999' is too large"),
        ("alpha [rad],Cx\n1e308,1", "'1e308' is too large"),
        ("alpha,Cx\n1,\n2,3", "line 2, column 'Cx': the cell is empty"),
        ("alpha,Cx\n1,1_0", "'1_0' is not a number"),
        ("alpha,Cx\n12:30,1", "clock time"),
        ("alpha,Cx\n#N/A,1\n2,3", "line 2, column 'alpha': '#N/A' is a spreadsheet's error"),
        ("alpha,Cx\n1,2\n#DIV/0!,1", "line 3, column 'alpha': '#DIV/0!'"),
        ('alpha,Cx\n1,"2\n3,4"', "line 2: .* quote"),
        ('alpha,Cx\n1,"2"3', "line 2: .* quote"),
        ("alpha,Cx\n1,2\n---,---\n3,4", "line 3"),
        ("1,2\n3,4", "line 1: no header names"),
        ("! Cx and more besides\n! (deg) (-)\n1 2", "line 3: no header names"),
        ("1,2\nalpha,Cx\n3,4", "line 1: '1,2' looks like a row"),
        ("# alpha Cx\n# Cx alpha\n1 2", "both look like the header"),
        ("# alpha Cx\n1 2\n# Cx alpha\n3 4", "line 3: .* second table"),
        ("alpha,Cx,Cd\n1,2,3", r"'Cx' is given twice, as 'Cx' \(column 2\) and 'Cd' \(column 3\)"),
        ("alpah,Cx\n1,2", "'alpah' is not known. Did you mean 'alpha'"),
        ("-alpha,Cx\n1,2", "Did you mean 'alpha'"),
        ("Winkel,cw\n1,2", "line 1: there is no column 'alpha', 'Cx' among 'Winkel', 'cw'"),
        ("alpha [mm],Cx\n1,2", "'mm' is the wrong kind of unit for column 'alpha'"),
        ("alpha [grad],Cx\n1,2", "'grad' is not a known unit"),
        ("alpha,Cx [kN]\n1,2", "It takes no unit"),
        ("alpha [deg],Cx\nrad,-\n1,2", "line 2: column 'alpha' is in 'rad' here, but in 'deg'"),
        ("# angles in radians\nalpha,Cx\n1,2", "line 1: this line mentions 'radians'"),
        ("rad,-\nalpha,Cx\n1,2", "line 1: this line mentions 'rad'"),
        ("alpha,Cx\n", "no rows"),
        ("# nothing\n", "no rows"),
        ("", "no rows"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=f"^file.csv.*{message}"):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "0.5,9,2",
        "Test in the large tunnel\n0,5;9;2",
        "a,b,c\n0.5,text,2",
        "# measured (2019) in winter\n0.5 9 2",
    ],
)
def test_names(read, text):
    assert values(read(text, names=["Cd", "-", "alpha"])) == {"Cx": [0.5], "alpha": [2]}


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("1,2", "alpha [rad]"),
        ("Winkel [rad],cw\n1,2", "alpha"),
        ("# Winkel_rad cw\n# (rad) (-)\n1 2", "alpha"),
        ("Winkel_rad,cw\n1,2", "alpha"),
        ("Winkel,cw\nrad,-\n# first run\n1,2", "alpha"),
    ],
)
def test_names_keep_units(read, text, name):
    assert read(text, names=[name, "Cx"])["alpha"] == pytest.approx(math.degrees(1))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1,2,3\n4,5,6", "line 1: .* has 3 cells, but `columns` names 2"),
        ("1,2,3\n4,5", "line 1: .* has 3 cells"),
        ("a,b\n1\n4,5", "line 2: .* has 1 cell"),
        ("1O,x\n4,5", "line 1, column 'alpha': '1O'"),
        ("nan,nan\n4,5", "line 1"),
        ("-,n/a\n4,5", "line 1"),
        ("#N/A,#N/A\n4,5", "line 1"),
        ("alpha,Cx\nfurlong,furlong\n4,5", "line 2"),
        ("# Winkel [grad], cw\n4,5", "'grad' is not a known unit"),
        ("a,b", "no numbers"),
    ],
)
def test_names_never_pass_over_a_faulty_first_row(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, names=["alpha", "Cx"])


def test_names_against_the_header_are_warned_of(read):
    assert read("Cd,b\n1,2", names=["alpha", "Cx"], warns="headed 'Cd' but is read as 'alpha'")["alpha"] == 1


def test_tables_of_text(read):
    expected = {"id": ["E1", "007"], "section": ["main deck", 'a "b"']}
    assert values(read('id section\nE1 "main deck"\n007 "a ""b"""', LINKS)) == expected
    assert values(read('E1,main deck\n007,"a ""b"""', LINKS, names=["id", "section"])) == expected
    assert len(read("id,section\nE1,deck", LINKS, names=["id", "section"])) == 1
    read("E1\nE2,deck", LINKS, names=["id", "section"], warns="line 1: 'E1' is taken for a title")
    with pytest.raises(InputError, match="line 3: the header is repeated"):
        read("id,section\nE1,deck\nid,section\nE2,deck", LINKS)


@pytest.mark.parametrize("names", [None, ["id", "section", "roll"]])
def test_name_with_a_space_does_not_fill_the_next_column(read, names):
    columns = [*LINKS, Column("roll", required=False, default=0.0)]
    table = read("id\tsection\troll\nE1\tIPE 300\t\n", columns, names=names)
    assert values(table) == {"id": ["E1"], "section": ["IPE 300"], "roll": [0]}
    with pytest.raises(InputError, match=r"line 2: .* split at its tabs or at its spaces"):
        read("id\tsection\troll\nE1\tIPE 300\n", columns, names=names)


def test_name_that_begins_like_a_comment(read):
    assert len(read("id,x\n#1,0\nB,1", NODES, warns="line 2: '#1,0' is skipped as a comment")) == 1
    assert len(read('id,x\n"#1",0\n# C,2\nB,1', NODES)) == 2


def test_optional_columns(read):
    assert values(read("x,ID\n1,A", NODES)) == {"x": [1], "id": ["A"], "y": [0]}
    columns = [*NODES[:2], Column("y", quantity="length", required=False, default=2.0)]
    assert read("id,x [mm],y [mm]\nA,1,\nB,1,5", columns)["y"].tolist() == [2, 0.005]
    columns = [*CURVE, Column("Cm", required=False), Column("part", "text", required=False, default="deck")]
    table = read("alpha,Cx\n1,2", columns)
    assert "Cm" not in table
    assert table["part"].tolist() == ["deck"]


def test_integers(read):
    table = read("n\n12.0\n-3\n1e3", [Column("n", "integer")])
    assert table["n"].dtype == np.int64
    assert table["n"].tolist() == [12, -3, 1000]
    for cell in ("12.5", "9007199254740993"):
        with pytest.raises(InputError, match="not a whole number"):
            read(f"n\n{cell}", [Column("n", "integer")])


def test_names_that_differ_only_in_case(read):
    assert values(read("M,m\n1,2", [Column("m"), Column("M")])) == {"M": [1], "m": [2]}


def test_unused_columns_and_unstated_units_are_warned_of(read):
    read("alpha,remark,Cx\n1,ok,2", warns="column 'remark' is not used")
    read(",alpha,Cx\n0,1,2", warns="column 1 (no name) is not used")
    read(",alpha,Cx\n,1,2")
    read("id,x [mm],y\nA,1,2", NODES, warns="'y' states no unit and is read in m")
    read("# a 300 mm slab\nid,x\nA,1", NODES)


def test_others(read):
    table = read("time history\nt [ms],Mid span [g],a2_mg\n500,1,1000", TIME, others=CHANNEL)
    assert values(table) == {"time": [0.5], "Mid span": [9.80665], "a2_mg": [pytest.approx(9.80665)]}
    assert read("a,b\n1,2", [], others=CHANNEL).names == ("a", "b")
    assert read("1,2", TIME, others=CHANNEL, names=["t", "deck"]).names == ("time", "deck")


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("t,a,a", "given twice"),
        ("t,a,a_g", "unit or a subscript"),
        ("t,a,sway [g] at pier", "looks like a unit"),
    ],
)
def test_others_refusals(read, header, message):
    with pytest.raises(InputError, match=message):
        read(f"{header}\n1,2,3", TIME, others=CHANNEL)


def test_lines_order_and_uniqueness(read):
    table = read("# title\nalpha,Cx\n3,1\n\n2,5\n1,1\n")
    assert table.lines.tolist() == [3, 5, 6]
    assert table.where(1) == table.reversed().where(1) == "file.csv, line 5"
    table.require_unique("alpha")
    table.reversed().require_increasing("alpha")
    with pytest.raises(InputError, match="line 5, column 'alpha': 2 is out of order with 3 on line 3"):
        table.require_increasing("alpha")
    with pytest.raises(InputError, match="line 6, column 'Cx': 1 is repeated from line 3"):
        table.require_unique("Cx")
    with pytest.raises(InputError, match="line 3, column 'alpha': 1 is repeated from line 2"):
        read("alpha,Cx\n1,1\n1,2").require_increasing("alpha")


def test_workbook_and_oversized_file(tmp_path):
    with pytest.raises(InputError, match=r"Save it as \.xlsx or CSV"):
        read_table(tmp_path / "deck.XLS", CURVE)
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT + 1)
    with pytest.raises(InputError, match="over the limit"):
        read_table(tmp_path / "large.csv", CURVE)
    (tmp_path / "large.csv").unlink()
