#include "core/poly/ntt/digits.h"

#include "core/field/word.h"

enum { JOINED_AT_ONCE = 4096 }; /* Subfield elements, which stay in the cache. */

static size_t limb_count(const rg_layout *layout) {
    return layout->subfield->kind == RG_FIELD_BIG ? layout->subfield->size / sizeof(uint64_t) : 1;
}

rg_layout rg_layout_of(const rg_field *field) {
    rg_layout layout = {.field = field, .subfield = rg_prime_subfield(field)};
    layout.coefficient_stride = rg_ceil_power_of_two(2 * (size_t)field->domain.degree - 1);
    layout.limb_stride = rg_ceil_power_of_two(2 * limb_count(&layout) - 1);
    layout.stride = layout.coefficient_stride * layout.limb_stride;
    layout.bits = field->prime ? rg_ceil_log2(field->prime) : 64;
    return layout;
}

size_t rg_layout_primes(const rg_layout *layout, size_t terms, size_t size) {
    return rg_ntt_primes_for(2 * layout->bits + rg_ceil_log2(terms * size * layout->stride));
}

rg_digits rg_digits_of(rg_pool *pool, const rg_layout *layout, rg_upoly a) {
    const rg_field *subfield = layout->subfield;
    if (layout->coefficient_stride > 1) {
        size_t length = a.length * layout->coefficient_stride;
        rg_upoly split = {rg_vec_new(pool, subfield, length), length};
        rg_vec_split(layout->field, split.coefficients, layout->coefficient_stride, a.coefficients,
                     a.length);
        a = split;
    }
    if (layout->limb_stride == 1) {
        return (rg_digits){a.coefficients, a.length};
    }
    uint64_t *limbs = RG_NEW(pool, uint64_t, a.length * layout->limb_stride);
    for (size_t i = 0; i < a.length; i++) {
        memcpy(limbs + i * layout->limb_stride, rg_at(subfield, a.coefficients, i), subfield->size);
    }
    return (rg_digits){limbs, a.length * layout->limb_stride};
}

static uint64_t limbs_modulo(const uint64_t *limbs, uint64_t p) {
    uint64_t remainder = 0;
    for (size_t i = RG_CRT_LIMBS; i-- > 0;) {
        if (remainder > 0 || limbs[i] > 0) {
            remainder = (uint64_t)(((rg_wide)remainder << 64 | limbs[i]) % p);
        }
    }
    return remainder;
}

void rg_weights_init(rg_weights *weights, const rg_layout *layout, const rg_crt *crt) {
    uint64_t p = layout->field->prime;
    if (layout->subfield->kind == RG_FIELD_BIG) {
        memcpy(weights->limbs, crt->cofactors, sizeof weights->limbs);
        mpn_neg((mp_limb_t *)weights->limbs[crt->count],
                (const mp_limb_t *)crt->cofactors[crt->count], RG_CRT_LIMBS);
        return;
    }
    for (size_t r = 0; r <= crt->count; r++) {
        uint64_t weight = limbs_modulo(crt->cofactors[r], p);
        weight = r == crt->count && weight > 0 ? p - weight : weight;
        if (layout->subfield->kind == RG_FIELD_SMALL) {
            weights->small[r] = rg_shoup_of((uint32_t)weight, (uint32_t)p);
        } else {
            weights->word[r] = (uint64_t)(((rg_wide)weight << 64) % p);
        }
    }
}

/* The sum of each row's value at `position` times weights[row * step]. */
static inline rg_wide weighted_sum(const rg_residues *residues, size_t prime_count, size_t position,
                                   const uint64_t *weights, size_t step) {
    const uint32_t *column = residues->rows + position;
    uint64_t whole = column[prime_count * residues->row_stride] >> RG_NTT_FRACTION_BITS;
    rg_wide sum = (rg_wide)whole * weights[prime_count * step];
#pragma GCC unroll 6
    for (size_t r = 0; r < prime_count; r++) {
        sum += (rg_wide)column[r * residues->row_stride] * weights[r * step];
    }
    return sum;
}

static void to_words(uint64_t p, rg_elt *out, size_t length, rg_residues residues,
                     rg_weights weights) {
    uint64_t inverse = rg_odd_inverse(p);
    size_t prime_count = rg_min(residues.crt->count, RG_NTT_PRIME_COUNT);
    for (size_t i = 0; i < length; i++) {
        rg_wide sum = weighted_sum(&residues, prime_count, i, weights.word, 1);
        /* Montgomery's reduction: this multiple of p has the same low word as the sum. */
        rg_wide multiple = (rg_wide)((uint64_t)sum * inverse) * p;
        uint64_t value = rg_word_sub((uint64_t)(sum >> 64), (uint64_t)(multiple >> 64), p);
        memcpy((char *)out + i * sizeof value, &value, sizeof value);
    }
}

static void to_big(const rg_layout *layout, rg_elt *out, size_t length, rg_residues residues,
                   const rg_weights *weights) {
    size_t limbs = limb_count(layout), digits = 2 * limbs - 1, total = digits + RG_CRT_LIMBS - 1;
    const mp_limb_t *p = mpz_limbs_read(COEFF_TO_PTR(*layout->field->domain.characteristic));
    const uint64_t *flat = (const uint64_t *)weights->limbs;
    mp_limb_t integer[total], quotient[total], digit[RG_CRT_LIMBS];
    for (size_t i = 0; i < length; i++) {
        memset(integer, 0, sizeof integer);
        for (size_t d = 0; d < digits; d++) {
            rg_wide carry = 0;
            for (size_t j = 0; j < RG_CRT_LIMBS; j++, carry >>= 64) {
                carry += weighted_sum(&residues, residues.crt->count, i * layout->limb_stride + d,
                                      flat + j, RG_CRT_LIMBS);
                digit[j] = (uint64_t)carry;
            }
            mpn_add_n(integer + d, integer + d, digit, RG_CRT_LIMBS);
        }
        mpn_tdiv_qr(quotient, integer, 0, integer, (mp_size_t)total, p, (mp_size_t)limbs);
        rg_set(layout->subfield, rg_at(layout->subfield, out, i), (const rg_elt *)integer);
    }
}

static void to_subfield(const rg_layout *layout, rg_elt *out, size_t length, rg_residues residues,
                        const rg_weights *weights) {
    uint64_t p = layout->field->prime;
    if (layout->subfield->kind == RG_FIELD_SMALL) {
        rg_ntt_kernels_get()->recombine(out, residues.rows, residues.row_stride, weights->small,
                                        residues.crt->count + 1, length, (uint32_t)p);
    } else if (layout->subfield->kind == RG_FIELD_WORD) {
        to_words(p, out, length, residues, *weights);
    } else {
        to_big(layout, out, length, residues, weights);
    }
}

void rg_elements_from_residues(const rg_layout *layout, rg_elt *out, size_t length,
                               rg_residues residues, const rg_weights *weights) {
    size_t stride = layout->coefficient_stride;
    if (stride == 1) {
        to_subfield(layout, out, length, residues, weights);
        return;
    }
    size_t step = rg_min(length, rg_max(1, JOINED_AT_ONCE / stride));
    rg_elt *wide = rg_alloc_raw(layout->field->pool, step * stride, layout->subfield->size);
    for (size_t done = 0; done < length; done += step, residues.rows += step * layout->stride) {
        size_t count = rg_min(step, length - done);
        to_subfield(layout, wide, count * stride, residues, weights);
        rg_vec_join(layout->field, rg_at(layout->field, out, done), wide, stride, count);
    }
    rg_release(wide);
}
