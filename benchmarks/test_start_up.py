import subprocess
import sys

from benchmarks.timing import best_time


def python(*arguments):
    return lambda: subprocess.run([sys.executable, *arguments], capture_output=True, check=True)


def test_help(race):
    allowed = best_time(python("-c", "import numpy"), 10) + 0.2
    assert (
        race(
            "--help, against importing NumPy plus 0.2 s",
            python("-m", "windsim", "--help"),
            allowed,
            rounds=10,
        )
        > 1
    )
