/* The solve of a direct step, on sparse matrices of 6×6 blocks. In C for the intrinsics, which Cython lacks.

   A block is stored as three pairs of columns, each pair row by row. A vector of four then holds two rows of
   a pair, and serves the product with the block and that with its transpose alike. */
#ifndef WINDSIM_BLOCKS_H
#define WINDSIM_BLOCKS_H

#include <stddef.h>

#include "dispatch.h"

typedef struct {
    const int *starts, *columns;
    const double* blocks;
} BlockRows;

/* Counted in blocks, and leaving out the first `skip` of the row:
   `add` is y[row] += m[row, :]·x, and `spread` is y += m[row, :]ᵀ·x[row]. */
typedef void RowProduct(BlockRows m, ptrdiff_t row, int skip, const double* x, double* y);

WINDSIM_INLINE void solve_by(RowProduct add, RowProduct spread, ptrdiff_t rows, BlockRows upper_mass,
                             BlockRows lower, const double* w, double* f) {
    for (ptrdiff_t row = 0; row < rows; row++) {
        spread(upper_mass, row, 1, w, f);
        add(upper_mass, row, 0, w, f);
    }
    for (ptrdiff_t row = 0; row < rows; row++)
        if (lower.starts[row] < lower.starts[row + 1]) add(lower, row, 0, f, f);
    for (ptrdiff_t row = rows - 1; row >= 0; row--) spread(lower, row, 0, f, f);
}

static inline void add_plain(BlockRows m, ptrdiff_t row, int skip, const double* x, double* y) {
    double sums[12] = {0};
    for (ptrdiff_t k = m.starts[row] + skip; k < m.starts[row + 1]; k++) {
        const double *block = m.blocks + 36 * k, *v = x + 6 * (ptrdiff_t)m.columns[k];
        for (int i = 0; i < 12; i++)
            sums[i] += block[i] * v[i % 2] + block[12 + i] * v[2 + i % 2] + block[24 + i] * v[4 + i % 2];
    }
    for (int i = 0; i < 6; i++) y[6 * row + i] += sums[2 * i] + sums[2 * i + 1];
}

static inline void spread_plain(BlockRows m, ptrdiff_t row, int skip, const double* x, double* y) {
    for (ptrdiff_t k = m.starts[row] + skip; k < m.starts[row + 1]; k++) {
        double sums[6] = {0};
        for (int i = 0; i < 6; i++)
            for (int j = 0; j < 6; j++)
                sums[j] += m.blocks[36 * k + 12 * (j / 2) + 2 * i + j % 2] * x[6 * row + i];
        for (int j = 0; j < 6; j++) y[6 * (ptrdiff_t)m.columns[k] + j] += sums[j];
    }
}

#if defined(__x86_64__) && defined(__GNUC__) && !defined(WINDSIM_PLAIN)
#include <immintrin.h>
#define WINDSIM_AVX2 __attribute__((target("avx2,fma")))

WINDSIM_AVX2 static inline __m256d add_three(const double* first, int apart, const __m256d* v, __m256d sum) {
    for (int i = 0; i < 3; i++) sum = _mm256_fmadd_pd(_mm256_loadu_pd(first + apart * i), v[i], sum);
    return sum;
}

WINDSIM_AVX2 static inline void add_avx2(BlockRows m, ptrdiff_t row, int skip, const double* x, double* y) {
    __m256d v[3], sums[3] = {_mm256_setzero_pd(), _mm256_setzero_pd(), _mm256_setzero_pd()};
    for (ptrdiff_t k = m.starts[row] + skip; k < m.starts[row + 1]; k++) {
        const __m128d* pairs = (const __m128d*)(x + 6 * (ptrdiff_t)m.columns[k]);
        for (int i = 0; i < 3; i++) v[i] = _mm256_broadcast_pd(pairs + i);
        for (int i = 0; i < 3; i++) sums[i] = add_three(m.blocks + 36 * k + 4 * i, 12, v, sums[i]);
    }
    for (int i = 0; i < 3; i++) {
        __m128d low = _mm256_castpd256_pd128(sums[i]), high = _mm256_extractf128_pd(sums[i], 1);
        double* pair = y + 6 * row + 2 * i;
        _mm_storeu_pd(pair, _mm_loadu_pd(pair) + _mm_unpacklo_pd(low, high) + _mm_unpackhi_pd(low, high));
    }
}

WINDSIM_AVX2
static inline void spread_avx2(BlockRows m, ptrdiff_t row, int skip, const double* x, double* y) {
    __m256d v[3];
    for (int i = 0; i < 3; i++)
        v[i] = _mm256_permute_pd(_mm256_broadcast_pd((const __m128d*)(x + 6 * row) + i), 12);
    for (ptrdiff_t k = m.starts[row] + skip, stop = m.starts[row + 1]; k < stop; k++) {
        double* pair = y + 6 * (ptrdiff_t)m.columns[k];
        for (int i = 0; i < 3; i++, pair += 2) {
            __m256d sum = add_three(m.blocks + 36 * k + 12 * i, 4, v, _mm256_setzero_pd());
            __m128d both = _mm256_castpd256_pd128(sum) + _mm256_extractf128_pd(sum, 1);
            _mm_storeu_pd(pair, both + _mm_loadu_pd(pair));
        }
    }
}

WINDSIM_AVX2 __attribute__((flatten))
static void solve_avx2(ptrdiff_t rows, BlockRows upper_mass, BlockRows lower, const double* w, double* f) {
    solve_by(add_avx2, spread_avx2, rows, upper_mass, lower, w, f);
}
#endif

/* f = S⁻¹·(f + M·w), with S = (I − lower)·(I − lower)ᵀ. `upper_mass` holds the blocks of M from the diagonal
   on, and each row that has any starts with its diagonal one. */
static void solve_blocks(ptrdiff_t rows, BlockRows upper_mass, BlockRows lower, const double* w, double* f) {
#ifdef WINDSIM_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        solve_avx2(rows, upper_mass, lower, w, f);
        return;
    }
#endif
    solve_by(add_plain, spread_plain, rows, upper_mass, lower, w, f);
}

#endif
