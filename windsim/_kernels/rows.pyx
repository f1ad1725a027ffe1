"""Products and substitutions with a sparse matrix, without the cost of a call to SciPy."""

cimport cython

import numpy as np


@cython.final
cdef class Rows:
    """A copy of a SciPy CSR matrix."""

    def __init__(self, matrix):
        self.starts = matrix.indptr.astype(np.intc)
        self.columns = np.append(matrix.indices, 0).astype(np.intc)  # never empty
        self.values = np.append(matrix.data, 0.0)
        self.rows = self.starts.shape[0] - 1

    cdef void times(self, const double* x, double* y) noexcept nogil:
        cdef Py_ssize_t row
        for row in range(self.rows):
            y[row] = row_times(self, row, x)

    cdef void add_transposed(self, const double* x, double* y) noexcept nogil:
        cdef Py_ssize_t row, entry
        for row in range(self.rows):
            for entry in range(self.starts[row], self.starts[row + 1]):
                y[self.columns[entry]] += self.values[entry] * x[row]

    def multiply(self, const double[::1] x):
        product = np.empty(self.rows)
        cdef double[::1] y = product
        self.times(&x[0], &y[0])
        return product

    def substitute(self, double[::1] x, bint backwards):
        """x = (I + matrix)⁻¹·x, for a matrix that is strictly lower, or with `backwards` strictly upper."""
        cdef Py_ssize_t i, row
        for i in range(self.rows):
            row = self.rows - 1 - i if backwards else i
            x[row] -= row_times(self, row, &x[0])


cdef inline double row_times(Rows self, Py_ssize_t row, const double* x) noexcept nogil:
    """Two sums, so that each addition need not wait for the last."""
    cdef Py_ssize_t entry = self.starts[row], stop = self.starts[row + 1]
    cdef double even = 0.0, odd = 0.0
    while entry + 1 < stop:
        even += self.values[entry] * x[self.columns[entry]]
        odd += self.values[entry + 1] * x[self.columns[entry + 1]]
        entry += 2
    if entry < stop:
        even += self.values[entry] * x[self.columns[entry]]
    return even + odd
