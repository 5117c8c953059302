/* GF(p) for p > 2^64, on GMP's limb vectors. A dot product is reduced once. */
#include "core/field/word.h"

enum {
    /* Up to so many limbs, GMP's calls cost more than its faster loops gain. */
    MAX_MONTGOMERY_LIMBS = 8,
    MAX_LIMBWISE_LIMBS = 12,
    LIMBWISE_FROM = 4,    /* The length from which a dot product goes limb by limb. */
    LIMBWISE_CHUNK = 128, /* So many pairs of elements stay in the first cache. */
};

typedef struct {
    mp_limb_t *p, *radix_squared; /* The radix is 2^64 for each limb of p. */
    mp_limb_t negated_inverse;    /* -1 / p modulo 2^64 */
} modulus;

static const modulus *modulus_of(const rg_field *field) {
    return field->detail;
}

static mp_size_t limb_count(const rg_field *field) {
    return (mp_size_t)(field->size / sizeof(mp_limb_t));
}

static mp_limb_t *limbs_at(const rg_field *field, const rg_elt *vector, size_t position) {
    return (mp_limb_t *)rg_at(field, vector, position);
}

static void reduce(const rg_field *field, mp_limb_t *out, const mp_limb_t *wide, mp_size_t count) {
    mp_limb_t quotient[count];
    mpn_tdiv_qr(quotient, out, 0, wide, count, modulus_of(field)->p, limb_count(field));
}

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const mp_limb_t *p = modulus_of(field)->p;
    mp_size_t n = limb_count(field);
    for (size_t i = 0; i < length; i++) {
        mp_limb_t *sum = limbs_at(field, out, i);
        if (mpn_add_n(sum, limbs_at(field, a, i), limbs_at(field, b, i), n) ||
            mpn_cmp(sum, p, n) >= 0) {
            mpn_sub_n(sum, sum, p, n);
        }
    }
}

static void sub(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    mp_size_t n = limb_count(field);
    for (size_t i = 0; i < length; i++) {
        mp_limb_t *difference = limbs_at(field, out, i);
        if (mpn_sub_n(difference, limbs_at(field, a, i), limbs_at(field, b, i), n)) {
            mpn_add_n(difference, difference, modulus_of(field)->p, n);
        }
    }
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    mp_size_t n = limb_count(field);
    for (size_t i = 0; i < length; i++) {
        mp_limb_t *opposite = limbs_at(field, out, i);
        if (mpn_neg(opposite, limbs_at(field, a, i), n)) {
            mpn_add_n(opposite, opposite, modulus_of(field)->p, n);
        }
    }
}

/* out = a * b / radix, for a constant `n` so that the loops unroll. */
static inline __attribute__((always_inline)) void
montgomery_sized(const modulus *m, mp_limb_t *out, const mp_limb_t *a, const mp_limb_t *b, int n) {
    mp_limb_t sum[MAX_MONTGOMERY_LIMBS + 1] = {0}, less_p[MAX_MONTGOMERY_LIMBS];
    for (int i = 0; i < n; i++) {
        rg_wide product = (rg_wide)a[i] * b[0] + sum[0];
        mp_limb_t multiple = (mp_limb_t)product * m->negated_inverse;
        rg_wide cleared = (rg_wide)multiple * m->p[0] + (mp_limb_t)product;
#pragma GCC unroll 4
        for (int j = 1; j < n; j++) {
            product = (rg_wide)a[i] * b[j] + sum[j] + (mp_limb_t)(product >> 64);
            cleared = (rg_wide)multiple * m->p[j] + (mp_limb_t)product + (mp_limb_t)(cleared >> 64);
            sum[j - 1] = (mp_limb_t)cleared;
        }
        rg_wide top = (product >> 64) + (cleared >> 64) + sum[n];
        sum[n - 1] = (mp_limb_t)top;
        sum[n] = (mp_limb_t)(top >> 64);
    }
    mp_limb_t borrow = 0;
    for (int j = 0; j < n; j++) {
        rg_wide difference = (rg_wide)sum[j] - m->p[j] - borrow;
        less_p[j] = (mp_limb_t)difference;
        borrow = (mp_limb_t)(difference >> 127);
    }
    mp_limb_t is_below = -(mp_limb_t)(borrow > sum[n]);
    for (int j = 0; j < n; j++) {
        out[j] = (sum[j] & is_below) | (less_p[j] & ~is_below);
    }
}

static void montgomery(const rg_field *field, mp_limb_t *out, const mp_limb_t *a,
                       const mp_limb_t *b) {
    int n = (int)limb_count(field);
    if (n == 2) {
        montgomery_sized(field->detail, out, a, b, 2);
    } else if (n == 4) {
        montgomery_sized(field->detail, out, a, b, 4);
    } else {
        montgomery_sized(field->detail, out, a, b, n);
    }
}

static void multiply_one(const rg_field *field, mp_limb_t *out, const mp_limb_t *a,
                         const mp_limb_t *b) {
    mp_size_t n = limb_count(field);
    mp_limb_t product[2 * n];
    if (n == 2) {
        montgomery(field, product, a, b);
        montgomery(field, out, product, modulus_of(field)->radix_squared);
        return;
    }
    if (a == b) {
        mpn_sqr(product, a, n);
    } else {
        mpn_mul_n(product, a, b, n);
    }
    reduce(field, out, product, 2 * n);
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    for (size_t i = 0; i < length; i++) {
        multiply_one(field, limbs_at(field, out, i), limbs_at(field, a, i), limbs_at(field, b, i));
    }
}

