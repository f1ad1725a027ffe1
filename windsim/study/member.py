"""A run as a member of a study: its statistics alone."""

from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from windsim.analyses.registry import ANALYSES, load
from windsim.case.loading import Case, Contents, contents_of
from windsim.errors import warn
from windsim.model.reuse import reusing
from windsim.transient.plan import Plan

_LEFT_OUT = {
    "time",
    "governing",
    "governing_reaction",
    "structure_node",
    "structure_element",
    "spectral_frequency",
    "wind_frequency",
    "spectrum_point",
    "wind_pair",
}


def _lean(case: Contents) -> Case:
    """The study has a worker on every core already, and keeps no history."""
    settings = case.settings
    solver = settings.solver.model_copy(update={"threads": settings.solver.threads or 1})
    output = settings.output.model_copy(update={"variables": [], "interval": None})
    return Case(replace(case, settings=settings.model_copy(update={"solver": solver, "output": output})))


def member_statistics(case: Contents) -> dict[str, NDArray[Any]]:
    with reusing():
        result = load(ANALYSES["run"].function)(_lean(case))
    for message in result.attrs["warnings"].splitlines():
        warn(message)
    return {
        str(name): data.values for name, data in result.variables.items() if _LEFT_OUT.isdisjoint(data.dims)
    }


def member_bytes(case: Contents) -> tuple[int, int]:
    """Of its statistics, and of the memory that it runs in."""
    with reusing():
        plan = Plan(contents_of(_lean(case)))
    return plan.statistics_bytes, plan.memory_bytes
