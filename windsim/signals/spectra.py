"""The RMS of a record in bands: around the peaks of its spectrum, or in third octaves."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from windsim._arrays import Booleans, Floats, Integers
from windsim._kernels.bands import add_energy
from windsim.signals.record import Record
from windsim.signals.welch import hann

BANDS = 3  # at most, for each channel
HALF_BAND = 2 ** (1 / 6)  # a band is a third of an octave wide
_LEAST_PEAK = 0.02  # of the channel's highest
_CLEAR_LINE, _SHORT = 4, 2**16  # the first line that is refined well; the most samples of a short record
_CHUNK = 2**19  # values filtered at a time
_THIRD_OCTAVES = 10 ** (np.arange(-10, 20) / 10)  # centres, from 0.1 to 80 Hz


@dataclass(frozen=True, eq=False)
class Bands:
    """(band, channel), with the highest peak first, and NaN where a channel has fewer peaks."""

    frequency: Floats
    lower: Floats
    upper: Floats
    rms: Floats


def bands_around_peaks(record: Record, step: float, frequency: Floats, density: Floats) -> Bands:
    """Filter each channel around its highest peaks, with Butterworth band-passes of eight poles."""
    lower = np.minimum(frequency / HALF_BAND, frequency - 2.5 * frequency[1])
    upper = np.maximum(frequency * HALF_BAND, frequency + 2.5 * frequency[1])
    lower = np.maximum(lower, frequency / 2)
    peaks = _peaks(density, lower, upper, usable=upper < 0.49 / step)
    bands = Bands(*np.full((4, *peaks.shape), np.nan))
    found = peaks >= 0
    bands.lower[found], bands.upper[found] = lower[peaks[found]], upper[peaks[found]]
    bands.frequency[found] = frequency[1] * _refined(record, density, peaks[found], np.nonzero(found)[1])
    bands.rms[found] = band_rms(record, step, np.nonzero(found)[1], bands.lower[found], bands.upper[found])
    return bands


def _refined(record: Record, density: Floats, lines: Integers, channels: Integers) -> Floats:
    """Where each peak lies between the lines.

    Under a Hann window a sine lies 2(c − a)/(a + 2b + c) lines from the middle one of the amplitudes a, b and
    c. The lowest lines feel the mean and the negative frequencies, so a short record is transformed whole.
    """
    below, at, above = np.sqrt(density[lines + np.array([[-1], [0], [1]]), channels])
    refined, segment = lines + 2 * (above - below) / (below + 2 * at + above), 2 * (len(density) - 1)
    low = np.flatnonzero((lines < _CLEAR_LINE) & (len(record) <= min(8 * segment, _SHORT)))
    samples = record[: len(record) if low.size else 0]
    for peak in low:
        values = samples[:, channels[peak]]
        whole = np.abs(fft.rfft((values - values.mean()) * hann(len(values)), 32 * segment))
        first = 32 * lines[peak] - 24
        best = first + int(whole[first : first + 49].argmax())
        below, at, above = whole[best - 1 : best + 2]
        shift = (above - below) / (2 * (2 * at - below - above)) if at > max(below, above) else 0.0
        refined[peak] = (best + shift) / 32
    return np.asarray(refined)


def _peaks(density: Floats, lower: Floats, upper: Floats, usable: Booleans) -> Integers:
    """(band, channel): the lines of the highest peaks whose bands do not overlap, or −1."""
    peaks = np.full((BANDS, density.shape[1]), -1)
    floor = 1e-12 * density.max()  # a channel that holds only rounding has no peaks worth the name
    for channel, values in enumerate(density.T):
        lines = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1
        lines = lines[usable[lines] & (values[lines] >= max(_LEAST_PEAK * values.max(), floor))]
        for band in range(BANDS):
            if lines.size:
                best = peaks[band, channel] = lines[np.argmax(values[lines])]
                lines = lines[(upper[lines] <= lower[best]) | (lower[lines] >= upper[best])]
    return peaks


def third_octaves(record: Record, step: float) -> tuple[Floats, Floats]:
    """The centres of the bands that the record is long and fine enough for, and the (band, channel) RMS."""
    lower, upper = _THIRD_OCTAVES / 10**0.05, _THIRD_OCTAVES * 10**0.05
    kept = ((upper - lower) * step * len(record) >= 1) & (upper < 0.49 / step)
    count = record[:1].shape[1]
    channels = np.tile(np.arange(count), kept.sum())
    rms = band_rms(record, step, channels, np.repeat(lower[kept], count), np.repeat(upper[kept], count))
    return _THIRD_OCTAVES[kept], rms.reshape(-1, count)


def band_sections(lower: Floats, upper: Floats, step: float) -> Floats:
    """(band, 4, 6): the second-order sections of Butterworth band-passes of eight poles, all at once.

    Each pole p of the low-pass gives two, the roots of s² − pBs + ω₁ω₂ with B = ω₂ − ω₁. Each of those, with
    its conjugate, is a section Bs/(s² − 2·Re(r)·s + |r|²), taken to z by s = (z − 1)/(z + 1).
    """
    low, high = np.tan(np.pi * step * lower)[:, None], np.tan(np.pi * step * upper)[:, None]
    half = np.exp(1j * np.pi * np.array([5, 7]) / 8) * (high - low) / 2
    spread = np.sqrt(half**2 - low * high)
    roots = np.hstack([half + spread, half - spread])
    size, gain = np.abs(roots) ** 2, np.broadcast_to(high - low, roots.shape)
    sections = [gain, 0 * gain, -gain, 1 - 2 * roots.real + size, 2 * (size - 1), 1 + 2 * roots.real + size]
    return np.asarray(np.stack(sections, axis=-1) / sections[3][..., None])


def band_rms(record: Record, step: float, channels: Integers, lower: Floats, upper: Floats) -> Floats:
    """The RMS of each of `channels` within its band.

    The filter runs on past the end until it has rung out, so that its delay loses none of the record.
    """
    if not len(channels):
        return np.zeros(0)
    sections = np.ascontiguousarray(band_sections(lower, upper, step)[..., [0, 4, 5]].transpose(1, 2, 0))
    state, energy = np.zeros((4, 2, len(channels))), np.zeros(len(channels))
    columns, chunk = channels.astype(np.int64), max(_CHUNK // record[:1].shape[1], 256)
    for start in range(0, len(record), chunk):
        samples = np.ascontiguousarray(record[start : start + chunk], dtype=np.float64)
        add_energy(samples, columns, sections, state, energy)
    # The wider filters leave as they fall silent, before their states become denormal, which is slow.
    ringing, silence = 8 / ((upper - lower) * step), 0
    while (left := np.flatnonzero(ringing > silence)).size:
        count = min(int(2 * ringing[left].min()) + 1 - silence, _CHUNK)
        own, tail = state.take(left, axis=2), np.zeros(len(left))
        add_energy(np.zeros((count, 1)), 0 * columns[left], sections.take(left, axis=2), own, tail)
        state[..., left], energy[left], silence = own, energy[left] + tail, silence + count
    return np.sqrt(energy / len(record))
