"""Quasi-steady forces on strips of a member. `windsim.aero.quasi_steady` gives the equations."""

cimport cython
from libc.math cimport M_PI, cos, fabs, sin, sqrt
from libc.stdint cimport int64_t

from windsim._kernels.angles cimport direction, turn
from windsim._kernels.dispatch cimport unshared, vectorised
from windsim._kernels.feedback cimport Feedback

import numpy as np

# The rows that a step works in, with a column for each strip. The forces are turned by (TURN_COS, TURN_SIN).
cdef enum:
    ALONG, UP, TWIST, ATTACK, TURN_COS, TURN_SIN, ROWS

# The table's range is cut in this many equal bins, each of which knows the interval at its start.
cdef enum:
    BINS = 1024


@cython.final
cdef class QuasiSteady(Feedback):
    """Three channels a strip (downwind, up, twist), and one sensor (twist).

    points: each strip's column in the wind. projection: (strip, 2, 3), from u, v, w to downwind and up.
    scale: ½ρ·width·length. angles: rad, rising. table: (angle, 3), Cx, Cy and Cm·width.
    arm: how far upwind the velocity is taken. speed_limit: for each strip, where the run stops.
    """

    cdef const int64_t[::1] points, intervals
    cdef const double[:, :, ::1] projection
    cdef const double[::1] scale, angles, speed_limit
    cdef const double[:, ::1] table, slopes
    cdef double[:, ::1] work
    cdef double arm, bins_a_radian
    cdef bint body_axes, uniform
    cdef public const double[:, :, ::1] wind  # (row, point, component), set for each block
    cdef public const double[::1] mean_twist  # added to the twist that the solver gives
    cdef public const double[:, ::1] unfelt  # (strip, 2): the direction in which velocity changes nothing
    cdef public int64_t evaluations, outside
    cdef public double least_angle, greatest_angle

    def __init__(self, points, projection, scale, angles, table, double arm, bint body_axes, speed_limit):
        first, last = angles[0], angles[len(angles) - 1]
        self.points, self.projection, self.scale = points, projection, scale
        self.angles, self.table = angles, table
        self.slopes = np.diff(table, axis=0) / np.diff(angles)[:, None]
        self.bins_a_radian = BINS / (last - first)
        starts = first + np.arange(BINS + 1) / self.bins_a_radian
        self.intervals = np.searchsorted(angles[1:len(angles) - 1], starts, "right").astype(np.int64)
        self.arm, self.body_axes, self.speed_limit = arm, body_axes, speed_limit
        self.uniform = not np.any(self.slopes) and first <= -M_PI and last >= M_PI
        self.sensors = len(points)
        self.channels = 3 * self.sensors
        self.work = np.zeros((ROWS, self.sensors + 4 - self.sensors % 4))  # whole vectors
        self.mean_twist = np.zeros(self.sensors)
        self.unfelt = np.zeros((self.sensors, 2))
        self.reset()

    def reset(self):
        """Forget the angles seen so far."""
        self.evaluations = self.outside = 0
        self.least_angle, self.greatest_angle = np.inf, -np.inf

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        cdef bint beyond = False
        find_flow(self, row, displacement, velocity, &beyond)
        orient(self.work.shape[1], self.uniform, self.body_axes, &self.work[ALONG, 0], &self.work[UP, 0],
               &self.work[TWIST, 0], &self.work[ATTACK, 0], &self.work[TURN_COS, 0], &self.work[TURN_SIN, 0])
        find_forces(self, force)
        self.evaluations += self.sensors
        return beyond


