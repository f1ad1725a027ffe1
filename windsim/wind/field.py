"""Wind velocities at points, a block of time steps at a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats
from windsim._kernels import resample
from windsim.errors import InputError
from windsim.wind._checks import finite, positive
from windsim.wind.history import SpeedHistory
from windsim.wind.model import Wind
from windsim.wind.source import Source
from windsim.wind.waws import Waws

ROWS = 4096  # samples interpolated at once, which bounds the memory of their weights


@dataclass(eq=False, kw_only=True)
class Field:
    """u (with its mean), v and w at `points`, for times from zero to steps·time_step."""

    points: Floats
    mean_speeds: Floats  # m/s, at time zero
    largest_mean_speeds: Floats  # m/s
    time_step: float
    steps: int
    max_frequency: float = 0.0  # Hz
    source: Source | None = None
    history: SpeedHistory | None = None

    @property
    def memory(self) -> int:
        """An estimate in bytes, apart from the blocks that `sample` hands back."""
        return 0 if self.source is None else self.source.memory

    def sample(self, first: int, count: int, substeps: int = 1) -> Floats:
        """(count, point, component) in m/s, at the times (first + i)·time_step/substeps."""
        if substeps < 1 or first < 0 or count < 0 or first + count - 1 > self.steps * substeps:
            raise ValueError(
                f"Samples {first} to {first + count - 1} are not all in 0 to {self.steps * substeps}."
            )
        samples = np.empty((count, len(self.points), 3))
        means = np.outer(self.largest_mean_speeds, [1.0, 0.0, 0.0])
        if self.source is None:
            samples[:] = means
        else:
            for row in range(0, count, ROWS):
                _read(self.source, first + row, substeps, means, samples[row : row + ROWS])
        if self.history is not None:
            times = np.arange(first, first + count) * self.time_step / substeps
            samples *= self.history.factors(times)[:, None, None]
        return samples


def _read(source: Source, first: int, substeps: int, means: Floats, samples: Floats) -> None:
    starts, weights = source.sinc.stencils(np.arange(first, first + len(samples)), source.rate / substeps)
    chunks = (starts + weights.shape[1] - 1) // source.hop
    rows = samples.reshape(len(samples), -1)
    for chunk in np.unique(chunks):
        low, high = np.searchsorted(chunks, [chunk, chunk + 1])
        within = starts[low:high] - chunk * source.hop + source.sinc.taps
        records = source.chunk(int(chunk))
        resample.sample(
            records, source.record_of.ravel(), within, weights[low:high], means.ravel(), rows[low:high]
        )


def make_field(
    wind: Wind, points: ArrayLike, *, time_step: float, steps: int, seed: int = 0, threads: int = 1
) -> Field:
    """One realisation of `wind` at `points` (point, 3). Nothing is synthesised before the first sample."""
    positive("time_step", time_step)
    if steps < 1 or seed < 0 or threads < 1:
        raise InputError(f"steps ({steps}) and threads ({threads}) must be from 1, and seed ({seed}) from 0.")
    places = finite("points", points, (-1, 3))
    if wind.history is not None:
        wind.history.require(steps * time_step)
    field = Field(
        points=places,
        mean_speeds=wind.mean_speeds(places),
        largest_mean_speeds=wind.largest_mean_speeds(places),
        time_step=time_step,
        steps=steps,
        history=wind.history,
    )
    if wind.turbulence is not None and wind.sigmas(places).any():
        if wind.turbulence.method != "waws" or wind.turbulence.rescale:
            raise InputError("Only the method 'waws', without rescaling, is available.")
        field.max_frequency = _top(wind.turbulence.max_frequency, time_step)
        field.source = Waws(wind.target(places), time_step, steps, field.max_frequency, seed, threads)
    return field


def _top(max_frequency: float | None, time_step: float) -> float:
    nyquist = 0.5 / time_step
    if max_frequency is not None and max_frequency > nyquist * (1 + 1e-9):
        raise InputError(
            f"max_frequency is {max_frequency:g} Hz, above the Nyquist frequency of the time step, "
            f"{nyquist:g} Hz. Lower it, or use a time step of at most {0.5 / max_frequency:g} s."
        )
    return min(max_frequency or nyquist, nyquist)
