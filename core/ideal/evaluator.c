/* A box is filled by recurrences. A far term comes from x^e modulo the least polynomial in x that
 * the ideal holds, for each variable in turn. */
#include "core/ideal/evaluator.h"

#include "core/ideal/box.h"

/* In one dimension, terms are computed this many at a time at least, and one power of x serves
 * for this many indices after its own. */
#define LINE_BLOCK 1024
/* A box is filled for scattered indices if it has at most this many terms for each. */
#define TERMS_PER_INDEX 32
/* The most entries of stored normal forms that filling a box takes. */
#define MAX_INNER_ENTRIES (1 << 24)

rg_evaluator *rg_evaluator_new(rg_quotient *quotient, const fmpq *initial) {
    rg_elt *terms = rg_vec_new(quotient->pool, quotient->field, quotient->size);
    rg_vec_import(quotient->field, terms, initial, quotient->size);
    rg_evaluator *evaluator = RG_NEW(quotient->pool, rg_evaluator, 1);
    *evaluator =
        (rg_evaluator){quotient, terms,
                       .eliminants = RG_NEW(quotient->pool, rg_upoly, quotient->ideal->dimension)};
    return evaluator;
}

static rg_upoly eliminant(rg_evaluator *e, int variable) {
    rg_quotient *q = e->quotient;
    rg_upoly *f = &e->eliminants[variable];
    if (f->length == 0 && q->ideal->dimension == 1) {
        *f = (rg_upoly){rg_vec_new(q->pool, q->field, q->size + 1), q->size + 1};
        rg_quotient_form(q, f->coefficients, q->size);
        rg_vec_neg(q->field, f->coefficients, f->coefficients, q->size);
        rg_set(q->field, rg_at(q->field, f->coefficients, q->size), q->field->one);
    } else if (f->length == 0) {
        *f = rg_quotient_annihilator(q->pool, q, variable, rg_quotient_one(q->pool, q));
    }
    return *f;
}

/* With Q the reversed recurrence, the series of the terms after any `order` known ones is minus the
 * upper half of Q times those, divided by Q. */
static void fill_line(rg_evaluator *e, rg_elt *out, size_t count) {
    const rg_field *field = e->quotient->field;
    size_t order = e->quotient->size;
    rg_vec_copy(field, out, e->initial, rg_min(order, count));
    if (count <= order) {
        return;
    }
    rg_pool *scratch = rg_pool_new(e->quotient->pool);
    size_t block = rg_min(count - order, rg_max(order, LINE_BLOCK));
    rg_upoly reversed = {rg_vec_new(scratch, field, order + 1), order + 1};
    rg_upoly numerator = {rg_vec_new(scratch, field, order), rg_min(order, block)};
    rg_vec_reverse(field, reversed.coefficients, eliminant(e, 0).coefficients, order + 1);
    rg_upoly inverse = rg_upoly_inverse_series(scratch, field, reversed, block);
    rg_vec_neg(field, inverse.coefficients, inverse.coefficients, inverse.length);
    for (size_t done = order; done < count; done += block) {
        rg_upoly latest = {rg_at(field, out, done - order), order};
        rg_upoly_mul_range(field, numerator.coefficients, reversed, latest, order,
                           numerator.length);
        rg_upoly_mul_range(field, rg_at(field, out, done), numerator, inverse, 0,
                           rg_min(block, count - done));
        rg_quotient_report(e->quotient, "extending", order, 0);
    }
    rg_pool_free(scratch);
}

/* Row k of `stack` is the vector at the box's current index, cut off after variable k. */
static void advance(rg_quotient *q, rg_matrix stack, size_t row, int variable, rg_stepper *step) {
    rg_elt *vector = rg_matrix_at(q->field, stack, row, 0);
    step(q, vector, variable, vector);
    while (++row < stack.rows) {
        rg_vec_copy(q->field, rg_matrix_at(q->field, stack, row, 0), vector, q->size);
    }
}

/* One row more than there are variables, so that the last row is always the current vector. */
static rg_matrix stack_new(rg_pool *pool, const rg_quotient *q, int variables,
                           const rg_elt *start) {
    rg_matrix stack = rg_matrix_new(pool, q->field, (size_t)variables + 1, q->size);
    rg_matrix_copy(q->field, stack, (rg_matrix){(rg_elt *)start, stack.rows, q->size, 0});
    return stack;
}

/* How many variables to make outer ones, so that the fewest steps are taken. */
static int choose_split(const rg_exponent *sides, int n, size_t size) {
    int best = n;
    double least = rg_box_volume(sides, n) + 1;
    for (int split = n - 1; split >= 0; split--) {
        double inner = rg_box_volume(sides + split, n - split);
        double steps = rg_box_volume(sides, split) + inner;
        if (steps < least && inner * (double)size <= MAX_INNER_ENTRIES) {
            least = steps;
            best = split;
        }
    }
    return best;
}

/* u(a * b) is the dot product of the sequence shifted by a with the normal form of b. The first
 * variables go into a and the others into b, so a term costs one dot product. */
