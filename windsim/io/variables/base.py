"""How a variable of a result is described."""

from typing import NamedTuple

STATISTICS = {"mean": "mean", "std": "standard deviation", "min": "least value", "max": "greatest value"}


class Variable(NamedTuple):
    dimensions: tuple[str, ...]
    units: str  # empty for labels and ids
    meaning: str

    @property
    def attributes(self) -> dict[str, str]:
        return {"long_name": self.meaning, **({"units": self.units} if self.units else {})}


def table(*rows: tuple[str, str, str, str]) -> dict[str, Variable]:
    return {name: Variable(tuple(over.split()), units, meaning) for name, over, units, meaning in rows}


def with_statistics(histories: dict[str, Variable]) -> dict[str, Variable]:
    """Variables in time, with all that is derived from each."""
    variables = dict(histories)
    for name, ((_, *over), units, meaning) in histories.items():
        for suffix, words in STATISTICS.items():
            variables[f"{name}_{suffix}"] = Variable(tuple(over), units, f"{words} of {meaning}")
        variables[f"{name}_peak_factor"] = Variable(tuple(over), "1", f"peak factor of {meaning}")
        for suffix in ("min", "max"):
            words = f"{STATISTICS[suffix]} in a window of {meaning}"
            variables[f"{name}_window_{suffix}"] = Variable(("window", *over), units, words)
            variables[f"{name}_window_{suffix}_gumbel"] = Variable(
                (*over, "gumbel"), units, f"Gumbel fit to the {words}"
            )
    return variables


def as_extremes(envelopes: dict[str, Variable], over: str) -> dict[str, Variable]:
    """Two variables for each, ending in _min and _max."""
    return {
        f"{name}_{suffix}": envelope._replace(meaning=f"{STATISTICS[suffix]} {over} of {envelope.meaning}")
        for name, envelope in envelopes.items()
        for suffix in ("min", "max")
    }
