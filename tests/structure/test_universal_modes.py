"""Universal files: those of other programs, and small ones written here with known contents."""

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import windsim
from tests.cases import Csv, warnings_about
from windsim.io.universal_modes import read_universal_modes

pytest.importorskip("pyuff", reason="universal files need the uff extra")

TURNED = [[0, 1, 0], [-1, 0, 0], [0, 0, 1], [0, 0, 0]]  # its x is global y


def dataset(number, *lines):
    return "\n".join(["    -1", f"{number:6d}", *lines, "    -1", ""])


def whole(*values):
    return "".join(f"{value:10d}" for value in values)


def real(*values, width=13):
    return "".join(f"{value:{width}.5e}" for value in values)


def small_file(kind=0, units=True):
    """In mm and N, and so in tonnes: node 2 moves 4 mm along its own x, and turns 0.002 rad about its y."""
    return "".join(
        [
            dataset(164, whole(5) + "mm".ljust(20) + whole(2), real(1e3, 1, 1, width=25), real(0, width=25))
            * units,
            dataset(
                2420, whole(1), "part", whole(7, kind, 1), "turned", *(real(*row, width=25) for row in TURNED)
            ),
            dataset(15, whole(1, 0, 0, 1) + real(0, 0, 0), whole(2, 0, 7, 1) + real(5000, 0, 0)),
            dataset(
                55,
                *["NONE"] * 5,
                whole(1, 2, 3, 8, 2, 6),
                whole(2, 4, 1, 1),
                real(3.0, 32.0, 0.01, 0.004),
                whole(1),
                real(*[0] * 6),
                whole(2),
                real(4, 0, 0, 0, 0.002, 0),
            ),
        ]
    )


def modes_of(path, **keys):
    return windsim.compute_modes(windsim.load_case({"structure": {"universal_file": str(path), **keys}}))


@pytest.mark.parametrize(
    ("kind", "moved", "turned"),
    [(0, [0, 1, 0], [-0.5, 0, 0]), (1, [1, 0, 0], [0, 0.5, 0])],
    ids=["Cartesian", "cylindrical"],
)
def test_units_axes_and_damping(tmp_path, kind, moved, turned):
    (path := tmp_path / "modes.uff").write_text(small_file(kind))
    found = modes_of(path).sel(mode=1, structure_node=2)
    np.testing.assert_allclose(found["structure_coordinates"], [5, 0, 0])
    np.testing.assert_allclose([found["mode_shape"], found["mode_rotation"]], [moved, turned], atol=1e-12)
    assert found["modal_mass"] == pytest.approx(32_000 / 4**2)
    assert found["damping_ratio"] == pytest.approx(0.01 + 0.004 / 2)


def test_units_from_the_case(tmp_path):
    (path := tmp_path / "modes.uff").write_text(small_file(units=False))
    assert warnings_about(modes_of(path), "states no units")
    found = modes_of(path, units={"length": 0.001, "mass": 1000.0}, shape_axes="nodal")
    assert found["modal_mass"] == pytest.approx(2000)
    assert not found.attrs["warnings"]


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.integers(0, len(small_file())), st.sampled_from(["", "x", "\n", "9", "-", "nan"]), st.booleans())
def test_a_damaged_file_is_read_or_refused(tmp_path, place, patch, cut):
    text = small_file()
    (path := tmp_path / "modes.uff").write_text(
        text[:place] + ("" if cut else patch + text[place + len(patch) :])
    )
    try:
        found, message = read_universal_modes(path), ""
    except windsim.InputError as error:
        found, message = None, str(error)
    assert message.startswith("modes.uff: ") if found is None else np.isfinite(found.shapes).all()


def test_a_file_that_is_cut_short_is_refused(tmp_path):
    (path := tmp_path / "modes.uff").write_text(small_file() + "    -1\n    55\nNONE\n")
    with pytest.raises(windsim.InputError, match="cut short"):
        modes_of(path)


def test_permas_plate(reference_data, tmp_path):
    path = reference_data / "uff" / "2411 and 2414.uff"
    with pytest.raises(windsim.InputError, match="gives no modal mass for mode 1, 2"):
        modes_of(path)
    source = read_universal_modes(path)
    assert source.shapes.shape == (441, 6, 10)
    np.testing.assert_allclose(source.shapes[0, 2:5, 0], [-0.708571, -0.0418149, 1.0])
    document = {"structure": {"universal_file": str(path), "modal_mass": 1.0}, "damping": {"ratio": 0.0}}
    document |= {"initial": [{"mode": 1, "displacement": 1.0}], "solver": {"time_step": 0.1, "duration": 1.0}}
    with windsim.run(windsim.load_case(document), tmp_path / "plate.nc") as result:
        assert result["displacement"][-1].max() == pytest.approx(np.cos(2 * np.pi * 0.956363))


def test_nx_in_millimetres_with_a_system_for_each_node(reference_data):
    path = reference_data / "uff" / "NX simulation output.uff"
    source = read_universal_modes(path)
    assert source.shapes.shape == (18, 3, 176)
    assert (source.frequency[0], source.modal_mass[0], source.units.mass) == (23383.2, 1.0, 1.0)
    np.testing.assert_allclose(source.coordinates[0], [0.0209409, 0.0130694, 0.0396833], rtol=1e-5)
    # As the file has them: dataset 2414 is in global axes, where these one-axis sensors point along y.
    squares = (source.shapes**2).sum(axis=(0, 2))
    assert squares[1] > 0.99 * squares.sum()
    assert np.linalg.norm(source.shapes[0, :, 0]) == pytest.approx(13.0354, rel=1e-4)
    assert modes_of(path).sizes["structure_element"] == 17


