"""Sums and extremes down the columns of a block, in one pass."""

import numpy as np

from windsim._kernels.dispatch cimport unshared, vectorised


def summarise(const double[:, ::1] values):
    """(4, column): the mean, the sum of squares about it, the least and the greatest. A NaN spoils all."""
    summary = np.zeros((4, values.shape[1]))
    cdef double[:, ::1] made = summary
    cdef Py_ssize_t count = values.shape[0], columns = values.shape[1], c
    cdef double shift
    if not columns:
        return summary
    with nogil:
        for c in range(columns):
            made[2, c] = made[3, c] = values[0, c]
        add_rows(&values[0, 0], count, columns, &made[0, 0], &made[1, 0], &made[2, 0], &made[3, 0])
        for c in range(columns):
            shift = made[0, c] / count
            made[1, c] -= shift * made[0, c]
            made[0, c] = values[0, c] + shift
            if shift != shift:
                made[2, c] = made[3, c] = shift
    return summary


cdef vectorised add_rows(const double* values, Py_ssize_t count, Py_ssize_t columns, unshared sums,
                         unshared squares, unshared least, unshared greatest) noexcept nogil:
    """The sums are about the first row, so that a large mean costs no digits."""
    cdef Py_ssize_t t, c
    cdef double value, change, low, high
    for t in range(count):
        for c in range(columns):
            value, low, high = values[t * columns + c], least[c], greatest[c]
            change = value - values[c]
            sums[c] += change
            squares[c] += change * change
            least[c] = low if low < value else value
            greatest[c] = high if high > value else value


def moments(const double[:, ::1] values, const double[::1] factors):
    """(3, column): Σ factor·x, Σ x², and Σ x·y, where y is two columns on; zero if there is none."""
    sums = np.zeros((3, values.shape[1]))
    cdef double[:, ::1] made = sums
    if values.shape[0] and values.shape[1]:
        with nogil:
            add_products(&values[0, 0], &factors[0], values.shape[0], values.shape[1], &made[0, 0],
                         &made[1, 0], &made[2, 0])
    return sums


cdef vectorised add_products(const double* row, const double* factors, Py_ssize_t count, Py_ssize_t columns,
                             unshared sums, unshared squares, unshared products) noexcept nogil:
    cdef Py_ssize_t t, c
    for t in range(count):
        for c in range(columns):
            sums[c] += factors[t] * row[c]
            squares[c] += row[c] * row[c]
        for c in range(columns - 2):
            products[c] += row[c] * row[c + 2]
        row += columns
