"""Speed and memory are judged as ratios to a peer in the same run."""

import subprocess
import sys

import pytest

from benchmarks.timing import best_time

LINES = pytest.StashKey[list]()


@pytest.fixture(scope="session")
def note(request):
    """Add a line to the table that ends the run."""
    return request.config.stash.setdefault(LINES, []).append


@pytest.fixture
def race(benchmark, note):
    """`race(label, ours, peer)` is the peer's best time over ours. `peer` is a function, or its time in s."""

    def ratio(label, ours, peer, rounds=5, peer_rounds=1):
        theirs = best_time(peer, peer_rounds) if callable(peer) else peer
        benchmark.pedantic(ours, rounds=rounds, warmup_rounds=int(rounds > 1))
        own = benchmark.stats.stats.min
        benchmark.extra_info.update(peer_seconds=theirs, ratio=theirs / own)
        verdict = f"{theirs / own:.1f}× faster" if theirs > own else f"{own / theirs:.2f}× the time"
        median = benchmark.stats.stats.median
        note(f"{label}: {own:.3g} s (median {median:.3g} s) against {theirs:.3g} s, {verdict}")
        return theirs / own

    return ratio


@pytest.fixture
def peak_memory(note):
    """`peak_memory(label, script, *arguments)` is the peak resident bytes of a new Python that runs it."""
    if sys.platform != "linux":
        pytest.skip("peak memory is read from /proc")

    def measure(label, script, *arguments):
        report = "\nprint([row for row in open('/proc/self/status') if 'VmHWM' in row][0].split()[1])"
        command = [sys.executable, "-W", "ignore", "-c", script + report, *map(str, arguments)]
        peak = 1024 * int(subprocess.run(command, capture_output=True, check=True).stdout.split()[-1])
        note(f"{label}: {peak / 1e6:.0f} MB at the peak")
        return peak

    return measure


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.section("ratios")
    for line in config.stash.get(LINES, []):
        terminalreporter.write_line(line)
