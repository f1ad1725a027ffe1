"""A field over records that were measured, or saved earlier."""

import math
from fractions import Fraction
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from windsim._arrays import Floats, Integers, Singles
from windsim.errors import InputError, first_true, warn
from windsim.signals.interpolation import Sinc
from windsim.wind._checks import COMPONENTS, finite, not_negative, place, positive
from windsim.wind.field import Field
from windsim.wind.pointwise import REACH, find_points

TAPS, BETA = 128, 10.0  # the gain falls from one to zero over a tenth of the Nyquist frequency
CHUNK_VALUES = 2**21


class Sliceable(Protocol):
    """(time, point, component), such as an array or a netCDF variable."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, times: slice, /) -> Any: ...


class Recorded:
    """A `Source` that reads its chunks. Beyond either end a record is mirrored about its end point."""

    def __init__(
        self, records: Sliceable, columns: Integers, points: Floats, step: float, rate: Fraction, steps: int
    ) -> None:
        self._records, self._columns, self._points, self._step = records, columns, points, step
        self.rate = rate
        self.sinc = Sinc(TAPS, BETA) if rate <= 1 else Sinc(4 * math.ceil(TAPS * rate / 4), BETA, 0.95 / rate)
        self.hop = max(4 * self.sinc.taps, CHUNK_VALUES // (3 * records.shape[1]))
        self.record_of = np.arange(3 * len(columns)).reshape(-1, 3)
        self.memory = 32 * 3 * records.shape[1] * (self.hop + self.sinc.taps)
        used = math.floor(steps * rate) + 1
        self._length = min(records.shape[0], used + self.sinc.taps // 2)
        self._held: tuple[int, Singles] | None = None
        self.means = np.zeros(len(columns))  # of u, over the run
        for first in range(0, self._length, self.hop):
            values = self._read(first, min(first + self.hop, self._length))
            self.means += values[: max(used - first, 0), :, 0].sum(axis=0) / used

    def variances(self) -> Floats:
        """Nothing is expected of given records."""
        return np.full(self.record_of.size, np.nan)

    def chunk(self, index: int) -> Singles:
        if self._held is None or self._held[0] != index:
            taps, length = self.sinc.taps, self._length
            first, stop = index * self.hop - taps, min((index + 1) * self.hop, length + taps)
            low, high = max(min(first, length - taps - 1), 0), min(stop, length)
            values = self._read(low, high)
            values[:, :, 0] -= self.means
            mirrored = np.pad(
                values.reshape(high - low, -1), ((taps, taps), (0, 0)), "reflect", reflect_type="odd"
            )
            wanted = mirrored[first - low + taps : stop - low + taps]
            self._held = index, np.ascontiguousarray(wanted.T, dtype=np.float32)
        return self._held[1]

    def _read(self, first: int, stop: int) -> Floats:
        block = np.ma.asarray(self._records[first:stop])[:, self._columns]
        values = np.ma.filled(block.astype(np.float64), np.nan)
        for row, point, component in np.argwhere(~np.isfinite(values))[:1]:
            raise InputError(
                f"The wind record of {COMPONENTS[component]} at {place(self._points[point])} has no value at "
                f"{(first + row) * self._step:g} s. Fill the gap."
            )
        return values


def recorded_field(
    records: Sliceable,
    points: ArrayLike,
    *,
    record_step: float,
    time_step: float,
    steps: int,
    record_points: ArrayLike | None = None,
    mean_speeds: ArrayLike | None = None,
    reach: float = REACH,
) -> Field:
    """The field at `points` from `records` of u (with its mean), v and w, `record_step` seconds apart.

    The records are at `record_points`, one of which must lie within `reach` (m) of each point; without them
    they are at `points`, in order. `mean_speeds`, one for each record, are the mean wind at time zero; they
    default to the mean of u over the run. The records are read once here, to find any gap before the run.
    """
    positive("record_step", record_step)
    positive("time_step", time_step)
    positive("steps", steps)
    places = finite("points", points, (-1, 3))
    known = places if record_points is None else finite("record_points", record_points, (-1, 3))
    if tuple(records.shape[1:]) != (len(known), 3) or not len(known):
        raise InputError(
            f"The wind records have the shape {tuple(records.shape)}, not (time, {len(known)} points, 3)."
        )
    columns = (
        np.arange(len(known))
        if record_points is None
        else find_points(known, places, "The wind record", reach)
    )
    rate = Fraction(time_step / record_step).limit_denominator(10**6)
    if steps * rate > records.shape[0] - 1:
        raise InputError(
            f"The wind record lasts {max(records.shape[0] - 1, 0) * record_step:g} s, but the run lasts "
            f"{steps * time_step:g} s. Shorten the run, or give a longer record."
        )
    source = Recorded(records, columns, places, record_step, rate, steps)
    if (point := first_true(source.means < 0)) is not None:
        raise InputError(
            f"The mean of u at {place(places[point])} is {source.means[point]:g} m/s. u runs along the mean "
            "wind and includes it: turn the records, or the wind's direction."
        )
    if rate > 1:
        warn(
            f"The wind record holds gusts up to {0.5 / record_step:g} Hz, but the time step keeps only those "
            f"below {0.45 / time_step:g} Hz. A time step of {record_step:g} s keeps them all."
        )
    start = (
        source.means
        if mean_speeds is None
        else not_negative("mean_speeds", mean_speeds, (len(known),))[columns]
    )
    return Field(
        points=places,
        mean_speeds=start,
        largest_mean_speeds=np.maximum(start, source.means),
        time_step=time_step,
        steps=steps,
        max_frequency=0.5 / max(time_step, record_step),
        source=source,
        offsets=source.means,
        mean_known=False,
    )
