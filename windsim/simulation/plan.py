"""A model's recorders and solver, and the size of what they will make."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from windsim.case.clock import Clock
from windsim.case.model import Model
from windsim.case.wind import Airflow
from windsim.loads.base import Block
from windsim.simulation.cables import CableRecorder
from windsim.simulation.comfort import ComfortRecorder, SpectrumRecorder
from windsim.simulation.dampers import DamperRecorder
from windsim.simulation.envelopes import EnvelopeRecorder
from windsim.simulation.histories import ElementRecorder, NodeRecorder, StressRecorder, WindRecorder
from windsim.simulation.recorder import Recorder
from windsim.solver.base import Solver
from windsim.solver.direct import DirectSolver
from windsim.solver.modal import ModalSolver
from windsim.solver.schemes import Hht
from windsim.structure.damping import Rayleigh
from windsim.structure.frame import Frame
from windsim.structure.imported import ImportedModes

_BLOCK_VALUES = 2**19


def block_size(wanted: int | None, values_a_step: int) -> int:
    return wanted or min(max(_BLOCK_VALUES // values_a_step, 64), 8192)


def blocks(clock: Clock, size: int, airflow: Airflow | None) -> Iterator[Block]:
    for first in range(0, clock.last + 1, size):
        count = min(size, clock.last + 1 - first)
        yield Block(
            first, count, clock.step, airflow.field.sample(first, count, clock.substeps) if airflow else None
        )


class Plan:
    """`folder` takes the temporary files of a long run."""

    def __init__(self, model: Model, folder: Path | None = None) -> None:
        self._model = model
        self.recorders = list(_recorders(model, folder))
        self._probes = {name: probe for recorder in self.recorders for name, probe in recorder.probes.items()}
        self._rows = sum(probe.rows.shape[0] for probe in self._probes.values())
        self._channels = model.loading.prescribed.shape[0] + model.loading.coupled.shape[0]
        self.block_size = block_size(model.settings.solver.block_size, self._rows + 2 * self._channels)

    def solver(self) -> Solver:
        solver = self._solver_at_rest()
        if self._model.initial is not None:
            solver.release(*self._model.initial)
        return solver

    def _solver_at_rest(self) -> Solver:
        model, dynamics = self._model, self._model.dynamics
        shared = model.loading, self._probes, model.clock.step, dynamics.dampers
        if isinstance(model.scheme, Hht):
            damping = dynamics.rayleigh or Rayleigh(0.0, 0.0)
            return DirectSolver(dynamics.frame.skeleton, damping, model.scheme, *shared)
        return ModalSolver(dynamics.frame, dynamics.system, *shared)

    @property
    def result_bytes(self) -> int:
        model = self._model
        histories = model.clock.samples * (1 + sum(recorder.stored_values for recorder in self.recorders))
        spectra = 3 * len(model.outputs.nodes) * int(min(model.clock.steps / 8, 100 / model.clock.time_step))
        return 8 * (histories + spectra + model.dynamics.modes.shapes.size) + 100_000

    @property
    def memory_bytes(self) -> int:
        """Roughly, for a run that streams to a file, with the interpreter and its libraries."""
        model = self._model
        columns = len(model.dynamics.modes) + self._channels
        matrices = 3 * (self._rows + model.empty.size) * columns + 2000 * len(model.empty.mesh.lengths)
        block = 5 * min(self.block_size, model.clock.last + 1) * (self._rows + 2 * self._channels)
        return 200_000_000 + 8 * (matrices + block) + (model.airflow.field.memory if model.airflow else 0)


def _recorders(model: Model, folder: Path | None) -> Iterator[Recorder]:
    clock, frame, outputs, airflow = model.clock, model.empty, model.outputs, model.airflow
    gusty = airflow is not None and airflow.field.max_frequency > 0
    start_up = min(2 / model.dynamics.modes.frequency[0], clock.duration / 20) * gusty
    yield NodeRecorder(clock, frame, outputs.nodes)
    yield ComfortRecorder(clock, frame, outputs.comfort_nodes, start_up)
    yield SpectrumRecorder(clock, len(outputs.nodes), folder)
    if outputs.elements.size:
        yield ElementRecorder(clock, frame.skeleton, outputs.elements)
    if isinstance(frame, Frame) and frame.cables.any():
        yield CableRecorder(clock, frame)
    if isinstance(frame, ImportedModes) and frame.stress_points.size:
        yield StressRecorder(clock, frame)
    if outputs.groups:
        yield EnvelopeRecorder(clock, frame, outputs.groups)
    if model.dynamics.dampers:
        yield DamperRecorder(clock, model.dynamics.dampers)
    if airflow:
        yield WindRecorder(clock, airflow, outputs.wind_points)
