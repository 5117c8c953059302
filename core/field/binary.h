/* GF(2^k): what its kernels share. An element is the bits of its polynomial, in 1, 2 or 4 bytes or
 * in whole words. Products here are carry-less. */
#ifndef RG_FIELD_BINARY_H
#define RG_FIELD_BINARY_H

#include "core/field/ops.h"

/* addend + the sum of a[i] * b[i * b_stride], for elements in whole words. */
typedef struct {
    const uint64_t *addend; /* May be NULL. */
    const uint64_t *a, *b;
    size_t b_stride, count;
} rg_binary_sum;

typedef struct rg_binary {
    size_t degree, words;
    /* The modulus and x^2k / modulus, both without their x^k, and the words that they fill. */
    uint64_t *tail, *reciprocal;
    size_t tail_words;
    /* For k <= 64: the low words of the modulus and of x^(k + 64) / modulus. */
    uint64_t low_word, word_reciprocal;
    rg_wide (*word_product)(uint64_t a, uint64_t b);
    void (*sum_products)(const struct rg_binary *m, uint64_t *out, const rg_binary_sum *sum);
    void (*reduce)(const struct rg_binary *m, uint64_t *wide); /* In place. */
} rg_binary;

/* From 2 * words words, of degree below 2k, which it overwrites. */
void rg_binary_reduce(const rg_field *field, rg_elt *out, uint64_t *wide);

/* ---- For k <= 64 ---- */

void rg_binary_use_one_word(const rg_field *field, rg_field_ops *ops);

static inline uint64_t rg_binary_word_load(const void *a, size_t size) {
    return size == 1   ? *(const uint8_t *)a
           : size == 2 ? *(const uint16_t *)a
           : size == 4 ? *(const uint32_t *)a
                       : *(const uint64_t *)a;
}

static inline void rg_binary_word_store(void *out, uint64_t a, size_t size) {
    if (size == 1) {
        *(uint8_t *)out = (uint8_t)a;
    } else if (size == 2) {
        *(uint16_t *)out = (uint16_t)a;
    } else if (size == 4) {
        *(uint32_t *)out = (uint32_t)a;
    } else {
        *(uint64_t *)out = a;
    }
}

static inline uint64_t rg_binary_word_times_x(const rg_binary *m, uint64_t a) {
    return a << 1 ^ (m->low_word & -(a >> (m->degree - 1)));
}

/* a * x^k / modulus */
static inline uint64_t rg_binary_word_quotient(const rg_binary *m, uint64_t a) {
    return a ^ (uint64_t)(m->word_product(a, m->word_reciprocal) >> 64);
}

/* For `a` of degree below k + 64. */
static inline uint64_t rg_binary_word_reduce(const rg_binary *m, rg_wide a) {
    uint64_t quotient = rg_binary_word_quotient(m, (uint64_t)(a >> m->degree));
    return (uint64_t)(a ^ m->word_product(quotient, m->low_word));
}

#endif
