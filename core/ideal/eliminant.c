/* The least polynomial in one variable that an ideal holds. It is the first element of the LEX
 * basis in which that variable is the smallest, and the rest of that basis is not computed. */
#include "core/ideal/quotient.h"
#include "core/ideal/rational.h"
#include "core/ideal/recurrent.h"
#include "core/lift/lift.h"

rg_values rg_dense_coefficients(rg_pool *pool, const rg_polynomial *f, int dimension, int variable,
                                size_t degree) {
    rg_values dense = {degree + 1, rg_rationals_new(pool, degree + 1)};
    for (size_t i = 0; i < f->length; i++) {
        size_t power = rg_monomial_at(f->exponents, i, dimension)[variable];
        if (power <= degree) {
            fmpq_set(dense.values + power, f->coefficients + i);
        }
    }
    return dense;
}

static bool is_univariate(const rg_polynomial *f, int dimension, int variable) {
    for (size_t i = 0; i < f->length; i++) {
        const rg_exponent *monomial = rg_monomial_at(f->exponents, i, dimension);
        if (rg_monomial_degree(monomial, dimension) != monomial[variable]) {
            return false;
        }
    }
    return true;
}

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_ideal *ideal;
    int variable;
} elimination;

static void eliminate(void *state, rg_image *image) {
    const elimination *e = state;
    rg_quotient *quotient = rg_quotient_new(image->pool, image->field, e->ideal, &image->random,
                                            image->is_first ? e->context : NULL);
    rg_upoly f = rg_quotient_annihilator(image->pool, quotient, e->variable,
                                         rg_quotient_one(image->pool, quotient));
    image->count = 1;
    image->rank = f.length;
    image->polynomials = RG_NEW(image->pool, rg_mpoly, 1);
    image->polynomials[0] =
        rg_mpoly_from_dense(image->pool, image->field, 1, 0, f.coefficients, f.length);
}

/* A prime can only lower the degree, so a candidate that lies in the ideal is the least. */
static bool lies_in_ideal(void *state, const rg_lifted *candidate) {
    const elimination *e = state;
    const rg_polynomial *f = &candidate->polynomials[0];
    size_t size = e->ideal->size;
    rg_pool *scratch = rg_pool_new(e->pool);
    rg_rational_quotient *quotient =
        rg_rational_quotient_new(scratch, e->ideal, RG_NEW(scratch, rg_operations, 1));
    rg_values dense = rg_dense_coefficients(scratch, f, 1, 0, f->exponents[0]);
    rg_qvec sum = rg_qvec_new(scratch, size), power = rg_qvec_new(scratch, size);
    rg_rational_form(quotient, power, 0);
    for (size_t i = 0; i < dense.count; i++) {
        rg_qvec_addmul(sum, dense.values + i, power);
        rg_rational_multiply(quotient, power, e->variable, power);
    }
    bool is_zero = rg_qvec_is_zero(sum);
    rg_pool_free(scratch);
    return is_zero;
}

rg_values rg_eliminant(rg_context *context, rg_pool *pool, const rg_ideal *ideal, int variable) {
    int n = ideal->dimension;
    if (ideal->size == 0) {
        rg_values one = {1, rg_rationals_new(pool, 1)};
        fmpq_one(one.values);
        return one;
    }
    for (size_t i = 0; i < ideal->generator_count; i++) {
        const rg_generator *g = &ideal->generators[i];
        if (!g->is_redundant && is_univariate(g->polynomial, n, variable)) {
            size_t degree = rg_monomial_at(g->polynomial->exponents, g->lead, n)[variable];
            return rg_dense_coefficients(pool, g->polynomial, n, variable, degree);
        }
    }
    elimination e = {context, pool, ideal, variable};
    rg_lift_task task = {&e, 1, eliminate, lies_in_ideal, .is_reentrant = true};
    const rg_polynomial *f = rg_lift(context, pool, &ideal->domain, &task).polynomials;
    return rg_dense_coefficients(pool, f, 1, 0, f->exponents[0]);
}
