"""Exact stepping of modes under a load that is linear within each step."""

import numpy as np

from windsim._kernels.feedback cimport Feedback
from windsim._kernels.linear cimport times


cdef inline void add_product(const double[:, ::1] matrix, const double* x, double* work,
                             double* y) noexcept nogil:
    """y += matrix · x."""
    cdef Py_ssize_t i
    times(matrix.shape[0], matrix.shape[1], &matrix[0, 0], x, work)
    for i in range(matrix.shape[0]):
        y[i] += work[i]


def advance(const double[:, :, ::1] transition, const double[:, ::1] from_old, const double[:, ::1] from_new,
            const double[:, ::1] sensing, const double[:, ::1] shapes,
            const double[:, ::1] shapes_transposed, const double[::1] inverse_mass,
            const double[::1] steady, Feedback feedback not None, bint starting, double[:, ::1] state,
            double[:, ::1] load, double[:, ::1] displacement, double[:, ::1] velocity,
            double[:, ::1] forces):
    """Fill a row of `displacement`, `velocity` and `forces` for each row of `load`; return the rows done.

    transition: (2, 4, mode), the new q and q' from the old q, q' and load, and the new load.
    from_old, from_new: (2·mode, 3·mode) and (2·mode, mode), in its place for coupled modes; or no rows.
    sensing: (sensor, mode). shapes: (channel, mode). steady: the channels' forces in the static state,
    which `forces` are measured from. starting: the first row is time zero, where nothing is stepped.
    state: (4, mode), holding q, q', the load and the part of it that came from `feedback`.
    load: per unit modal mass; comes in as the prescribed part, and goes out as the whole.

    The feedback of the step before predicts the motion, the feedback is evaluated there, and the motion
    is corrected. That is second-order accurate with one evaluation a step.
    """
    cdef int modes = state.shape[1], sensors = feedback.sensors, channels = feedback.channels
    cdef double[::1] sensed = np.zeros(sensors + 1), speeds = np.zeros(channels + 1), fed = np.zeros(modes)
    cdef double[::1] work = np.zeros(2 * modes)
    cdef bint coupled = from_old.shape[0] > 0
    cdef double* q = &state[0, 0]
    cdef double* v = &state[1, 0]
    cdef double* old_load = &state[2, 0]
    cdef double* old_fed = &state[3, 0]
    cdef double* new_load
    cdef double moved, change
    cdef Py_ssize_t row, i, done = 0
    cdef bint stepping
    with nogil:
        for row in range(load.shape[0]):
            new_load = &load[row, 0]
            stepping = row > 0 or not starting
            for i in range(modes):
                new_load[i] += old_fed[i]
            if stepping and coupled:
                times(2 * modes, 3 * modes, &from_old[0, 0], q, &work[0])
                for i in range(2 * modes):
                    q[i] = work[i]
                add_product(from_new, new_load, &work[0], q)
            elif stepping:
                for i in range(modes):
                    moved = (transition[0, 0, i] * q[i] + transition[0, 1, i] * v[i]
                             + transition[0, 2, i] * old_load[i] + transition[0, 3, i] * new_load[i])
                    v[i] = (transition[1, 0, i] * q[i] + transition[1, 1, i] * v[i]
                            + transition[1, 2, i] * old_load[i] + transition[1, 3, i] * new_load[i])
                    q[i] = moved
            if channels:
                times(sensors, modes, &sensing[0, 0], q, &sensed[0])
                times(channels, modes, &shapes[0, 0], v, &speeds[0])
                if feedback.evaluate(row, &sensed[0], &speeds[0], &forces[row, 0]):
                    break
                for i in range(channels):
                    forces[row, i] -= steady[i]
                times(modes, channels, &shapes_transposed[0, 0], &forces[row, 0], &fed[0])
                for i in range(modes):
                    change = fed[i] * inverse_mass[i] - old_fed[i]
                    old_fed[i] += change
                    new_load[i] += change
                    fed[i] = change
                    if stepping and not coupled:
                        q[i] += transition[0, 3, i] * change
                        v[i] += transition[1, 3, i] * change
                if stepping and coupled:
                    add_product(from_new, &fed[0], &work[0], q)
            for i in range(modes):
                old_load[i] = new_load[i]
                displacement[row, i], velocity[row, i] = q[i], v[i]
            done += 1
    return done
