/* y[0:8] = x · panel, for a panel of eight columns in C order. Cython has no vector types. */
#ifndef WINDSIM_PANELS_H
#define WINDSIM_PANELS_H

#include <stddef.h>

#include "dispatch.h"

WINDSIM_INLINE void times_panel(ptrdiff_t rows, const double* x, const double* panel, double* y) {
#if defined(__GNUC__) && !defined(WINDSIM_PLAIN)
    typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
    const Four* halves = (const Four*)panel;
    Four sums[8] = {{0}}; /* four rows at a time, so that no addition waits for the last */
    ptrdiff_t row = 0;
    for (; row + 4 <= rows; row += 4)
        for (int i = 0; i < 8; i++) sums[i] += x[row + i / 2] * halves[2 * row + i];
    for (; row < rows; row++)
        for (int i = 0; i < 2; i++) sums[i] += x[row] * halves[2 * row + i];
    for (int i = 0; i < 2; i++) ((Four*)y)[i] = (sums[i] + sums[2 + i]) + (sums[4 + i] + sums[6 + i]);
#else
    for (int i = 0; i < 8; i++) y[i] = 0.0;
    for (ptrdiff_t row = 0; row < rows; row++)
        for (int i = 0; i < 8; i++) y[i] += x[row] * panel[8 * row + i];
#endif
}

#endif
