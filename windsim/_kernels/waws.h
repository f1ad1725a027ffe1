/* The inner loops of waws.pyx. An octet is eight neighbouring lines: sixteen floats, or one line of the cache. */
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "dispatch.h"

enum { OCTET = 8, FLOATS = 2 * OCTET, ROWS = 4 };

typedef struct {
    ptrdiff_t index;                  /* among all the octets */
    int served;                       /* a bit for each line to write */
    int column, columns;              /* of the table of amplitudes */
    float weights[OCTET + 1][FLOATS]; /* of those columns */
} Octet;

/* exp(-x) to 1e-15 for x from 0 to 40, from a series for exp(-x/64) - 1 that is squared six times. It is never below
   1e-26, since products that underflow are slow. */
WINDSIM_INLINE double decay(double x) {
    const double y = -x / 64;
    double e = 1 / 362880.0;
    e = e * y + 1 / 40320.0;
    e = e * y + 1 / 5040.0;
    e = e * y + 1 / 720.0;
    e = e * y + 1 / 120.0;
    e = e * y + 1 / 24.0;
    e = e * y + 1 / 6.0;
    e = e * y + 1 / 2.0;
    e = (e * y + 1) * y;
    for (int k = 0; k < 6; k++) e *= e + 2;
    return e + 1 + 1e-26;
}

/* Column j of the lower band of the coherence matrix starts at lower[j * (stride + 1)]. */
WINDSIM_CLONES static void fill_band(const double *times, const double *offsets, double frequency, ptrdiff_t size,
                                     ptrdiff_t width, double *lower, ptrdiff_t stride) {
    for (ptrdiff_t j = 0; j < size; j++) {
        const ptrdiff_t count = size - j < width ? size - j : width, diagonal = j * (size + 1);
        double *restrict column = lower + j * (stride + 1);
        for (ptrdiff_t i = 0; i < count; i++) {
            const double x = frequency * times[diagonal + i], y = offsets ? offsets[diagonal + i] : 0;
            const double exponent = offsets ? sqrt(x * x + y * y) : x;
            column[i] = exponent < 40 ? exponent : 40;
        }
        for (ptrdiff_t i = 0; i < count; i++) column[i] = decay(column[i]);
    }
}

/* The cosine of an angle in 65536ths of a turn, to single precision. */
WINDSIM_INLINE float cosine(int16_t angle) {
    const float x = (16384 - fabsf(angle)) * (float)(6.283185307179586 / 65536), square = x * x;
    float sum = -1 / 39916800.f;
    sum = sum * square + 1 / 362880.f;
    sum = sum * square - 1 / 5040.f;
    sum = sum * square + 1 / 120.f;
    sum = sum * square - 1 / 6.f;
    return x + x * square * sum;
}

/* The cosine and the sine of each of `count` draws, which are in 4096ths of a turn. */
WINDSIM_CLONES static void fill_waves(const uint16_t *draws, ptrdiff_t count, float *restrict waves) {
    for (ptrdiff_t k = 0; k < count; k++) {
        waves[2 * k] = cosine((int16_t)(16 * draws[k]));
        waves[2 * k + 1] = cosine((int16_t)(16 * draws[k] - 16384));
    }
}

/* sums[i] = the sum of scales[j][i] * values[j] over j, for a count of at least one. The pragmas keep each loop
   whole until it is vectorised; unrolled first, it is several times slower. */
WINDSIM_INLINE void combine(int rows, const float *scales, const float *values, ptrdiff_t count,
                            float (*restrict sums)[FLOATS]) {
    for (int i = 0; i < rows; i++)
#pragma GCC unroll 4
        for (int k = 0; k < FLOATS; k++) sums[i][k] = scales[i] * values[k];
    for (ptrdiff_t j = 1; j < count; j++) {
        scales += rows, values += FLOATS;
        for (int i = 0; i < rows; i++)
#pragma GCC unroll 4
            for (int k = 0; k < FLOATS; k++) sums[i][k] += scales[i] * values[k];
    }
}

/* One tile of a factor, (depth, ROWS), times the waves of `count` octets that lie `stride` apart. */
WINDSIM_CLONES static void mix_tile(const float *tile, ptrdiff_t depth, const float *waves, ptrdiff_t stride,
                                    const Octet *octets, ptrdiff_t count, ptrdiff_t rows,
                                    const float *const *amplitudes, float *const *coefficients) {
    for (const Octet *octet = octets; octet < octets + count; octet++, waves += stride) {
        float sums[ROWS][FLOATS], values[FLOATS];
        combine(ROWS, tile, waves, depth, sums);
        for (ptrdiff_t i = 0; i < rows; i++) {
            float *target = coefficients[i] + FLOATS * octet->index;
            combine(1, amplitudes[i] + octet->column, octet->weights[0], octet->columns, &values);
            for (int k = 0; k < FLOATS; k++) values[k] *= sums[i][k];
            if (octet->served == (1 << OCTET) - 1)
                memcpy(target, values, sizeof values);
            else
                for (int k = 0; k < OCTET; k++)
                    if (octet->served >> k & 1) memcpy(target + 2 * k, values + 2 * k, 2 * sizeof(float));
        }
    }
}
