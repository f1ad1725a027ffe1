import json
import subprocess
import sys
import tomllib

import matplotlib.image
import pytest
from typer.testing import CliRunner

from tests.cases import SHIPPED, SPAN, edit
from windsim.cli.main import app

SHORT = ["--set", "solver.duration=4", "--set", "solver.discard=0"]


def windsim(*arguments):
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def test_example_lists_and_copies(tmp_path):
    assert "arch_footbridge" in windsim("example").stdout
    assert windsim("example", "simple_span", tmp_path / "my span").exit_code == 0
    assert windsim("check", tmp_path / "my span" / "case.toml").exit_code == 0
    edit(tmp_path / "my span" / "case.toml", "1500.0", "1600.0")
    again = windsim("example", "simple_span", tmp_path / "my span")
    assert (again.exit_code, "differs" in again.stderr) == (2, True)
    assert "Did you mean 'simple_span'" in windsim("example", "simplespan").stderr


@pytest.mark.parametrize(
    ("command", "key", "words"),
    [
        ("check", "memory_bytes", "valid"),
        ("modes", "modal_mass", "vertical"),
        ("wind", "points", "σu"),
        ("run", "comfort", "CL"),
    ],
)
def test_figures_as_text_and_as_json(command, key, words):
    assert words in windsim(command, SPAN, *SHORT).stdout
    assert json.loads(windsim(command, SPAN, *SHORT, "--json").stdout)[key]


def test_warnings_go_to_standard_error():
    done = windsim("run", SPAN, *SHORT, "--json")
    assert (
        done.stderr.splitlines() == [f"warning: {line}" for line in json.loads(done.stdout)["warnings"]] != []
    )


def test_plots(tmp_path):
    assert windsim("run", SPAN, *SHORT, "--set", "title=$x_$", "--plots", tmp_path / "plots").exit_code == 0
    for name in ("histories", "spectra", "modes", "wind"):
        assert matplotlib.image.imread(tmp_path / "plots" / f"{name}.png").std() > 0.05


def test_check_compares_the_wind_with_its_target():
    rows = [line.split() for line in windsim("check", SPAN).stdout.splitlines()]
    wind = tomllib.loads(SPAN.read_text("utf-8"))["wind"]
    target, resolved, _ = next(map(float, row[1:]) for row in rows if row[:1] == ["u"])
    assert resolved < target == pytest.approx(wind["speed"] * wind["turbulence"]["intensity"][0], rel=0.005)


def test_the_schema_of_a_design_goes_by_its_type():
    jsonschema = pytest.importorskip("jsonschema", reason="the test extra is not installed")
    designs = jsonschema.Draft202012Validator(json.loads(windsim("schema", "design").stdout))
    designs.check_schema(designs.schema)
    for path in SHIPPED.glob("*/design.toml"):
        designs.validate(tomllib.loads(path.read_text("utf-8")))
    assert designs.is_valid({"type": "webcore", "extends": "design.toml", "sizing": {}})
    assert not designs.is_valid({"type": "girders", "sizing": {}})
    assert not designs.is_valid({"type": "webcore", "damping": {"ration": 0.01}})


def test_users_text_is_not_markup():
    assert "[bold]x[/nothing]" in windsim("modes", SPAN, "--set", "title=[bold]x[/nothing]").stdout


