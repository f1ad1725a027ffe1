/* WINDSIM_CLONES compiles a function twice, and the loader picks the copy that the processor can run.
   So a wheel needs no -march flag. Elsewhere than x86-64 with GCC and glibc there is one plain copy. */
#ifndef WINDSIM_DISPATCH_H
#define WINDSIM_DISPATCH_H

#include <limits.h> /* defines __GLIBC__ */

#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12 \
    && !defined(WINDSIM_PLAIN)
#define WINDSIM_CLONES __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#define WINDSIM_WIDE_CLONES \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), flatten))
#else
#define WINDSIM_CLONES
#define WINDSIM_WIDE_CLONES
#endif

#if defined(__GNUC__)
#define WINDSIM_INLINE static inline __attribute__((always_inline))
#else
#define WINDSIM_INLINE static inline
#endif

#ifdef _MSC_VER
#define restrict __restrict
#endif

#endif
