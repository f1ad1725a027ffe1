cdef class Feedback:
    cdef readonly Py_ssize_t channels, sensors
    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil
