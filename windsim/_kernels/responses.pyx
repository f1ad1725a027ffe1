"""Linear responses at every step, and their envelopes, at a cost that is linear in the model.

A table has a row for each cause, such as a modal coordinate or a force, and then a row for each value that
is worked out on the way, such as a displacement. Its columns are LANES consecutive steps, which go through
the same sparse rows together. A triangular solve is a list of such rows, so it needs no code of its own.
"""

cimport cython
from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

from windsim._kernels.dispatch cimport unshared, widely_vectorised

import numpy as np

from windsim._arrays import aligned_zeros

cdef extern from "tiles.h" nogil:
    enum:
        LANES

    ctypedef struct SparseRows:
        const int64_t* starts
        const int* columns
        const double* values

    void row_times_table(SparseRows m, Py_ssize_t row, double start, const double* table, double* out)

# A section's quantities: its six forces, then its stress without and with the dead load.
cdef enum:
    FORCES = 6
    STRESS = 6
    TOTAL_STRESS = 7
    QUANTITIES = 8


@cython.final
cdef class Matrix:
    """A SciPy CSR matrix, as tiles.h wants it."""

    cdef const int64_t[::1] starts
    cdef const int[::1] columns
    cdef const double[::1] values
    cdef SparseRows view
    cdef Py_ssize_t rows

    def __init__(self, matrix):
        self.rows, self.starts = matrix.shape[0], matrix.indptr.astype(np.int64)
        self.columns = np.append(matrix.indices, 0).astype(np.intc)  # never empty
        self.values = np.append(matrix.data, 0.0)
        self.view = SparseRows(&self.starts[0], &self.columns[0], &self.values[0])


