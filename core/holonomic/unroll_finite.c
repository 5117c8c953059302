/* A recurrence over a finite field, run a block of terms at a time. Its coefficients have period p,
 * or 1 if they are constant, so a far index is a power of one period's matrix away. */
#include <math.h>

#include "core/holonomic/holonomic.h"
#include "core/holonomic/unroll.h"

#define STEPS_PER_BLOCK 512
/* In multiplications modulo a 31-bit prime: the most for one request, and a step's fixed cost. */
#define MOST_WORK 2e11
#define STEP_WORK 400

typedef struct {
    rg_pool *pool;
    const rg_unrolling *u;
    const rg_field *field;
    rg_table table; /* It has no terms: only what evaluating `op` takes. */
    rg_operator op; /* With every shift up to the order. */
    const fmpz *period;
    fmpz *index; /* Of the next term. */
} walker;

static rg_operator import_recurrence(rg_pool *pool, const rg_field *field, const rg_unrolling *u) {
    const rg_holonomic_relation *recurrence = u->request->recurrence;
    rg_operator op = {
        {u->order + 1, NULL}, {0}, rg_matrix_new(pool, field, u->order + 1, u->degree + 1)};
    for (rg_exponent e = 0; e <= u->degree; e++) {
        rg_monomials_push(pool, &op.monomials, &e, 1);
    }
    for (size_t k = 0; k < recurrence->exponents.count; k++) {
        const rg_polynomial *f = &recurrence->coefficients[k];
        for (size_t i = 0; i < f->length; i++) {
            rg_vec_import(field,
                          rg_matrix_at(field, op.coefficients, recurrence->exponents.exponents[k],
                                       f->exponents[i]),
                          f->coefficients + i, 1);
        }
    }
    return op;
}

/* Replaces each entry by minus its inverse, with one inversion in all. */
static void invert_and_negate(rg_pool *pool, const rg_field *field, rg_elt *a, size_t length) {
    rg_elt *before = rg_vec_new(pool, field, length + 1);
    rg_set(field, before, field->one);
    for (size_t t = 0; t < length; t++) {
        rg_mul(field, rg_at(field, before, t + 1), rg_at(field, before, t), rg_at(field, a, t));
    }
    rg_elt *inverse = rg_at(field, before, length);
    rg_inv(field, inverse, inverse);
    rg_neg(field, inverse, inverse);
    for (size_t t = length; t-- > 0;) {
        rg_mul(field, rg_at(field, before, t), rg_at(field, before, t), inverse);
        rg_mul(field, inverse, inverse, rg_at(field, a, t));
    }
    rg_vec_copy(field, a, before, length);
}

/* Row t gives the term at the walker's index plus t, from the `order` terms before it. */
static rg_matrix find_weights(rg_pool *pool, const walker *w, size_t steps) {
    const rg_field *field = w->field;
    size_t order = w->u->order;
    rg_monomials sites = {steps, RG_NEW(pool, rg_exponent, steps)};
    for (size_t t = 0; t < steps; t++) {
        sites.exponents[t] = (rg_exponent)t;
    }
    fmpz *index = rg_integers_new(pool, 1);
    fmpz_mod(index, w->index, w->period);
    int64_t move = fmpz_get_si(index) - (int64_t)order;
    rg_matrix values = rg_operator_values(pool, &w->table, &w->op, &sites, &move);
    rg_elt *leading = rg_matrix_at(field, values, order, 0);
    for (size_t t = 0; t < steps; t++) {
        if (rg_is_zero(field, rg_at(field, leading, t))) {
            fmpz_add_ui(index, w->index, t);
            rg_fail_for_leading_zero(w->u, index);
        }
    }
    invert_and_negate(pool, field, leading, steps);
    for (size_t k = 0; k < order; k++) {
        rg_elt *row = rg_matrix_at(field, values, k, 0);
        rg_vec_mul(field, row, row, leading, steps);
    }
    rg_matrix weights = rg_matrix_new(pool, field, steps, order);
    rg_matrix_transpose(field, weights, rg_matrix_window(field, values, 0, 0, order, steps));
    return weights;
}

/* Moves each row of `windows` on by one block. Returns the new terms of the last row. */
static const rg_elt *step_block(rg_pool *pool, const walker *w, rg_matrix windows, size_t steps) {
    const rg_field *field = w->field;
    size_t order = w->u->order;
    rg_matrix weights = find_weights(pool, w, steps);
    rg_elt *terms = rg_vec_new(pool, field, order + steps);
    for (size_t i = 0; i < windows.rows; i++) {
        rg_vec_copy(field, terms, rg_matrix_at(field, windows, i, 0), order);
        for (size_t t = 0; t < steps; t++) {
            rg_vec_dot(field, rg_at(field, terms, order + t), rg_matrix_at(field, weights, t, 0),
                       rg_at(field, terms, t), order);
        }
        rg_vec_copy(field, rg_matrix_at(field, windows, i, 0), rg_at(field, terms, steps), order);
    }
    fmpz_add_ui(w->index, w->index, steps);
    return rg_at(field, terms, order);
}

