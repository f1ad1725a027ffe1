"""Fourier coefficients of correlated wind records."""

from libc.stdint cimport int64_t, uint16_t
from scipy.linalg.cython_blas cimport sgemm

import numpy as np

cdef enum:
    LINES = 128  # lines mixed in one product, so that its operands stay in cache
    ROWS = 32  # rows of the factor that share one range of columns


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
    cdef float one = 1.0, zero = 0.0, size
    cdef const float* amplitude
    cdef const float* phasor
    cdef float* target
    cdef Py_ssize_t chunk, start, stop, tile, top, i, j, k, line
    with nogil:
        for tile in range(tiles):
            find_band(factor, tile * ROWS, min(count, (tile + 1) * ROWS), &bands[tile, 0])
        for chunk in range((lines.shape[0] + LINES - 1) // LINES):
            start = chunk * LINES
            stop = min(start + LINES, lines.shape[0])
            width = 2 * (stop - start)
            for k in range(stop - start):
                line = lines[start + k]
                for j in range(sources):
                    phasor = &phasors[draws[line, j], 0]
                    waves[j, 2 * k], waves[j, 2 * k + 1] = phasor[0], phasor[1]
            for tile in range(tiles):
                top = tile * ROWS
                rows = min(ROWS, count - top)
                depth = bands[tile, 1] - bands[tile, 0]
                sgemm(b"N", b"N", &width, &rows, &depth, &one, &waves[bands[tile, 0], 0], &stride,
                      <float*>&factor[top, bands[tile, 0]], &sources, &zero, &mixed[0, 0], &stride)
                for i in range(rows):
                    amplitude = &amplitudes[kinds[top + i], 0]
                    target = &coefficients[top + i, 0]
                    for k in range(stop - start):
                        line = lines[start + k]
                        j = below[line]
                        size = amplitude[j] + share[line] * (amplitude[j + 1] - amplitude[j])
                        target[2 * line] = size * mixed[i, 2 * k]
                        target[2 * line + 1] = size * mixed[i, 2 * k + 1]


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
