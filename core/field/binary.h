/* GF(2^k): what its kernels share. An element is the bits of its polynomial, in 1, 2 or 4 bytes or
 * in whole words. */
#ifndef RG_FIELD_BINARY_H
#define RG_FIELD_BINARY_H

#include "core/field/ops.h"

/* out += a * b for polynomials over GF(2) in words. `out` has a_words + b_words of them. */
typedef void rg_carryless_op(uint64_t *out, const uint64_t *a, size_t a_words, const uint64_t *b,
                             size_t b_words);

typedef struct {
    size_t degree, words;
    /* The modulus and x^2k / modulus, both without their x^k, and their words up to the last that
     * is not zero. */
    uint64_t *tail, *reciprocal;
    size_t tail_words, reciprocal_words;
    rg_carryless_op *carryless;
} rg_binary;

/* From 2 * words words, of degree below 2k, which it overwrites. */
void rg_binary_reduce(const rg_field *field, rg_elt *out, uint64_t *wide);

#endif
