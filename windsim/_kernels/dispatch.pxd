# Types that help the compiler to use vector instructions.

cdef extern from "dispatch.h":
    # In place of `void`, for a function that is built for several processors with all that it calls.
    ctypedef void vectorised "WINDSIM_CLONES void"
    # An array that no other argument overlaps.
    ctypedef double* unshared "double* restrict"