def test_dataset_55_without_nodes(reference_data, make_case):
    structure = {"universal_file": str(reference_data / "uff" / "uff55_translation.uff"), "modal_mass": 1.0}
    with pytest.raises(windsim.InputError, match="has shapes but no nodes"):
        windsim.compute_modes(make_case(None, structure=structure))
    nodes = Csv(id=[1, 2, 3, 4], x=[0, 1, 2, 3], y=[0] * 4, z=[0] * 4)
    found = windsim.compute_modes(make_case(None, structure=structure | {"nodes": nodes}))
    assert found["frequency"].values[:2].tolist() == [10, 12]
    assert found["modal_mass"][0] == pytest.approx(1.46518**-2)
    turning = read_universal_modes(reference_data / "uff" / "uff55_translation_rotation.uff")
    assert turning.frequency.tolist() == [97.013]
    np.testing.assert_allclose(turning.shapes[1, :, 0], [5.2429e-02, 1.8285e-02, 4.6623e-03, 0, 0, 0])


@pytest.mark.parametrize(
    ("name", "contents"),
    [
        ("heat_engine_housing.uff", "temperatures"),
        ("binary8byte.uff", "time records or frequency responses"),
        ("non_ascii_header.uff", "time records or frequency responses"),
        ("time-history-not-all-columns-filled.uff", "time records or frequency responses"),
        ("LICENSE", "no universal dataset"),
    ],
)
def test_other_files_are_refused_for_what_they_are(reference_data, name, contents):
    with pytest.raises(windsim.InputError, match=f"it holds {contents}.*not normal modes"):
        modes_of(reference_data / "uff" / name)


UPRIGHT = dataset(18, whole(1, 0, 0, 8, 1), "own y is up", real(0, 0, 0, 1, 0, 0), real(1, -1, 0))
NODES = dataset(15, *(whole(node, 0, 1, 8) + real(4 * node - 4, 0, 0) for node in range(1, 12)))


def span_file(folder, axis, *others, kind=55, descriptors=(21,) * 10):
    """40 m with one mode along `axis`, at 2 Hz and 30 t."""
    shape = np.outer(np.sin(np.arange(11) * np.pi / 10), np.eye(3)[axis])
    values = [line for node, row in enumerate(shape, 1) for line in (whole(node), real(*row))]
    heads = {
        55: [*["NONE"] * 5, whole(1, 2, 2, 8, 2, 3), whole(2, 4, 1, 1), real(2, 3e4, 0.01, 0)],
        2414: [
            whole(1),
            "mode",
            whole(1),
            *["NONE"] * 5,
            whole(1, 2, 2, 8, 2, 3),
            whole(0, 0, 1, 0, 0, 1, 0, 0),
        ],
    }
    heads[2414] += [whole(0, 0), real(0, 2, 0, 3e4, 0.01, 0), real(*[0] * 6)]
    beams = [
        line
        for at, descriptor in enumerate(descriptors, 1)
        for line in (whole(at, descriptor, 1, 1, 7, 2), whole(0, 1, 1), whole(at, at + 1))
    ]
    (folder / "span.unv").write_text(
        "".join([NODES, dataset(2412, *beams), *others, dataset(kind, *heads[kind], *values)])
    )
    return folder / "span.unv"


def test_dataset_18_and_the_question_of_axes(tmp_path):
    path = span_file(tmp_path, 1, UPRIGHT)
    with pytest.raises(windsim.InputError, match="shape_axes"):
        modes_of(path)
    for axes, moved in (("nodal", [0, 0, 1]), ("global", [0, 1, 0])):
        np.testing.assert_allclose(modes_of(path, shape_axes=axes)["mode_shape"][0, 5], moved, atol=1e-12)


def test_dataset_2414_is_in_global_axes(tmp_path):
    found = modes_of(span_file(tmp_path, 2, UPRIGHT, kind=2414))
    np.testing.assert_allclose(found["mode_shape"][0, 5], [0, 0, 1], atol=1e-12)


def test_every_element_and_dataset_is_accounted_for(tmp_path):
    solid = dataset(2412, whole(99, 118, 1, 1, 7, 10), whole(*range(1, 9)), whole(9, 10))
    found = modes_of(
        span_file(tmp_path, 2, solid, dataset(791, "restraints"), descriptors=(11, 21, 22, 23, 31) * 2)
    )
    assert found.sizes["structure_element"] == 10
    assert warnings_about(found, "1 of descriptor 118")
    assert warnings_about(found, "dataset 791 (1)")


def test_a_record_from_a_turned_sensor_is_judged_both_ways(tmp_path):
    def axis(kind, unit):
        return f"{kind:10d}{0:5d}{0:5d}{0:5d} {'NONE':20s} {unit:20s}"

    place = f"{1:5d}{0:10d}{0:5d}{0:10d} {'NONE':10s}{6:10d}{3:4d} {'NONE':10s}{0:10d}{0:4d}"
    values = 0.6 * np.sin(4 * np.pi * np.arange(600) / 50).reshape(-1, 6)
    head = [
        place,
        whole(2, 600, 1) + real(0, 0.02, 0),
        axis(17, "s"),
        axis(12, "m/s^2"),
        *[axis(0, "NONE")] * 2,
    ]
    record = dataset(58, *["NONE"] * 5, *head, *(real(*row) for row in values))
    (tmp_path / "record.unv").write_text(UPRIGHT + NODES + record)
    found = windsim.assess_comfort(tmp_path / "record.unv")
    assert warnings_about(found, "90° from vertical")
    assert found["weighted_rms"].notnull().all()
