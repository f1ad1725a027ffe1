"""Running a case."""

from __future__ import annotations

from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path

import xarray as xr

from windsim._threads import Background
from windsim.case.loading import Case, contents_of
from windsim.case.model import Model, build_model
from windsim.errors import DivergenceError, located
from windsim.io.results import Result
from windsim.loads.base import Block
from windsim.simulation.checkpoints import Checkpoints, Remembering
from windsim.simulation.description import put_dynamics, put_loads, put_resting_reactions
from windsim.simulation.inputs import put_inputs
from windsim.simulation.plan import Plan, blocks
from windsim.simulation.product import Destination, Progress, produce, working_on
from windsim.solver.base import Solver, Steps


def run(
    case: Case, output: Destination = None, *, resume: bool = False, progress: Progress = None
) -> xr.Dataset:
    """Simulate a case.

    With `output`, the result streams to that netCDF file, and the dataset reads from it. `resume` takes up a
    run into that file from its last checkpoint. `progress` is called after each block with the share that
    is done. Raises `InputError` before anything is written, and `RunError`, whose `result` holds what was
    computed, if the run cannot finish.
    """
    contents = contents_of(case)
    with working_on(contents) as warnings:
        with located(contents.origin):
            plan = Plan(build_model(contents, for_a_run=True))
            if not resume:  # a checkpoint has taken part of the room already
                plan.require_room(None if output is None else Path(output))
            # The list is emptied as the run starts, so that its memory is free before the result is opened.
            samples, ready = plan.model.clock.samples, [(plan, plan.solver())]
            del plan

        def fill(result: Result) -> None:
            _simulate(*ready.pop(), result, output is not None, progress)

        return produce(contents, output, samples, warnings, fill, resume, contents.settings.output.variables)


def _simulate(plan: Plan, solver: Solver, result: Result, into_a_file: bool, progress: Progress) -> None:
    model = plan.model
    put_dynamics(result, model.dynamics)
    put_resting_reactions(result, model)
    put_inputs(result, model.settings, model.loads)
    result.put("solver_step", model.clock.step)
    put_loads(result, model.loads)
    for recorder in plan.recorders:
        recorder.start(result)
    complete, settings = False, model.settings.solver
    try:
        recording = Background(settings.thread_count > 1)
        checkpoints = Checkpoints(result, _parts(plan, solver), settings.checkpoint_interval, recording.wait)
        with (
            checkpoints.stopping_between_blocks() if into_a_file else nullcontext(),
            blocks(model.clock, plan.block_size, model.airflow, checkpoints.start()) as coming,
            recording,
        ):
            for block in coming:
                steps = solver.advance(block)
                recording.start(partial(_record, plan, result, block, steps))
                reached = block.first + steps.count
                if steps.count < block.count:
                    raise DivergenceError(_divergence(model, reached * block.step))
                checkpoints.after_block(reached, model.clock.last + 1, progress)
        complete = True
    finally:
        for recorder in plan.recorders:
            recorder.finish(result, complete)
        for load in model.loads:
            load.after_run()
        put_loads(result, model.loads)


def _parts(plan: Plan, solver: Solver) -> dict[str, Remembering]:
    """These names are part of the checkpoint's format."""
    recorders = {recorder.key: recorder for recorder in plan.recorders}
    return {"solver": solver, **{load.name: load for load in plan.model.loads}, **recorders}


def _record(plan: Plan, result: Result, block: Block, steps: Steps) -> None:
    block, readings = replace(block, count=steps.count), steps.read()
    if result.keeps("time"):
        result.append("time", plan.model.clock.stored_times(block.first, block.count))
    for recorder in plan.recorders:
        recorder.record(result, block, readings)


def _divergence(model: Model, time: float) -> str:
    start = f"The response diverges at t = {time:.6g} s."
    if model.instability:
        return (
            f"{start} The likely cause is {model.instability}. Lower wind.speed, or add damping or stiffness."
        )
    return (
        f"{start} Unless a warning names it, the likely cause is a load or a stiffness "
        "in the wrong units, or a step too long for the wind's forces on a very light member. Check the "
        "units, then raise solver.substeps."
    )
