"""Self-limiting vortex shedding. `windsim.aero.lock_in` gives the equations."""

cimport cython
from libc.math cimport cos, exp, fabs, sin

from windsim._kernels.feedback cimport Feedback

import numpy as np


@cython.final
cdef class LockIn(Feedback):
    """A channel for each strip's random lift, then one for each mode's damping. Its one sensor is idle.

    shedding: (strip,), the angular frequency of shedding at the full wind speed. bandwidth: the distance
    of the filter's double pole from the axis, over that frequency.
    limits: (mode,), the RMS velocity at which the negative damping vanishes.
    windows: (mode,), the time constant of the running mean square, in s.
    """

    cdef const double[::1] shedding, limits, windows
    cdef double[:, ::1] poles
    cdef double bandwidth, pace
    cdef readonly double[:, ::1] filters  # (strip, 4): two complex stages
    cdef readonly double[::1] squares  # (mode,): the running mean square of the velocity
    # These are set for each block.
    cdef public const double[:, ::1] noise  # (row, strip)
    cdef public const double[:, ::1] gains  # (row, mode): the negative damping at rest
    cdef public const double[::1] factors  # (row,): the share of the full speed
    cdef public double step

    def __init__(self, shedding, double bandwidth, limits, windows):
        self.shedding, self.bandwidth, self.limits, self.windows = shedding, bandwidth, limits, windows
        self.sensors, self.channels, self.pace = 1, len(shedding) + len(limits), -1.0
        self.poles, self.filters = np.zeros((len(shedding), 3)), np.zeros((len(shedding), 4))
        self.squares = np.zeros(len(limits))

    cdef inline void set_pace(self, double pace) noexcept nogil:
        cdef Py_ssize_t strip
        cdef double angle, size
        if pace != self.pace:
            self.pace = pace
            for strip in range(self.shedding.shape[0]):
                angle = pace * self.shedding[strip]
                size = exp(-self.bandwidth * angle)
                self.poles[strip, 0], self.poles[strip, 1] = size * cos(angle), size * sin(angle)
                self.poles[strip, 2] = 1 - size

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        cdef Py_ssize_t strips = self.shedding.shape[0], strip, mode
        cdef double real, imaginary, gain, speed
        cdef double* z
        cdef bint beyond = False
        self.set_pace(self.step * self.factors[row])
        for strip in range(strips):
            real, imaginary, gain = self.poles[strip, 0], self.poles[strip, 1], self.poles[strip, 2]
            z = &self.filters[strip, 0]
            z[0], z[1] = (real * z[0] - imaginary * z[1] + gain * self.noise[row, strip],
                          real * z[1] + imaginary * z[0])
            z[2], z[3] = (real * z[2] - imaginary * z[3] + gain * z[0],
                          real * z[3] + imaginary * z[2] + gain * z[1])
            force[strip] = z[2]
        for mode in range(self.limits.shape[0]):
            speed = velocity[strips + mode]
            self.squares[mode] += (speed * speed - self.squares[mode]) / (1 + self.windows[mode] / self.step)
            force[strips + mode] = self.gains[row, mode] * speed * (
                1 - self.squares[mode] / (self.limits[mode] * self.limits[mode]))
            beyond |= not fabs(speed) < 100 * self.limits[mode]
        return beyond
