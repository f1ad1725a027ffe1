"""Where the spectral lines of WAWS lie, and the grid on which their sum is taken."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.fft import next_fast_len

from windsim._arrays import Floats
from windsim.errors import InputError, warn

LONGEST_SEGMENT = 3600.0  # s
SHORT_SEGMENT = 600.0  # s; one that memory cuts below this earns a warning
SEGMENT_BYTES = 900_000_000
OVERLAP = 8  # segments overlap by one part in this many


@dataclass(frozen=True)
class Lines:
    """Lines at k/period for k from 1 to `count`, summed at `size` samples in a period."""

    period: float  # s
    count: int
    size: int
    rate: Fraction  # samples in one time step
    overlap: int  # samples that a segment shares with the next; zero if there is one segment

    @property
    def frequencies(self) -> Floats:
        return np.arange(1, self.count + 1) / self.period


def plan_lines(time_step: float, steps: int, top: float, spacing: float | None, records: int) -> Lines:
    """Lines up to `top` Hz: one period for the whole run, unless that is too long or too large."""
    if spacing is not None:
        return _spaced(time_step, steps, top, spacing, records)
    rate = 1.0 if 8 * top * time_step > 1 else 4 * top * time_step
    affordable = max(SEGMENT_BYTES / (4 * records * rate), 8 * OVERLAP)
    longest = min(max(LONGEST_SEGMENT, 64 / top) / time_step * (1 + 1e-9), affordable)
    if steps <= longest:
        return _lines(Fraction(steps), time_step, top, segmented=False)
    parts = int(longest / OVERLAP)
    while next_fast_len(parts, real=True) != parts:
        parts -= 1
    lines = _lines(Fraction(OVERLAP * parts), time_step, top, segmented=True)
    if lines.period < SHORT_SEGMENT and longest == affordable:
        warn(
            f"To fit in memory the wind is made in segments of {lines.period:.3g} s, which leave out gusts "
            f"below {1 / lines.period:.2g} Hz. A lower max_frequency makes them longer."
        )
    return lines


def _spaced(time_step: float, steps: int, top: float, spacing: float, records: int) -> Lines:
    steps_in_period = Fraction(1 / (spacing * time_step)).limit_denominator(10**4)
    lines = _lines(steps_in_period, time_step, top, segmented=False)
    if 4 * records * lines.size > SEGMENT_BYTES:
        raise InputError(
            f"line_spacing = {spacing:g} Hz needs {4e-9 * records * lines.size:.1f} GB. Widen it, or leave "
            "it out."
        )
    warn(
        f"With line_spacing = {spacing:g} Hz the wind repeats every {lines.period:g} s (the run lasts "
        f"{steps * time_step:g} s), and a resonance narrower than the spacing is missed or overstated."
    )
    return lines


def _lines(steps: Fraction, time_step: float, top: float, *, segmented: bool) -> Lines:
    period = float(steps) * time_step
    count = min(int(top * period * (1 + 1e-9)), math.ceil(steps / 2) - 1)
    if count < 1:
        raise InputError(
            f"No spectral line fits: the lowest would be at {1 / max(period, 1e-30):g} Hz, and the band ends "
            f"at {top:g} Hz. Lengthen the run, raise max_frequency, or narrow line_spacing."
        )
    size = OVERLAP * next_fast_len(math.ceil(4 * count / OVERLAP), real=True)
    if steps.denominator == 1 and 2 * size > steps:
        size = int(steps)
    return Lines(period, count, size, size / steps, size // OVERLAP if segmented else 0)
