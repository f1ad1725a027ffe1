"""What the layout promises, beyond the imports that import-linter holds."""

import ast
import json
import re

import pytest

import windsim
from tests.cases import SPAN
from tests.docs_pages import ROOT
from windsim.analyses.registry import ANALYSES, analysis_of
from windsim.case.schema.case import CaseSettings
from windsim.errors import Names

PHYSICS = ["aero", "comfort", "loads", "pedestrians", "signals", "solver", "structure", "wind"]
KEY_OR_COMMAND = re.compile(rf"\b({'|'.join(CaseSettings.model_fields)})\.[a-z]|\[[a-z]+\]|`windsim |--[a-z]")


@pytest.mark.parametrize("package", PHYSICS)
def test_the_physics_names_no_keys_or_commands(package):
    for path in (ROOT / "windsim" / package).glob("*.py"):
        parts = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        docstrings = [part.value for part in parts if isinstance(part, ast.Expr)]
        texts = [part.value for part in parts if isinstance(part, ast.Constant) and part not in docstrings]
        assert [text for text in texts if isinstance(text, str) and KEY_OR_COMMAND.search(text)] == [], path


@pytest.mark.parametrize("name", Names)
def test_the_names_that_it_points_to_exist(name):
    if name.startswith("`windsim "):
        assert name.strip("`").split()[1] in ANALYSES
    else:
        key = re.findall(r"[a-z_]+", name.removesuffix(" = true"))[-1]
        assert f'"{key}": {{' in json.dumps(CaseSettings.model_json_schema())


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("run", "run"),
        ("modes", "compute_modes"),
        ("static", "compute_static"),
        ("wind", "generate_wind"),
        ("spectral", "spectral"),
        ("stability", "stability"),
    ],
)
def test_a_result_names_its_analysis_and_an_older_one_is_recognised(name, function):
    result = getattr(windsim, function)(windsim.load_case(SPAN, {"solver.duration": 42.0}))
    assert result.attrs.pop("analysis") == name
    assert analysis_of(result) is ANALYSES[name]


def test_a_result_keeps_the_defaults_that_were_resolved():
    result = windsim.spectral(windsim.load_case(SPAN, {"solver.duration": None, "solver.discard": None}))
    resolved = json.loads(result.attrs["resolved_defaults"])
    assert resolved["solver.duration"] == 600.0
    assert resolved["structure.geometric_stiffness"] is False
    assert "solver.modes" not in resolved  # the case gives it
