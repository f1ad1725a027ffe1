# Types that help the compiler to use vector instructions.

cdef extern from "dispatch.h":
    # In place of `void`, for a function that is built for several processors with all that it calls.
    ctypedef void vectorised "WINDSIM_CLONES void"
    # The same with AVX-512 too, for loops that fill its vectors.
    ctypedef void widely_vectorised "WINDSIM_WIDE_CLONES void"
    # An array that no other argument overlaps.
    ctypedef double* unshared "double* restrict"
