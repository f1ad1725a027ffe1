/* Products of a vector with matrices that are laid out for them. In C for its vector types, which Cython lacks.

   add_blocks: y[0:6] += Σ blocks[k] · x[6·columns[k] : 6·columns[k] + 6], for k from `start` to `stop`. A 6×6
   block is stored as three pairs of columns, each pair row by row. So every vector of four holds two rows of
   a pair, and is multiplied by that pair's two values of x, twice over.

   spread_blocks: y[6·columns[k] : 6·columns[k] + 6] += blocks[k]ᵀ · x[0:6], for the same blocks.

   times_panel: y[0:8] = x · panel, for a panel of `rows` rows and eight columns in C order. */
#ifndef WINDSIM_PRODUCTS_H
#define WINDSIM_PRODUCTS_H

#include <stddef.h>

#include "dispatch.h"

#if defined(__GNUC__) && !defined(WINDSIM_PLAIN)

typedef double Two __attribute__((vector_size(16), aligned(8), may_alias));
typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

WINDSIM_INLINE void add_blocks(const double* blocks, const int* columns, int start, int stop, const double* x,
                               double* y) {
    Four sums[3] = {{0}};
    for (ptrdiff_t k = start; k < stop; k++) {
        const Four* block = (const Four*)(blocks + 36 * k);
        const double* v = x + 6 * (ptrdiff_t)columns[k];
        Four a = {v[0], v[1], v[0], v[1]}, b = {v[2], v[3], v[2], v[3]}, c = {v[4], v[5], v[4], v[5]};
        for (int i = 0; i < 3; i++) sums[i] += block[i] * a + block[3 + i] * b + block[6 + i] * c;
    }
    for (int i = 0; i < 3; i++) ((Two*)y)[i] += (Two){sums[i][0], sums[i][2]} + (Two){sums[i][1], sums[i][3]};
}

WINDSIM_INLINE void spread_blocks(const double* blocks, const int* columns, int start, int stop,
                                  const double* x, double* y) {
    Four a = {x[0], x[0], x[1], x[1]}, b = {x[2], x[2], x[3], x[3]}, c = {x[4], x[4], x[5], x[5]};
    for (ptrdiff_t k = start; k < stop; k++) {
        const Four* block = (const Four*)(blocks + 36 * k);
        Two* pairs = (Two*)(y + 6 * (ptrdiff_t)columns[k]);
        for (int i = 0; i < 3; i++) {
            Four sum = block[3 * i] * a + block[3 * i + 1] * b + block[3 * i + 2] * c;
            pairs[i] += (Two){sum[0], sum[1]} + (Two){sum[2], sum[3]};
        }
    }
}

WINDSIM_INLINE void times_panel(ptrdiff_t rows, const double* x, const double* panel, double* y) {
    const Four* halves = (const Four*)panel;
    Four sums[8] = {{0}}; /* four rows at a time, so that no addition waits for the last */
    ptrdiff_t row = 0;
    for (; row + 4 <= rows; row += 4)
        for (int i = 0; i < 8; i++) sums[i] += x[row + i / 2] * halves[2 * row + i];
    for (; row < rows; row++)
        for (int i = 0; i < 2; i++) sums[i] += x[row] * halves[2 * row + i];
    for (int i = 0; i < 2; i++) ((Four*)y)[i] = (sums[i] + sums[2 + i]) + (sums[4 + i] + sums[6 + i]);
}

#else

WINDSIM_INLINE void add_blocks(const double* blocks, const int* columns, int start, int stop, const double* x,
                               double* y) {
    for (ptrdiff_t k = start; k < stop; k++)
        for (int entry = 0; entry < 36; entry++)
            y[entry % 12 / 2] += blocks[36 * k + entry] * x[6 * columns[k] + 2 * (entry / 12) + entry % 2];
}

WINDSIM_INLINE void spread_blocks(const double* blocks, const int* columns, int start, int stop,
                                  const double* x, double* y) {
    for (ptrdiff_t k = start; k < stop; k++)
        for (int entry = 0; entry < 36; entry++)
            y[6 * columns[k] + 2 * (entry / 12) + entry % 2] += blocks[36 * k + entry] * x[entry % 12 / 2];
}

WINDSIM_INLINE void times_panel(ptrdiff_t rows, const double* x, const double* panel, double* y) {
    for (int i = 0; i < 8; i++) y[i] = 0.0;
    for (ptrdiff_t row = 0; row < rows; row++)
        for (int i = 0; i < 8; i++) y[i] += x[row] * panel[8 * row + i];
}

#endif
#endif
