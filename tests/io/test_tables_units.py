import pytest

from windsim.errors import InputError
from windsim.io.tables import Column, read_table


@pytest.mark.parametrize(
    ("quantity", "heading", "size"),
    [
        ("length", "v [mm]", 0.001),
        ("length", "v_MM", 0.001),
        ("length", "v/ft", 0.3048),
        ("length", "v in cm", 0.01),
        ("length", "v [µm]", 1e-6),
        ("angle", "v (rad)", 57.29577951),
        ("time", "v [min]", 60),
        ("frequency", "v [rad/s]", 0.1591549431),
        ("force", "v [KN]", 1e3),
        ("force", "v [MN]", 1e6),
        ("force", "v [mN]", 1e-3),
        ("force", "v [kip]", 4448.221615),
        ("moment", "v [kN·m]", 1e3),
        ("moment", "v [kip-ft]", 1355.817948),
        ("speed", "v [km/h]", 0.2777777778),
        ("speed", "v_km_h", 0.2777777778),
        ("speed", "v [m s⁻¹]", 1),
        ("mass", "v [t]", 1e3),
        ("acceleration", "v [g]", 9.80665),
        ("acceleration", "v [mm/s²]", 1e-3),
        ("area", "v [cm²]", 1e-4),
        ("second_moment", "v [mm^4]", 1e-12),
        ("mass_per_length", "v [t/m]", 1e3),
        ("stress", "v [N/mm²]", 1e6),
        ("stress", "v_GPa", 1e9),
        ("stress", "v [ksi]", 6894757.293),
        ("bending_stiffness", "v [kN·m²]", 1e3),
        ("inertia", "v [t m2]", 1e3),
    ],
)
def test_units(tmp_path, quantity, heading, size):
    (tmp_path / "file.csv").write_text(f"{heading}\n2\n", encoding="utf-8")
    table = read_table(tmp_path / "file.csv", [Column("v", quantity=quantity)])
    assert table["v"] == pytest.approx(2 * size, rel=1e-9, abs=0)


def test_inches_in_a_list_of_units_are_not_read_as_metres(tmp_path):
    (path := tmp_path / "nodes.csv").write_text("Units: Kip, in, F\nx\n1000\n")
    with pytest.raises(InputError, match="this line mentions 'in'"):
        read_table(path, [Column("x", quantity="length")])
