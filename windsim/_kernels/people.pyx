"""People on a path: footfalls, bodies and lock-in. `windsim.pedestrians.walking` gives the equations."""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memset

from windsim._kernels.dispatch cimport unshared, vectorised
from windsim._kernels.feedback cimport Feedback

import numpy as np

from windsim._arrays import aligned_zeros

# The rows of a table of people. After these, each wave has three: its value now, its value a step ago, and
# twice the cosine of its angle a step.
cdef enum:
    ELEMENT, FRACTION, RATE, OFFSET, WEIGHT, SPRING, DASHPOT, YIELD, STRETCH, BODY_SPEED, WAVES

# An element's channels are the coefficients of polynomials in the fraction of its length.
cdef enum:
    TWIST = 4
    LATERAL = 6
    LONGITUDINAL = 10


cdef aligned(Py_ssize_t rows, Py_ssize_t columns):
    """Zeros, with more than `columns` columns, so that every row starts a cache line."""
    columns += 8 - columns % 8
    return aligned_zeros(rows * columns).reshape(rows, columns)


@cython.final
cdef class Walkers(Feedback):
    """lengths: of the path's elements. stride: an element's channels, 10, or 14 with longitudinal ones.

    directions: for each wave, 0 (up), 1 (left) or 2 (ahead). lock_in: N·s/m for each person.
    """

    cdef const double[::1] lengths
    cdef const int64_t[::1] directions, arrival_rows
    cdef const double[:, ::1] arrivals
    cdef double[:, ::1] table, pushes
    cdef Py_ssize_t stride, waves, count, admitted
    cdef double lock_in, step

    def __init__(self, lengths, Py_ssize_t stride, directions, double lock_in):
        self.lengths, self.stride, self.lock_in = lengths, stride, lock_in
        self.directions, self.waves = np.append(directions, 0), len(directions)  # never empty
        self.channels, self.sensors = stride * len(lengths), 1
        self.table = np.zeros((WAVES + 3 * len(directions), 1))

    def present(self):
        """(row, person): a copy of the table of those on the path."""
        return np.array(np.asarray(self.table)[:, :self.count])

    def prepare(self, present, arrivals, arrival_rows, double step):
        """Ready a block, in which the columns of `arrivals` join `present` at the rising `arrival_rows`."""
        self.table = aligned(len(present), present.shape[1] + len(arrival_rows))
        self.pushes = aligned(8, self.table.shape[1])  # up, left, ahead, then room to work in
        np.asarray(self.table)[:, :present.shape[1]] = present
        self.arrivals, self.arrival_rows = arrivals, arrival_rows
        self.count, self.admitted, self.step = present.shape[1], 0, step

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        cdef Py_ssize_t i, size = self.table.shape[1]
        cdef double* table = &self.table[0, 0]
        cdef double* pushes = &self.pushes[0, 0]
        while self.admitted < self.arrival_rows.shape[0] and self.arrival_rows[self.admitted] <= row:
            for i in range(self.table.shape[0]):
                self.table[i, self.count] = self.arrivals[i, self.admitted]
            self.count += 1
            self.admitted += 1
        for i in range(self.channels):
            force[i] = 0.0
        tread(self.count, size, table, pushes, self.waves, &self.directions[0])
        interact(self.count, size, table, pushes, self.stride, self.step, self.lock_in, velocity, force)
        for i in range(self.count - 1, -1, -1):
            if fabs(table[FRACTION * size + i] - 0.5) > 0.5:
                self.cross(i)
        return False

    cdef void cross(self, Py_ssize_t person) noexcept nogil:
        """On to the next element, or off the path: then the last in the table takes the place."""
        cdef Py_ssize_t i, element = <Py_ssize_t>self.table[ELEMENT, person]
        cdef double along = self.table[FRACTION, person] * self.lengths[element]
        cdef double pace = self.table[RATE, person] * self.lengths[element]
        while along > self.lengths[element] and element + 1 < self.lengths.shape[0]:
            along -= self.lengths[element]
            element += 1
        while along < 0.0 and element > 0:
            element -= 1
            along += self.lengths[element]
        if 0.0 <= along <= self.lengths[element]:
            self.table[ELEMENT, person] = element
            self.table[FRACTION, person] = along / self.lengths[element]
            self.table[RATE, person] = pace / self.lengths[element]
        else:
            self.count -= 1
            for i in range(self.table.shape[0]):
                self.table[i, person] = self.table[i, self.count]


