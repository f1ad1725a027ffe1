"""Many band-pass filters side by side. Each is a recursion in time, but together they fill the vectors."""

from libc.stdint cimport int64_t

from windsim._kernels.dispatch cimport unshared, vectorised

import numpy as np


def add_energy(const double[:, ::1] samples, const int64_t[::1] channels, const double[:, :, ::1] sections,
               double[:, :, ::1] state, double[::1] energy):
    """Filter the columns `channels` of `samples`, and add the squares of what passes to `energy`.

    sections: (section, 3, filter), the g, a₁ and a₂ of g·(1 − z⁻²)/(1 + a₁·z⁻¹ + a₂·z⁻²).
    state: (section, 2, filter), of the transposed direct form.
    """
    cdef double[::1] values = np.empty(channels.shape[0])
    cdef Py_ssize_t row, i
    with nogil:
        for row in range(samples.shape[0]):
            for i in range(channels.shape[0]):
                values[i] = samples[row, channels[i]]
            take_step(sections.shape[0], channels.shape[0], &sections[0, 0, 0], &state[0, 0, 0], &values[0],
                      &energy[0])


cdef vectorised take_step(Py_ssize_t sections, Py_ssize_t n, const double* coefficients, double* state,
                          unshared values, unshared energy) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(sections):
        section(n, coefficients + 3 * n * i, state + 2 * n * i, state + 2 * n * i + n, values)
    for i in range(n):
        energy[i] += values[i] * values[i]


cdef inline void section(Py_ssize_t n, const double* c, unshared first, unshared second,
                         unshared values) noexcept nogil:
    cdef Py_ssize_t i
    cdef double given
    for i in range(n):
        given = c[i] * values[i]
        values[i] = given + first[i]
        first[i], second[i] = second[i] - c[n + i] * values[i], -given - c[2 * n + i] * values[i]
