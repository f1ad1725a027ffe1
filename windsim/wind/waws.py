"""Weighted amplitude wave superposition, summed by FFT.

xᵢ(t) = Σₖ √(2·Sᵢ(fₖ)·Δf) · Σⱼ Hᵢⱼ(fₖ)·cos(2π·fₖ·(t − τᵢ) + φⱼₖ), where H·Hᵀ is the coherence matrix, τ the
travel lag and φ independent uniform phases (Shinozuka and Jan, "Digital simulation of random processes and
its applications").
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from windsim._arrays import Floats, Integers, Singles
from windsim._kernels import waws as kernel
from windsim._threads import map_threads, one_blas_thread
from windsim.wind.amplitudes import Amplitudes
from windsim.wind.factor import coherence_factor, warn_indefinite
from windsim.wind.groups import Group, make_groups, record_table
from windsim.wind.interpolation import FULL_BAND, HALF_BAND
from windsim.wind.lines import Lines, plan_lines
from windsim.wind.seeds import stream
from windsim.wind.target import Target

PHASES = 4096
PHASORS = np.exp(2j * np.pi * np.arange(PHASES) / PHASES).astype(np.complex64).view(np.float32).reshape(-1, 2)
CURVATURE = 0.309  # the largest |d²/d(ln f)²| of exp(−a·f)
UW_CURVATURE = 0.7  # the same for its product with the coherence of u with w


class Waws:
    """A `Source` whose chunks are segments, each faded in over the end of the one before."""

    def __init__(
        self, target: Target, time_step: float, steps: int, top: float, seed: int, threads: int
    ) -> None:
        self._groups, self._seed, self._threads = make_groups(target), seed, threads
        self._records = sum(group.records for group in self._groups)
        self.lines = lines = plan_lines(time_step, steps, top, target.turbulence.line_spacing, self._records)
        self.rate, self.hop = lines.rate, lines.size - lines.overlap
        self.sinc = HALF_BAND if 4 * lines.count <= lines.size else FULL_BAND
        self.record_of = record_table(self._groups, len(target.speeds))
        self._buffer = np.empty((0, 0), dtype=np.float32)
        self._held: int | None = None
        self._warned: set[tuple[int, ...]] = set()
        for group in self._groups:  # a table that is too short is refused now, not in the run
            group.spectra(np.array([1, lines.count]) / lines.period)

    @property
    def memory(self) -> int:
        lines, widest = self.lines, max(group.sources for group in self._groups)
        records = 4 * self._records * (lines.size + lines.overlap + 2 * self.sinc.taps)
        tables = 0 if isinstance(self._groups[0].target.turbulence.spectrum, str) else 4 * lines.count
        kinds = sum(len(g.target.kinds(c)[0]) for g in self._groups for c in g.components)
        return records + tables * kinds + 2 * lines.count * widest + (40 + 32 * self._threads) * widest**2

    @cached_property
    def _amplitudes(self) -> list[Amplitudes]:
        return [Amplitudes.of(group, self.lines) for group in self._groups]

    def variances(self) -> Floats:
        """The expected variance of each record."""
        return np.concatenate([amplitudes.variances() for amplitudes in self._amplitudes])

    def probe(self) -> None:
        """Warn of an indefinite coherence matrix from one frequency a decade, without making the wind."""
        lines = self.lines
        frequencies = np.geomspace(1, lines.count, 2 + int(math.log10(lines.count))) / lines.period
        for group in self._groups:
            warn_indefinite(group, frequencies, [coherence_factor(group, f, 1e-4)[1] for f in frequencies])

    def chunk(self, index: int) -> Singles:
        index = index if self.lines.overlap else 0
        if index != self._held:
            held, self._held = self._held, None  # an interruption must not leave a half-made chunk in use
            with one_blas_thread():
                if index > 0 and held != index - 1:
                    self._synthesise(index - 1)
                tail = self._buffer[:, self.hop : self.sinc.taps + self.lines.size].copy()
                self._synthesise(index)
            if index > 0:
                self._join(tail)
            self._held = index
        return self._buffer

    def _join(self, tail: Singles) -> None:
        """Fade from `tail` with weights whose squares sum to one, which keeps variance and coherence."""
        margin, overlap = self.sinc.taps, self.lines.overlap
        angles = np.pi / 2 * np.sin(np.pi / 2 * np.maximum(np.arange(-margin, overlap), 0) / overlap) ** 2
        head = self._buffer[:, : margin + overlap]
        head *= np.sin(angles).astype(np.float32)
        tail *= np.cos(angles).astype(np.float32)
        head += tail

    def _synthesise(self, segment: int) -> None:
        if not self._buffer.size:
            width = self.sinc.taps + self.lines.size + self.lines.size % 2
            self._buffer = np.zeros((self._records + 1, width), dtype=np.float32)
        first = 0
        for group, amplitudes in zip(self._groups, self._amplitudes, strict=True):
            rows = self._buffer[first : first + group.records]
            self._coefficients(group, amplitudes, segment, rows)
            self._transform(rows, np.repeat(group.delays, len(group.components)))
            first += group.records

    def _coefficients(self, group: Group, amplitudes: Amplitudes, segment: int, rows: Singles) -> None:
        """Leave line k's complex coefficient in columns 2k − 2 and 2k − 1 of `rows`."""
        tolerance = group.target.turbulence.coherence_tolerance
        phases, choices = (stream(self._seed, segment, group.components[0], use) for use in range(2))
        draws = draw_phases(phases, self.lines.count, group.sources)
        knots = choose_knots(self.lines, knot_spacing(group), choices)
        table, kinds, below, share = amplitudes.table, amplitudes.kinds, amplitudes.below, amplitudes.share

        def at_knot(knot: tuple[float, Integers]) -> float:
            factor, error = coherence_factor(group, knot[0], negligible(tolerance))
            kernel.mix(factor, knot[1], draws, PHASORS, table, kinds, below, share, rows)
            return error

        _ = group.bands  # made once, before the threads want it
        errors = map_threads(at_knot, knots, self._threads)
        if group.components not in self._warned and warn_indefinite(group, [k[0] for k in knots], errors):
            self._warned.add(group.components)

    def _transform(self, rows: Singles, delays: Floats) -> None:
        """Replace coefficients by records, a few rows at a time, so that no second copy is needed."""
        lines, margin = self.lines, self.sinc.taps
        batch = 8 * max(1, 2**15 // lines.size)

        def transform(first: int) -> None:
            some = rows[first : first + batch]
            coefficients = np.zeros((len(some), lines.size // 2 + 1), dtype=np.complex64)
            coefficients[:, 1 : lines.count + 1] = some.view(np.complex64)[:, : lines.count]
            if delays.any():
                turns = np.outer(delays[first : first + batch], lines.frequencies)
                angles = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
                coefficients[:, 1 : lines.count + 1] *= np.cos(angles) - 1j * np.sin(angles)
            records = fft.irfft(coefficients, lines.size, norm="forward", overwrite_x=True)
            some[:, margin : margin + lines.size] = records
            some[:, :margin] = records[:, np.arange(-margin, 0) % lines.size]

        map_threads(transform, range(0, len(rows), batch), self._threads)


def knot_spacing(group: Group) -> float:
    """In ln f, such that interpolation costs at most the tolerance in coherence."""
    curvature = CURVATURE if len(group.components) == 1 else UW_CURVATURE
    return math.sqrt(8 * group.target.turbulence.coherence_tolerance / curvature)


def negligible(tolerance: float) -> float:
    """The size below which an entry of the factor is dropped."""
    return min(max(tolerance / 20, 1e-7), 1e-4)


def choose_knots(lines: Lines, spacing: float, random: np.random.Generator) -> list[tuple[float, Integers]]:
    """The frequencies, `spacing` apart in ln f, at which to factorise, each with the lines that it serves.

    A line the fraction t of the way between two knots takes the upper with probability t, so its expected
    coherence is the linear interpolation, which errs by at most curvature·spacing²/8.
    """
    logarithms = np.log(np.arange(1, lines.count + 1))
    if spacing > 0:
        logarithms = spacing * np.floor(logarithms / spacing + random.random(lines.count))
    order = np.argsort(logarithms, kind="stable")
    shares = np.split(order, np.flatnonzero(np.diff(logarithms[order])) + 1)
    return [(math.exp(logarithms[share[0]]) / lines.period, share) for share in shares]


def draw_phases(random: np.random.Generator, lines: int, sources: int) -> NDArray[np.uint16]:
    """Phases line by line, so that more lines leave those of the first as they are."""
    words = random.bit_generator.random_raw(-(-lines * sources // 4)).astype("<u8", copy=False)
    draws = words.view("<u2")[: lines * sources].astype(np.uint16, copy=False)
    draws &= PHASES - 1
    return draws.reshape(lines, sources)
