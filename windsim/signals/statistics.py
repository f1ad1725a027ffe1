"""Statistics of a record that comes a block at a time."""

from typing import Any

import numpy as np

from windsim._arrays import Floats, State
from windsim._kernels import statistics


class Extremes:
    """The least and greatest of blocks of values, over their first axis."""

    def __init__(self) -> None:
        self.least: Any = None
        self.greatest: Any = None

    def add(self, values: Floats, greatest_of: Floats | None = None) -> None:
        if not len(values):
            return
        least, greatest = values.min(axis=0), (values if greatest_of is None else greatest_of).max(axis=0)
        self.least = least if self.least is None else np.minimum(self.least, least)
        self.greatest = greatest if self.greatest is None else np.maximum(self.greatest, greatest)

    def state(self) -> State:
        return {"least": self.least, "greatest": self.greatest}

    def restore(self, state: State) -> None:
        self.least, self.greatest = state.get("least"), state.get("greatest")


class Spread:
    """Mean and standard deviation. Blocks are joined by the update of Chan et al., which loses no digits."""

    def __init__(self) -> None:
        self.count, self.mean, self._squares = 0, np.zeros(1), np.zeros(1)

    def add(self, values: Floats) -> Floats:
        """Hands back the least and the greatest of `values`, which the same pass finds."""
        if not len(values):
            return values
        columns = np.ascontiguousarray(values, dtype=np.float64).reshape(len(values), -1)
        summary = statistics.summarise(columns).reshape(4, *values.shape[1:])
        shift, share = summary[0] - self.mean, len(values) / (self.count + len(values))
        self._squares = self._squares + summary[1] + shift**2 * self.count * share
        self.mean = self.mean + shift * share
        self.count += len(values)
        return summary[2:]

    @property
    def std(self) -> Floats:
        return np.sqrt(self._squares / self.count)

    def state(self) -> State:
        return {"count": self.count, "mean": self.mean, "squares": self._squares}

    def restore(self, state: State) -> None:
        self.count, self.mean, self._squares = int(state["count"]), state["mean"], state["squares"]
