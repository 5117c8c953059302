/* Division: the schoolbook way when the quotient or the divisor is short, and otherwise by the
 * reversed divisor's inverse series, which Newton's iteration gives. */
#include "core/poly/product.h"

enum { NEWTON_FROM = 64 };

struct rg_modulus {
    const rg_field *field;
    rg_upoly divisor;
    /* The quotient of x^(degree + reciprocal.length - 1) by the divisor, so that a product with it
     * gives that many coefficients of any quotient. Empty when the schoolbook way is faster. */
    rg_upoly reciprocal;
    rg_spectra *divisor_spectra, *reciprocal_spectra;
};

rg_upoly rg_upoly_inverse_series(rg_pool *pool, const rg_field *field, rg_upoly a, size_t length) {
    rg_elt *inverse = rg_vec_new(pool, field, length);
    if (length == 0) {
        return (rg_upoly){inverse, 0};
    }
    rg_elt *error = rg_alloc_raw(pool, length / 2, field->size);
    rg_inv(field, inverse, a.coefficients);
    int halvings = 0;
    while ((length - 1) >> halvings > 0) {
        halvings++;
    }
    for (size_t known = 1; halvings-- > 0;) {
        /* a * inverse = 1 + x^known * error, and the next coefficients are -inverse * error. */
        size_t more = ((length - 1) >> halvings) + 1 - known;
        rg_elt *next = rg_at(field, inverse, known);
        rg_upoly_mul_range(field, error, a, (rg_upoly){inverse, known}, known, more);
        rg_upoly_mul_range(field, next, (rg_upoly){inverse, more}, (rg_upoly){error, more}, 0,
                           more);
        rg_vec_neg(field, next, next, more);
        known += more;
    }
    rg_release(error);
    return rg_upoly_trimmed(field, (rg_upoly){inverse, length});
}

/* For quotients of `precision` coefficients at a time. `divisor` is trimmed, and is not copied. */
static rg_modulus prepare(rg_pool *pool, const rg_field *field, rg_upoly divisor,
                          size_t precision) {
    rg_modulus modulus = {.field = field, .divisor = divisor};
    if (rg_min(precision, divisor.length) < NEWTON_FROM) {
        return modulus;
    }
    size_t used = rg_min(precision, divisor.length);
    rg_elt *reversed = rg_alloc_raw(pool, used, field->size);
    rg_vec_reverse(field, reversed, rg_at(field, divisor.coefficients, divisor.length - used),
                   used);
    rg_elt *series =
        rg_upoly_inverse_series(pool, field, (rg_upoly){reversed, used}, precision).coefficients;
    rg_vec_reverse(field, series, series, precision);
    rg_release(reversed);
    modulus.reciprocal = (rg_upoly){series, precision};
    modulus.divisor_spectra = RG_NEW(pool, rg_spectra, 1);
    modulus.reciprocal_spectra = RG_NEW(pool, rg_spectra, 1);
    modulus.divisor_spectra->pool = modulus.reciprocal_spectra->pool = pool;
    return modulus;
}

static void divide_schoolbook(const rg_modulus *modulus, rg_upoly a) {
    const rg_field *field = modulus->field;
    size_t degree = modulus->divisor.length - 1;
    const rg_elt *leading = rg_at(field, modulus->divisor.coefficients, degree);
    bool is_monic = rg_equal(field, leading, field->one);
    RG_SCALAR(field, inverse);
    if (!is_monic) {
        rg_inv(field, inverse, leading);
    }
    for (size_t i = a.length; i-- > degree;) {
        rg_elt *top = rg_at(field, a.coefficients, i);
        if (rg_is_zero(field, top)) {
            continue;
        }
        if (!is_monic) {
            rg_mul(field, top, top, inverse);
        }
        rg_vec_submul(field, rg_at(field, a.coefficients, i - degree), top,
                      modulus->divisor.coefficients, degree);
    }
}

static void multiply_prepared(const rg_field *field, rg_upoly out, rg_upoly prepared,
                              rg_spectra *spectra, rg_upoly b, size_t start) {
    rg_product_compute((rg_product){.field = field,
                                    .a = rg_factor_of((rg_polymat){1, 1, &prepared}, spectra),
                                    .b = rg_factor_of((rg_polymat){1, 1, &b}, NULL),
                                    .start = start,
                                    .count = out.length,
                                    .out = {1, 1, &out}});
}

