"""Frequency weightings, applied with their own gain and phase at any sampling rate."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from windsim._arrays import Floats
from windsim.signals.record import Record, chunks, continuations

Weighting: TypeAlias = Callable[[Floats], NDArray[Any]]
"""The gain, real or complex, at frequencies in Hz."""

_REACH = 16.0  # s to each side; the slowest term of Wk and Wd falls as exp(−1.78 t)
_LEAST_REACH = 256  # samples
_EXACT_TO = 0.42  # of the sampling rate; above it only the gain is kept


def wk(frequency: Floats) -> NDArray[np.complex128]:
    """ISO 2631-1's vertical weighting: band limits, a transition at 12.5 Hz and an upward step."""
    rise = (2.37 / 3.35) ** 2 * _quadratic(frequency, 2.37, 0.91) / _quadratic(frequency, 3.35, 0.91)
    return _band_and_transition(frequency, 12.5) * rise


def wd(frequency: Floats) -> NDArray[np.complex128]:
    """ISO 2631-1's horizontal weighting: band limits and a transition at 2 Hz."""
    return _band_and_transition(frequency, 2.0)


WEIGHTINGS: dict[str, Weighting] = {"vertical": wk, "horizontal": wd}


def _quadratic(frequency: Floats, corner: float, quality: float) -> NDArray[np.complex128]:
    """1 + s/(Q·ω) + (s/ω)², with s = 2πi·frequency and ω = 2π·corner."""
    s = 1j * frequency / corner
    return np.asarray(1 + s / quality + s**2)


def _band_and_transition(frequency: Floats, corner: float) -> NDArray[np.complex128]:
    high_pass = -((frequency / 0.4) ** 2) / _quadratic(frequency, 0.4, 0.5**0.5)
    band = high_pass / _quadratic(frequency, 100.0, 0.5**0.5)
    return np.asarray(band * (1 + 1j * frequency / corner) / _quadratic(frequency, corner, 0.63))


def impulse_response(weighting: Weighting, step: float) -> Floats:
    """An odd number of taps, centred on the middle one, that sample the weighting's own spectrum.

    A bilinear transform bends the frequency axis, and is 8 % low at 16 Hz when sampled at 100 Hz. Here only
    the phase is bent, near the Nyquist frequency, where a real filter's must be a multiple of π.
    """
    reach = max(round(_REACH / step), _LEAST_REACH)
    frequency = fft.rfftfreq(fft.next_fast_len(4 * reach, real=True) * 2, step)
    gain = weighting(frequency).astype(complex)
    share = np.clip((frequency * step - _EXACT_TO) / (0.5 - _EXACT_TO), 0, 1)
    excess = np.angle(gain[-1]) - np.pi * np.round(np.angle(gain[-1]) / np.pi)
    taps = fft.irfft(gain * np.exp(-1j * excess * np.sin(np.pi / 2 * share) ** 2))
    lags = np.arange(-reach, reach + 1)
    return np.asarray(taps[lags] * np.sin(np.pi * np.minimum(1 - np.abs(lags) / reach, 0.5)) ** 2)


def weighted(record: Record, step: float, responses: Sequence[Floats]) -> Iterator[list[Floats]]:
    """The record through each of `responses`, which `impulse_response` made, a chunk at a time."""
    reach = len(responses[0]) // 2
    before, after = continuations(record, reach, 2.5 / step)
    for part in chunks(record, least=2 * reach):
        start, stop = part.start - reach, part.stop + reach
        inside = record[max(start, 0) : stop]
        samples = np.concatenate([before[part.start :], inside, after[: max(stop - len(record), 0)]])
        size = fft.next_fast_len(len(samples), real=True)
        spectrum = fft.rfft(samples, size, axis=0)
        yield [
            fft.irfft(spectrum * fft.rfft(taps, size)[:, None], size, axis=0)[2 * reach : len(samples)]
            for taps in responses
        ]
