"""From records stored one after another to rows of simultaneous samples."""

from libc.stdint cimport int64_t

cdef enum:
    ROWS = 256
    COLUMNS = 32  # a tile of both arrays stays in cache


def sample(const float[:, ::1] records, const int64_t[::1] record_of, const double[::1] gains,
           const double[::1] means, const int64_t[::1] starts, const float[:, ::1] weights,
           double[:, ::1] samples):
    """samples[t, c] = means[c] + gains[c] · Σ_k weights[t, k] · records[record_of[c], starts[t] + k].

    A row of `weights` has one entry or a multiple of four.
    """
    cdef Py_ssize_t count = samples.shape[0], columns = samples.shape[1], taps = weights.shape[1]
    cdef Py_ssize_t row_tile, column_tile, left, width, start, t, c
    cdef const float* tile[COLUMNS]
    cdef const float* weight
    cdef double* row
    with nogil:
        for row_tile in range((count + ROWS - 1) // ROWS):
            for column_tile in range((columns + COLUMNS - 1) // COLUMNS):
                left = column_tile * COLUMNS
                width = min(COLUMNS, columns - left)
                for c in range(width):
                    tile[c] = &records[record_of[left + c], 0]
                for t in range(row_tile * ROWS, min((row_tile + 1) * ROWS, count)):
                    row, weight, start = &samples[t, left], &weights[t, 0], starts[t]
                    if taps == 1:
                        for c in range(width):
                            row[c] = means[left + c] + gains[left + c] * (weight[0] * tile[c][start])
                    else:
                        for c in range(width):
                            row[c] = means[left + c] + gains[left + c] * dot(weight, tile[c] + start, taps)


cdef inline float dot(const float* a, const float* b, Py_ssize_t count) noexcept nogil:
    cdef float lanes[4]
    cdef Py_ssize_t i, k
    for i in range(4):
        lanes[i] = 0
    for k in range(count // 4):
        for i in range(4):
            lanes[i] += a[4 * k + i] * b[4 * k + i]
    return (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
