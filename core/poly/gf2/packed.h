/* Polynomials over GF(2), 128 coefficients to a limb, for CPUs with a carry-less product (those of
 * RG_SIMD_AVX2 and above). Elsewhere GF(2) is a prime field like any other. */
#ifndef RG_POLY_GF2_PACKED_H
#define RG_POLY_GF2_PACKED_H

#include "core/poly/massey.h"

typedef unsigned __int128 rg_limb;
enum { RG_LIMB_BITS = 128 };

/* A view, which need not be trimmed. */
typedef struct {
    rg_limb *limbs;
    size_t length;
} rg_packed;

/* Adds limbs start..start+out.length-1 of a * b to `out`, and counts the operations on bits. */
void rg_packed_add_product(const rg_field *field, rg_packed out, rg_packed a, rg_packed b,
                           size_t start);

/* Takes all the steps that are left, from C = 1 and B = x, and returns C. */
rg_upoly rg_packed_massey(rg_pool *pool, rg_massey *state, rg_upoly terms);

#endif
