"""Following the extremes of a run: of every element and node in output.groups, or of any other forces."""

import numpy as np

from windsim._arrays import Booleans, Floats, Integers, State
from windsim._kernels.responses import Envelopes
from windsim.errors import warn
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.model.clock import Clock
from windsim.results.design_values import Members, Peaks, Variables
from windsim.solver.base import DISPLACEMENT, Deferred, Probe, Readings
from windsim.structure.base import Structure
from windsim.transient.recorders.base import Recorder

_KEPT = ("extremes", "steps", "concurrent", "other_extremes")


class RunningPeaks:
    """Over the counted steps. The arguments after `clock` are those of the kernel, `Envelopes`."""

    def __init__(
        self, clock: Clock, compliance: Floats, is_round: Booleans, dead: Floats, others: int
    ) -> None:
        self._clock, self._kernel = clock, Envelopes(compliance, is_round, dead, others)
        self._first: Floats | None = None  # the values at the first counted step

    @property
    def started(self) -> bool:
        return self._first is not None

    def add(self, first: int, reading: Deferred) -> None:
        counted = self._clock.counted(first)
        causes = reading.causes[counted]
        if self._first is None and len(causes):
            self._first = reading.responses.at(causes[:1])[0]
        self._kernel.add(reading.responses, causes, first + counted.start)

    @property
    def peaks(self) -> Peaks:
        assert self._first is not None
        kernel, clock = self._kernel, self._clock
        extremes = np.where(np.isfinite(kernel.extremes), kernel.extremes, np.nan)
        peaks = Peaks(extremes, np.array(kernel.concurrent), clock.times(np.asarray(kernel.steps)))
        return peaks.settled(
            self._first[: 6 * len(extremes)].reshape(-1, 6), clock.times(np.array([clock.first_counted]))[0]
        )

    @property
    def other_extremes(self) -> Floats:
        return np.array(self._kernel.other_extremes)

    def state(self) -> State:
        return {"first": self._first, **{name: np.array(getattr(self._kernel, name)) for name in _KEPT}}

    def restore(self, state: State) -> None:
        self._first = state.get("first")
        for name in _KEPT:
            np.asarray(getattr(self._kernel, name))[...] = state[name]


class EnvelopeRecorder(Recorder):
    key = "envelopes"

    def __init__(self, clock: Clock, structure: Structure, groups: dict[str, Integers]) -> None:
        self._members = members = Members(structure, groups)
        self.probes = {"envelopes": Probe(members.rows(), DISPLACEMENT, deferred=True)}
        moduli, dead = members.moduli, members.dead.reshape(-1, 6)
        self._running = RunningPeaks(
            clock, moduli.compliance.reshape(-1, 3), moduli.is_round.ravel(), dead, 3 * len(members.nodes)
        )
        self._groups = list(groups)
        self._earlier: State = {}  # the groups' extremes in a checkpoint of format 1, which kept no more

    def start(self, result: Result) -> None:
        result.put_all(self._members.at_rest())

    def record(self, result: Result, block: Block, readings: Readings) -> None:
        self._running.add(block.first, readings["envelopes"])

    def finish(self, result: Result, complete: bool) -> None:
        running, variables = self._running, Variables()
        if running.started:
            variables = self._members.variables(running.peaks, running.other_extremes)
        result.put_all(self._with_earlier(variables) if self._earlier else variables)

    def _with_earlier(self, later: Variables) -> Variables:
        variables = {}
        for name, groups in self._earlier.items():
            for suffix, extreme, pick in (("min", "least", np.minimum), ("max", "greatest", np.maximum)):
                earlier = np.array([groups[group][extreme] for group in self._groups])
                variables[f"{name}_{suffix}"] = pick(earlier, later.get(f"{name}_{suffix}", earlier))
        return variables

    def state(self) -> State:
        return {"running": self._running.state(), "earlier": self._earlier}

    def restore(self, state: State) -> None:
        if "running" in state:
            self._running.restore(state["running"])
        self._earlier = {name: each for name, each in state["earlier"].items() if "dead_load" not in name}
        if self._earlier:
            warn(
                "The checkpoint is from a release that kept only the extremes of whole groups. So the result "
                "has no envelopes of single elements (envelope_*), no concurrent forces, and names no "
                "governing element or node. For those, run again without --resume."
            )