cdef vectorised tread(Py_ssize_t count, Py_ssize_t size, double* table, double* pushes,
                      Py_ssize_t waves, const int64_t* directions) noexcept nogil:
    """Sum the weight and the waves in each direction."""
    cdef Py_ssize_t i
    cdef double* wave
    for i in range(count):
        pushes[i] = -table[WEIGHT * size + i]
    memset(pushes + size, 0, count * sizeof(double))
    memset(pushes + 2 * size, 0, count * sizeof(double))
    for i in range(waves):
        wave = table + (WAVES + 3 * i) * size
        oscillate(count, wave, wave + size, wave + 2 * size, pushes + directions[i] * size)


cdef inline void oscillate(Py_ssize_t count, unshared now, unshared before, unshared turn,
                           unshared push) noexcept nogil:
    """Add a wave, and step it by sin(a + d) = 2·cos(d)·sin(a) − sin(a − d)."""
    cdef Py_ssize_t i
    for i in range(count):
        push[i] += now[i]
        now[i], before[i] = turn[i] * now[i] - before[i], now[i]


cdef vectorised interact(Py_ssize_t count, Py_ssize_t size, double* table, double* pushes,
                         Py_ssize_t stride, double step, double lock_in, const double* velocity,
                         double* force) noexcept nogil:
    """Read the deck under each person, step the bodies, load the deck, and move everybody on."""
    cdef Py_ssize_t i, k
    cdef double* element = table + ELEMENT * size
    cdef double* fraction = table + FRACTION * size
    cdef double* offset = table + OFFSET * size
    cdef double* left = pushes + size
    cdef double* deck = pushes + 3 * size
    cdef double* powers = pushes + 4 * size
    cdef const double* v
    cdef double* f
    cdef double t
    raise_to_powers(count, fraction, powers)
    for i in range(count):
        v, t = velocity + stride * <Py_ssize_t>element[i], fraction[i]
        deck[i] = cubic(v, t) + offset[i] * (v[TWIST] + t * v[TWIST + 1])
    if lock_in:
        for i in range(count):
            left[i] += lock_in * cubic(velocity + stride * <Py_ssize_t>element[i] + LATERAL, fraction[i])
    bounce(count, step, table + SPRING * size, table + DASHPOT * size, table + YIELD * size,
           table + STRETCH * size, table + BODY_SPEED * size, deck, pushes)
    for i in range(count):
        f = force + stride * <Py_ssize_t>element[i]
        spread(f, powers + 4 * i, pushes[i], pushes[i] * offset[i], left[i])
    if stride > LONGITUDINAL:
        for i in range(count):
            f = force + stride * <Py_ssize_t>element[i] + LONGITUDINAL
            for k in range(4):
                f[k] += pushes[2 * size + i] * powers[4 * i + k]
    for i in range(count):
        fraction[i] += table[RATE * size + i]


cdef inline void raise_to_powers(Py_ssize_t count, unshared fraction, unshared powers) noexcept nogil:
    cdef Py_ssize_t i
    cdef double t
    for i in range(count):
        t = fraction[i]
        powers[4 * i], powers[4 * i + 1], powers[4 * i + 2], powers[4 * i + 3] = 1.0, t, t * t, t * t * t


cdef inline void bounce(Py_ssize_t count, double step, unshared spring, unshared dashpot, unshared yields,
                        unshared stretch, unshared speed, unshared deck, unshared push) noexcept nogil:
    """Each body follows the trapezoidal rule. `stretch` and `speed` are half a step ahead."""
    cdef Py_ssize_t i
    cdef double relative, pull, given
    for i in range(count):
        relative = speed[i] - deck[i]
        pull = spring[i] * stretch[i] + dashpot[i] * relative
        given = yields[i] * pull
        speed[i] -= 2 * given
        stretch[i] += step * (relative - given)
        push[i] += pull


cdef inline double cubic(const double* c, double t) noexcept nogil:
    return c[0] + t * (c[1] + t * (c[2] + t * c[3]))


cdef inline void spread(unshared channels, unshared powers, double up, double twist,
                        double left) noexcept nogil:
    cdef Py_ssize_t k
    for k in range(4):
        channels[k] += up * powers[k]
    for k in range(2):
        channels[TWIST + k] += twist * powers[k]
    for k in range(4):
        channels[LATERAL + k] += left * powers[k]
