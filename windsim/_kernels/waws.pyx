"""Factors of coherence matrices, and the Fourier coefficients of correlated wind records."""

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t, uint16_t
from libc.stdlib cimport free, malloc, realloc
from libc.string cimport memset
from scipy.linalg.cython_lapack cimport dpbtrf, dpotrf

import numpy as np


cdef extern from "waws.h" nogil:
    enum:
        OCTET, FLOATS, ROWS

    ctypedef struct Octet:
        Py_ssize_t index
        int served, column, columns
        float weights[OCTET + 1][FLOATS]

    void fill_band(const double* times, const double* offsets, double frequency, Py_ssize_t size,
                   Py_ssize_t width, double* lower, Py_ssize_t stride)
    void fill_waves(const uint16_t* draws, Py_ssize_t count, float* waves)
    void mix_tile(const float* tile, Py_ssize_t depth, const float* waves, Py_ssize_t stride,
                  const Octet* octets, Py_ssize_t count, Py_ssize_t rows, const float** amplitudes,
                  float** coefficients)

cdef enum:
    BATCH = 16  # octets mixed together, so that their waves stay in cache
    AHEAD = 32  # sources whose waves are made at once

cdef struct Tiles:
    Py_ssize_t records, size
    int* spans  # (tile, 2): its first source, and how many
    float* values  # (source, ROWS) for one tile after another; null if there is no factor


cdef class Factor:
    """A matrix (record, source) with rows of length one, kept without the zeros beside its band."""

    cdef Tiles tiles

    def __dealloc__(self):
        free(self.tiles.spans)
        free(self.tiles.values)

    @property
    def nbytes(self):
        return 4 * self.tiles.size


def pack(const double[::1, :] root, const int64_t[::1] source_of, double negligible):
    """The factor whose rows are root[source_of], less the entries below `negligible`."""
    cdef Factor factor = Factor()
    cdef Py_ssize_t size = root.shape[0]
    with nogil:
        fill_tiles(&factor.tiles, &root[0, 0], size, size, size, size, source_of, negligible)
    return factor


def factorise(const double[:, ::1] times, const double[:, ::1] offsets, const double[::1] frequencies,
              const int64_t[::1] widths, const int64_t[::1] source_of, double negligible):
    """At each frequency, the packed Cholesky factor of exp(−√((f·times)² + offsets²)), or None.

    `offsets` may be None. Only the first `widths` diagonals of the matrix are taken.
    """
    cdef int size = times.shape[0], width, bands, stride, failed
    cdef double[::1] lower = np.empty(size * size)
    cdef const double* offset = NULL
    cdef list factors = [Factor() for _ in range(frequencies.shape[0])]
    cdef size_t[::1] made = addresses(factors)
    cdef Py_ssize_t knot
    if offsets is not None:
        offset = &offsets[0, 0]
    with nogil:
        for knot in range(frequencies.shape[0]):
            width, bands = widths[knot], widths[knot] - 1
            stride = size if width == size else bands  # LAPACK's band is a matrix whose columns overlap
            fill_band(&times[0, 0], offset, frequencies[knot], size, width, &lower[0], stride)
            if width == size:
                dpotrf(b"L", &size, &lower[0], &size, &failed)
            else:
                dpbtrf(b"L", &size, &bands, &lower[0], &width, &failed)
            if not failed:
                fill_tiles(<Tiles*>made[knot], &lower[0], size, stride, bands, 0, source_of, negligible)
    return [factor if factor.nbytes else None for factor in factors]


cdef size_t[::1] addresses(list factors):
    return np.array([<size_t>&(<Factor?>factor).tiles for factor in factors], dtype=np.uintp)