static void fill_box(rg_evaluator *e, rg_elt *out, const rg_exponent *sides) {
    rg_quotient *q = e->quotient;
    const rg_field *field = q->field;
    int n = q->ideal->dimension, outer = choose_split(sides, n, q->size), inner = n - outer;
    rg_pool *scratch = rg_pool_new(q->pool);
    size_t width = (size_t)rg_box_volume(sides + outer, inner);
    rg_matrix forms = rg_matrix_new(scratch, field, width, q->size);
    rg_matrix stack = stack_new(scratch, q, inner, rg_quotient_one(scratch, q));
    rg_monomial index = {0};
    for (size_t i = 0; i < width; i++) {
        if (i > 0) {
            int k = rg_box_next(index, sides + outer, inner);
            advance(q, stack, (size_t)k, outer + k, rg_quotient_multiply);
        }
        rg_vec_copy(field, rg_matrix_at(field, forms, i, 0),
                    rg_matrix_at(field, stack, (size_t)inner, 0), q->size);
    }
    stack = stack_new(scratch, q, outer, e->initial);
    rg_monomial_one(index, n);
    for (rg_matrix terms = {out, 1, width, width};;
         terms.entries = rg_at(field, terms.entries, width)) {
        rg_matrix_mul_transposed(field, terms, RG_ASSIGN,
                                 rg_matrix_window(field, stack, (size_t)outer, 0, 1, q->size),
                                 forms);
        int k = rg_box_next(index, sides, outer);
        if (k < 0) {
            break;
        }
        advance(q, stack, (size_t)k, k, rg_quotient_shift);
        rg_quotient_report(q, "extending", q->size, 0);
    }
    rg_pool_free(scratch);
}

void rg_evaluator_box(rg_evaluator *evaluator, rg_elt *out, const rg_exponent *sides) {
    const rg_quotient *q = evaluator->quotient;
    size_t count = (size_t)rg_box_volume(sides, q->ideal->dimension);
    if (count == 0 || q->size == 0) {
        rg_vec_zero(q->field, out, count);
    } else if (q->ideal->dimension == 1) {
        fill_line(evaluator, out, count);
    } else {
        fill_box(evaluator, out, sides);
    }
}

static void term_of_line(rg_pool *scratch, rg_evaluator *e, rg_elt *out, const fmpz *index) {
    const rg_quotient *q = e->quotient;
    const rg_field *field = q->field;
    if (!e->prefix) {
        e->prefix = rg_vec_new(q->pool, field, q->size + LINE_BLOCK);
        e->power = rg_quotient_one(q->pool, q);
        e->exponent = rg_integers_new(q->pool, 1);
        fill_line(e, e->prefix, q->size + LINE_BLOCK);
    }
    fmpz *gap = rg_integers_new(scratch, 1);
    fmpz_sub(gap, index, e->exponent);
    if (fmpz_sgn(gap) < 0 || fmpz_cmp_ui(gap, LINE_BLOCK) > 0) {
        rg_upoly power = rg_power_of_variable(scratch, field, index, eliminant(e, 0));
        rg_vec_zero(field, e->power, q->size);
        rg_vec_copy(field, e->power, power.coefficients, power.length);
        fmpz_set(e->exponent, index);
        fmpz_zero(gap);
    }
    rg_vec_dot(field, out, e->power, rg_at(field, e->prefix, fmpz_get_ui(gap)), q->size);
}

static void term_of_array(rg_pool *scratch, rg_evaluator *e, rg_elt *out, const fmpz *index) {
    rg_quotient *q = e->quotient;
    rg_elt *form = rg_quotient_one(scratch, q);
    for (int k = 0; k < q->ideal->dimension; k++) {
        size_t walk = e->eliminants[k].length > 0 ? e->eliminants[k].length : q->size;
        if (fmpz_cmp_ui(index + k, walk) > 0) {
            rg_upoly power = rg_power_of_variable(scratch, q->field, index + k, eliminant(e, k));
            rg_quotient_apply(q, form, k, power, form);
            continue;
        }
        for (size_t steps = fmpz_get_ui(index + k); steps > 0; steps--) {
            rg_quotient_multiply(q, form, k, form);
        }
    }
    rg_vec_dot(q->field, out, e->initial, form, q->size);
}

void rg_evaluator_at(rg_evaluator *evaluator, rg_elt *out, const fmpz *indices, size_t count) {
    const rg_quotient *q = evaluator->quotient;
    const rg_field *field = q->field;
    int n = q->ideal->dimension;
    if (q->size == 0) {
        rg_vec_zero(field, out, count);
        return;
    }
    rg_monomial sides;
    rg_box_around(sides, indices, count, n, TERMS_PER_INDEX * (double)(count + q->size));
    rg_elt *box = rg_vec_new(q->pool, field, (size_t)rg_box_volume(sides, n));
    rg_evaluator_box(evaluator, box, sides);
    for (size_t i = 0; i < count; i++) {
        const fmpz *index = indices + i * (size_t)n;
        size_t position = rg_box_position(index, sides, n);
        if (position != RG_ABSENT) {
            rg_set(field, rg_at(field, out, i), rg_at(field, box, position));
            continue;
        }
        rg_pool *scratch = rg_pool_new(q->pool);
        (n == 1 ? term_of_line : term_of_array)(scratch, evaluator, rg_at(field, out, i), index);
        rg_pool_free(scratch);
        rg_quotient_report(q, "extending", q->size, 0);
    }
    rg_release(box);
}
