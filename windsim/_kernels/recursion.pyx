"""The time recursion of autoregressive wind."""

from libc.math cimport sqrt
from scipy.linalg.cython_blas cimport dgemv

import numpy as np


def advance(const double[:, ::1] weights, const double[::1] poles, double[:, ::1] state,
            double[:, ::1] values):
    """Turn each row of `values` from the noise e into x = weights·state + e, and pass x into the state.

    Row m of `state` is a filter with the pole a = poles[m]. With c = √(1 − a²) and the input u, which is x
    for the first filter, it becomes a·s + c·u and hands c·s − a·u to the next. A zero pole is a plain delay.
    """
    cdef int records = state.shape[1], size = weights.shape[1], unit = 1
    cdef double[::1] inputs = np.empty(records)
    cdef double one = 1.0, a, c, old
    cdef double* row
    cdef double* passed = &inputs[0]
    cdef Py_ssize_t t, m, i
    with nogil:
        for t in range(values.shape[0]):
            dgemv(b"T", &size, &records, &one, <double*>&weights[0, 0], &size, &state[0, 0], &unit, &one,
                  &values[t, 0], &unit)
            for i in range(records):
                passed[i] = values[t, i]
            for m in range(poles.shape[0]):
                a, row = poles[m], &state[m, 0]
                c = sqrt(1 - a * a)
                for i in range(records):
                    old = row[i]
                    row[i] = a * old + c * passed[i]
                    passed[i] = c * old - a * passed[i]
