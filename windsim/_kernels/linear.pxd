# Products with C-ordered matrices, through BLAS.

from scipy.linalg.cython_blas cimport dgemv


cdef inline void times(int rows, int columns, const double* matrix, const double* x,
                       double* y) noexcept nogil:
    """y = matrix · x."""
    cdef int one = 1
    cdef double unit = 1.0, zero = 0.0
    if rows:
        dgemv(b"T", &columns, &rows, &unit, <double*>matrix, &columns, <double*>x, &one, &zero, y, &one)
