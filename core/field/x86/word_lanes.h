/* Arithmetic modulo p < 2^64 in each word of an AVX-512 vector. */
#ifndef RG_FIELD_X86_WORD_LANES_H
#define RG_FIELD_X86_WORD_LANES_H

#include "core/field/word.h"
#include "core/field/x86/lanes.h"

enum { IFMA_BITS = 52 };

VECTOR_INLINE v64 load_words(const uint64_t *from, size_t count) {
    return (v64)load_lanes(from, 2 * count);
}

VECTOR_INLINE void store_words(uint64_t *to, v64 a, size_t count) {
    store_lanes(to, (v32)a, 2 * count);
}

VECTOR_INLINE v64 sub_words(v64 a, v64 b, uint64_t p) {
    native difference = (native)(a - b);
    return (v64)_mm512_mask_add_epi64(difference, _mm512_cmplt_epu64_mask((native)a, (native)b),
                                      difference, _mm512_set1_epi64((long long)p));
}

VECTOR_INLINE v64 add_words(v64 a, v64 b, uint64_t p) {
    return sub_words(a, p - b, p);
}

/* high * 2^52 + low, in each word. */
typedef struct {
    v64 low, high;
} ifma_sum;

/* Adds the product of the low 52 bits of each. A sum has room for 2^12 of them. */
static inline RG_TARGET_IFMA __attribute__((always_inline)) void add_product(ifma_sum *sum, v64 a,
                                                                             v64 b) {
    sum->low = (v64)_mm512_madd52lo_epu64((native)sum->low, (native)a, (native)b);
    sum->high = (v64)_mm512_madd52hi_epu64((native)sum->high, (native)a, (native)b);
}

#endif
