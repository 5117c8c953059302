/* Karatsuba's product over a schoolbook one on the carry-less multiplication of words. */
#include "core/field/cpu.h"
#include "core/poly/gf2/packed.h"

#if RG_X86
#include <immintrin.h>

enum { KARATSUBA_FROM = 12, STACK_LIMBS = 256 };

/* Writes a_length + b_length limbs. Each product of limbs takes three of words, and the halves of
 * a sum of such products are combined once. */
RG_TARGET_AVX2 static void schoolbook(rg_limb *out, const rg_limb *a, size_t a_length,
                                      const rg_limb *b, size_t b_length) {
    __m128i carry = _mm_setzero_si128();
    for (size_t k = 0; k + 1 < a_length + b_length; k++) {
        __m128i low = _mm_setzero_si128(), middle = low, high = low;
        for (size_t i = k < b_length ? 0 : k + 1 - b_length; i < rg_min(k + 1, a_length); i++) {
            __m128i x = (__m128i)a[i], y = (__m128i)b[k - i];
            __m128i sums = _mm_unpacklo_epi64(x, y) ^ _mm_unpackhi_epi64(x, y);
            low ^= _mm_clmulepi64_si128(x, y, 0x00);
            high ^= _mm_clmulepi64_si128(x, y, 0x11);
            middle ^= _mm_clmulepi64_si128(sums, sums, 0x01);
        }
        middle ^= low ^ high;
        out[k] = (rg_limb)(carry ^ low ^ _mm_slli_si128(middle, 8));
        carry = high ^ _mm_srli_si128(middle, 8);
    }
    out[a_length + b_length - 1] = (rg_limb)carry;
}

RG_TARGET_AVX2 static inline void add_limbs(rg_operations *counts, rg_limb *out, const rg_limb *a,
                                            size_t length) {
    for (size_t i = 0; i < length; i++) {
        ((__m128i *)out)[i] ^= (__m128i)a[i];
    }
    counts->additions += length * RG_LIMB_BITS;
}

static void count_schoolbook(rg_operations *counts, size_t a_length, size_t b_length) {
    counts->multiplications += a_length * b_length * 3 * 64 * 64;
    counts->additions += a_length * b_length * 3 * 64 * 64;
}

/* Enough for karatsuba, which takes 4 * ceil(length / 2) limbs at each level. */
static size_t scratch_for(size_t length) {
    return length < KARATSUBA_FROM ? 0 : 2 * (length + 1) + scratch_for((length + 1) / 2);
}

RG_TARGET_AVX2 static void karatsuba(rg_operations *counts, rg_limb *out, const rg_limb *a,
                                     const rg_limb *b, size_t length, rg_limb *scratch) {
    if (length < KARATSUBA_FROM) {
        schoolbook(out, a, length, b, length);
        count_schoolbook(counts, length, length);
        return;
    }
    size_t low = (length + 1) / 2, high = length - low;
    rg_limb *a_sum = memcpy(scratch, a, low * sizeof *a);
    rg_limb *b_sum = memcpy(a_sum + low, b, low * sizeof *b);
    rg_limb *middle = b_sum + low, *deeper = middle + 2 * low;
    add_limbs(counts, a_sum, a + low, high);
    add_limbs(counts, b_sum, b + low, high);
    karatsuba(counts, out, a, b, low, deeper);
    karatsuba(counts, out + 2 * low, a + low, b + low, high, deeper);
    karatsuba(counts, middle, a_sum, b_sum, low, deeper);
    add_limbs(counts, middle, out, 2 * low);
    add_limbs(counts, middle, out + 2 * low, 2 * high);
    add_limbs(counts, out + low, middle, 2 * low);
}

/* Limbs from..from+length-1 of a polynomial that is zero elsewhere. */
typedef struct {
    rg_limb *limbs;
    size_t from, length;
} window;

static window part(window w, size_t skipped, size_t length) {
    return (window){w.limbs + skipped, w.from + skipped, rg_min(length, w.length - skipped)};
}

static window nonzero_part(rg_packed a) {
    window w = {a.limbs, 0, a.length};
    while (w.length > 0 && w.limbs[w.length - 1] == 0) {
        w.length--;
    }
    while (w.length > 0 && w.limbs[0] == 0) {
        w = part(w, 1, w.length);
    }
    return w;
}

/* The part of `w` whose products with `other` reach `out`. */
static window reaching(window w, window other, window out) {
    size_t lowest = w.from + other.from, end = out.from + out.length;
    size_t skipped = out.from > lowest + other.length ? out.from - lowest - other.length : 0;
    bool is_missed = skipped >= w.length || lowest + skipped >= end;
    return is_missed ? part(w, 0, 0) : part(w, skipped, end - lowest - skipped);
}

/* For factors of one length, or of which the first is short. */
static void add_whole_product(const rg_field *field, window out, window a, window b) {
    size_t length = a.length + b.length, room = length + scratch_for(a.length);
    rg_limb stack[STACK_LIMBS];
    rg_limb *heap = room > STACK_LIMBS ? rg_alloc_raw(field->pool, room, sizeof *heap) : NULL;
    rg_limb *product = heap ? heap : stack;
    if (a.length == b.length) {
        karatsuba(field->counts, product, a.limbs, b.limbs, a.length, product + length);
    } else {
        schoolbook(product, a.limbs, a.length, b.limbs, b.length);
        count_schoolbook(field->counts, a.length, b.length);
    }
    size_t from = a.from + b.from, first = rg_max(from, out.from);
    size_t end = rg_min(from + length, out.from + out.length);
    add_limbs(field->counts, out.limbs + (first - out.from), product + (first - from), end - first);
    rg_release(heap);
}

static void add_product(const rg_field *field, window out, window a, window b) {
    a = reaching(a, b, out);
    b = reaching(b, a, out);
    window shorter = a.length <= b.length ? a : b, longer = a.length <= b.length ? b : a;
    if (shorter.length == 0) {
        return;
    }
    if (shorter.length < KARATSUBA_FROM || shorter.length == longer.length) {
        add_whole_product(field, out, shorter, longer);
        return;
    }
    for (size_t done = 0; done < longer.length; done += shorter.length) {
        add_product(field, out, shorter, part(longer, done, shorter.length));
    }
}

void rg_packed_add_product(const rg_field *field, rg_packed out, rg_packed a, rg_packed b,
                           size_t start) {
    add_product(field, (window){out.limbs, start, out.length}, nonzero_part(a), nonzero_part(b));
}
#endif
