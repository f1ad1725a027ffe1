"""Fourier coefficients of correlated wind records."""

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t, uint16_t
from scipy.linalg.cython_blas cimport sgemm

import numpy as np

cdef enum:
    LINES = 128  # lines mixed in one product, so that its operands stay in cache
    ROWS = 16  # rows of the factor that share one range of columns

cdef struct Pair:
    float real
    float imag

cdef struct Batch:
    Py_ssize_t count
    int64_t lines[LINES]
    int64_t below[LINES]
    float share[LINES]


def mix(const float[:, ::1] factor, const int64_t[::1] lines, const uint16_t[:, ::1] draws,
        const float[:, ::1] phasors, const float[:, ::1] amplitudes, const int64_t[::1] kinds,
        const int64_t[::1] below, const float[::1] share, float[:, ::1] coefficients):
    """For each of `lines` k: coefficients[i, k] = amplitude_i(k) · Σ_j factor[i, j] · phasors[draws[k, j]].

    `phasors` and `coefficients` hold real and imaginary parts side by side. Row i's amplitude is row
    kinds[i] of `amplitudes`, taken share[k] of the way from column below[k] to the next. The zeros on
    either side of the factor's band cost nothing.
    """
    cdef Py_ssize_t count = factor.shape[0], tiles = (count + ROWS - 1) // ROWS
    cdef int sources = factor.shape[1], stride = 2 * LINES + 16, width, rows, depth
    cdef float[:, ::1] waves = np.empty((sources, stride), dtype=np.float32)
    cdef float[:, ::1] mixed = np.empty((ROWS, stride), dtype=np.float32)
    cdef int64_t[:, ::1] bands = np.empty((tiles, 2), dtype=np.int64)
    cdef float one = 1.0, zero = 0.0
    cdef Batch batch
    cdef Py_ssize_t chunk, tile, top, i, k
    with nogil:
        for tile in range(tiles):
            find_band(factor, tile * ROWS, min(count, (tile + 1) * ROWS), &bands[tile, 0])
        for chunk in range((lines.shape[0] + LINES - 1) // LINES):
            batch.count = min(LINES, lines.shape[0] - chunk * LINES)
            width = 2 * batch.count
            for k in range(batch.count):
                i = lines[chunk * LINES + k]
                batch.lines[k], batch.below[k], batch.share[k] = i, below[i], share[i]
            gather(&batch, draws, <const Pair*>&phasors[0, 0], <Pair*>&waves[0, 0], stride // 2)
            for tile in range(tiles):
                top = tile * ROWS
                rows = min(ROWS, count - top)
                depth = bands[tile, 1] - bands[tile, 0]
                sgemm(b"N", b"N", &width, &rows, &depth, &one, &waves[bands[tile, 0], 0], &stride,
                      <float*>&factor[top, bands[tile, 0]], &sources, &zero, &mixed[0, 0], &stride)
                for i in range(rows):
                    scatter(&batch, &amplitudes[kinds[top + i], 0], <Pair*>&mixed[i, 0],
                            <Pair*>&coefficients[top + i, 0])


cdef inline void gather(const Batch* batch, const uint16_t[:, ::1] draws, const Pair* phasors, Pair* waves,
                        Py_ssize_t stride) noexcept nogil:
    cdef const uint16_t* rows[8]  # eight lines fill one line of the cache
    cdef Py_ssize_t group, j, k
    for group in range((batch.count + 7) // 8):
        for k in range(8):
            rows[k] = &draws[batch.lines[min(8 * group + k, batch.count - 1)], 0]
        for j in range(draws.shape[1]):
            for k in range(8):
                waves[j * stride + 8 * group + k] = phasors[rows[k][j]]


cdef inline void scatter(const Batch* batch, const float* amplitude, const Pair* mixed,
                         Pair* coefficients) noexcept nogil:
    cdef Py_ssize_t j, k
    cdef Pair value
    cdef float size
    for k in range(batch.count):
        j = batch.below[k]
        size = amplitude[j] + batch.share[k] * (amplitude[j + 1] - amplitude[j])
        value.real, value.imag = size * mixed[k].real, size * mixed[k].imag
        coefficients[batch.lines[k]] = value


def unpack(const double[:, ::1] rows, bint banded, double negligible, float[:, ::1] factor):
    """Fill a zeroed `factor` from `rows`, less the entries below `negligible`, with rows of length one.

    If `banded`, the last entry of each of `rows` is on the diagonal.
    """
    cdef Py_ssize_t width = rows.shape[1], i, j, shift
    cdef double squares, scale, value
    with nogil:
        for i in range(rows.shape[0]):
            shift = i + 1 - width if banded else 0
            squares = 0
            for j in range(max(-shift, 0), width):
                value = rows[i, j]
                if fabs(value) >= negligible:
                    squares += value * value
            scale = 1 / sqrt(squares)
            for j in range(max(-shift, 0), width):
                value = rows[i, j]
                if fabs(value) >= negligible:
                    factor[i, j + shift] = <float>(scale * value)


cdef void find_band(const float[:, ::1] factor, Py_ssize_t top, Py_ssize_t bottom,
                    int64_t* band) noexcept nogil:
    cdef Py_ssize_t i, j, first = factor.shape[1] - 1, last = 0
    for i in range(top, bottom):
        for j in range(first):
            if factor[i, j] != 0:
                first = j
                break
        for j in range(factor.shape[1] - 1, last, -1):
            if factor[i, j] != 0:
                last = j
                break
    band[0], band[1] = min(first, last), last + 1
