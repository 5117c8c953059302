/* Field elements as the integers that the transform convolves (Kronecker's substitution).
 *
 * An element of a word-size prime field is one digit. One of a larger prime field is its limbs, and
 * one of GF(p^k) is its k coefficients. Digits are spaced so that those of a product do not run
 * into the next element's, by a power of two so that a cyclic product stays cyclic. */
#ifndef RG_POLY_NTT_DIGITS_H
#define RG_POLY_NTT_DIGITS_H

#include "core/poly/ntt/primes.h"
#include "core/poly/upoly.h"

typedef struct {
    const rg_field *field, *subfield;
    size_t coefficient_stride; /* Elements of the prime subfield, for each element. */
    size_t limb_stride;        /* Digits for each of those. */
    size_t stride;             /* Their product. */
    size_t bits;               /* Of a digit. */
} rg_layout;

/* Values of 32 bits if the subfield is RG_FIELD_SMALL, else of 64. */
typedef struct {
    const void *values;
    size_t count;
} rg_digits;

/* The digits of a product, as the extract kernel leaves them: a row for each prime, and then the
 * row of fractions. */
typedef struct {
    const rg_crt *crt;
    uint32_t *rows;
    size_t row_stride;
} rg_residues;

/* What each row counts for, modulo the characteristic, or modulo 2^192 if that exceeds a word. */
typedef union {
    rg_shoup small[RG_NTT_PRIME_COUNT + 1];
    uint64_t word[RG_NTT_PRIME_COUNT + 1]; /* Times 2^64. */
    uint64_t limbs[RG_NTT_PRIME_COUNT + 1][RG_CRT_LIMBS];
} rg_weights;

static inline size_t rg_ceil_log2(size_t n) {
    return n > 1 ? (size_t)(64 - __builtin_clzll(n - 1)) : 0;
}

static inline size_t rg_ceil_power_of_two(size_t n) {
    return (size_t)1 << rg_ceil_log2(n);
}

rg_layout rg_layout_of(const rg_field *field);
/* The primes needed by a sum of `terms` cyclic products of `size` elements. */
size_t rg_layout_primes(const rg_layout *layout, size_t terms, size_t size);
/* A view of `a` if its elements are digits already. */
rg_digits rg_digits_of(rg_pool *pool, const rg_layout *layout, rg_upoly a);

void rg_weights_init(rg_weights *weights, const rg_layout *layout, const rg_crt *crt);
void rg_elements_from_residues(const rg_layout *layout, rg_elt *out, size_t length,
                               rg_residues residues, const rg_weights *weights);

#endif
