"""Recorders that judge accelerations: the comfort class, and the spectra with their bands."""

from typing import Any

import numpy as np

from windsim._arrays import Floats, Integers, State
from windsim.comfort.criteria import jrc_class
from windsim.errors import warn
from windsim.io.results import Result
from windsim.io.variables import LABELS
from windsim.loads.base import Block
from windsim.model.clock import Clock
from windsim.signals.spectra import bands_around_peaks
from windsim.signals.welch import spectral_density
from windsim.solver.base import Readings, node_probe
from windsim.structure.base import Structure
from windsim.transient.recorders.base import Recorder

_LEAST_SAMPLES = 16  # for a spectrum


def comfort_verdict(ids: Integers, peaks: Floats, rms: Floats) -> dict[str, Any]:
    """The result's variables for the worst node. `peaks` and `rms` are (direction, node)."""
    largest = peaks.max(axis=1)
    # Of nodes that tie, as in a symmetric structure, rounding must not choose.
    worst = np.argmax(peaks**2 >= (1 - 1e-9) * largest[:, None] ** 2 - 1e-18 * largest.max() ** 2, axis=1)
    return {
        "comfort_peak": largest,
        "comfort_node": ids[worst],
        "comfort_rms": rms[[0, 1], worst],
        "comfort_class": [jrc_class("vertical", largest[0]), jrc_class("horizontal", largest[1])],
    }


class ComfortRecorder(Recorder):
    """Vertical acceleration, and the size of the horizontal one, at every step.

    `start_up` is how long, in s, the jolt of a turbulent wind that starts at once may stand out.
    """

    key = "comfort"

    def __init__(self, clock: Clock, frame: Structure, nodes: Integers, start_up: float) -> None:
        self._clock, self._ids, self._start_up = clock, frame.mesh.node_ids[nodes], start_up
        self.probes = {"comfort": node_probe(nodes, frame.size, 2)}
        self._peaks, self._sums = np.zeros((2, 2, len(nodes)))  # of squares, by direction and node
        self._later_peaks = np.zeros(2)

    def record(self, result: Result, block: Block, readings: Readings) -> None:
        counted = self._clock.counted(block.first)
        squares = readings["comfort"][counted].reshape(-1, len(self._ids), 3) ** 2
        # With time last, the sums and maxima run along rows.
        squares = np.array([squares[..., 2].T, (squares[..., 0] + squares[..., 1]).T], order="C")
        self._peaks = np.maximum(self._peaks, squares.max(axis=2, initial=0.0))
        self._sums += squares.sum(axis=2)
        later = squares[..., np.searchsorted(block.times[counted], self._start_up) :]
        self._later_peaks = np.maximum(self._later_peaks, later.max(axis=(1, 2), initial=0.0))

    def finish(self, result: Result, complete: bool) -> None:
        if not complete:
            return
        count = self._clock.last + 1 - self._clock.first_counted
        verdict = comfort_verdict(self._ids, np.sqrt(self._peaks), np.sqrt(self._sums / count))
        for name, values in verdict.items():
            result.put(name, values)
        peaks = verdict["comfort_peak"]
        for direction, peak, later in zip(
            LABELS["direction"], peaks, np.sqrt(self._later_peaks), strict=True
        ):
            if peak > 1.1 * later and peak > 0.01 * peaks.max():
                warn(
                    f"The {direction} peak of {peak:.3g} m/s² comes in the first {self._start_up:.2g} s, as "
                    f"the turbulence meets a structure at rest; the largest after that is {later:.3g} m/s². "
                    "Leave the start out with solver.discard."
                )

    def state(self) -> State:
        return {"peaks": self._peaks, "sums": self._sums, "later_peaks": self._later_peaks}

    def restore(self, state: State) -> None:
        self._peaks, self._sums, self._later_peaks = state["peaks"], state["sums"], state["later_peaks"]


class SpectrumRecorder(Recorder):
    """The output nodes' accelerations at every time step, from `NodeRecorder`'s probe."""

    key = "spectra"

    def __init__(self, clock: Clock, nodes: int) -> None:
        self.probes, self._clock, self._nodes = {}, clock, nodes

    def start(self, result: Result) -> None:
        self._spool = result.scratch("acceleration", 3 * self._nodes)

    def record(self, result: Result, block: Block, readings: Readings) -> None:
        start = max(self._clock.first_counted, block.first)
        start += -start % self._clock.substeps
        self._spool.append(readings["acceleration"][start - block.first :: self._clock.substeps])

    def finish(self, result: Result, complete: bool) -> None:
        if complete and len(self._spool) >= _LEAST_SAMPLES:
            frequency, density = spectral_density(self._spool, self._clock.time_step)
            bands = bands_around_peaks(self._spool, self._clock.time_step, frequency, density)
            result.put("spectral_frequency", frequency)
            result.put("acceleration_spectrum", density.reshape(-1, self._nodes, 3))
            for name in ("frequency", "lower", "upper", "rms"):
                result.put(f"band_{name}", getattr(bands, name).reshape(-1, self._nodes, 3))

    def state(self) -> State:
        return {}  # the checkpoint keeps the spool

    def restore(self, state: State) -> None:
        pass
