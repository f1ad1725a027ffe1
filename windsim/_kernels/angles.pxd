# The arctangent, sine and cosine as polynomials without branches, so that loops over them take vectors.

from libc.math cimport M_PI, copysign, fabs


cdef inline double direction(double up, double along) noexcept nogil:
    """atan2(up, along), within 1e-15.

    Symmetries bring the tangent within tan(π/8), where the series is economised by Chebyshev's polynomials.
    """
    cdef double x = fabs(along), y = fabs(up)
    cdef double small = x if x < y else y, large = y if x < y else x
    cdef double far = 1.0 if small > 0.41421356237309503 * large else 0.0
    cdef double z = (small - far * large) / (large + far * small + 1e-300), s = z * z, q = s * s
    cdef double angle = far * (M_PI / 4) + z * (
        (0.9999999999999991 - 0.33333333333224424 * s) + q * (
            (0.19999999978852445 - 0.14285712688917754 * s) + q * (
                (0.11111049662441011 - 0.09089543454739347 * s) + q * (
                    (0.07673667840154476 - 0.06506740280426658 * s) + q * (
                        0.05027098566152087 - 0.025346521881582183 * s)))))
    angle = M_PI / 2 - angle if x < y else angle
    angle = M_PI - angle if along < 0.0 else angle
    return copysign(angle, up)


cdef inline void turn(double angle, double* cosine, double* sine) noexcept nogil:
    """Within 1e-15 up to a right angle either way, by Taylor's series of the half angle."""
    cdef double x = 0.5 * angle, s = x * x
    cdef double half_sine = x * (1 - s * (1 / 6.0 - s * (1 / 120.0 - s * (1 / 5040.0 - s * (
        1 / 362880.0 - s * (1 / 39916800.0 - s * (1 / 6227020800.0 - s * (1 / 1307674368000.0))))))))
    cdef double half_cosine = 1 - s * (1 / 2.0 - s * (1 / 24.0 - s * (1 / 720.0 - s * (1 / 40320.0 - s * (
        1 / 3628800.0 - s * (1 / 479001600.0 - s * (1 / 87178291200.0 - s * (1 / 20922789888000.0))))))))
    cosine[0], sine[0] = 1 - 2 * half_sine * half_sine, 2 * half_sine * half_cosine
