"""What the run's loop knows of the things that fill a result."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from types import MappingProxyType

from windsim._arrays import State
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.solver.base import Probe, Readings


class Recorder(ABC):
    key: str  # its name in a checkpoint, which never changes
    probes: dict[str, Probe]  # what it needs from the solver
    widths: Mapping[str, int] = MappingProxyType({})  # the values in a sample of each of its histories

    def start(self, result: Result) -> None:  # noqa: B027
        """Write what is known before the first step."""

    @abstractmethod
    def record(self, result: Result, block: Block, readings: Readings) -> None: ...

    @abstractmethod
    def finish(self, result: Result, complete: bool) -> None:
        """Write the statistics. Only a complete run gets a verdict."""

    @abstractmethod
    def state(self) -> State:
        """All that it remembers between blocks, apart from what it has given to the result."""

    @abstractmethod
    def restore(self, state: State) -> None:
        """Take up a `state`, after `start`."""
