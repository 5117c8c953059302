/* GF(p) for p < 2^31: what its kernels for each instruction set share. */
#ifndef RG_FIELD_SMALL_H
#define RG_FIELD_SMALL_H

#include "core/field/ops.h"

#define RG_SMALL_BOUND (UINT64_C(1) << 31)

#define RG_NARROW_BOUND (UINT64_C(1) << 16) /* Below it, kernels multiply in narrower lanes. */

typedef struct {
    uint32_t p;
    double inverse;
    uint64_t reciprocal; /* (2^64 - 1) / p */
} rg_small;

/* From 0..2p-1 to 0..p-1. */
static inline uint32_t rg_small_trim(uint32_t a, uint32_t p) {
    return a - p < a ? a - p : a;
}

static inline uint32_t rg_small_add(uint32_t a, uint32_t b, uint32_t p) {
    return rg_small_trim(a + b, p);
}

static inline uint32_t rg_small_sub(uint32_t a, uint32_t b, uint32_t p) {
    return rg_small_trim(a + p - b, p);
}

/* Barrett's estimate of the quotient is short by one at most. */
static inline uint32_t rg_small_reduce(const rg_small *m, uint64_t a) {
    uint64_t quotient = (uint64_t)((rg_wide)a * m->reciprocal >> 64);
    return rg_small_trim((uint32_t)(a - quotient * m->p), m->p);
}

/* high * 2^32 + low */
static inline uint32_t rg_small_reduce_split(const rg_small *m, uint64_t high, uint64_t low) {
    uint64_t upper = rg_small_reduce(m, high + (low >> 32));
    return rg_small_reduce(m, upper << 32 | (uint32_t)low);
}

/* c * 2^32 / p, rounded down: with it, a product by c needs no wide reduction (Shoup). */
static inline uint32_t rg_small_companion(const rg_small *m, uint32_t c) {
    uint64_t shifted = (uint64_t)c << 32;
    uint64_t quotient = (uint64_t)((rg_wide)shifted * m->reciprocal >> 64);
    return (uint32_t)(quotient + (shifted - quotient * m->p >= m->p));
}

static inline uint32_t rg_small_times(uint32_t a, uint32_t c, uint32_t companion, uint32_t p) {
    return rg_small_trim(a * c - (uint32_t)((uint64_t)a * companion >> 32) * p, p);
}

#endif
