"""What a stepping kernel knows of forces that depend on the motion."""


cdef class Feedback:
    """No force at all. A load model derives from this class and overrides `evaluate`.

    The solver calls `evaluate` exactly once for each step, in order, so a model may keep a state. It
    gives the row within the block, the displacement at each of the `sensors` and the velocity of each
    of the `channels`, and takes back a force on each channel. A true result stops the run: the motion
    has grown past anything that the model can describe.
    """

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        return False

    def apply(self, const double[:, ::1] displacement, const double[:, ::1] velocity,
              double[:, ::1] force):
        """Evaluate a block of steps whose motion is known. True if any of them is out of range."""
        cdef Py_ssize_t row
        cdef bint beyond = False
        with nogil:
            for row in range(force.shape[0]):
                beyond |= self.evaluate(row, &displacement[row, 0], &velocity[row, 0], &force[row, 0])
        return beyond


cdef class Pair(Feedback):
    """Two models as one, with the sensors and channels of the second after those of the first."""

    cdef Feedback first, second

    def __init__(self, Feedback first not None, Feedback second not None):
        self.first, self.second = first, second
        self.channels = first.channels + second.channels
        self.sensors = first.sensors + second.sensors

    cdef bint evaluate(self, Py_ssize_t row, const double* displacement, const double* velocity,
                       double* force) noexcept nogil:
        cdef Py_ssize_t skip = self.first.channels
        cdef bint beyond = self.first.evaluate(row, displacement, velocity, force)
        return beyond | self.second.evaluate(row, displacement + self.first.sensors, velocity + skip,
                                             force + skip)
