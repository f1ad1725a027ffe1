"""The spectral density of a record, and its RMS in bands around the peaks, in bounded memory."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import fft, signal

from windsim._arrays import Booleans, Floats, Integers

BANDS = 3  # at most, for each channel
HALF_BAND = 2 ** (1 / 6)  # a band is a third of an octave wide
_LEAST_PEAK = 0.02  # of the channel's highest
_LONGEST_SEGMENT = 200.0  # s
_CHUNK = 2**21  # values filtered at a time


class Record(Protocol):
    """(sample, channel), evenly sampled: an array, or anything that reads a slice of samples."""

    def __len__(self) -> int: ...
    def __getitem__(self, samples: slice) -> Floats: ...


@dataclass(frozen=True, eq=False)
class Bands:
    """(band, channel), with the highest peak first, and NaN where a channel has fewer peaks."""

    frequency: Floats
    lower: Floats
    upper: Floats
    rms: Floats


def spectral_density(record: Record, step: float) -> tuple[Floats, Floats]:
    """Frequencies and the one-sided (frequency, channel) density, by Welch's method.

    The Hann segments overlap by half, and are the longest power of two within a quarter of the record
    and within 200 s. Each loses its own mean.
    """
    length = min(len(record), 2 ** int(np.log2(max(min(len(record) / 4, _LONGEST_SEGMENT / step), 16))))
    starts = range(0, len(record) - length + 1, length // 2)
    window = signal.get_window("hann", length)[:, None]
    power = np.zeros(1)
    for start in starts:
        segment = record[start : start + length]
        power = power + np.abs(fft.rfft(window * (segment - segment.mean(axis=0)), axis=0)) ** 2
    power[1 : (length + 1) // 2] *= 2
    return fft.rfftfreq(length, step), power * step / (len(starts) * np.sum(window**2))


def bands_around_peaks(record: Record, step: float, frequency: Floats, density: Floats) -> Bands:
    """Filter each channel around its highest peaks, with Butterworth band-passes of eight poles."""
    lower = np.minimum(frequency / HALF_BAND, frequency - 2.5 * frequency[1])
    upper = np.maximum(frequency * HALF_BAND, frequency + 2.5 * frequency[1])
    lower = np.maximum(lower, frequency / 2)
    peaks = _peaks(density, lower, upper, usable=upper < 0.49 / step)
    bands = Bands(*np.full((4, *peaks.shape), np.nan))
    found = peaks >= 0
    bands.lower[found], bands.upper[found] = lower[peaks[found]], upper[peaks[found]]
    bands.frequency[found] = frequency[peaks[found]]
    bands.rms[found] = band_rms(record, step, np.nonzero(found)[1], bands.lower[found], bands.upper[found])
    return bands


def _peaks(density: Floats, lower: Floats, upper: Floats, usable: Booleans) -> Integers:
    """(band, channel): the lines of the highest peaks whose bands do not overlap, or −1."""
    peaks = np.full((BANDS, density.shape[1]), -1)
    for channel, values in enumerate(density.T):
        # A channel that holds only rounding has no peaks worth the name.
        lines = signal.find_peaks(values, height=max(_LEAST_PEAK * values.max(), 1e-12 * density.max()))[0]
        lines = lines[usable[lines]]
        for band in range(BANDS):
            if lines.size:
                best = peaks[band, channel] = lines[np.argmax(values[lines])]
                lines = lines[(upper[lines] <= lower[best]) | (lower[lines] >= upper[best])]
    return peaks


def band_rms(record: Record, step: float, channels: Integers, lower: Floats, upper: Floats) -> Floats:
    """The RMS of each of `channels` within its band.

    The filter runs on past the end until it has rung out, so that its delay loses none of the record.
    """
    edges, band_of = np.unique(np.stack([lower, upper], axis=1), axis=0, return_inverse=True)
    members = [np.flatnonzero(band_of == band) for band in range(len(edges))]
    filters = [signal.butter(4, band, "bandpass", fs=1 / step, output="sos") for band in edges]
    states = [np.zeros((4, len(group), 2)) for group in members]
    energy = np.zeros(len(channels))

    def feed(band: int, samples: Floats) -> None:
        passed, states[band] = signal.sosfilt(filters[band], samples, zi=states[band])
        energy[members[band]] += np.einsum("ij,ij->i", passed, passed)

    chunk = max(_CHUNK // record[:1].shape[1], 256)
    for start in range(0, len(record), chunk):
        samples = record[start : start + chunk].T
        for band, group in enumerate(members):
            feed(band, samples[channels[group]])
    for band, (low, high) in enumerate(edges):
        tail = int(8 / ((high - low) * step))
        for start in range(0, tail, chunk):
            feed(band, np.zeros((len(members[band]), min(chunk, tail - start))))
    return np.sqrt(energy / len(record))
