/* A sparse row times a table that holds LANES time steps side by side, so that every product is of vectors. */
#ifndef WINDSIM_TILES_H
#define WINDSIM_TILES_H

#include <stddef.h>
#include <stdint.h>

#include "dispatch.h"

enum { LANES = 32 };

typedef struct {
    const int64_t* starts;
    const int* columns;
    const double* values;
} SparseRows;

/* out = start + m[row, :]·table. `out` may be a row of the table. */
WINDSIM_INLINE void row_times_table(SparseRows m, ptrdiff_t row, double start, const double* table,
                                    double* out) {
    double sums[LANES];
#pragma GCC unroll 32
    for (int i = 0; i < LANES; i++) sums[i] = start;
    for (int64_t entry = m.starts[row]; entry < m.starts[row + 1]; entry++) {
        const double value = m.values[entry], *lanes = table + LANES * (ptrdiff_t)m.columns[entry];
#pragma GCC unroll 32
        for (int i = 0; i < LANES; i++) sums[i] += value * lanes[i];
    }
#pragma GCC unroll 32
    for (int i = 0; i < LANES; i++) out[i] = sums[i];
}

#endif
