"""From records stored one after another to rows of simultaneous samples."""

from libc.stdint cimport int64_t

import numpy as np


cdef extern from "resample.h" nogil:
    enum:
        COLUMNS

    void turn(const float** records, Py_ssize_t count, float* window)
    void weigh(const float* window, Py_ssize_t length, const int64_t* starts, const float* weights,
               Py_ssize_t taps, Py_ssize_t count, const double* gains, const double* means, Py_ssize_t width,
               double* samples, Py_ssize_t stride)

cdef enum:
    REACH = 128  # from the first start of a window to its last, so that it stays in cache


def sample(const float[:, ::1] records, const int64_t[::1] record_of, const double[::1] gains,
           const double[::1] means, const int64_t[::1] starts, const float[:, ::1] weights,
           double[:, ::1] samples):
    """samples[t, c] = means[c] + gains[c] · Σ_k weights[t, k] · records[record_of[c], starts[t] + k].

    `starts` never fall.
    """
    cdef Py_ssize_t count = samples.shape[0], columns = samples.shape[1], taps = weights.shape[1]
    cdef Py_ssize_t first = 0, stop, length, tile, left, width, c
    cdef float[::1] window = np.empty(COLUMNS * (REACH + taps), dtype=np.float32)
    cdef const float* some[COLUMNS]
    with nogil:
        while first < count:
            stop = first + 1
            while stop < min(count, first + REACH) and starts[stop] - starts[first] < REACH:
                stop += 1
            length = starts[stop - 1] - starts[first] + taps
            for tile in range((columns + COLUMNS - 1) // COLUMNS):
                left = tile * COLUMNS
                width = min(<Py_ssize_t>COLUMNS, columns - left)
                for c in range(COLUMNS):
                    some[c] = &records[record_of[left + min(c, width - 1)], starts[first]]
                turn(some, length, &window[0])
                weigh(&window[0], length, &starts[first], &weights[first, 0], taps, stop - first,
                      &gains[left], &means[left], width, &samples[first, left], columns)
            first = stop
