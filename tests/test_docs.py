"""The manual's examples run, and what it points to exists."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from pydantic import ValidationError
from typer.testing import CliRunner

import windsim.analyses
import windsim.cli.main
from tests.cases import SPAN
from tests.docs_pages import PAGES, ROOT, anchors, blocks, name_of, prose
from windsim.analyses.registry import ANALYSES, Analysis
from windsim.case.schema.case import CaseSettings
from windsim.cli.main import app
from windsim.study.schema import StudySettings

each_page = pytest.mark.parametrize("page", PAGES, ids=name_of)
# Overrides for the longest commands, by how they start.
SHORTER = {
    "windsim run arch_footbridge/": ["solver.duration=8"],
    "windsim run bridge.toml": ["solver.duration=100"],
    "windsim run span/": ["solver.duration=50"],
    "windsim study bridge/study.toml": ["grid={ 'geometry.slenderness' = [20.0, 25.0] }"],
    "windsim study wind_speed_study/": ["seeds=2", "solver.duration=32"],
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder with the simple span. Other tests start workers and look at the pictures."""
    monkeypatch.chdir(shutil.copytree(SPAN.parent, tmp_path / "folder"))
    monkeypatch.setattr("windsim.study.running.available_cores", lambda: 1)
    monkeypatch.setattr("matplotlib.figure.Figure.draw", lambda figure, renderer: None)


def call(line):
    program, *arguments = shlex.split(line, comments=True)
    assert program == "windsim", f"nothing tests `{line}`: mark its block as console"
    arguments += [f"--set={each}" for start in SHORTER if line.startswith(start) for each in SHORTER[start]]
    done = CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert done.exit_code == 0, f"{line}\n{done.stderr}"


def require_known_keys(text):
    """A part of a file may lack keys, but may have no wrong key or value."""
    keys = tomllib.loads(text)
    try:
        (StudySettings if "case" in keys else CaseSettings).model_validate(keys)
    except ValidationError as error:
        wrong = [each for each in error.errors() if each["type"] not in ("missing", "value_error")]
        assert not wrong, text


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name_of)
@pytest.mark.usefixtures("folder")
def test_examples_run(page):
    names = {"__name__": "example"}
    for language, text in blocks(page):
        if language == "sh":
            for line in text.splitlines():
                call(line)
        elif language == "python":
            exec(compile(text, name_of(page), "exec"), names)
        elif language == "py":
            compile(text, name_of(page), "exec")
        elif named := re.match(rf"# (\S+\.{language})\n", text):
            Path(named[1]).write_text(text, encoding="utf-8")
        elif language == "toml":
            require_known_keys(text)


@each_page
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@each_page
def test_named_files_and_tests_exist(page):
    text = page.read_text("utf-8")
    for file, test in re.findall(r"\b((?:tests|benchmarks|docs)/[\w/]+\.py)(?:::(\w+))?", text):
        assert (ROOT / file).exists(), file
        assert not test or f"def {test}(" in (ROOT / file).read_text("utf-8"), f"{file}::{test}"


def test_the_architecture_names_what_exists():
    paths = re.findall(r"`(\w+/[\w/.]*)`", prose(ROOT / "docs" / "architecture.md"))
    assert [
        path for path in paths if not (ROOT / "windsim" / path).exists() and not (ROOT / path).exists()
    ] == []
    packages = {f"{path.parent.name}/" for path in ROOT.glob("windsim/*/__init__.py")}
    assert packages <= set(paths)


def test_the_readme_leads_to_every_page():
    readme = prose(ROOT / "README.md")
    assert [page for page in PAGES[1:] if f"({name_of(page)})" not in readme] == []


def test_the_site_builds_with_search_and_equations(tmp_path):
    command = [sys.executable, "-m", "sphinx", "--quiet", "--fail-on-warning", "-c", "docs", ".", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "<mfrac>" in (tmp_path / "docs" / "theory.html").read_text("utf-8")
    assert '"tmd"' in (tmp_path / "searchindex.js").read_text("utf-8")


def test_a_new_analysis_is_one_module_and_one_registration(tmp_path, monkeypatch):
    module, entry = (text for language, text in blocks(ROOT / "docs" / "architecture.md") if language == "py")
    (tmp_path / "weight.py").write_text(module)
    monkeypatch.setattr("windsim.analyses.__path__", [*windsim.analyses.__path__, str(tmp_path)])
    monkeypatch.setitem(ANALYSES, "weight", eval(entry, {"Analysis": Analysis}))
    program = runpy.run_path(windsim.cli.main.__file__)["app"]
    done = CliRunner().invoke(program, ["weight", str(SPAN), "-o", str(tmp_path / "weight.nc"), "--json"])
    assert json.loads(done.stdout)["values"]["weight"] == pytest.approx(40 * 1500 * 9.80665)
    assert "weight" in CliRunner().invoke(program, ["weight", str(SPAN)]).stdout
    assert CliRunner().invoke(program, ["report", str(tmp_path / "weight.nc")]).exit_code == 0
    assert "Weight analysis" in (tmp_path / "weight.html").read_text("utf-8")


def test_the_reference_is_current():
    for page, text in runpy.run_path(str(ROOT / "docs" / "make_reference.py"))["pages"]().items():
        assert page.read_text("utf-8") == text, f"run `make docs` for {page.name}"


def test_the_arch_tables_are_current():
    """To their last digit, which rounding may turn on another processor."""
    script = runpy.run_path(str(ROOT / "docs" / "make_arch_tables.py"))
    number = re.compile(r"-?\d+(?:\.\d+)?")
    saved, fresh = script["PAGE"].read_text("utf-8"), script["page"]()
    assert number.sub("", saved) == number.sub("", fresh), "run `make docs`"
    for old, new in zip(number.findall(saved), number.findall(fresh), strict=True):
        digit = 10.0 ** -max(len(each.partition(".")[2]) for each in (old, new))
        assert float(old) == pytest.approx(float(new), abs=1.01 * digit), "run `make docs`"
