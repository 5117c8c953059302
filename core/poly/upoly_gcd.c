/* Euclid's algorithm, with the half-GCD for long polynomials. A pair of remainders is a 2 x 1
 * matrix, and a run of division steps is the 2 x 2 matrix that takes one pair to a later one. */
#include "core/poly/product.h"

enum { HALF_GCD_FROM = 192 };

static rg_upoly shifted_down(const rg_field *field, rg_upoly a, size_t shift) {
    shift = rg_min(shift, a.length);
    return (rg_upoly){rg_at(field, a.coefficients, shift), a.length - shift};
}

static void swap_rows(rg_polymat matrix) {
    for (size_t j = 0; j < matrix.columns; j++) {
        rg_upoly upper = matrix.entries[j];
        matrix.entries[j] = matrix.entries[matrix.columns + j];
        matrix.entries[matrix.columns + j] = upper;
    }
}

/* a -= c * x^shift * b, where `a` has room, at zero, beyond its length. */
static void subtract_multiple(const rg_field *field, rg_upoly *a, const rg_elt *c, size_t shift,
                              rg_upoly b) {
    if (b.length > 0) {
        rg_vec_submul(field, rg_at(field, a->coefficients, shift), c, b.coefficients, b.length);
        a->length = rg_vec_trimmed(field, a->coefficients, rg_max(a->length, shift + b.length));
    }
}

/* The steps that bring the second of two short polynomials down to `goal` coefficients. */
static rg_polymat euclid(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b,
                         size_t goal) {
    rg_polymat steps = {2, 2, RG_NEW(pool, rg_upoly, 4)};
    for (size_t i = 0; i < 4; i++) {
        steps.entries[i].coefficients = rg_vec_new(pool, field, a.length + 1);
    }
    steps.entries[0].length = steps.entries[3].length = 1;
    rg_set(field, steps.entries[0].coefficients, field->one);
    rg_set(field, steps.entries[3].coefficients, field->one);
    rg_upoly pair[2] = {rg_upoly_copy(pool, field, a), rg_upoly_copy(pool, field, b)};
    RG_SCALAR(field, inverse);
    RG_SCALAR(field, factor);
    while (pair[1].length > goal) {
        rg_inv(field, inverse, rg_at(field, pair[1].coefficients, pair[1].length - 1));
        while (pair[0].length >= pair[1].length) {
            size_t shift = pair[0].length - pair[1].length;
            rg_mul(field, factor, inverse, rg_at(field, pair[0].coefficients, pair[0].length - 1));
            subtract_multiple(field, &pair[0], factor, shift, pair[1]);
            subtract_multiple(field, &steps.entries[0], factor, shift, steps.entries[2]);
            subtract_multiple(field, &steps.entries[1], factor, shift, steps.entries[3]);
        }
        swap_rows((rg_polymat){2, 1, pair});
        swap_rows(steps);
    }
    return steps;
}

/* One division step on `pair`, repeated on the two rows of `cofactors`. */
static void divide_once(rg_pool *pool, const rg_field *field, rg_polymat pair,
                        rg_polymat cofactors) {
    rg_upoly quotient;
    rg_upoly_divrem(pool, field, &quotient, &pair.entries[0], pair.entries[0], pair.entries[1]);
    for (size_t j = 0; j < cofactors.columns; j++) {
        rg_upoly multiple =
            rg_upoly_mul(pool, field, quotient, cofactors.entries[cofactors.columns + j]);
        cofactors.entries[j] = rg_upoly_sub(pool, field, cofactors.entries[j], multiple);
    }
    swap_rows(pair);
    swap_rows(cofactors);
}

static rg_polymat apply(rg_pool *pool, const rg_field *field, rg_polymat steps, rg_polymat to) {
    return rg_polymat_mul_range(pool, field, steps, to, 0, SIZE_MAX);
}

/* For deg a > deg b: the steps up to the first remainder of degree below half that of `a`. The top
 * 2k coefficients of a pair decide the steps that lower its degree by k. */
static rg_polymat half_gcd(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b) {
    size_t half = a.length / 2;
    if (a.length < HALF_GCD_FROM || b.length <= half) {
        return euclid(pool, field, a, b, half);
    }
    rg_pool *scratch = rg_pool_new(pool);
    rg_polymat first =
        half_gcd(scratch, field, shifted_down(field, a, half), shifted_down(field, b, half));
    rg_polymat pair = apply(scratch, field, first, (rg_polymat){2, 1, (rg_upoly[]){a, b}});
    if (pair.entries[1].length > half) {
        divide_once(scratch, field, pair, first);
    }
    rg_polymat steps;
    if (pair.entries[1].length > half) {
        size_t shift = 2 * half - (pair.entries[0].length - 1);
        rg_polymat second = half_gcd(scratch, field, shifted_down(field, pair.entries[0], shift),
                                     shifted_down(field, pair.entries[1], shift));
        steps = apply(pool, field, second, first);
    } else {
        steps = (rg_polymat){2, 2, RG_NEW(pool, rg_upoly, 4)};
        for (size_t i = 0; i < 4; i++) {
            steps.entries[i] = rg_upoly_copy(pool, field, first.entries[i]);
        }
    }
    rg_pool_free(scratch);
    return steps;
}

/* The last non-zero remainder. Every step is repeated on the rows of `cofactors`. */
static rg_upoly last_remainder(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b,
                               rg_polymat *cofactors) {
    rg_upoly start[2] = {rg_upoly_trimmed(field, a), rg_upoly_trimmed(field, b)};
    rg_polymat pair = {2, 1, start};
    while (pair.entries[1].length > 0) {
        divide_once(pool, field, pair, *cofactors);
        a = pair.entries[0];
        b = pair.entries[1];
        if (b.length > 0) {
            rg_polymat steps = a.length < HALF_GCD_FROM ? euclid(pool, field, a, b, 0)
                                                        : half_gcd(pool, field, a, b);
            pair = apply(pool, field, steps, pair);
            *cofactors = apply(pool, field, steps, *cofactors);
        }
    }
    return pair.entries[0];
}

rg_upoly rg_upoly_gcd(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_polymat none = {2, 0, NULL};
    rg_upoly gcd = rg_upoly_monic(pool, field, last_remainder(scratch, field, a, b, &none));
    rg_pool_free(scratch);
    return gcd;
}

bool rg_upoly_invmod(rg_pool *pool, const rg_field *field, rg_upoly *inverse, rg_upoly a,
                     rg_upoly modulus) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_upoly multiples_of_a[2] = {{(rg_elt *)field->one, 1}, {NULL, 0}};
    rg_polymat cofactors = {2, 1, multiples_of_a};
    rg_upoly gcd = last_remainder(scratch, field, a, modulus, &cofactors);
    if (gcd.length == 1) {
        rg_upoly_divrem(pool, field, inverse, NULL, cofactors.entries[0], gcd);
    }
    rg_pool_free(scratch);
    return gcd.length == 1;
}
