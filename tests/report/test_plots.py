import inspect
import pkgutil
from importlib import import_module

import numpy as np
import pytest
from matplotlib.figure import Figure

import windsim
import windsim.report
from tests.cases import SPAN
from tests.report.pages import AWKWARD, SHORT, WEBCORE
from windsim import plots
from windsim.analyses.registry import analysis_of
from windsim.report.text.blocks import readable


@pytest.fixture
def axes():
    return Figure().add_subplot()


def test_every_plot_is_public_and_takes_and_returns_axes():
    modules = (each.name for each in pkgutil.walk_packages(windsim.report.__path__, "windsim.report."))
    names = {name for module in modules for name in vars(import_module(module)) if name.startswith("plot_")}
    assert sorted(names) == plots.__all__
    for name in names:
        signature = inspect.signature(getattr(plots, name))
        assert next(iter(signature.parameters.values())).annotation == signature.return_annotation == "Axes"


@pytest.mark.parametrize(
    ("stored", "shown"),
    [("kg m-2", "kg/m²"), ("m s-1", "m/s"), ("N m", "N·m"), ("m2 s-4", "m²/s⁴"), ("m/s²", "m/s²")],
)
def test_units_read_as_engineers_write_them(stored, shown):
    assert readable(f"mode 2 ({stored})") == f"mode 2 ({shown})"


def test_a_long_history_keeps_its_peaks(axes):
    result = windsim.run(windsim.load_case(SPAN, {"solver.duration": 100.0, "solver.modes": 3}))
    assert plots.plot_history(axes, result, "displacement", node=21, axis="z") is axes
    drawn, stored = axes.lines[0].get_ydata(), result["displacement"].sel(node=21, axis="z").values
    assert len(drawn) < len(stored)
    assert [drawn.min(), drawn.max()] == pytest.approx([1e3 * stored.min(), 1e3 * stored.max()])
    assert axes.get_ylabel() == "displacement z (mm)"


@pytest.mark.parametrize(("direction", "label"), [("z", "force (kN)"), ("rx", "force (kN·m)")])
def test_a_damper_s_units_follow_its_direction(axes, direction, label):
    dampers = [{"type": "viscous", "node": 11, "direction": direction, "coefficient": 1e3}]
    result = windsim.run(windsim.load_case(SPAN, SHORT | {"dampers": dampers}))
    assert plots.plot_damper(axes, result, "force", 0).get_ylabel() == label


def test_a_group_may_be_named_like_a_broken_formula(span_folder):
    name, elements = r"_$\x_$\$", span_folder / "elements.csv"
    elements.write_text(elements.read_text().replace("deck\n", f"{name}\n"))
    changes = {"pedestrians": None, "aerodynamics.0.group": name, "output.groups": [name]}
    result = windsim.run(windsim.load_case(span_folder / "case.toml", SHORT | changes))
    left, right = Figure().subplots(1, 2)
    legend = plots.plot_structure(left, result, "xz").legend()
    plots.plot_group_stresses(right, result).figure.draw_without_rendering()
    for text in (legend.get_texts()[0], right.get_yticklabels()[0]):
        assert text.get_text().replace(r"\$", "$").strip() == name
    [sheet] = (sheet for sheet in analysis_of(result).plots(result) if sheet.name == "coefficients")
    assert sheet.png(AWKWARD).startswith(b"\x89PNG")


def test_a_study_has_units_and_holds_other_keys_as_they_are_listed_first(axes):
    grid = {
        "geometry.span": [10.0, 12.0],
        "geometry.flange_thickness": [0.02, 0.01, 0.03],
        "damping.ratio": [0.03, 0.02, 0.01],
    }
    study = windsim.run_study(
        {"design": str(WEBCORE), "grid": grid, "plot": {"x": "geometry.span", "y": "slenderness"}}, workers=1
    )
    [sheet] = analysis_of(study).plots(study)
    assert [panel.title for panel in sheet.panels] == [
        "damping ratio = 0.03",
        "geometry flange thickness (m) = 0.02",
    ]
    plots.plot_study(axes, study.sel(geometry_flange_thickness=0.02, damping_ratio=0.03), "slenderness")
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("geometry span (m)", "slenderness")
    np.testing.assert_allclose(axes.lines[0].get_ydata(), [16 / 0.6, 16 / 0.6])
