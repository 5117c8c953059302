/* The transform's kernels with 8 lanes. */
#include "core/field/cpu.h"
#include "core/poly/ntt/kernels.h"

#if RG_X86
#include <immintrin.h>

#define KERNELS rg_ntt_avx2
#define TARGET RG_TARGET_AVX2

enum { LANES = 8 };
typedef uint32_t lanes __attribute__((vector_size(32)));
typedef uint64_t wide __attribute__((vector_size(32)));

TARGET static inline lanes minimum(lanes a, lanes b) {
    return (lanes)_mm256_min_epu32((__m256i)a, (__m256i)b);
}

TARGET static inline wide mul_even(lanes a, lanes b) {
    return (wide)_mm256_mul_epu32((__m256i)a, (__m256i)b);
}

TARGET static inline wide mul_odd(lanes a, lanes b) {
    return mul_even((lanes)((wide)a >> 32), (lanes)((wide)b >> 32));
}

TARGET static inline lanes high_halves(wide even, wide odd) {
    return (lanes)_mm256_blend_epi32((__m256i)(even >> 32), (__m256i)odd, 0xaa);
}

TARGET static inline lanes repeated(const uint32_t *values, size_t count) {
    switch (count) {
    case 1:
        return (lanes)_mm256_set1_epi32((int)*values);
    case 2:
        return (lanes)_mm256_broadcastq_epi64(_mm_loadl_epi64((const __m128i *)values));
    case 4:
        return (lanes)_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)values));
    default:
        return (lanes)_mm256_loadu_si256((const __m256i *)values);
    }
}

TARGET static inline void zip(lanes *a, lanes *b) {
    __m256i low = _mm256_unpacklo_epi32((__m256i)*a, (__m256i)*b);
    __m256i high = _mm256_unpackhi_epi32((__m256i)*a, (__m256i)*b);
    *a = (lanes)_mm256_permute2x128_si256(low, high, 0x20);
    *b = (lanes)_mm256_permute2x128_si256(low, high, 0x31);
}

TARGET static inline void unzip(lanes *a, lanes *b) {
    __m256 low = (__m256)_mm256_permute2x128_si256((__m256i)*a, (__m256i)*b, 0x20);
    __m256 high = (__m256)_mm256_permute2x128_si256((__m256i)*a, (__m256i)*b, 0x31);
    *a = (lanes)_mm256_shuffle_ps(low, high, 0x88);
    *b = (lanes)_mm256_shuffle_ps(low, high, 0xdd);
}

TARGET static inline lanes reversed(lanes a) {
    return (lanes)_mm256_permutevar8x32_epi32((__m256i)a, (__m256i)(lanes){7, 6, 5, 4, 3, 2, 1, 0});
}

#include "core/poly/ntt/kernels_body.h"
#endif