static void multiply(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                     size_t length, bool adds) {
    mp_size_t n = limb_count(field);
    bool is_short = n <= MAX_MONTGOMERY_LIMBS;
    mp_limb_t factor[n], product[n];
    memcpy(factor, c, field->size);
    if (is_short) {
        montgomery(field, factor, factor, modulus_of(field)->radix_squared);
    }
    for (size_t i = 0; i < length; i++) {
        rg_elt *place = rg_at(field, out, i);
        (is_short ? montgomery : multiply_one)(field, adds ? product : (mp_limb_t *)place,
                                               limbs_at(field, a, i), factor);
        if (adds) {
            add(field, place, place, (const rg_elt *)product, 1);
        }
    }
}

static void scale(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                  size_t length) {
    multiply(field, out, c, a, length, false);
}

static void addmul(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                   size_t length) {
    multiply(field, out, c, a, length, true);
}

/* sum += the products of `length` elements of a and b, those of b being `b_stride` limbs apart.
 * Each pair of limb positions is a dot product of words, held in registers. */
static void add_limbwise(mp_limb_t *sum, const mp_limb_t *a, const mp_limb_t *b, size_t b_stride,
                         size_t length, size_t n) {
    rg_word_sum column = {0, 0, 0};
    for (size_t place = 0; place <= 2 * n; place++) {
        rg_wide carry = ((rg_wide)column.top << 64 | column.high) + sum[place];
        column = (rg_word_sum){(ulong)carry, (ulong)(carry >> 64), 0};
        for (size_t i = place < n ? 0 : place + 1 - n; i < rg_min(place + 1, n); i++) {
            column = rg_word_sum_products(column, a + i, n, b + (place - i), b_stride, length);
        }
        sum[place] = column.low;
    }
}

/* `sum` has 2n + 1 limbs. The elements of b are `stride` apart. */
static void add_products(const rg_field *field, mp_limb_t *sum, const rg_elt *a, const rg_elt *b,
                         size_t stride, size_t length) {
    mp_size_t n = limb_count(field);
    if (n <= MAX_LIMBWISE_LIMBS && length >= LIMBWISE_FROM) {
        for (size_t i = 0; i < length; i += LIMBWISE_CHUNK) {
            add_limbwise(sum, limbs_at(field, a, i), limbs_at(field, b, i * stride),
                         stride * (size_t)n, rg_min(LIMBWISE_CHUNK, length - i), (size_t)n);
        }
        return;
    }
    mp_limb_t product[2 * n];
    for (size_t i = 0; i < length; i++) {
        mpn_mul_n(product, limbs_at(field, a, i), limbs_at(field, b, i * stride), n);
        sum[2 * n] += mpn_add_n(sum, sum, product, 2 * n);
    }
}

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    mp_size_t n = limb_count(field);
    mp_limb_t sum[2 * n + 1];
    memset(sum, 0, sizeof sum);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        add_products(field, sum, rg_at(field, a, run->a_start), rg_at(field, b, run->b_start), 1,
                     run->length);
    }
    reduce(field, (mp_limb_t *)out, sum, 2 * n + 1);
}

static void combine(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *rows,
                    size_t stride, size_t row_count, size_t length) {
    mp_size_t n = limb_count(field);
    mp_limb_t sum[2 * n + 1];
    for (size_t i = 0; i < length; i++) {
        memset(sum, 0, sizeof sum);
        memcpy(sum, limbs_at(field, out, i), field->size);
        add_products(field, sum, c, rg_at(field, rows, i), stride, row_count);
        reduce(field, limbs_at(field, out, i), sum, 2 * n + 1);
    }
}

static bool inv(const rg_field *field, rg_elt *out, const rg_elt *a) {
    fmpz_t integer;
    fmpz_init(integer);
    rg_bytes_to_integer(field, integer, a);
    bool exists = fmpz_invmod(integer, integer, field->domain.characteristic);
    if (exists) {
        rg_bytes_from_integer(field, out, integer);
    }
    fmpz_clear(integer);
    return exists;
}

void rg_big_init(rg_field *field, rg_field_ops *ops) {
    modulus *m = RG_NEW(field->pool, modulus, 1);
    mp_size_t n = fmpz_size(field->domain.characteristic);
    field->kind = RG_FIELD_BIG;
    field->size = (size_t)n * sizeof(mp_limb_t);
    field->detail = m;
    m->p = RG_NEW(field->pool, mp_limb_t, 2 * (size_t)n);
    m->radix_squared = m->p + n;
    rg_bytes_from_integer(field, (rg_elt *)m->p, field->domain.characteristic);
    m->negated_inverse = -rg_odd_word_inverse(m->p[0]);
    mp_limb_t square[2 * n + 1];
    memset(square, 0, sizeof square);
    square[2 * n] = 1;
    reduce(field, m->radix_squared, square, 2 * n + 1);
    *ops = (rg_field_ops){
        .add = add,
        .sub = sub,
        .mul = mul,
        .neg = neg,
        .scale = scale,
        .addmul = addmul,
        .dot = dot,
        .combine = combine,
        .inv = inv,
        .from_integer = rg_bytes_from_integer,
        .to_integer = rg_bytes_to_integer,
    };
}