@cython.final
cdef class Responses:
    """at_rest + rows·table, after table[targets[i]] = stages[i]·table for each i in turn.

    One thread at a time may use it.
    """

    cdef Matrix stages, rows
    cdef const int64_t[::1] targets
    cdef const double[::1] at_rest
    cdef double[::1] table

    def __init__(self, stages, targets, rows, at_rest):
        self.stages, self.rows = Matrix(stages), Matrix(rows)
        self.targets = np.append(targets, 0).astype(np.int64)  # never empty
        self.at_rest = np.append(at_rest, 0.0)
        self.table = aligned_zeros(LANES * (rows.shape[1] + 1))

    def at(self, const double[:, ::1] causes):
        """(step, row), from (step, cause)."""
        values = np.empty((causes.shape[0], self.rows.rows))
        cdef double[:, ::1] made = values
        cdef Py_ssize_t tile, count
        if values.size:
            with nogil:
                for tile in range((causes.shape[0] + LANES - 1) // LANES):
                    count = fill_table(self, causes, LANES * tile)
                    copy_rows(self, count, &made[LANES * tile, 0])
        return values


cdef Py_ssize_t fill_table(Responses self, const double[:, ::1] causes, Py_ssize_t first) noexcept nogil:
    """From the step `first` on, and return how many there are. The last step fills any spare lanes."""
    cdef Py_ssize_t cause, lane, count = min(causes.shape[0] - first, <Py_ssize_t>LANES)
    cdef double* table = &self.table[0]
    for cause in range(causes.shape[1]):
        for lane in range(count):
            table[LANES * cause + lane] = causes[first + lane, cause]
        for lane in range(count, LANES):
            table[LANES * cause + lane] = causes[first + count - 1, cause]
    run_stages(self)
    return count


cdef widely_vectorised run_stages(Responses self) noexcept nogil:
    cdef Py_ssize_t row
    cdef double* table = &self.table[0]
    for row in range(self.stages.rows):
        row_times_table(self.stages.view, row, 0.0, table, table + LANES * self.targets[row])


cdef inline void evaluate(Responses self, Py_ssize_t row, double* lanes) noexcept nogil:
    row_times_table(self.rows.view, row, self.at_rest[row], &self.table[0], lanes)


cdef widely_vectorised copy_rows(Responses self, Py_ssize_t count, unshared values) noexcept nogil:
    """Eight rows at a time, so that each step's values fill a line of the cache."""
    cdef double lanes[8 * LANES]
    cdef Py_ssize_t eight, row, lane, some, rows = self.rows.rows
    for eight in range((rows + 7) // 8):
        some = min(rows - 8 * eight, 8)
        for row in range(some):
            evaluate(self, 8 * eight + row, lanes + LANES * row)
        for lane in range(count):
            for row in range(some):
                values[rows * lane + 8 * eight + row] = lanes[LANES * row + lane]


@cython.final
cdef class Envelopes:
    """The extremes of responses: six rows for each section, then `others` rows that stand alone.

    compliance: (section, 3), 1/A, 1/Wy and 1/Wz. is_round: whether the resultant moment bends it.
    dead: (section, 6), the forces under the dead load.

    `extremes` and `steps` are (section, quantity, 2), for the least and the greatest, and `concurrent` adds
    the six forces at that step. Of equal values the first counts. What is NaN keeps its infinite start.
    """

    cdef const double[:, ::1] compliance, dead
    cdef const unsigned char[::1] is_round
    cdef readonly double[:, :, ::1] extremes
    cdef readonly int64_t[:, :, ::1] steps
    cdef readonly double[:, :, :, ::1] concurrent
    cdef readonly double[:, ::1] other_extremes

    def __init__(self, compliance, is_round, dead, Py_ssize_t others):
        self.compliance, self.dead = np.array(compliance, order="C"), np.array(dead, order="C")
        self.is_round = is_round.astype(np.uint8)
        start = np.array([np.inf, -np.inf])
        self.extremes = np.tile(start, (len(dead), QUANTITIES, 1))
        self.steps = np.zeros((len(dead), QUANTITIES, 2), np.int64)
        self.concurrent = np.zeros((len(dead), QUANTITIES, 2, FORCES))
        self.other_extremes = np.tile(start, (others, 1))

    def add(self, Responses responses not None, const double[:, ::1] causes, int64_t first):
        """Take in the steps from `first` on, whose (step, cause) are `causes`."""
        cdef Py_ssize_t tile
        with nogil:
            for tile in range((causes.shape[0] + LANES - 1) // LANES):
                fill_table(responses, causes, LANES * tile)
                add_tile(self, responses, first + LANES * tile)


cdef widely_vectorised add_tile(Envelopes self, Responses responses, int64_t first) noexcept nogil:
    cdef double forces[FORCES * LANES]
    cdef double least[LANES]
    cdef double greatest[LANES]
    cdef double nothing[FORCES]
    cdef double* lanes
    cdef double* held
    cdef Py_ssize_t section, i, lane, sections = self.dead.shape[0]
    for i in range(FORCES):
        nothing[i] = 0.0
    for section in range(sections):
        for i in range(FORCES):
            evaluate(responses, FORCES * section + i, forces + LANES * i)
        for i in range(FORCES):
            lanes = forces + LANES * i
            keep_extremes(self, section, i, lanes, lanes, forces, first)
        find_stresses(self, section, forces, nothing, least, greatest)
        keep_extremes(self, section, STRESS, least, greatest, forces, first)
        find_stresses(self, section, forces, &self.dead[section, 0], least, greatest)
        keep_extremes(self, section, TOTAL_STRESS, least, greatest, forces, first)
    for i in range(self.other_extremes.shape[0]):
        evaluate(responses, FORCES * sections + i, least)
        held = &self.other_extremes[i, 0]
        if exceeds(least, least, held):
            for lane in range(LANES):
                held[0], held[1] = min(held[0], least[lane]), max(held[1], least[lane])


cdef inline void find_stresses(Envelopes self, Py_ssize_t section, const double* forces, const double* added,
                               unshared least, unshared greatest) noexcept nogil:
    cdef double over_area = self.compliance[section, 0]
    cdef double over_wy = self.compliance[section, 1], over_wz = self.compliance[section, 2]
    cdef double n = added[0], my = added[4], mz = added[5], axial, about_y, about_z, bending
    cdef bint is_round = self.is_round[section]
    cdef Py_ssize_t lane
    for lane in range(LANES):
        axial = (forces[lane] + n) * over_area
        about_y = (forces[4 * LANES + lane] + my) * over_wy
        about_z = (forces[5 * LANES + lane] + mz) * over_wz
        if is_round:
            bending = sqrt(about_y * about_y + about_z * about_z)
        else:
            bending = fabs(about_y) + fabs(about_z)
        least[lane], greatest[lane] = axial - bending, axial + bending


cdef inline bint exceeds(const double* least, const double* greatest, const double* held) noexcept nogil:
    cdef int64_t beyond = 0
    cdef double low = held[0], high = held[1]
    cdef Py_ssize_t lane
    for lane in range(LANES):
        beyond |= (least[lane] < low) | (greatest[lane] > high)
    return beyond != 0


cdef inline void keep_extremes(Envelopes self, Py_ssize_t section, Py_ssize_t quantity, const double* least,
                               const double* greatest, const double* forces, int64_t first) noexcept nogil:
    cdef double* held = &self.extremes[section, quantity, 0]
    cdef Py_ssize_t lane, extreme, i
    cdef Py_ssize_t found[2]
    if not exceeds(least, greatest, held):
        return
    found[0] = found[1] = -1
    for lane in range(LANES):
        if least[lane] < held[0]:
            held[0], found[0] = least[lane], lane
        if greatest[lane] > held[1]:
            held[1], found[1] = greatest[lane], lane
    for extreme in range(2):
        if found[extreme] >= 0:
            self.steps[section, quantity, extreme] = first + found[extreme]
            for i in range(FORCES):
                self.concurrent[section, quantity, extreme, i] = forces[LANES * i + found[extreme]]
