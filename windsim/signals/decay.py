"""Frequency and damping from a free decay."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from windsim._arrays import Floats
from windsim.signals.record import Record, chunks

_RELEASE = 0.85  # of the peak: the decay starts where the motion is last this large
_LONGEST = 2**19  # samples
_MOST_CYCLES, _LEAST_CYCLES = 300, 2
_FITTED_TO = 3.0  # time constants, after which 5 % of the amplitude is left
_LEAST_FALL = 0.2  # time constants


@dataclass(frozen=True)
class Decay:
    """amplitude·exp(−ξωt)·cos(ω√(1 − ξ²)·t + phase), with ω = 2π·frequency, from `start` for `duration`."""

    frequency: float
    damping_ratio: float
    amplitude: float
    start: float
    duration: float
    explained: float  # the share of the variance


def fit_decay(channel: Record, step: float) -> Decay | None:
    """The damped sine that fits a record of one channel best after its peak, or None if it does not decay."""
    start = _release(channel)
    values = channel[start : start + _LONGEST][:, 0]
    if len(values) < 12 or not np.ptp(values) > 0:
        return None
    size = fft.next_fast_len(4 * len(values), real=True)
    spectrum = np.abs(fft.rfft(values - values.mean(), size))
    lowest = _LEAST_CYCLES * size // len(values)
    turn = 2 * np.pi * (lowest + int(np.argmax(spectrum[lowest:]))) / size  # rad a sample
    scale = float(np.abs(values).max())
    return _refined(values[: int(2 * np.pi * _MOST_CYCLES / turn)] / scale, scale, turn, start, step)


def _refined(values: Floats, scale: float, turn: float, start: int, step: float) -> Decay | None:
    from scipy.optimize import least_squares

    rates = turn * np.geomspace(3e-4, 0.3, 10)
    rate = min(rates, key=lambda rate: np.sum(_fit(values, rate, turn)[0] ** 2))
    for _ in range(2):
        least = max(2 * np.pi * _LEAST_CYCLES / turn, 12)
        kept = values[: int(np.ceil(max(_FITTED_TO / max(rate, 1e-9), least)))]
        rate, turn = least_squares(
            lambda guess, kept=kept: _fit(kept, *guess)[0],
            [rate, min(turn, 3.14)],
            bounds=([0, 1e-9], [np.inf, np.pi]),
            x_scale=1 / len(kept),
        ).x
    if rate * len(kept) < _LEAST_FALL or turn * len(kept) < 2 * np.pi:
        return None
    residual, amplitude = _fit(kept, rate, turn)
    natural, explained = float(np.hypot(rate, turn)), float(1 - residual.var() / kept.var())
    frequency = natural / (2 * np.pi * step)
    return Decay(frequency, rate / natural, scale * amplitude, start * step, len(kept) * step, explained)


def damping_by_halves(values: Floats, step: float, frequency: float, damping_ratio: float) -> Floats:
    """The damping ratios of the first and the second half of a fitted decay's `values`."""
    from scipy.optimize import least_squares

    natural, ratios = 2 * np.pi * frequency * step, []
    for half in np.array_split(values / np.abs(values).max(), 2):
        rate, _ = least_squares(
            lambda guess, half=half: _fit(half, *guess)[0],
            natural * np.array([damping_ratio, np.sqrt(1 - damping_ratio**2)]),
            bounds=([-10 / len(half), 0], np.inf),
            x_scale=1 / len(half),
        ).x
        ratios.append(rate / natural)
    return np.array(ratios)


def _release(channel: Record) -> int:
    """The last sample near the peak, so that a steady excitation before the decay is left out."""
    parts = list(chunks(channel))
    peaks = np.array([np.abs(channel[part]).max() for part in parts])
    level = _RELEASE * peaks.max()
    part = parts[np.flatnonzero(peaks >= level)[-1]]
    return int(part.start + np.flatnonzero(np.abs(channel[part]) >= level)[-1])


def _fit(values: Floats, rate: float, turn: float) -> tuple[Floats, float]:
    """What a damped sine and an offset leave of `values`, and the sine's amplitude at the start."""
    wave = np.exp((1j * turn - rate) * np.arange(len(values)))
    basis = np.stack([wave.real, wave.imag, np.ones(len(values))])
    weights = np.linalg.lstsq(basis @ basis.T, basis @ values)[0]
    return values - weights @ basis, float(np.hypot(*weights[:2]))