cdef vectorised find_flow(QuasiSteady self, Py_ssize_t row, const double* displacement,
                          const double* velocity, bint* beyond) noexcept nogil:
    """The wind relative to each strip, and its twist."""
    cdef Py_ssize_t strip
    cdef const double* wind
    cdef const double* onto
    cdef const double* moves
    cdef const double* unfelt
    cdef double along, up, ignored, limit, arm = self.arm
    cdef bint within = True
    for strip in range(self.sensors):
        wind, onto = &self.wind[row, self.points[strip], 0], &self.projection[strip, 0, 0]
        moves, unfelt, limit = velocity + 3 * strip, &self.unfelt[strip, 0], self.speed_limit[strip]
        along = onto[0] * wind[0] + onto[1] * wind[1] + onto[2] * wind[2] - moves[0]
        up = onto[3] * wind[0] + onto[4] * wind[1] + onto[5] * wind[2] - moves[1] - arm * moves[2]
        ignored = unfelt[0] * moves[0] + unfelt[1] * moves[1]
        within &= (fabs(displacement[strip]) < M_PI / 4) & (fabs(moves[0]) < limit) & (fabs(moves[1]) < limit)
        self.work[ALONG, strip], self.work[UP, strip] = along + ignored * unfelt[0], up + ignored * unfelt[1]
        self.work[TWIST, strip] = self.mean_twist[strip] + displacement[strip]
    beyond[0] = not within


cdef vectorised orient(Py_ssize_t count, bint uniform, bint body_axes, unshared along, unshared up,
                       unshared twist, unshared attack, unshared turn_cos, unshared turn_sin) noexcept nogil:
    """The angle of attack, and the direction of Cx times the square of the speed."""
    cdef Py_ssize_t i
    cdef double angle, size, cosine, sine
    if not uniform:
        for i in range(count):
            angle = direction(up[i], along[i]) + twist[i]
            attack[i] = angle - (2 * M_PI if angle > M_PI else 0.0) + (2 * M_PI if angle < -M_PI else 0.0)
    if body_axes:
        for i in range(count):
            size = along[i] * along[i] + up[i] * up[i]
            turn(-twist[i], &cosine, &sine)
            turn_cos[i], turn_sin[i] = size * cosine, size * sine
    else:
        for i in range(count):
            size = sqrt(along[i] * along[i] + up[i] * up[i])
            turn_cos[i], turn_sin[i] = size * along[i], size * up[i]


cdef vectorised find_forces(QuasiSteady self, unshared force) noexcept nogil:
    cdef Py_ssize_t strip, at = 0, last = self.angles.shape[0] - 1
    cdef double first_angle = self.angles[0], last_angle = self.angles[last]
    cdef double least = self.least_angle, greatest = self.greatest_angle
    cdef double angle, held, past = 0.0, square, scale, turn_cos, turn_sin, twist, cx, cy
    cdef int64_t outside = 0
    for strip in range(self.sensors):
        if not self.uniform:
            angle = self.work[ATTACK, strip]
            least, greatest = min(least, angle), max(greatest, angle)
            outside += (angle < first_angle) | (angle > last_angle)
            held = angle if angle > first_angle else first_angle  # so that NaN stays within the table too
            held = held if held < last_angle else last_angle
            at = self.intervals[<Py_ssize_t>((held - first_angle) * self.bins_a_radian)]
            while held > self.angles[at + 1]:
                at += 1
            past = held - self.angles[at]
        square = self.work[ALONG, strip] ** 2 + self.work[UP, strip] ** 2
        turn_cos, turn_sin = self.work[TURN_COS, strip], self.work[TURN_SIN, strip]
        twist, scale = self.work[TWIST, strip], self.scale[strip]
        if self.body_axes and fabs(twist) > M_PI / 2:
            turn_cos, turn_sin = square * cos(twist), -square * sin(twist)
        cx = scale * (self.table[at, 0] + self.slopes[at, 0] * past)
        cy = scale * (self.table[at, 1] + self.slopes[at, 1] * past)
        force[3 * strip] = cx * turn_cos - cy * turn_sin
        force[3 * strip + 1] = cx * turn_sin + cy * turn_cos
        force[3 * strip + 2] = scale * (self.table[at, 2] + self.slopes[at, 2] * past) * square
    self.least_angle, self.greatest_angle = least, greatest
    self.outside += outside
