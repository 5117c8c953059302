/* Arithmetic modulo p < 2^31 in each lane of a vector. */
#ifndef RG_FIELD_X86_SMALL_LANES_H
#define RG_FIELD_X86_SMALL_LANES_H

#include "core/field/small.h"
#include "core/field/x86/lanes.h"

/* From 0..2p-1, and from -p..p-1, to 0..p-1. */
VECTOR_INLINE v32 trim(v32 a, uint32_t p) {
    return least(a, a - p);
}

VECTOR_INLINE v32 make_positive(v32 a, uint32_t p) {
    return least(a, a + p);
}

/* A number of either sign that is below p * 2^48, known roughly and by its low 32 bits, less the
 * nearest multiple of p. That lies in -p..p-1, so the low halves of the words tell it. */
VECTOR_INLINE v64 remainder_near(vdouble estimate, v64 low_bits, const rg_small *m) {
    v32 quotient = (v32)multiply_add(estimate, m->inverse, rounder());
    return low_bits - mul_even(quotient, broadcast(m->p));
}

/* The same for high * 2^32 + low, where both are signed and below 2^51. */
VECTOR_INLINE v64 remainder_of_split(v64 high, v64 low, const rg_small *m) {
    return remainder_near(multiply_add(to_double(high), 0x1p32, to_double(low)), low, m);
}

/* From such remainders for the even and the odd lanes to 0..p-1. */
VECTOR_INLINE v32 interleave_remainders(v64 even, v64 odd, uint32_t p) {
    return make_positive(blend_halves(even, odd << 32), p);
}

#endif
