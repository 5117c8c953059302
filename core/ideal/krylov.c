/* Polynomials in one variable acting on the quotient. */
#include <math.h>

#include "core/ideal/echelon.h"
#include "core/ideal/quotient.h"

#define MIN_ELIMINATION_DEGREE 16

rg_upoly rg_power_of_variable(rg_pool *pool, const rg_field *field, const fmpz *exponent,
                              rg_upoly f) {
    rg_upoly x = {rg_vec_new(pool, field, 2), 2};
    rg_set(field, rg_at(field, x.coefficients, 1), field->one);
    rg_upoly_divrem(pool, field, NULL, &x, x, f);
    return rg_upoly_powmod(pool, rg_modulus_new(pool, field, f), x, exponent);
}

rg_upoly rg_sequence_numerator(rg_pool *pool, const rg_field *field, rg_upoly f,
                               const rg_elt *terms) {
    size_t degree = f.length - 1;
    rg_upoly reversed = {rg_vec_new(pool, field, degree), degree};
    rg_upoly numerator = {rg_vec_new(pool, field, degree), degree};
    rg_vec_reverse(field, reversed.coefficients, terms, degree);
    rg_upoly_mul_range(field, numerator.coefficients, f, reversed, degree, degree);
    rg_release(reversed.coefficients);
    return rg_upoly_trimmed(field, numerator);
}

rg_upoly rg_upoly_derivative(rg_pool *pool, const rg_field *field, rg_upoly f) {
    rg_upoly derivative = {rg_vec_new(pool, field, f.length - 1), f.length - 1};
    for (size_t i = 1; i < f.length; i++) {
        rg_set_integer(field, rg_at(field, derivative.coefficients, i - 1), (int64_t)i);
    }
    rg_vec_mul(field, derivative.coefficients, derivative.coefficients,
               rg_at(field, f.coefficients, 1), derivative.length);
    return rg_upoly_trimmed(field, derivative);
}

void rg_quotient_apply(rg_quotient *quotient, rg_elt *out, int variable, rg_upoly f,
                       const rg_elt *element) {
    const rg_field *field = quotient->field;
    rg_elt *sum = rg_vec_new(quotient->pool, field, quotient->size);
    for (size_t i = f.length; i-- > 0;) {
        rg_quotient_multiply(quotient, sum, variable, sum);
        rg_vec_addmul(field, sum, rg_at(field, f.coefficients, i), element, quotient->size);
    }
    rg_vec_copy(field, out, sum, quotient->size);
    rg_release(sum);
}

/* Eliminates among the element's multiples. Returns zero if the degree is above `bound`. */
static rg_upoly annihilate_by_elimination(rg_pool *scratch, rg_quotient *q, int variable,
                                          const rg_elt *element, size_t bound) {
    const rg_field *field = q->field;
    rg_echelon *echelon = rg_echelon_new(scratch, field, q->size, bound + 1);
    rg_elt *multiple = rg_duplicate(scratch, element, q->size, field->size);
    for (size_t degree = 0; degree <= bound; degree++) {
        const rg_elt *relation = rg_echelon_add(echelon, multiple);
        if (relation) {
            rg_upoly f = {rg_vec_new(scratch, field, degree + 1), degree + 1};
            rg_vec_copy(field, f.coefficients, relation, degree);
            rg_set(field, rg_at(field, f.coefficients, degree), field->one);
            return f;
        }
        rg_quotient_multiply(q, multiple, variable, multiple);
    }
    return (rg_upoly){0};
}

/* Wiedemann: a random projection of the multiples gives a factor of the annihilator. What that
 * factor leaves of the element is treated in turn, so bad luck costs time only. */
static rg_upoly annihilate_by_projection(rg_pool *scratch, rg_quotient *q, int variable,
                                         const rg_elt *element) {
    const rg_field *field = q->field;
    size_t size = q->size;
    rg_elt *rest = rg_duplicate(scratch, element, size, field->size);
    rg_elt *multiple = rg_vec_new(scratch, field, size), *form = rg_vec_new(scratch, field, size);
    rg_elt *terms = rg_vec_new(scratch, field, 2 * size);
    rg_upoly f = {(rg_elt *)field->one, 1};
    while (rg_vec_trimmed(field, rest, size) > 0) {
        size_t count = 2 * (size + 1 - f.length);
        rg_vec_random(field, form, size, q->random);
        rg_vec_copy(field, multiple, rest, size);
        for (size_t i = 0; i < count; i++) {
            rg_vec_dot(field, rg_at(field, terms, i), form, multiple, size);
            rg_quotient_multiply(q, multiple, variable, multiple);
            rg_quotient_report(q, "minimal polynomial", size, 0);
        }
        rg_upoly factor = rg_minimal_polynomial(scratch, field, terms, count);
        rg_quotient_apply(q, rest, variable, factor, rest);
        f = rg_upoly_mul(scratch, field, f, factor);
    }
    return f;
}

rg_upoly rg_quotient_annihilator(rg_pool *pool, rg_quotient *quotient, int variable,
                                 const rg_elt *element) {
    /* Up to this degree elimination costs a small part of what projection does. */
    double entries = (double)quotient->size * (double)quotient->ideal->actions[variable].row_count;
    size_t bound = rg_min(quotient->size, MIN_ELIMINATION_DEGREE + (size_t)(sqrt(entries) / 2));
    rg_pool *scratch = rg_pool_new(pool);
    rg_upoly f = annihilate_by_elimination(scratch, quotient, variable, element, bound);
    if (f.length == 0) {
        f = annihilate_by_projection(scratch, quotient, variable, element);
    }
    f = rg_upoly_copy(pool, quotient->field, f);
    rg_pool_free(scratch);
    return f;
}