cdef int fill_tiles(Tiles* tiles, const double* root, Py_ssize_t size, Py_ssize_t stride, Py_ssize_t left,
                    Py_ssize_t right, const int64_t[::1] source_of, double negligible) except -1 nogil:
    """Row i of `root` holds root[i + j·stride] for j from i − left to i + right."""
    cdef Py_ssize_t records = source_of.shape[0], count = (records + ROWS - 1) // ROWS
    cdef Py_ssize_t used = 0, tile, i, j, row, first, stop, low, high
    cdef double value, squares
    cdef float scales[ROWS]
    cdef float* values
    tiles.records = records
    tiles.spans = <int*>malloc(2 * count * sizeof(int))
    tiles.values = <float*>malloc(count * ROWS * size * sizeof(float))
    if not tiles.spans or not tiles.values:
        with gil:
            raise MemoryError
    for tile in range(count):
        first, stop = size, 0
        for i in range(tile * ROWS, min((tile + 1) * ROWS, records)):
            row = source_of[i]
            low, high = max(row - left, 0), min(row + right + 1, size)
            while low < high and fabs(root[row + low * stride]) < negligible:
                low += 1
            first, stop = min(first, low), max(stop, high)
        values = tiles.values + used
        memset(values, 0, (stop - first) * ROWS * sizeof(float))
        for i in range(ROWS):
            row, squares = source_of[min(tile * ROWS + i, records - 1)], 0
            for j in range(max(row - left, first), min(row + right + 1, stop)):
                value = root[row + j * stride]
                if fabs(value) >= negligible:
                    values[(j - first) * ROWS + i] = <float>value
                    squares += value * value
            scales[i] = <float>(1 / sqrt(squares))
        for j in range(stop - first):
            for i in range(ROWS):
                values[j * ROWS + i] *= scales[i]
        tiles.spans[2 * tile], tiles.spans[2 * tile + 1] = first, stop - first
        used += (stop - first) * ROWS
    values = <float*>realloc(tiles.values, used * sizeof(float))
    tiles.values, tiles.size = values if values else tiles.values, used
    return 0


def mix(list factors, const int64_t[:, ::1] spans, const int64_t[::1] lines, const uint16_t[:, :, ::1] draws,
        const float[:, ::1] amplitudes, const int64_t[::1] kinds, const int64_t[::1] below,
        const float[::1] share, float[:, :] coefficients):
    """coefficients[i, k] = amplitude_i(k) · Σ_j factor[i, j] · exp(2πi·draws[k // 8, j, k % 8]/4096).

    Each of `factors` serves the k in its one of `spans` of `lines`, which rise within a span. The rows of
    `coefficients` hold real and imaginary parts side by side. Row i's amplitude is row kinds[i] of
    `amplitudes`, taken share[k] of the way from column below[k] to the next. `below` rises by at most one.
    """
    cdef Py_ssize_t sources = draws.shape[1], stride = FLOATS * (sources | 1)
    cdef Py_ssize_t knot, line, count, tile, made, more, first, depth, rows, i
    cdef float[::1] room = np.empty(BATCH * stride + FLOATS, dtype=np.float32)
    cdef float* waves = &room[0] + (-(<size_t>&room[0] // sizeof(float))) % FLOATS
    cdef size_t[::1] given = addresses(factors)
    cdef Octet octets[BATCH]
    cdef const float* sizes[ROWS]
    cdef float* targets[ROWS]
    cdef const float* values
    cdef const Tiles* tiles
    with nogil:
        for knot in range(given.shape[0]):
            tiles, line = <Tiles*>given[knot], spans[knot, 0]
            while line < spans[knot, 1]:
                count = 0
                while count < BATCH and line < spans[knot, 1]:
                    line = take_octet(&octets[count], lines, line, spans[knot, 1], below, share)
                    count += 1
                values, made = tiles.values, 0
                for tile in range((tiles.records + ROWS - 1) // ROWS):
                    first, depth = tiles.spans[2 * tile], tiles.spans[2 * tile + 1]
                    if made < first + depth:
                        more = min(first + depth + AHEAD, sources) - made
                        for i in range(count):
                            fill_waves(&draws[octets[i].index, made, 0], OCTET * more,
                                       waves + i * stride + FLOATS * made)
                        made += more
                    rows = min(<Py_ssize_t>ROWS, tiles.records - tile * ROWS)
                    for i in range(rows):
                        sizes[i] = &amplitudes[kinds[tile * ROWS + i], 0]
                        targets[i] = &coefficients[tile * ROWS + i, 0]
                    mix_tile(values, depth, waves + FLOATS * first, stride, octets, count, rows, sizes,
                             targets)
                    values += ROWS * depth


cdef inline Py_ssize_t take_octet(Octet* octet, const int64_t[::1] lines, Py_ssize_t line, Py_ssize_t stop,
                                  const int64_t[::1] below, const float[::1] share) noexcept nogil:
    """Describe the octet of lines[line], and return the place of the first line beyond it."""
    cdef Py_ssize_t k, lane, column
    octet.index, octet.served, octet.column = lines[line] // OCTET, 0, below[lines[line]]
    memset(octet.weights, 0, sizeof(octet.weights))
    while line < stop and lines[line] // OCTET == octet.index:
        k = lines[line]
        lane, column = k % OCTET, below[k] - octet.column
        octet.served |= 1 << lane
        octet.weights[column][2 * lane] = octet.weights[column][2 * lane + 1] = 1 - share[k]
        octet.weights[column + 1][2 * lane] = octet.weights[column + 1][2 * lane + 1] = share[k]
        octet.columns = column + 2
        line += 1
    return line