static void divide_newton(const rg_modulus *modulus, rg_upoly a, bool wants_remainder) {
    const rg_field *field = modulus->field;
    size_t degree = modulus->divisor.length - 1, precision = modulus->reciprocal.length;
    rg_elt *scratch = rg_alloc_raw(field->pool, rg_max(degree, precision), field->size);
    for (size_t left = a.length - degree; left > 0;) {
        size_t count = rg_min(left, precision);
        left -= count;
        rg_upoly top = {rg_at(field, a.coefficients, degree + left), count};
        multiply_prepared(field, (rg_upoly){scratch, count}, modulus->reciprocal,
                          modulus->reciprocal_spectra, top, precision - 1);
        rg_vec_copy(field, top.coefficients, scratch, count);
        if (left > 0 || wants_remainder) {
            rg_elt *below = rg_at(field, a.coefficients, left);
            multiply_prepared(field, (rg_upoly){scratch, degree}, modulus->divisor,
                              modulus->divisor_spectra, top, 0);
            rg_vec_sub(field, below, below, scratch, degree);
        }
    }
    rg_release(scratch);
}

/* Leaves the remainder in the coefficients below the divisor's degree, and the quotient above. */
static rg_upoly divide_in_place(const rg_modulus *modulus, rg_upoly a, bool wants_remainder) {
    size_t degree = modulus->divisor.length - 1;
    if (a.length <= degree) {
        return a;
    }
    if (modulus->reciprocal.length > 0 && a.length - degree >= NEWTON_FROM) {
        divide_newton(modulus, a, wants_remainder);
    } else {
        divide_schoolbook(modulus, a);
    }
    return (rg_upoly){a.coefficients, degree};
}

void rg_upoly_divrem(rg_pool *pool, const rg_field *field, rg_upoly *quotient, rg_upoly *remainder,
                     rg_upoly a, rg_upoly b) {
    b = rg_upoly_trimmed(field, b);
    if (b.length == 0) {
        rg_fail(RG_INTERNAL_ERROR, NULL, "a polynomial was divided by zero");
    }
    rg_pool *scratch = rg_pool_new(pool);
    a = rg_upoly_copy(scratch, field, a);
    size_t quotient_length = a.length >= b.length ? a.length - b.length + 1 : 0;
    rg_modulus modulus = prepare(scratch, field, b, rg_min(quotient_length, b.length));
    rg_upoly rest = divide_in_place(&modulus, a, remainder != NULL);
    if (quotient) {
        rg_upoly above = {rg_at(field, a.coefficients, rest.length), quotient_length};
        *quotient = rg_upoly_copy(pool, field, above);
    }
    if (remainder) {
        *remainder = rg_upoly_copy(pool, field, rest);
    }
    rg_pool_free(scratch);
}

rg_modulus *rg_modulus_new(rg_pool *pool, const rg_field *field, rg_upoly modulus) {
    rg_upoly monic = rg_upoly_monic(pool, field, modulus);
    rg_modulus *prepared = RG_NEW(pool, rg_modulus, 1);
    *prepared = prepare(pool, field, monic, monic.length - 1);
    return prepared;
}

rg_upoly rg_upoly_mulmod(rg_pool *pool, const rg_modulus *modulus, rg_upoly a, rg_upoly b) {
    rg_upoly product = rg_upoly_mul(pool, modulus->field, a, b);
    rg_upoly result = rg_upoly_copy(pool, modulus->field, divide_in_place(modulus, product, true));
    rg_release(product.coefficients);
    return result;
}

rg_upoly rg_upoly_powmod(rg_pool *pool, const rg_modulus *modulus, rg_upoly a,
                         const fmpz *exponent) {
    const rg_field *field = modulus->field;
    rg_upoly power = rg_upoly_copy(pool, field, (rg_upoly){(rg_elt *)field->one, 1});
    for (flint_bitcnt_t bit = fmpz_bits(exponent); bit-- > 0;) {
        rg_upoly square = rg_upoly_mulmod(pool, modulus, power, power);
        rg_release(power.coefficients);
        power = square;
        if (fmpz_tstbit(exponent, bit)) {
            power = rg_upoly_mulmod(pool, modulus, square, a);
            rg_release(square.coefficients);
        }
    }
    return power;
}
