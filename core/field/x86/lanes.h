/* Vectors of one width, so that a kernel is written once for AVX2 and AVX-512. A file defines
 * VECTOR_BYTES (32 or 64) and VECTOR_TARGET, then includes the kernels that it wants. Arithmetic is
 * the compiler's own on vector types; here is what that lacks. */
#ifndef RG_FIELD_X86_LANES_H
#define RG_FIELD_X86_LANES_H

#include <immintrin.h>

#include "core/field/ops.h"

#define KERNEL static VECTOR_TARGET
#define VECTOR_INLINE static inline VECTOR_TARGET __attribute__((always_inline))
/* For a loop over registers: an array stays in them only if every index is a constant. */
#define UNROLLED _Pragma("GCC unroll 16")

typedef uint8_t v8 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint16_t v16 __attribute__((vector_size(VECTOR_BYTES)));
typedef uint32_t v32 __attribute__((vector_size(VECTOR_BYTES)));
typedef int32_t v32s __attribute__((vector_size(VECTOR_BYTES)));
typedef uint64_t v64 __attribute__((vector_size(VECTOR_BYTES)));
typedef int64_t v64s __attribute__((vector_size(VECTOR_BYTES)));
typedef float vfloat __attribute__((vector_size(VECTOR_BYTES)));
typedef double vdouble __attribute__((vector_size(VECTOR_BYTES)));

enum { LANES = VECTOR_BYTES / 4, WORD_LANES = VECTOR_BYTES / 8 };

#if VECTOR_BYTES == 64
typedef __m512i native;
#define NATIVE(name) _mm512_##name

/* The first `count` lanes, which may be none or all; the others are zero, and not touched. */
VECTOR_INLINE v32 load_lanes(const void *from, size_t count) {
    return (v32)_mm512_maskz_loadu_epi32((__mmask16)_bzhi_u32(~0u, (unsigned)count), from);
}

VECTOR_INLINE void store_lanes(void *to, v32 a, size_t count) {
    _mm512_mask_storeu_epi32(to, (__mmask16)_bzhi_u32(~0u, (unsigned)count), (native)a);
}

VECTOR_INLINE v8 load_bytes(const void *from, size_t count) {
    return (v8)_mm512_maskz_loadu_epi8(_bzhi_u64(~0ull, (unsigned)count), from);
}

VECTOR_INLINE void store_bytes(void *to, v8 a, size_t count) {
    _mm512_mask_storeu_epi8(to, _bzhi_u64(~0ull, (unsigned)count), (native)a);
}

/* The low half of each word of `even` and the high half of each word of `odd`. */
VECTOR_INLINE v32 blend_halves(v64 even, v64 odd) {
    return (v32)_mm512_mask_blend_epi32(0xaaaa, (native)even, (native)odd);
}

/* The low 16 bits of each lane, one after another. */
VECTOR_INLINE void store_narrowed(void *to, v32 a) {
    _mm256_storeu_si256(to, _mm512_cvtepi32_epi16((native)a));
}

/* The low half of each word, one after another. */
VECTOR_INLINE void store_low_halves(void *to, v64 a) {
    _mm256_storeu_si256(to, _mm512_cvtepi64_epi32((native)a));
}

VECTOR_INLINE __m256i add_halves(v64 a) {
    return _mm256_add_epi64(_mm512_castsi512_si256((native)a),
                            _mm512_extracti64x4_epi64((native)a, 1));
}
#else
typedef __m256i native;
#define NATIVE(name) _mm256_##name

VECTOR_INLINE native first_lanes(size_t count) {
    return (native)((v32s){0, 1, 2, 3, 4, 5, 6, 7} < (int32_t)count);
}

VECTOR_INLINE v32 load_lanes(const void *from, size_t count) {
    return (v32)(count == LANES ? _mm256_loadu_si256(from)
                                : _mm256_maskload_epi32(from, first_lanes(count)));
}

VECTOR_INLINE void store_lanes(void *to, v32 a, size_t count) {
    if (count == LANES) {
        _mm256_storeu_si256(to, (native)a);
    } else {
        _mm256_maskstore_epi32(to, first_lanes(count), (native)a);
    }
}

VECTOR_INLINE v8 load_bytes(const void *from, size_t count) {
    v8 a = {0};
    memcpy(&a, from, count);
    return a;
}

VECTOR_INLINE void store_bytes(void *to, v8 a, size_t count) {
    memcpy(to, &a, count);
}

VECTOR_INLINE v32 blend_halves(v64 even, v64 odd) {
    return (v32)_mm256_blend_epi32((native)even, (native)odd, 0xaa);
}

VECTOR_INLINE void store_narrowed(void *to, v32 a) {
    native low = (native)(a & 0xffff);
    _mm_storeu_si128(
        to, _mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256(low, 1)));
}

VECTOR_INLINE void store_low_halves(void *to, v64 a) {
    native even = _mm256_permutevar8x32_epi32((native)a, (native)(v32){0, 2, 4, 6});
    _mm_storeu_si128(to, _mm256_castsi256_si128(even));
}

VECTOR_INLINE __m256i add_halves(v64 a) {
    return (native)a;
}
#endif

VECTOR_INLINE v32 broadcast(uint32_t a) {
    return (v32){0} + a;
}

VECTOR_INLINE uint64_t sum_of_words(v64 a) {
    __m256i four = add_halves(a);
    __m128i two = _mm_add_epi64(_mm256_castsi256_si128(four), _mm256_extracti128_si256(four, 1));
    return (uint64_t)_mm_cvtsi128_si64(_mm_add_epi64(two, _mm_unpackhi_epi64(two, two)));
}

/* The full products of the even lanes. */
VECTOR_INLINE v64 mul_even(v32 a, v32 b) {
    return (v64)NATIVE(mul_epu32)((native)a, (native)b);
}

VECTOR_INLINE v32 odd_lanes(v32 a) {
    return (v32)((v64)a >> 32);
}

VECTOR_INLINE v32 least(v32 a, v32 b) {
    return (v32)NATIVE(min_epu32)((native)a, (native)b);
}

VECTOR_INLINE vdouble multiply_add(vdouble a, double b, vdouble c) {
    return NATIVE(fmadd_pd)(a, NATIVE(set1_pd)(b), c);
}

/* Adding this to a double below 2^51 rounds it, and leaves the integer in the sum's low bits. */
#define ROUNDER 0x1.8p52

VECTOR_INLINE vdouble rounder(void) {
    return NATIVE(set1_pd)(ROUNDER);
}

/* For signed words below 2^51. */
VECTOR_INLINE vdouble to_double(v64 a) {
    return (vdouble)(a + (v64)rounder()) - ROUNDER;
}

#endif
