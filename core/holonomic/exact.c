/* The exact check over Q, of the relation as it is returned and on every term that is known. */
#include <flint/fmpq_poly.h>

#include "core/holonomic/holonomic.h"

void rg_clear_denominators(rg_holonomic_relation *relation) {
    fmpz_t multiple;
    fmpz_init_set_ui(multiple, 1);
    for (size_t k = 0; k < relation->exponents.count; k++) {
        for (size_t i = 0; i < relation->coefficients[k].length; i++) {
            fmpz_lcm(multiple, multiple, fmpq_denref(relation->coefficients[k].coefficients + i));
        }
    }
    for (size_t k = 0; k < relation->exponents.count; k++) {
        for (size_t i = 0; i < relation->coefficients[k].length; i++) {
            fmpq *c = relation->coefficients[k].coefficients + i;
            fmpq_mul_fmpz(c, c, multiple);
        }
    }
    fmpz_clear(multiple);
}

/* A sum of fractions that is never brought to lowest terms: only its being zero matters. */
typedef struct {
    fmpz *numerator, *denominator, *a, *b;
} running_sum;

static running_sum sum_new(rg_pool *pool) {
    fmpz *integers = rg_integers_new(pool, 4);
    fmpz_one(integers + 1);
    return (running_sum){integers, integers + 1, integers + 2, integers + 3};
}

static void sum_add(const running_sum *sum, const fmpz *weight, const fmpq *term) {
    if (fmpz_equal(sum->denominator, fmpq_denref(term))) {
        fmpz_addmul(sum->numerator, weight, fmpq_numref(term));
        return;
    }
    fmpz_gcd(sum->b, sum->denominator, fmpq_denref(term));
    fmpz_divexact(sum->a, fmpq_denref(term), sum->b);
    fmpz_divexact(sum->b, sum->denominator, sum->b);
    fmpz_mul(sum->numerator, sum->numerator, sum->a);
    fmpz_mul(sum->denominator, sum->denominator, sum->a);
    fmpz_mul(sum->b, sum->b, weight);
    fmpz_addmul(sum->numerator, sum->b, fmpq_numref(term));
}

/* Whether the sum is zero. It then starts again. */
static bool sum_vanishes(const running_sum *sum) {
    bool is_zero = fmpz_is_zero(sum->numerator);
    fmpz_zero(sum->numerator);
    fmpz_one(sum->denominator);
    return is_zero;
}

/* Each variable's powers at one site, with two integers to work in. */
typedef struct {
    int n;
    size_t length;
    fmpz *powers, *value, *product;
} site_powers;

static void set_site(const site_powers *at, const int64_t *offset, const rg_exponent *site) {
    for (int v = 0; v < at->n; v++) {
        fmpz *powers = at->powers + (size_t)v * at->length;
        fmpz_set_si(at->value, offset[v]);
        fmpz_add_ui(at->value, at->value, site[v]);
        fmpz_one(powers);
        for (size_t e = 1; e < at->length; e++) {
            fmpz_mul(powers + e, powers + e - 1, at->value);
        }
    }
}

static const fmpz *evaluate(const site_powers *at, const rg_polynomial *f) {
    fmpz_zero(at->value);
    for (size_t i = 0; i < f->length; i++) {
        const rg_exponent *monomial = rg_monomial_at(f->exponents, i, at->n);
        const fmpz *product = fmpq_numref(f->coefficients + i);
        for (int v = 1; v < at->n; v++, product = at->product) {
            fmpz_mul(at->product, product, at->powers + (size_t)v * at->length + monomial[v]);
        }
        fmpz_addmul(at->value, product, at->powers + monomial[0]);
    }
    return at->value;
}

static bool recurrence_holds(rg_pool *pool, const rg_table *table,
                             const rg_holonomic_relation *relation) {
    int n = table->n;
    const rg_monomials *shifts = &relation->exponents;
    size_t length = (size_t)relation->degree + 1;
    fmpz *integers = rg_integers_new(pool, 2 + (size_t)n * length);
    site_powers at = {n, length, integers + 2, integers, integers + 1};
    running_sum sum = sum_new(pool);
    for (size_t t = 0; t < table->count; t++) {
        const rg_exponent *top = rg_monomial_at(rg_source_known(table->source)->exponents, t, n);
        if (!rg_monomial_divides(shifts->exponents, top, n)) {
            continue;
        }
        rg_monomial site, index;
        rg_monomial_div(site, top, shifts->exponents, n);
        set_site(&at, table->offset, site);
        size_t k = 0;
        for (; k < shifts->count; k++) {
            rg_monomial_mul(index, site, rg_monomial_at(shifts->exponents, k, n), n);
            size_t position = rg_source_find(table->source, index);
            if (position == RG_ABSENT) {
                break;
            }
            sum_add(&sum, evaluate(&at, &relation->coefficients[k]),
                    rg_source_values(table->source) + position);
        }
        if (!sum_vanishes(&sum) && k == shifts->count) {
            return false;
        }
    }
    return true;
}

