"""People on a path: footfalls, bodies and lock-in. `windsim.pedestrians.walking` gives the equations."""

cimport cython
from libc.stdint cimport int64_t

from windsim._kernels.feedback cimport Feedback

import numpy as np

# The rows of a table of people. After these, each wave has three: its value now, its value a step ago, and
# twice the cosine of its angle a step.
cdef enum:
    ELEMENT, FRACTION, RATE, OFFSET, WEIGHT, SPRING, DASHPOT, YIELD, STRETCH, BODY_SPEED, WAVES

# An element's channels are the coefficients of polynomials in the fraction of its length.
cdef enum:
    TWIST = 4
    LATERAL = 6
    LONGITUDINAL = 10


@cython.final
cdef class Walkers(Feedback):
    """lengths: of the path's elements. stride: an element's channels, 10, or 14 with longitudinal ones.

    directions: for each wave, 0 (up), 1 (left) or 2 (ahead). lock_in: N·s/m for each person.
    """

    cdef const double[::1] lengths
    cdef const int64_t[::1] directions, arrival_rows
    cdef const double[:, ::1] arrivals
    cdef double[:, ::1] table, pushes
    cdef Py_ssize_t stride, count, admitted
    cdef double lock_in, step

    def __init__(self, lengths, Py_ssize_t stride, directions, double lock_in):
        self.lengths, self.stride, self.directions, self.lock_in = lengths, stride, directions, lock_in
        self.channels, self.sensors = stride * len(lengths), 1
        self.table = np.zeros((WAVES + 3 * len(directions), 1))

    def present(self):
        """(row, person): a copy of the table of those on the path."""
        return np.array(np.asarray(self.table)[:, :self.count])

    def prepare(self, present, arrivals, arrival_rows, double step):
        """Ready a block, in which the columns of `arrivals` join `present` at the rising `arrival_rows`."""
        room = np.zeros((len(present), len(arrival_rows) + 1))
        self.table = np.ascontiguousarray(np.hstack([present, room]))
        self.pushes = np.zeros((3, self.table.shape[1]))
        self.arrivals, self.arrival_rows = arrivals, arrival_rows
        self.count, self.admitted, self.step = present.shape[1], 0, step

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        cdef Py_ssize_t i
        while self.admitted < self.arrival_rows.shape[0] and self.arrival_rows[self.admitted] <= row:
            for i in range(self.table.shape[0]):
                self.table[i, self.count] = self.arrivals[i, self.admitted]
            self.count += 1
            self.admitted += 1
        for i in range(self.channels):
            force[i] = 0.0
        self.tread()
        if self.stride > LONGITUDINAL:
            self.push_ahead(force)
        self.interact(velocity, force)
        self.move()
        return False

    cdef void tread(self) noexcept nogil:
        """Sum the weight and the waves, and step each wave by sin(a + d) = 2·cos(d)·sin(a) − sin(a − d)."""
        cdef Py_ssize_t wave, i, count = self.count
        cdef double* push = &self.pushes[0, 0]
        cdef double* now = &self.table[WEIGHT, 0]
        cdef double* before
        cdef const double* turn
        cdef double value
        for i in range(count):
            push[i] = -now[i]
        for wave in range(1, 2 + (self.stride > LONGITUDINAL)):
            push = &self.pushes[wave, 0]
            for i in range(count):
                push[i] = 0.0
        for wave in range(self.directions.shape[0]):
            push = &self.pushes[self.directions[wave], 0]
            now, before = &self.table[WAVES + 3 * wave, 0], &self.table[WAVES + 3 * wave + 1, 0]
            turn = &self.table[WAVES + 3 * wave + 2, 0]
            for i in range(count):
                value = now[i]
                push[i] += value
                now[i] = turn[i] * value - before[i]
                before[i] = value

    cdef void push_ahead(self, double* force) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.count):
            spread(force + self.stride * <Py_ssize_t>self.table[ELEMENT, i] + LONGITUDINAL,
                   self.pushes[2, i], self.table[FRACTION, i])

    cdef void interact(self, const double* velocity, double* force) noexcept nogil:
        """Each body follows the trapezoidal rule. STRETCH and BODY_SPEED are half a step ahead."""
        cdef Py_ssize_t i, at, stride = self.stride, size = self.table.shape[1]
        cdef double* person
        cdef const double* up = &self.pushes[0, 0]
        cdef const double* left = &self.pushes[1, 0]
        cdef const double* v
        cdef double* f
        cdef double t, offset, relative, pull, given, side, step = self.step, lock_in = self.lock_in
        for i in range(self.count):
            person = &self.table[0, i]
            at = stride * <Py_ssize_t>person[ELEMENT * size]
            v, f, t, offset = velocity + at, force + at, person[FRACTION * size], person[OFFSET * size]
            relative = person[BODY_SPEED * size] - cubic(v, t) - offset * (v[TWIST] + t * v[TWIST + 1])
            side = left[i]
            if lock_in:
                side += lock_in * cubic(v + LATERAL, t)
            pull = person[SPRING * size] * person[STRETCH * size] + person[DASHPOT * size] * relative
            given = person[YIELD * size] * pull
            person[BODY_SPEED * size] -= 2 * given
            person[STRETCH * size] += step * (relative - given)
            pull += up[i]
            spread(f, pull, t)
            pull *= offset
            f[TWIST] += pull
            f[TWIST + 1] += pull * t
            spread(f + LATERAL, side, t)

    cdef void move(self) noexcept nogil:
        cdef Py_ssize_t i
        cdef double* fraction = &self.table[FRACTION, 0]
        cdef const double* rate = &self.table[RATE, 0]
        cdef double t
        for i in range(self.count - 1, -1, -1):
            t = fraction[i] + rate[i]
            fraction[i] = t
            if t * (1.0 - t) < 0.0:
                self.cross(i)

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


cdef inline double cubic(const double* c, double t) noexcept nogil:
    return c[0] + t * c[1] + t * t * (c[2] + t * c[3])


cdef inline void spread(double* channels, double force, double t) noexcept nogil:
    cdef double moment = force * t, square = t * t
    channels[0] += force
    channels[1] += moment
    channels[2] += force * square
    channels[3] += moment * square
