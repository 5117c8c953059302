/* Which equations went into fitting a relation, and which are left to confirm it.
 *
 * An equation is lone if no combination of the others implies it: some other relation then holds
 * everywhere else, and this one was bent to fit. That is what a factor does that vanishes where a
 * relation would fail, also when it is hidden in a sum of shifts. */
#include "core/holonomic/line.h"

/* The size of a fit's matrix, unless twice its unknowns are more. */
#define FIT_ENTRIES 2000000
/* An equation is taken for lone by mistake once in 2^this. */
#define LONE_TEST_BITS 40

rg_lead rg_candidate_lead(const rg_candidate *candidate) {
    rg_lead lead = {0, 0};
    for (size_t k = 0; k < candidate->shifts.count; k++) {
        if (candidate->coefficients[k].length > lead.degree) {
            lead = (rg_lead){candidate->coefficients[k].length - 1, k};
        }
    }
    return lead;
}

size_t rg_fit_window(size_t shifts, size_t degree) {
    size_t unknowns = shifts * (degree + 1);
    return rg_max(2 * unknowns + 64, rg_min(FIT_ENTRIES / unknowns, 64 * unknowns + 1024));
}

static rg_lead least_row(const int64_t *degrees, size_t count) {
    size_t least = 0;
    for (size_t k = 1; k < count; k++) {
        least = degrees[k] < degrees[least] ? k : least;
    }
    return (rg_lead){(size_t)degrees[least], least};
}

/* Draws a combination of the equations that is zero, and clears `is_lone` where it has a part. */
static void draw_dependency(const rg_table *table, const rg_echelon *echelon, rg_elt *weights,
                            bool *is_lone) {
    const rg_field *field = table->field;
    size_t count = echelon->matrix.columns;
    RG_SCALAR(field, sum);
    RG_SCALAR(field, inverse);
    rg_vec_random(field, weights, count, &table->context->random);
    for (size_t i = echelon->matrix.rows; i-- > 0;) {
        size_t t = echelon->pivots[i];
        const rg_elt *row = rg_matrix_at(field, echelon->matrix, i, t);
        rg_elt *weight = rg_at(field, weights, t);
        rg_vec_dot(field, sum, rg_at(field, row, 1), rg_at(field, weight, 1), count - t - 1);
        rg_neg(field, sum, sum);
        rg_inv(field, inverse, row);
        rg_mul(field, weight, sum, inverse);
        is_lone[t] = is_lone[t] && rg_is_zero(field, weight);
    }
}

rg_fit rg_fit_equations(rg_pool *pool, const rg_table *table, const rg_conditions *conditions,
                        rg_lead lead) {
    const rg_field *field = table->field;
    size_t count = conditions->values.columns;
    int64_t *degrees = RG_NEW(pool, int64_t, conditions->values.rows);
    rg_echelon echelon;
    rg_meet_conditions(pool, field, conditions, degrees, (int64_t)lead.degree, NULL, &echelon);
    rg_lead least = least_row(degrees, conditions->values.rows);
    rg_fit fit = {.is_least = least.degree == lead.degree && least.place == lead.place,
                  .rank = echelon.matrix.rows,
                  .pivots = echelon.pivots,
                  .is_lone = RG_NEW(pool, bool, count)};
    for (size_t i = 0; i < fit.rank; i++) {
        fit.is_lone[fit.pivots[i]] = true;
    }
    rg_elt *weights = rg_vec_new(pool, field, count);
    size_t draws = LONE_TEST_BITS / (fmpz_bits(field->cardinality) - 1) + 1;
    for (size_t i = 0; i < draws; i++) {
        draw_dependency(table, &echelon, weights, fit.is_lone);
    }
    for (size_t t = 0; t < count; t++) {
        fit.head = fit.is_lone[t] ? t + 1 : fit.head;
    }
    rg_release(echelon.matrix.entries);
    return fit;
}

rg_upoly *rg_least_relation(rg_pool *pool, const rg_field *field, const rg_conditions *conditions,
                            size_t degree, size_t *rank) {
    size_t m = conditions->values.rows;
    int64_t *degrees = RG_NEW(pool, int64_t, m);
    rg_polymat basis;
    rg_meet_conditions(pool, field, conditions, degrees, (int64_t)degree, &basis, NULL);
    rg_lead least = least_row(degrees, m);
    *rank = least.degree * m + least.place;
    return basis.entries + least.place * m;
}
