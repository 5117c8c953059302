/* The kernels at 256 bits, and the carry-less product of words. */
#include "core/field/x86/kernels.h"

#if RG_X86
#define VECTOR_BYTES 32
#define VECTOR_TARGET RG_TARGET_AVX2
#define LONG_TARGET RG_TARGET_AVX2
#include "core/field/binary_long.h"
#include "core/field/x86/binary_kernels.h"
#include "core/field/x86/small_kernels.h"

VECTOR_INLINE __m128i half_of(v64 a, bool is_upper) {
    return is_upper ? _mm256_extracti128_si256((native)a, 1) : _mm256_castsi256_si128((native)a);
}

VECTOR_INLINE v64 carryless_low(v64 a, v64 b) {
    return (v64)_mm256_set_m128i(_mm_clmulepi64_si128(half_of(a, true), half_of(b, true), 0x00),
                                 _mm_clmulepi64_si128(half_of(a, false), half_of(b, false), 0x00));
}

VECTOR_INLINE v64 carryless_high(v64 a, v64 b) {
    return (v64)_mm256_set_m128i(_mm_clmulepi64_si128(half_of(a, true), half_of(b, true), 0x11),
                                 _mm_clmulepi64_si128(half_of(a, false), half_of(b, false), 0x11));
}

LONG_INLINE word_pair pair_product(uint64_t a, uint64_t b) {
    word_pair x = {a, 0}, y = {b, 0};
    return (word_pair)_mm_clmulepi64_si128((__m128i)x, (__m128i)y, 0x00);
}

void rg_small_use_avx2(rg_field_ops *ops) {
    use_small_kernels(ops);
}

void rg_binary_use_avx2(const rg_field *field, rg_field_ops *ops) {
    use_products(field->detail);
    use_binary_kernels(field, ops);
}
#endif