/* Moves `window` on by `periods` periods. */
static void leap(const walker *w, rg_matrix window, const fmpz *periods) {
    const rg_field *field = w->field;
    size_t order = w->u->order, period = fmpz_get_ui(w->period);
    rg_pool *pool = rg_pool_new(w->pool);
    rg_matrix power = rg_matrix_new(pool, field, order, order);
    rg_matrix spare = rg_matrix_new(pool, field, order + 1, order);
    for (size_t k = 0; k < order; k++) {
        rg_set(field, rg_matrix_at(field, power, k, k), field->one);
    }
    for (size_t done = 0; done < period; done += STEPS_PER_BLOCK) {
        rg_pool *scratch = rg_pool_new(pool);
        step_block(scratch, w, power, rg_min(period - done, STEPS_PER_BLOCK));
        rg_pool_free(scratch);
    }
    for (size_t bit = 0; bit < fmpz_bits(periods); bit++) {
        if (fmpz_tstbit(periods, bit)) {
            spare.rows = 1;
            rg_matrix_mul(field, spare, RG_ASSIGN, window, power);
            rg_matrix_copy(field, window, spare);
        }
        spare.rows = order;
        rg_matrix_mul(field, spare, RG_ASSIGN, power, power);
        rg_matrix_copy(field, power, spare);
    }
    fmpz_sub_ui(w->index, w->index, period);
    fmpz_addmul(w->index, periods, w->period);
    rg_pool_free(pool);
}

static double work_of_step(const walker *w) {
    return (STEP_WORK + ((double)w->u->order + 1) * ((double)w->u->degree + 4)) *
           rg_slowness(w->field);
}

static double capped(const fmpz *a) {
    return fmpz_bits(a) > FLINT_BITS ? INFINITY : fmpz_get_d(a);
}

static double work_of_leap(const walker *w, const fmpz *gap) {
    double order = (double)w->u->order;
    return (order + 2) * capped(w->period) * work_of_step(w) +
           (double)fmpz_bits(gap) * (order * order * order * rg_slowness(w->field) + STEP_WORK);
}

static void check_work(const walker *w, fmpz *gap) {
    const rg_unrolling *u = w->u;
    double work = 0;
    for (size_t i = 0; i < u->count; i++) {
        fmpz_sub(gap, rg_unrolling_index(u, i), i > 0 ? rg_unrolling_index(u, i - 1) : w->index);
        work += fmin(capped(gap) * work_of_step(w), work_of_leap(w, gap));
        if (work > MOST_WORK) {
            rg_fail_for_distance(u, rg_unrolling_index(u, i), MOST_WORK / work_of_step(w));
        }
    }
}

/* Takes a block of steps, none past the last index, and answers the indices from the i-th on that
 * it passes. Returns the first that it does not. */
static size_t walk(const walker *w, rg_matrix window, fmpz *gap, size_t i) {
    const rg_unrolling *u = w->u;
    fmpz_sub(gap, rg_unrolling_index(u, u->count - 1), w->index);
    size_t steps = fmpz_cmp_ui(gap, STEPS_PER_BLOCK) < 0 ? fmpz_get_ui(gap) + 1 : STEPS_PER_BLOCK;
    rg_pool *scratch = rg_pool_new(w->pool);
    const rg_elt *terms = step_block(scratch, w, window, steps);
    for (; i < u->count && fmpz_cmp(rg_unrolling_index(u, i), w->index) < 0; i++) {
        fmpz_sub(gap, w->index, rg_unrolling_index(u, i));
        rg_vec_export(w->field, u->values + u->places[i],
                      rg_at(w->field, terms, steps - fmpz_get_ui(gap)), 1);
    }
    rg_pool_free(scratch);
    return i;
}

void rg_unroll_finite(rg_pool *pool, const rg_unrolling *u) {
    const rg_unroll_request *request = u->request;
    const rg_field *field = rg_field_new(pool, &request->domain);
    fmpz *integers = rg_integers_new(pool, 3), *one = integers + 1, *gap = integers + 2;
    fmpz_set_ui(integers, request->known_terms.count);
    fmpz_one(one);
    walker w = {pool,
                u,
                field,
                {.offset = &request->offset, .n = 1, .field = field},
                import_recurrence(pool, field, u),
                u->degree == 0 ? one : request->domain.characteristic,
                integers};
    check_work(&w, gap);
    rg_matrix window = rg_matrix_new(pool, field, 1, u->order);
    rg_vec_import(field, window.entries,
                  request->known_terms.values + request->known_terms.count - u->order, u->order);
    for (size_t i = 0; i < u->count;) {
        fmpz_sub(gap, rg_unrolling_index(u, i), w.index);
        if (work_of_leap(&w, gap) < capped(gap) * work_of_step(&w)) {
            fmpz_fdiv_q(gap, gap, w.period);
            leap(&w, window, gap);
        }
        i = walk(&w, window, gap, i);
    }
    rg_operations_add(&u->context->stats.operations, field->counts);
}
