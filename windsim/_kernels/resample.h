/* The inner loops of resample.pyx. A window holds COLUMNS records as (group, sample, LANES). */
#include <stddef.h>
#include <stdint.h>

#include "dispatch.h"

enum { LANES = 8, GROUPS = 8, COLUMNS = GROUPS * LANES };

WINDSIM_CLONES static void turn(const float *const *records, ptrdiff_t length, float *restrict window) {
    for (int group = 0; group < GROUPS; group++, records += LANES, window += LANES * length)
        for (ptrdiff_t t = 0; t < length; t++)
            for (int k = 0; k < LANES; k++) window[LANES * t + k] = records[k][t];
}

/* `count` rows of `width` samples, `stride` apart. The pragmas keep each loop whole until it is vectorised. */
WINDSIM_CLONES static void weigh(const float *window, ptrdiff_t length, const int64_t *starts,
                                 const float *weights, ptrdiff_t taps, ptrdiff_t count, const double *gains,
                                 const double *means, ptrdiff_t width, double *restrict samples,
                                 ptrdiff_t stride) {
    for (ptrdiff_t t = 0; t < count; t++, weights += taps, samples += stride) {
        const float *values = window + LANES * (starts[t] - starts[0]);
        float sums[COLUMNS];
        for (int group = 0; group < GROUPS; group++)
#pragma GCC unroll 2
            for (int k = 0; k < LANES; k++)
                sums[LANES * group + k] = weights[0] * values[LANES * length * group + k];
        for (ptrdiff_t tap = 1; tap < taps; tap++)
            for (int group = 0; group < GROUPS; group++)
#pragma GCC unroll 2
                for (int k = 0; k < LANES; k++)
                    sums[LANES * group + k] += weights[tap] * values[LANES * (length * group + tap) + k];
        for (ptrdiff_t c = 0; c < width; c++) samples[c] = means[c] + gains[c] * sums[c];
    }
}
