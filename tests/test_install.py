"""A clean install, from each kind of source, in a new environment outside the checkout."""

import subprocess
import sys
import venv
from pathlib import Path

import pytest

pytestmark = pytest.mark.verify
ROOT = Path(__file__).parent.parent


def call(*command, cwd, status=0):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


@pytest.mark.parametrize("kind", ["sdist", "wheel", "git"])
def test_example_and_run(kind, tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    folder = tmp_path / "mój most"
    folder.mkdir()
    source = f"git+{ROOT.as_uri()}"
    if kind != "git":
        call("git", "clone", ROOT, "clone", cwd=tmp_path)
        call(sys.executable, "-m", "build", f"--{kind}", "--outdir", tmp_path / "dist", "clone", cwd=tmp_path)
        [source] = (tmp_path / "dist").iterdir()
    venv.create(folder / "environment", with_pip=True)
    programs = folder / "environment" / ("Scripts" if sys.platform == "win32" else "bin")
    call(programs / "python", "-m", "pip", "install", "--quiet", "--no-compile", source, cwd=folder)

    call(programs / "windsim", "example", "damping_study", "kładka 1", cwd=folder)
    assert "Comfort" in call(
        programs / "windsim", "run", "kładka 1/case.toml", "-o", "kładka 1/é.nc", cwd=folder
    )
    call(programs / "windsim", "report", "kładka 1/é.nc", cwd=folder)
    assert "@page" in (folder / "kładka 1" / "é.html").read_text("utf-8")
    assert "sensitivity extra" in call(
        programs / "windsim", "study", "kładka 1/sensitivity.toml", cwd=folder, status=2
    )
