"""A simulation in time."""

from pathlib import Path

import xarray as xr

from windsim.analyses.scope import working_on
from windsim.case.loading import Case
from windsim.errors import located
from windsim.io.checkpoint import is_saved
from windsim.io.results import Result
from windsim.results.lifecycle import Destination, Progress, produce
from windsim.transient.loop import simulate
from windsim.transient.plan import Plan


def run(
    case: Case, output: Destination = None, *, resume: bool = False, progress: Progress = None
) -> xr.Dataset:
    """Simulate a case in the time domain.

    Parameters
    ----------
    case : Case
        From `load_case`.
    output : path, optional
        A netCDF file, which the dataset then reads from. Without it the result is in memory.
    resume : bool
        Go on from the last checkpoint of `output`.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1.

    Returns
    -------
    xarray.Dataset
        Time histories, their statistics, design values and comfort, in SI units.

    Raises
    ------
    InputError
        If the case is wrong, or lacks what is needed. Nothing is written.
    RunError
        If the run cannot finish. Its `result` holds what was computed.

    Examples
    --------
    >>> result = windsim.run(windsim.load_case("simple_span/case.toml"))
    >>> result["acceleration"].sel(node=21, axis="z").max()
    """
    with working_on("run", case) as job:
        with located(job.case.origin):
            plan = Plan(job.case, for_a_run=True)
            path = None if output is None else Path(output)
            if not (
                resume and path and (path.exists() or is_saved(path))
            ):  # which has taken its room already
                plan.require_room(path)
            # The list is emptied as the run starts, so that its memory is free before the result is opened.
            samples, ready = plan.model.clock.samples, [(plan, plan.solver())]
            corrected = [load.name for load in plan.model.loads if load.corrected]
            del plan

        def fill(result: Result) -> None:
            simulate(*ready.pop(), result, output is not None, progress)

        return produce(job, output, fill, samples, resume, job.case.settings.output.variables, corrected)
