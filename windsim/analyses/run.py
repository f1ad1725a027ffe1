"""A simulation in time."""

from __future__ import annotations

from pathlib import Path

import xarray as xr

from windsim.case.loading import Case
from windsim.errors import located
from windsim.io.results import Result
from windsim.results.lifecycle import Destination, Progress, produce, working_on
from windsim.transient.loop import simulate
from windsim.transient.plan import Plan


def run(
    case: Case, output: Destination = None, *, resume: bool = False, progress: Progress = None
) -> xr.Dataset:
    """Simulate a case.

    With `output`, the result streams to that netCDF file, and the dataset reads from it. `resume` takes up a
    run into that file from its last checkpoint. `progress` is called after each block with the share that
    is done. Raises `InputError` before anything is written, and `RunError`, whose `result` holds what was
    computed, if the run cannot finish.
    """
    with working_on("run", case) as job:
        with located(job.case.origin):
            plan = Plan(job.case, for_a_run=True)
            if not resume:  # a checkpoint has taken part of the room already
                plan.require_room(None if output is None else Path(output))
            # The list is emptied as the run starts, so that its memory is free before the result is opened.
            samples, ready = plan.model.clock.samples, [(plan, plan.solver())]
            del plan

        def fill(result: Result) -> None:
            simulate(*ready.pop(), result, output is not None, progress)

        return produce(job, output, fill, samples, resume, job.case.settings.output.variables)
