/* The kernels at 256 bits, and the carry-less product of words. */
#include "core/field/x86/kernels.h"

#if RG_X86
#define VECTOR_BYTES 32
#define VECTOR_TARGET RG_TARGET_AVX2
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

VECTOR_INLINE __m128i product_of_words(uint64_t a, uint64_t b) {
    return _mm_clmulepi64_si128(_mm_cvtsi64_si128((long long)a), _mm_cvtsi64_si128((long long)b),
                                0);
}

KERNEL rg_wide word_product(uint64_t a, uint64_t b) {
    __m128i product = product_of_words(a, b);
    return (rg_wide)(uint64_t)_mm_extract_epi64(product, 1) << 64 |
           (uint64_t)_mm_cvtsi128_si64(product);
}

/* A word of the result at a time, so that the sum stays in a register. */
KERNEL void add_long_product(uint64_t *out, const uint64_t *a, size_t a_words, const uint64_t *b,
                             size_t b_words) {
    __m128i sum = _mm_setzero_si128();
    for (size_t word = 0; word < a_words + b_words; word++) {
        size_t end = rg_min(a_words, word + 1);
        for (size_t i = word < b_words ? 0 : word + 1 - b_words; i < end; i++) {
            sum = _mm_xor_si128(sum, product_of_words(a[i], b[word - i]));
        }
        out[word] ^= (uint64_t)_mm_cvtsi128_si64(sum);
        sum = _mm_srli_si128(sum, 8);
    }
}

void rg_small_use_avx2(rg_field_ops *ops) {
    use_small_kernels(ops);
}

void rg_binary_use_avx2(const rg_field *field, rg_field_ops *ops) {
    rg_binary *m = field->detail;
    m->word_product = word_product;
    m->add_long_product = add_long_product;
    use_binary_kernels(field, ops);
}
#endif
