/* The primes that products are taken modulo, with their roots of unity and the constants of the
 * Chinese remainder theorem. What is shared is built on first use and never changes after, so any
 * thread may call these. */
#ifndef RG_POLY_NTT_PRIMES_H
#define RG_POLY_NTT_PRIMES_H

#include "core/poly/ntt/kernels.h"

enum {
    RG_NTT_PRIME_COUNT = 6,
    RG_CRT_LIMBS = 3,
    RG_NTT_SHARED_SIZE = 1 << 16, /* The largest transform whose roots are kept. */
};

/* With M the product of the first `count` primes and y[r] = x * inverses[r] modulo q[r], an integer
 * x well below M is the sum of y[r] * M / q[r], less M times the integer part of the sum of
 * y[r] / q[r]. */
typedef struct {
    size_t count;
    uint32_t inverses[RG_NTT_PRIME_COUNT];                    /* Of M / q[r], times 2^32. */
    uint64_t cofactors[RG_NTT_PRIME_COUNT + 1][RG_CRT_LIMBS]; /* Each M / q[r], then M. */
} rg_crt;

/* The fewest primes that determine an integer below 2^bits. */
size_t rg_ntt_primes_for(size_t bits);
const rg_crt *rg_crt_get(size_t prime_count);

/* A prime, ready for transforms of `size`. Above RG_NTT_SHARED_SIZE its roots are put in `room`,
 * which holds `size` values. */
rg_ntt rg_ntt_get(size_t prime, size_t size, uint32_t *room);

#endif