BAD_FILES = {
    "misspelt key": ("case.toml", "speed =", "sped =", ["case.toml", "wind.sped", "Did you mean 'speed'"]),
    "missing node": ("elements.csv", "7,7,8,", "7,7,99,", ["elements.csv, line 8", "no node 99"]),
    "zero length": ("nodes.csv", "8,7,0,6", "8,6,0,6", ["elements.csv, line 8", "element 7", "zero length"]),
    "mechanism": ("case.toml", '"x", "y", "z", "rx"', '"y", "z", "rx"', ["mechanism", "node", "direction x"]),
    "loose node": ("nodes.csv", "41,40,0,6", "41,40,0,6\n50,1,1,1", ["mechanism", "node 50"]),
    "unsorted angles": ("deck.csv", "\n5,", "\n12,", ["deck.csv", "12", "10"]),
    "repeated angle": ("deck.csv", "\n5,", "\n0,", ["deck.csv", "line 11", "alpha"]),
    "empty group": (
        "case.toml",
        'group = "deck"',
        'group = "dek"',
        ["aerodynamics.0.group", "'dek'", "'deck'"],
    ),
    "NaN in a table": ("nodes.csv", "8,7,0,6", "8,nan,0,6", ["nodes.csv, line 9", "nan"]),
    "NaN in the case": ("case.toml", "E = 210e9", "E = nan", ["sections.deck.E = nan", "finite"]),
    "negative step": (
        "case.toml",
        "time_step = 0.01",
        "time_step = -0.01",
        ["solver.time_step = -0.01", "greater than 0"],
    ),
    "part of a step": (
        "case.toml",
        "time_step = 0.01",
        "time_step = 0.07",
        ["whole number of steps", "119.98"],
    ),
    "unknown section": ("elements.csv", "7,7,8,deck", "7,7,8,beam", ["line 8", "[sections.beam]"]),
    "repeated id": ("nodes.csv", "8,7,0,6", "7,7,0,6", ["nodes.csv", "7"]),
    "no axes": ("case.toml", 'axes = "wind"', "", ["aerodynamics.0", "axes is missing"]),
    "missing table": ("case.toml", '"deck.csv"', '"decks.csv"', ["aerodynamics.0.coefficients", "decks.csv"]),
    "broken TOML": ("case.toml", "ratio = 0.01", "ratio = 0,01", ["not valid TOML", "ratio = 0,01"]),
    "damping in per cent": (
        "case.toml",
        "ratio = 0.01",
        "ratio = 1.5",
        ["damping.ratio = 1.5", "0.006 for 0.6 %"],
    ),
    "too many modes": ("case.toml", "modes = 10", "modes = 300", ["solver.modes = 300", "only 239 modes"]),
    "unknown output node": ("case.toml", "[11, 21]", "[11, 210]", ["output.nodes", "no node 210"]),
    "deep nesting": ("case.toml", "[11, 21]", "[" * 3000 + "]" * 3000, ["nested over 20 deep"]),
}


@pytest.mark.parametrize("command", ["check", "run"])
@pytest.mark.parametrize("fault", BAD_FILES)
def test_bad_input_is_refused_before_anything_is_written(span_folder, command, fault):
    file, old, new, words = BAD_FILES[fault]
    edit(span_folder / file, old, new)
    before = sorted(span_folder.iterdir())
    writing = ["-o", span_folder / "run.nc", "--plots", span_folder / "plots"] if command == "run" else []
    done = windsim(command, span_folder / "case.toml", *writing)
    assert (done.exit_code, done.stdout, done.stderr.count("error: ")) == (2, "", 1)
    assert [word for word in words if word not in done.stderr] == [], done.stderr
    assert sorted(span_folder.iterdir()) == before


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--set", "wind.speed"], "key=value"),
        (["--set", "aerodynamics.1.width=3"], "from 0 to 0"),
        (
            ["--set", "solver.method=newmark", "--set", "damping.rayleigh_modes="],
            "needs damping.rayleigh_modes",
        ),
        (["-o", "no/such/folder/run.nc"], "no folder"),
        (["-o", SPAN], "named like an input"),
        (["--plots", SPAN], "is a file"),
    ],
)
def test_bad_arguments(arguments, words):
    done = windsim("run", SPAN, *arguments)
    assert (done.exit_code, words in done.stderr) == (2, True), done.stderr


def test_a_failed_run_exits_with_1(span_folder):
    (span_folder / "deck.csv").write_text("alpha,Cx,Cy,Cm\n-80,0,30,0\n80,0,-30,0\n")
    done = windsim("run", span_folder / "case.toml", "-o", span_folder / "run.nc", "--set", "wind.speed=60")
    assert (done.exit_code, "diverges at t =" in done.stderr) == (1, True)
    assert [path.name for path in span_folder.glob("*.nc")] == ["run.partial.nc"]


def test_help_loads_no_heavy_library():
    script = (
        "import sys\nfrom windsim.cli.main import main\ntry: main()\n"
        "finally: print({'numpy', 'scipy'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, "--help"], capture_output=True, text=True, check=True
    )
    assert done.stdout.endswith("set()\n")
