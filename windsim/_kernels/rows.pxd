cimport cython


@cython.final
cdef class Rows:
    cdef int[::1] starts, columns
    cdef double[::1] values
    cdef Py_ssize_t rows

    cdef void times(self, const double* x, double* y) noexcept nogil
    cdef void add_transposed(self, const double* x, double* y) noexcept nogil
