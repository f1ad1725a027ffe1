"""From records stored one after another to rows of simultaneous samples."""

from libc.stdint cimport int64_t

cdef enum:
    ROWS = 64
    COLUMNS = 32  # a tile of both arrays stays in cache


def sample(const float[:, ::1] records, const int64_t[::1] record_of, const double[::1] gains,
           const double[::1] means, const int64_t[::1] starts, const float[:, ::1] weights,
           double[:, ::1] samples):
    """samples[t, c] = means[c] + gains[c] · Σ_k weights[t, k] · records[record_of[c], starts[t] + k].

    A row of `weights` has one entry or a multiple of four.
    """
    cdef Py_ssize_t count = samples.shape[0], columns = samples.shape[1], taps = weights.shape[1]
    cdef Py_ssize_t row_tile, column_tile, top, bottom, t, c
    cdef const float* record
    cdef double gain, mean
    with nogil:
        for column_tile in range((columns + COLUMNS - 1) // COLUMNS):
            for row_tile in range((count + ROWS - 1) // ROWS):
                top = row_tile * ROWS
                bottom = min(top + ROWS, count)
                for c in range(column_tile * COLUMNS, min((column_tile + 1) * COLUMNS, columns)):
                    record, gain, mean = &records[record_of[c], 0], gains[c], means[c]
                    if taps == 1:
                        for t in range(top, bottom):
                            samples[t, c] = mean + gain * (weights[t, 0] * record[starts[t]])
                    else:
                        for t in range(top, bottom):
                            samples[t, c] = mean + gain * dot(&weights[t, 0], record + starts[t], taps)


cdef inline float dot(const float* a, const float* b, Py_ssize_t count) noexcept nogil:
    cdef float lanes[4]
    cdef Py_ssize_t i, k
    for i in range(4):
        lanes[i] = 0
    for k in range(count // 4):
        for i in range(4):
            lanes[i] += a[4 * k + i] * b[4 * k + i]
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
