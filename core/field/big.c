/* GF(p) for p > 2^64, on GMP's limb vectors. A dot product is reduced once. */
#include "core/field/ops.h"

static mp_size_t limb_count(const rg_field *field) {
    return (mp_size_t)(field->size / sizeof(mp_limb_t));
}

static mp_limb_t *limbs_at(const rg_field *field, const rg_elt *vector, size_t position) {
    return (mp_limb_t *)rg_at(field, vector, position);
}

static void reduce(const rg_field *field, mp_limb_t *out, const mp_limb_t *wide, mp_size_t count) {
    mp_limb_t quotient[count];
    mpn_tdiv_qr(quotient, out, 0, wide, count, field->detail, limb_count(field));
}

static void add(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    const mp_limb_t *p = field->detail;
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
            mpn_add_n(difference, difference, field->detail, n);
        }
    }
}

static void neg(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length) {
    mp_size_t n = limb_count(field);
    for (size_t i = 0; i < length; i++) {
        mp_limb_t *opposite = limbs_at(field, out, i);
        if (mpn_neg(opposite, limbs_at(field, a, i), n)) {
            mpn_add_n(opposite, opposite, field->detail, n);
        }
    }
}

static void mul(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                size_t length) {
    mp_size_t n = limb_count(field);
    mp_limb_t product[2 * n];
    for (size_t i = 0; i < length; i++) {
        if (a == b) {
            mpn_sqr(product, limbs_at(field, a, i), n);
        } else {
            mpn_mul_n(product, limbs_at(field, a, i), limbs_at(field, b, i), n);
        }
        reduce(field, limbs_at(field, out, i), product, 2 * n);
    }
}

static void multiply(const rg_field *field, rg_elt *out, const rg_elt *c, const rg_elt *a,
                     size_t length, bool adds) {
    mp_size_t n = limb_count(field);
    mp_limb_t factor[n], product[2 * n];
    memcpy(factor, c, field->size);
    for (size_t i = 0; i < length; i++) {
        mpn_mul_n(product, limbs_at(field, a, i), factor, n);
        if (adds) {
            mpn_add(product, product, 2 * n, limbs_at(field, out, i), n);
        }
        reduce(field, limbs_at(field, out, i), product, 2 * n);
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

static void dot(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b,
                const rg_run *runs, size_t run_count) {
    mp_size_t n = limb_count(field);
    mp_limb_t sum[2 * n + 1], product[2 * n];
    memset(sum, 0, sizeof sum);
    for (const rg_run *run = runs; run_count-- > 0; run++) {
        for (size_t i = 0; i < run->length; i++) {
            mpn_mul_n(product, limbs_at(field, a, run->a_start + i),
                      limbs_at(field, b, run->b_start + i), n);
            sum[2 * n] += mpn_add_n(sum, sum, product, 2 * n);
        }
    }
    reduce(field, (mp_limb_t *)out, sum, 2 * n + 1);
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
    field->kind = RG_FIELD_BIG;
    field->size = (size_t)fmpz_size(field->domain.characteristic) * sizeof(mp_limb_t);
    field->detail = rg_vec_new(field->pool, field, 1);
    rg_bytes_from_integer(field, field->detail, field->domain.characteristic);
    *ops = (rg_field_ops){
        .add = add,
        .sub = sub,
        .mul = mul,
        .neg = neg,
        .scale = scale,
        .addmul = addmul,
        .dot = dot,
        .inv = inv,
        .from_integer = rg_bytes_from_integer,
        .to_integer = rg_bytes_to_integer,
    };
}
