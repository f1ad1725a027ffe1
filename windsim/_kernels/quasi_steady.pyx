"""Quasi-steady forces on strips of a member. `windsim.aero.quasi_steady` gives the equations."""

cimport cython
from libc.math cimport M_PI, atan2, cos, fabs, sin, sqrt
from libc.stdint cimport int64_t

from windsim._kernels.feedback cimport Feedback

import numpy as np


@cython.final
cdef class QuasiSteady(Feedback):
    """Three channels a strip (downwind, up, twist), and one sensor (twist).

    points: each strip's column in the wind. projection: (strip, 2, 3), from u, v, w to downwind and up.
    scale: ½ρ·width·length. angles: rad, rising. table: (angle, 3), Cx, Cy and Cm·width.
    arm: how far upwind the velocity is taken. speed_limit: for each strip, where the run stops.
    """

    cdef const int64_t[::1] points
    cdef const double[:, :, ::1] projection
    cdef const double[::1] scale, angles, speed_limit
    cdef const double[:, ::1] table
    cdef double[:, ::1] slopes
    cdef int64_t[::1] interval
    cdef double arm
    cdef bint body_axes, uniform
    cdef public const double[:, :, ::1] wind  # (row, point, component), set for each block
    cdef public const double[::1] mean_twist  # added to the twist that the solver gives
    cdef public const double[:, ::1] unfelt  # (strip, 2): the direction in which velocity changes nothing
    cdef public int64_t evaluations, outside
    cdef public double least_angle, greatest_angle

    def __init__(self, points, projection, scale, angles, table, double arm, bint body_axes, speed_limit):
        self.points, self.projection, self.scale = points, projection, scale
        self.angles, self.table = angles, table
        self.slopes = np.diff(table, axis=0) / np.diff(angles)[:, None]
        self.arm, self.body_axes, self.speed_limit = arm, body_axes, speed_limit
        self.uniform = not np.any(self.slopes) and angles[0] <= -M_PI and angles[len(angles) - 1] >= M_PI
        self.sensors = len(points)
        self.channels = 3 * self.sensors
        self.interval = np.zeros(self.sensors, dtype=np.int64)
        self.mean_twist = np.zeros(self.sensors)
        self.unfelt = np.zeros((self.sensors, 2))
        self.reset()

    def reset(self):
        """Forget the angles seen so far."""
        self.evaluations = self.outside = 0
        self.least_angle, self.greatest_angle = np.inf, -np.inf

    cdef inline void look_up(self, Py_ssize_t strip, double angle, double* values) noexcept nogil:
        cdef Py_ssize_t last = self.angles.shape[0] - 1, at = self.interval[strip], i
        if angle > M_PI:
            angle -= 2 * M_PI
        elif angle < -M_PI:
            angle += 2 * M_PI
        self.least_angle = min(self.least_angle, angle)
        self.greatest_angle = max(self.greatest_angle, angle)
        if angle < self.angles[0] or angle > self.angles[last]:
            self.outside += 1
            angle = min(max(angle, self.angles[0]), self.angles[last])
        # The angle moves little in a step, so the search starts where the last one ended.
        while angle < self.angles[at]:
            at -= 1
        while angle > self.angles[at + 1]:
            at += 1
        self.interval[strip] = at
        for i in range(3):
            values[i] = self.table[at, i] + self.slopes[at, i] * (angle - self.angles[at])

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        cdef Py_ssize_t strip
        cdef const double* wind
        cdef const double* onto
        cdef const double* moves
        cdef double along, up, twist, square, speed, pressure, turn_cos, turn_sin, ignored
        cdef double c[3]
        cdef bint beyond = False
        c[0], c[1], c[2] = self.table[0, 0], self.table[0, 1], self.table[0, 2]
        for strip in range(self.sensors):
            wind = &self.wind[row, self.points[strip], 0]
            onto = &self.projection[strip, 0, 0]
            moves = velocity + 3 * strip
            along = onto[0] * wind[0] + onto[1] * wind[1] + onto[2] * wind[2] - moves[0]
            up = onto[3] * wind[0] + onto[4] * wind[1] + onto[5] * wind[2] - moves[1] - self.arm * moves[2]
            ignored = self.unfelt[strip, 0] * moves[0] + self.unfelt[strip, 1] * moves[1]
            along += ignored * self.unfelt[strip, 0]
            up += ignored * self.unfelt[strip, 1]
            twist = self.mean_twist[strip] + displacement[strip]
            square = along * along + up * up
            if not self.uniform:
                self.look_up(strip, atan2(up, along) + twist, c)
            pressure = self.scale[strip] * square
            if self.body_axes:
                turn_cos, turn_sin = pressure * cos(twist), -pressure * sin(twist)
            else:
                speed = self.scale[strip] * sqrt(square)
                turn_cos, turn_sin = speed * along, speed * up
            force[3 * strip] = c[0] * turn_cos - c[1] * turn_sin
            force[3 * strip + 1] = c[0] * turn_sin + c[1] * turn_cos
            force[3 * strip + 2] = c[2] * pressure
            beyond |= not (fabs(displacement[strip]) < M_PI / 4
                           and fabs(moves[0]) < self.speed_limit[strip]
                           and fabs(moves[1]) < self.speed_limit[strip])
        self.evaluations += self.sensors
        return beyond
