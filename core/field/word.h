/* GF(p) for 2^31 < p < 2^64: what its kernels for each instruction set share. */
#ifndef RG_FIELD_WORD_H
#define RG_FIELD_WORD_H

#include "core/field/ops.h"

#include <flint/longlong.h>

typedef struct {
    uint64_t p;
    int shift;           /* That brings p's top bit to the top of a word. */
    uint64_t reciprocal; /* (2^128 - 1) / (p << shift) - 2^64 */
} rg_word;

static inline uint64_t rg_word_sub(uint64_t a, uint64_t b, uint64_t p) {
    return a - b + (p & -(uint64_t)(a < b));
}

static inline uint64_t rg_word_add(uint64_t a, uint64_t b, uint64_t p) {
    return rg_word_sub(a, p - b, p);
}

/* Divides a < p * 2^64 by p, after Moeller and Granlund. Returns the remainder. */
static inline uint64_t rg_word_divide(const rg_word *m, rg_wide a, uint64_t *quotient) {
    uint64_t divisor = m->p << m->shift;
    a <<= m->shift & 63;
    rg_wide estimate = (rg_wide)m->reciprocal * (uint64_t)(a >> 64) + a;
    uint64_t q = (uint64_t)(estimate >> 64) + 1, remainder = (uint64_t)a - q * divisor;
    uint64_t overshot = -(uint64_t)(remainder > (uint64_t)estimate);
    q += overshot;
    remainder += overshot & divisor;
    if (__builtin_expect(remainder >= divisor, 0)) {
        q++;
        remainder -= divisor;
    }
    *quotient = q;
    return remainder >> m->shift;
}

/* For a < p * 2^64. */
static inline uint64_t rg_word_reduce(const rg_word *m, rg_wide a) {
    uint64_t quotient;
    return rg_word_divide(m, a, &quotient);
}

/* top * 2^128 + rest */
static inline uint64_t rg_word_reduce_long(const rg_word *m, uint64_t top, rg_wide rest) {
    uint64_t high = (uint64_t)(rest >> 64);
    if (top > 0 || high >= m->p) {
        high = rg_word_reduce(m, (rg_wide)(top < m->p ? top : rg_word_reduce(m, top)) << 64 | high);
    }
    return rg_word_reduce(m, (rg_wide)high << 64 | (uint64_t)rest);
}

/* A sum of products of words. */
typedef struct {
    ulong low, high, top;
} rg_word_sum;

static inline rg_word_sum rg_word_sum_products(rg_word_sum sum, const uint64_t *a, size_t a_stride,
                                               const uint64_t *b, size_t b_stride, size_t count) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        ulong high, low;
        umul_ppmm(high, low, a[i * a_stride], b[i * b_stride]);
        add_sssaaaaaa(sum.top, sum.high, sum.low, sum.top, sum.high, sum.low, UWORD(0), high, low);
    }
    return sum;
}

/* c * 2^64 / p, rounded down: with it, a product by c needs no wide reduction (Shoup). */
static inline uint64_t rg_word_companion(const rg_word *m, uint64_t c) {
    uint64_t quotient;
    rg_word_divide(m, (rg_wide)c << 64, &quotient);
    return quotient;
}

#endif