static const fmpq *term_at(const rg_table *table, size_t index) {
    return rg_source_values(table->source) + table->positions[index];
}

/* x^j times the k-th derivative takes the term at m to x^(m + j - k), with the factor
 * m(m - 1)...(m - k + 1). In each equation a term that lies `lag` before the last has weights[lag].
 */
static void add_weights(fmpz *weights, fmpz *factor, const rg_holonomic_relation *relation,
                        int64_t last, int64_t least_move) {
    for (size_t k = 0; k < relation->exponents.count; k++) {
        const rg_polynomial *f = &relation->coefficients[k];
        int64_t order = relation->exponents.exponents[k];
        for (size_t i = 0; i < f->length; i++) {
            int64_t lag = f->exponents[i] - order - least_move;
            fmpz_set_si(factor, last - lag - order + 1);
            fmpz_rfac_ui(factor, factor, (ulong)order);
            fmpz_addmul(weights + lag, factor, fmpq_numref(f->coefficients + i));
        }
    }
}

static bool differential_holds(rg_pool *pool, const rg_table *table,
                               const rg_holonomic_relation *relation) {
    int64_t least_move = INT64_MAX;
    for (size_t k = 0; k < relation->exponents.count; k++) {
        const rg_polynomial *f = &relation->coefficients[k];
        int64_t move = (int64_t)f->exponents[f->length - 1] - relation->exponents.exponents[k];
        least_move = FLINT_MIN(least_move, move);
    }
    size_t lags = (size_t)relation->order + relation->degree + 1;
    fmpz *weights = rg_integers_new(pool, lags + 1);
    running_sum sum = sum_new(pool);
    for (size_t last = 0; last < table->unbroken; last++) {
        add_weights(weights, weights + lags, relation, table->offset[0] + (int64_t)last,
                    least_move);
        for (size_t lag = 0; lag < lags; lag++) {
            if (lag <= last) {
                sum_add(&sum, weights + lag, term_at(table, last - lag));
            }
            fmpz_zero(weights + lag);
        }
        if (!sum_vanishes(&sum)) {
            return false;
        }
    }
    return true;
}

/* G, for the series x^v * G. */
static void set_series(fmpq_poly_t g, const rg_table *table) {
    slong length = (slong)(table->unbroken - table->zeros);
    fmpq_poly_fit_length(g, length);
    for (size_t t = table->zeros; t < table->unbroken; t++) {
        fmpz_lcm(g->den, g->den, fmpq_denref(term_at(table, t)));
    }
    for (slong t = 0; t < length; t++) {
        const fmpq *term = term_at(table, table->zeros + (size_t)t);
        fmpz_divexact(g->coeffs + t, g->den, fmpq_denref(term));
        fmpz_mul(g->coeffs + t, g->coeffs + t, fmpq_numref(term));
    }
    _fmpq_poly_set_length(g, length);
    _fmpq_poly_normalise(g);
}

/* By Horner's rule in G. `precision` counts from the lowest power of x in any summand. */
static bool algebraic_holds(const rg_table *table, const rg_holonomic_relation *relation,
                            slong precision) {
    int64_t v = table->offset[0] + (int64_t)table->zeros, lowest = INT64_MAX;
    const rg_exponent *powers = relation->exponents.exponents;
    for (size_t k = 0; k < relation->exponents.count; k++) {
        const rg_polynomial *f = &relation->coefficients[k];
        lowest = FLINT_MIN(lowest, f->exponents[f->length - 1] + v * powers[k]);
    }
    fmpq_poly_t g, sum, coefficient;
    fmpq_poly_init(g);
    fmpq_poly_init(sum);
    fmpq_poly_init(coefficient);
    set_series(g, table);
    for (size_t k = 0, power = powers[0]; k < relation->exponents.count; k++) {
        for (; power > powers[k]; power--) {
            fmpq_poly_mullow(sum, sum, g, precision);
        }
        const rg_polynomial *f = &relation->coefficients[k];
        fmpq_poly_zero(coefficient);
        for (size_t i = 0; i < f->length; i++) {
            slong exponent = f->exponents[i] + v * powers[k] - lowest;
            if (exponent < precision) {
                fmpq_poly_set_coeff_fmpq(coefficient, exponent, f->coefficients + i);
            }
        }
        fmpq_poly_add(sum, sum, coefficient);
    }
    bool holds = fmpq_poly_is_zero(sum);
    fmpq_poly_clear(coefficient);
    fmpq_poly_clear(sum);
    fmpq_poly_clear(g);
    return holds;
}

bool rg_holds_exactly(rg_pool *pool, const rg_table *table, const rg_holonomic_relation *relation,
                      size_t precision) {
    switch (table->request->kind) {
    case RG_RECURRENCE:
        return recurrence_holds(pool, table, relation);
    case RG_DIFFERENTIAL:
        return differential_holds(pool, table, relation);
    default:
        return algebraic_holds(table, relation, (slong)precision);
    }
}
