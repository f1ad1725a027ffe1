"""Other people's tables, against numpy.loadtxt told how each is laid out."""

import numpy as np
import pytest

from windsim.errors import InputError
from windsim.io.tables import Column, read_table

CURVE = [
    Column("alpha", quantity="angle"),
    Column("Cx", aliases=("Cd",)),
    Column("Cy", aliases=("Cl",)),
    Column("Cm"),
]
ORDER = ["alpha", "Cy", "Cx", "Cm"]
TIME = [Column("time", quantity="time", aliases=("t",))]


def stacked(table, names):
    return np.column_stack([table[name] for name in names])


@pytest.mark.parametrize(("file", "names"), [("63-235", None), ("Cylinder", None), ("DU21_A17", ORDER)])
def test_coefficients(reference_data, file, names):
    path = reference_data / "coefficients" / f"{file}.csv"
    table = read_table(path, CURVE, names=names)
    assert np.array_equal(stacked(table, ORDER), np.loadtxt(path, comments=["#", "!"]))


def test_coefficients_without_names_are_refused(reference_data):
    with pytest.raises(InputError, match="line 6: no header names the columns"):
        read_table(reference_data / "coefficients" / "DU21_A17.csv", CURVE)


@pytest.mark.parametrize(
    ("file", "quantity"), [("acc_data_hardanger", "acceleration"), ("wind_data_bergsoysund", "speed")]
)
def test_records(reference_data, file, quantity):
    path = reference_data / "measured" / f"{file}.txt"
    table = read_table(path, TIME, others=Column("channel", quantity=quantity))
    assert np.array_equal(stacked(table, table.names), np.loadtxt(path, delimiter=",", skiprows=1))


def test_times_saved_with_too_few_digits(reference_data):
    table = read_table(reference_data / "measured" / "wind_data_bergsoysund.txt", TIME)
    with pytest.raises(InputError, match=r"is repeated from line .* more digits"):
        table.require_increasing("time")


def test_mode_shapes(reference_data):
    path = reference_data / "lysefjord" / "mode_shapes.csv"
    numeric = [
        Column("order", "integer"),
        Column("frequency"),
        Column("x", quantity="length"),
        Column("shape"),
    ]
    table = read_table(path, [Column("direction", "text"), *numeric])
    assert set(table["direction"]) == {"lateral", "vertical", "torsion"}
    expected = np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 5))
    assert np.array_equal(stacked(table, table.names[1:]), expected)
