/* The transform's kernels with 16 lanes. */
#include "core/field/cpu.h"
#include "core/poly/ntt/kernels.h"

#if RG_X86
#include <immintrin.h>

#define KERNELS rg_ntt_avx512
#define TARGET RG_TARGET_AVX512

enum { LANES = 16 };
typedef uint32_t lanes __attribute__((vector_size(64)));
typedef uint64_t wide __attribute__((vector_size(64)));

static const lanes POSITIONS = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

/* Positions 0..15 are in `a`, and 16..31 in `b`. */
TARGET static inline lanes pick(lanes a, lanes b, lanes positions) {
    return (lanes)_mm512_permutex2var_epi32((__m512i)a, (__m512i)positions, (__m512i)b);
}

TARGET static inline lanes minimum(lanes a, lanes b) {
    return (lanes)_mm512_min_epu32((__m512i)a, (__m512i)b);
}

TARGET static inline wide mul_even(lanes a, lanes b) {
    return (wide)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

TARGET static inline wide mul_odd(lanes a, lanes b) {
    return mul_even((lanes)((wide)a >> 32), (lanes)((wide)b >> 32));
}

TARGET static inline lanes high_halves(wide even, wide odd) {
    return (lanes)_mm512_mask_shuffle_epi32((__m512i)odd, 0x5555, (__m512i)even, _MM_PERM_DDBB);
}

TARGET static inline lanes repeated(const uint32_t *values, size_t count) {
    switch (count) {
    case 1:
        return (lanes)_mm512_set1_epi32((int)*values);
    case 2:
        return (lanes)_mm512_broadcastq_epi64(_mm_loadl_epi64((const __m128i *)values));
    case 4:
        return (lanes)_mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)values));
    case 8:
        return (lanes)_mm512_broadcast_i64x4(_mm256_loadu_si256((const __m256i *)values));
    default:
        return (lanes)_mm512_loadu_si512(values);
    }
}

TARGET static inline void zip(lanes *a, lanes *b) {
    lanes first = POSITIONS / 2 + POSITIONS % 2 * LANES, low = pick(*a, *b, first);
    *b = pick(*a, *b, first + LANES / 2);
    *a = low;
}

TARGET static inline void unzip(lanes *a, lanes *b) {
    lanes even = pick(*a, *b, 2 * POSITIONS);
    *b = pick(*a, *b, 2 * POSITIONS + 1);
    *a = even;
}

TARGET static inline lanes reversed(lanes a) {
    return pick(a, a, LANES - 1 - POSITIONS);
}

#include "core/poly/ntt/kernels_body.h"
#endif
