"""Weighted amplitude wave superposition, summed by FFT.

xᵢ(t) = Σₖ √(2·Sᵢ(fₖ)·Δf) · Σⱼ Hᵢⱼ(fₖ)·cos(2π·fₖ·(t − τᵢ) + φⱼₖ), where H·Hᵀ is the coherence matrix, τ the
travel lag and φ independent uniform phases (Shinozuka and Jan, "Digital simulation of random processes and
its applications").
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from windsim._arrays import Floats, Integers, Singles, aligned_zeros
from windsim._kernels import waws as kernel
from windsim._threads import map_threads, one_blas_thread
from windsim.signals.interpolation import FULL_BAND, HALF_BAND
from windsim.wind.amplitudes import Amplitudes
from windsim.wind.factor import KEPT_BYTES, Factors, warn_indefinite
from windsim.wind.groups import Group, make_groups, record_table
from windsim.wind.lines import Lines, plan_lines
from windsim.wind.seeds import stream
from windsim.wind.target import Target

OCTET = 8  # neighbouring lines, which are mixed at once
FIRST = 2 * OCTET  # the column of the buffer that holds the first line's coefficient
PART_BYTES = 50_000_000  # of the factors that one thread makes at once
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
        self.factors = [Factors(group) for group in self._groups]  # those of an equal field may replace them
        self._buffer = np.empty((0, 0), dtype=np.float32)
        self._held: int | None = None
        self._warned: set[Group] = set()
        if callable(target.turbulence.spectrum):  # a table that is too short is refused now, not in the run
            for group in self._groups:
                group.spectra(np.array([1, lines.count]) / lines.period)

    @property
    def memory(self) -> int:
        lines, widest = self.lines, max(group.sources for group in self._groups)
        records = 4 * self._records * (lines.size + lines.overlap + 2 * self.sinc.taps)
        tables = 0 if isinstance(self._groups[0].target.turbulence.spectrum, str) else 4 * lines.count
        kinds = sum(len(g.target.kinds(c)[0]) for g in self._groups for c in g.components)
        factors = min(200 * widest**2, 3 * KEPT_BYTES + self._threads * PART_BYTES // 2)
        matrices = (40 + 32 * self._threads) * widest**2
        return records + tables * kinds + 2 * lines.count * widest + factors + matrices

    @property
    def coherence_inputs(self) -> list[object]:
        """All that `factors` depend on."""
        return [group.coherence_inputs for group in self._groups]

    @cached_property
    def _amplitudes(self) -> list[Amplitudes]:
        return Amplitudes.of(self._groups, self.lines)

    def variances(self) -> Floats:
        """The expected variance of each record."""
        return np.concatenate([amplitudes.variances for amplitudes in self._amplitudes])

    def probe(self) -> None:
        """Warn of an indefinite coherence matrix from one frequency a decade, without making the wind."""
        lines = self.lines
        frequencies = np.geomspace(1, lines.count, 2 + int(math.log10(lines.count))) / lines.period
        for group, factors in zip(self._groups, self.factors, strict=True):
            warn_indefinite(group, frequencies, [factors.at([f])[0][1] for f in frequencies])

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
            self._buffer = _aligned(self._records + 1, self.sinc.taps + self.lines.size)
        errors: list[dict[float, float]] = [{} for _ in self._groups]
        each = [self._jobs(index, segment, found) for index, found in enumerate(errors)]
        # If there is room, one group is mixed while the next one's phases are drawn.
        rounds = [chain(*each)] if 2 * self.lines.count * self._records < PART_BYTES else each
        for jobs in rounds:
            map_threads(lambda job: job(), jobs, self._threads)
        for group, found in zip(self._groups, errors, strict=True):
            if group not in self._warned and warn_indefinite(group, list(found), list(found.values())):
                self._warned.add(group)
        delays = np.concatenate([np.repeat(group.delays, len(group.components)) for group in self._groups])
        self._transform(self._buffer[:-1], delays)

    def _jobs(self, index: int, segment: int, errors: dict[float, float]) -> Iterator[Callable[[], None]]:
        """Together they leave a group's coefficients in the buffer, and each knot's error in `errors`."""
        group, sizes = self._groups[index], self._amplitudes[index]
        first = sum(earlier.records for earlier in self._groups[:index])
        rows = self._buffer[first : first + group.records, FIRST:]
        phases, choices = (stream(self._seed, segment, group.components[0], use) for use in range(2))
        draws = draw_phases(phases, self.lines.count, group.sources)
        knots, spans, served = choose_knots(self.lines, knot_spacing(group), choices)
        shared = served, draws, sizes.table, sizes.kinds, sizes.below, sizes.share, rows

        def mix(some: slice) -> None:
            frequencies = knots[some].tolist()
            factors, found = zip(*self.factors[index].at(frequencies), strict=True)
            errors.update(zip(frequencies, found, strict=True))
            kernel.mix(list(factors), spans[some].copy(), *shared)

        parts = self._threads * math.ceil(2 * len(knots) * group.records**2 / self._threads / PART_BYTES)
        for part in range(min(parts, len(knots))):
            yield partial(mix, slice(part, None, parts))

    def _transform(self, rows: Singles, delays: Floats) -> None:
        """Replace coefficients by records, a few rows at a time, so that no second copy is needed."""
        lines, margin = self.lines, self.sinc.taps
        batch = 8 * max(1, 2**14 // lines.size)

        def transform(first: int) -> None:
            some = rows[first : first + batch]
            coefficients = some[:, FIRST - 2 :].view(np.complex64)[:, : lines.size // 2 + 1]
            coefficients[:, 0] = coefficients[:, lines.count + 1 :] = 0
            if delays.any():
                turns = np.outer(delays[first : first + batch], lines.frequencies)
                angles = (2 * np.pi * (turns - np.rint(turns))).astype(np.float32)
                coefficients[:, 1 : lines.count + 1] *= np.cos(angles) - 1j * np.sin(angles)
            records = fft.irfft(coefficients, lines.size, norm="forward")
            some[:, margin : margin + lines.size] = records
            some[:, :margin] = records[:, np.arange(-margin, 0) % lines.size]

        map_threads(transform, range(0, len(rows), batch), self._threads)


def _aligned(rows: int, columns: int) -> Singles:
    """Each row starts a line of the cache. The last holds zeros."""
    columns += -columns % 16
    return aligned_zeros(rows * columns, np.float32).reshape(rows, columns)


def knot_spacing(group: Group) -> float:
    """In ln f, such that interpolation costs at most the tolerance in coherence."""
    curvature = CURVATURE if len(group.components) == 1 else UW_CURVATURE
    return math.sqrt(8 * group.target.turbulence.coherence_tolerance / curvature)


def choose_knots(
    lines: Lines, spacing: float, random: np.random.Generator
) -> tuple[Floats, Integers, Integers]:
    """The knots in Hz, `spacing` apart in ln f; the span of each in a list of the lines; and that list.

    A line the fraction t of the way between two knots takes the upper with probability t, so its expected
    coherence is the linear interpolation, which errs by at most curvature·spacing²/8. The lines of an octet
    share one random number, so they nearly always share a knot.
    """
    logarithms = np.log(np.arange(1, lines.count + 1))
    if spacing > 0:
        chances = random.random(-(-lines.count // OCTET)).repeat(OCTET)[: lines.count]
        logarithms = spacing * np.floor(logarithms / spacing + chances)
    order = np.argsort(logarithms, kind="stable")
    logarithms = logarithms[order]
    edges = np.concatenate([[0], np.flatnonzero(logarithms[1:] != logarithms[:-1]) + 1, [lines.count]])
    return np.exp(logarithms[edges[:-1]]) / lines.period, np.column_stack([edges[:-1], edges[1:]]), order


def draw_phases(random: np.random.Generator, lines: int, sources: int) -> NDArray[np.uint16]:
    """(octet, source, line) in 4096ths of a turn, so that more lines leave those of the first as they are."""
    words = random.bit_generator.random_raw(-(-lines // OCTET) * sources * OCTET // 4)
    return (
        words.astype("<u8", copy=False).view("<u2").astype(np.uint16, copy=False).reshape(-1, sources, OCTET)
    )
