"""Butterworth filters in second-order sections, without delay and in bounded memory."""

from dataclasses import dataclass

import numpy as np

from windsim._arrays import Floats
from windsim.errors import InputError
from windsim.signals.record import CHUNK, EditableRecord, chunks, continuations

_RUNG_OUT = 14.0  # time constants, after which a millionth is left
_LONGEST_RINGING = 8 * CHUNK  # values


@dataclass(frozen=True)
class Passband:
    """Corners in Hz, of which one may be absent. `order` is that of each corner in each of the two passes."""

    lower: float | None = None
    upper: float | None = None
    order: int = 4

    @property
    def corners(self) -> list[float]:
        return [corner for corner in (self.lower, self.upper) if corner is not None]

    def __str__(self) -> str:
        if self.lower is not None and self.upper is not None:
            return f"band-pass from {self.lower:g} to {self.upper:g} Hz"
        return f"{'high' if self.upper is None else 'low'}-pass at {self.corners[0]:g} Hz"

    def gain(self, frequency: Floats, step: float) -> Floats:
        """Of both passes together."""
        from scipy import signal

        return np.asarray(np.abs(signal.freqz_zpk(*self.design(step), frequency, fs=1 / step)[1]) ** 2)

    def design(self, step: float) -> tuple[Floats, Floats, float]:
        """The zeros, poles and gain of one pass."""
        from scipy import signal

        kind = "lowpass" if self.lower is None else "highpass" if self.upper is None else "bandpass"
        zeros, poles, gain = signal.butter(
            self.order, np.squeeze(self.corners), kind, fs=1 / step, output="zpk"
        )
        return zeros, poles, gain

    def check(self, step: float, samples: int) -> None:
        """Raise `InputError` unless a record of this step and length can be filtered so."""
        if max(self.corners) >= 0.5 / step * (1 - 1e-9):
            raise InputError(
                f"the corner at {max(self.corners):g} Hz is not below the Nyquist frequency of "
                f"{0.5 / step:.6g} Hz, half the sampling rate of {1 / step:.6g} Hz. Lower the corner, or "
                "sample faster."
            )
        narrowest = float(np.diff([0.0, *self.corners]).min())
        if narrowest * step * samples < 1:
            raise InputError(
                f"a {self} needs a record of at least {1 / narrowest:.4g} s, and this one lasts "
                f"{step * samples:.4g} s. Raise the corner or widen the band."
            )


def filter_in_place(record: EditableRecord, step: float, band: Passband) -> None:
    """Filter forward and then backward, so that the gain is 1/(1 + (f/fc)^2n) for a low-pass of order n."""
    from scipy import signal

    zeros, poles, gain = band.design(step)
    sections = signal.zpk2sos(zeros, poles, gain)
    ringing = np.ceil(_RUNG_OUT / -np.log(np.clip(np.abs(poles).max(), 0.5, 1 - 1e-12)))
    longest = max(_LONGEST_RINGING // record[:1].shape[1], len(record) // 10, 2**14)
    before, after = continuations(record, int(min(ringing, longest)), 1 / (step * band.corners[0]))
    steady = signal.sosfilt_zi(sections)[:, :, None]

    _, state = signal.sosfilt(sections, before, axis=0, zi=steady * before[0])
    for part in chunks(record):
        record[part], state = signal.sosfilt(sections, record[part], axis=0, zi=state)
    after, _ = signal.sosfilt(sections, after, axis=0, zi=state)

    _, state = signal.sosfilt(sections, after[::-1], axis=0, zi=steady * after[-1])
    for part in reversed(list(chunks(record))):
        passed, state = signal.sosfilt(sections, record[part][::-1], axis=0, zi=state)
        record[part] = passed[::-1]
