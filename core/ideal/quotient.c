/* Follows the recipes of ideal.h. A recipe uses smaller monomials only and each variable's rows are
 * filled in increasing order, so the recursion enters each variable at most once.
 *
 * The recipes define multiplication matrices whether or not the polynomials are a Groebner basis.
 * They are one exactly when those matrices commute and the redundant polynomials reduce to zero. */
#include "core/ideal/quotient.h"

#include <math.h>

#include "core/ideal/echelon.h"

#define CERTAINTY_BITS 64

static const rg_elt *outer_form(rg_quotient *q, size_t number);

void rg_quotient_report(const rg_quotient *quotient, const char *phase, size_t staircase_size,
                        size_t relations) {
    if (quotient->context) {
        rg_report(quotient->context, phase, staircase_size, relations);
    }
}

/* The generator's terms but the leading one, reduced and divided by minus its coefficient. */
static void reduce_tail(rg_quotient *q, rg_elt *out, const rg_generator *generator) {
    const rg_field *field = q->field;
    size_t length = generator->polynomial->length;
    rg_elt *coefficients = rg_vec_new(q->pool, field, length);
    rg_elt *lead = rg_at(field, coefficients, generator->lead);
    rg_vec_import(field, coefficients, generator->polynomial->coefficients, length);
    if (rg_is_zero(field, lead)) {
        rg_fail(RG_UNLUCKY_PRIME, NULL, "the prime divides a leading coefficient");
    }
    RG_SCALAR(field, scale);
    rg_inv(field, scale, lead);
    rg_neg(field, scale, scale);
    rg_vec_zero(field, lead, 1);
    rg_vec_scale(field, coefficients, scale, coefficients, length);
    rg_vec_zero(field, out, q->size);
    for (size_t i = 0; i < length; i++) {
        const rg_elt *c = rg_at(field, coefficients, i);
        size_t number = generator->numbers[i];
        if (rg_is_zero(field, c)) {
            continue;
        }
        if (number < q->size) {
            rg_add(field, rg_at(field, out, number), rg_at(field, out, number), c);
        } else {
            rg_vec_addmul(field, out, c, outer_form(q, number), q->size);
        }
    }
    rg_release(coefficients);
}

/* Finding the annihilator takes up to 2 * size steps, so a lower power is taken step by step. That
 * also keeps the steps below the monomial in hand. */
static void multiply_by_power(rg_quotient *q, rg_elt *element, int variable, uint32_t power) {
    if (power <= 2 * q->size + 1) {
        for (uint32_t i = 0; i < power; i++) {
            rg_quotient_multiply(q, element, variable, element);
        }
        return;
    }
    rg_pool *scratch = rg_pool_new(q->pool);
    rg_upoly f = rg_quotient_annihilator(scratch, q, variable, element);
    if (f.length > 1) {
        fmpz *exponent = rg_integers_new(scratch, 1);
        fmpz_set_ui(exponent, power);
        rg_quotient_apply(q, element, variable,
                          rg_power_of_variable(scratch, q->field, exponent, f), element);
    }
    rg_pool_free(scratch);
}

static void follow_recipe(rg_quotient *q, rg_elt *out, size_t number) {
    const rg_recipe *recipe = rg_ideal_recipe(q->ideal, number);
    if (recipe->generator) {
        reduce_tail(q, out, recipe->generator);
    } else {
        rg_quotient_form(q, out, recipe->parent);
        multiply_by_power(q, out, recipe->variable, recipe->power);
    }
}

/* A variable that leads a linear generator has a row for every monomial, and often only its own
 * normal form is asked for. So the first row gets room before the others do. */
static void make_room(rg_quotient *q, rg_matrix *rows, size_t count) {
    rg_require_room(q->pool, (double)count * (double)q->size * (double)q->field->size, "/basis",
                    "a multiplication matrix");
    rows->entries = rg_reserve(q->pool, rows->entries, count * q->size, q->field->size);
    rows->stride = q->size;
}

static rg_matrix first_rows(rg_quotient *q, int variable, size_t count) {
    const rg_action *action = &q->ideal->actions[variable];
    rg_matrix *rows = &q->rows[variable];
    while (rows->rows < count) {
        if (rows->rows <= 1) {
            make_room(q, rows, rows->rows == 0 ? 1 : action->row_count);
        }
        rg_elt *row = rg_matrix_at(q->field, *rows, rows->rows, 0);
        size_t number = action->row_to[rows->rows];
        if (rg_ideal_recipe(q->ideal, number)->owner == variable) {
            follow_recipe(q, row, number);
        } else {
            rg_quotient_form(q, row, number);
        }
        rows->columns = rg_max(rows->columns, rg_vec_trimmed(q->field, row, q->size));
        rows->rows++;
        rg_quotient_report(q, "normal forms", q->size, 0);
    }
    return (rg_matrix){rows->entries, count, rows->columns, q->size};
}

/* Of a monomial outside the staircase. The pointer is good until more rows are computed. */
static const rg_elt *outer_form(rg_quotient *q, size_t number) {
    const rg_ideal *ideal = q->ideal;
    if (number < ideal->border_end) {
        const rg_recipe *recipe = rg_ideal_recipe(ideal, number);
        return rg_matrix_at(q->field, first_rows(q, recipe->owner, recipe->row + 1), recipe->row,
                            0);
    }
    for (; ideal->border_end + q->far.rows <= number; q->far.rows++) {
        follow_recipe(q, rg_matrix_at(q->field, q->far, q->far.rows, 0),
                      ideal->border_end + q->far.rows);
    }
    return rg_matrix_at(q->field, q->far, number - ideal->border_end, 0);
}

void rg_quotient_form(rg_quotient *quotient, rg_elt *out, size_t number) {
    const rg_field *field = quotient->field;
    if (number < quotient->size) {
        rg_vec_zero(field, out, quotient->size);
        rg_set(field, rg_at(field, out, number), field->one);
    } else {
        rg_vec_copy(field, out, outer_form(quotient, number), quotient->size);
    }
}

rg_elt *rg_quotient_one(rg_pool *pool, const rg_quotient *quotient) {
    rg_elt *one = rg_vec_new(pool, quotient->field, quotient->size);
    rg_vec_copy(quotient->field, one, quotient->field->one, rg_min(quotient->size, 1));
    return one;
}

void rg_quotient_multiply(rg_quotient *quotient, rg_elt *out, int variable, const rg_elt *element) {
    const rg_field *field = quotient->field;
    const rg_action *action = &quotient->ideal->actions[variable];
    size_t size = quotient->size;
    size_t count = rg_action_rows_below(action, rg_vec_trimmed(field, element, size));
    /* This comes first, since computing rows uses the scratch vectors. */
    rg_matrix rows = first_rows(quotient, variable, count);
    rg_vec_zero(field, quotient->product, size);
    rg_vec_gather(field, quotient->gathered, element, action->move_from, action->move_count);
    rg_vec_scatter(field, quotient->product, quotient->gathered, action->move_to,
                   action->move_count);
    rg_vec_gather(field, quotient->gathered, element, action->row_from, count);
    rg_combine_rows(field, quotient->product, RG_ADD, quotient->gathered, rows);
    rg_vec_copy(field, out, quotient->product, size);
}

void rg_quotient_shift(rg_quotient *quotient, rg_elt *out, int variable, const rg_elt *sequence) {
    const rg_field *field = quotient->field;
    const rg_action *action = &quotient->ideal->actions[variable];
    rg_matrix rows = first_rows(quotient, variable, action->row_count);
    rg_matrix_mul_transposed(field, (rg_matrix){quotient->product, 1, rows.rows, rows.rows},
                             RG_ASSIGN,
                             (rg_matrix){(rg_elt *)sequence, 1, rows.columns, rows.stride}, rows);
    rg_vec_gather(field, quotient->gathered, sequence, action->move_to, action->move_count);
    rg_vec_scatter(field, out, quotient->gathered, action->move_from, action->move_count);
    rg_vec_scatter(field, out, quotient->product, action->row_from, rows.rows);
}

/* A bilinear form that is not zero vanishes at a random point with a chance of 2/q - 1/q^2. */
static size_t trials_for(const rg_field *field) {
    if (fmpz_bits(field->cardinality) > CERTAINTY_BITS + 1) {
        return 1;
    }
    double q = fmpz_get_d(field->cardinality);
    return (size_t)ceil(CERTAINTY_BITS / -log2((2 - 1 / q) / q));
}

/* With T the matrices, r T_i T_j v must be symmetric in i and j. A variable that is not in the
 * staircase is a polynomial in the others, and commutes if they do. */
static bool matrices_commute(rg_pool *scratch, rg_quotient *q) {
    const rg_field *field = q->field;
    int variables[RG_MAX_DIMENSION];
    size_t count = 0;
    for (int k = q->ideal->dimension - 1; k >= 0; k--) {
        if (q->ideal->actions[k].move_count > 0) {
            variables[count++] = k;
        }
    }
    rg_matrix left = rg_matrix_new(scratch, field, count, q->size);
    rg_matrix right = rg_matrix_new(scratch, field, count, q->size);
    rg_matrix pairs = rg_matrix_new(scratch, field, count, count);
    rg_elt *sequence = rg_vec_new(scratch, field, 2 * q->size);
    const rg_elt *element = rg_at(field, sequence, q->size);
    for (size_t trial = trials_for(field); count > 1 && trial > 0; trial--) {
        rg_vec_random(field, sequence, 2 * q->size, q->random);
        for (size_t i = 0; i < count; i++) {
            rg_quotient_shift(q, rg_matrix_at(field, left, i, 0), variables[i], sequence);
            rg_quotient_multiply(q, rg_matrix_at(field, right, i, 0), variables[i], element);
        }
        rg_matrix_mul_transposed(field, pairs, RG_ASSIGN, left, right);
        for (size_t i = 0; i < count; i++) {
            for (size_t j = 0; j < i; j++) {
                if (!rg_equal(field, rg_matrix_at(field, pairs, i, j),
                              rg_matrix_at(field, pairs, j, i))) {
                    return false;
                }
            }
        }
    }
    return true;
}

static bool redundant_generators_vanish(rg_pool *scratch, rg_quotient *q) {
    rg_elt *lead = rg_vec_new(scratch, q->field, q->size);
    rg_elt *tail = rg_vec_new(scratch, q->field, q->size);
    for (size_t i = 0; i < q->ideal->generator_count; i++) {
        const rg_generator *generator = &q->ideal->generators[i];
        if (generator->is_redundant) {
            reduce_tail(q, tail, generator);
            rg_quotient_form(q, lead, generator->numbers[generator->lead]);
            if (memcmp(lead, tail, q->size * q->field->size) != 0) {
                return false;
            }
        }
    }
    return true;
}

rg_quotient *rg_quotient_new(rg_pool *pool, const rg_field *field, const rg_ideal *ideal,
                             rg_random *random, rg_context *context) {
    size_t size = ideal->size, far_count = ideal->monomials->list.count - ideal->border_end;
    double rows = (double)far_count;
    for (int k = 0; k < ideal->dimension; k++) {
        rows += ideal->actions[k].move_count > 0 ? (double)ideal->actions[k].row_count : 1;
    }
    rg_require_room(pool, rows * (double)size * (double)field->size, "/basis",
                    "the multiplication matrices");
    rg_quotient *quotient = RG_NEW(pool, rg_quotient, 1);
    *quotient = (rg_quotient){.pool = pool,
                              .field = field,
                              .ideal = ideal,
                              .size = size,
                              .random = random,
                              .context = context,
                              .rows = RG_NEW(pool, rg_matrix, ideal->dimension),
                              .far = {rg_vec_new(pool, field, far_count * size), 0, size, size},
                              .gathered = rg_vec_new(pool, field, size),
                              .product = rg_vec_new(pool, field, size)};
    rg_pool *scratch = rg_pool_new(pool);
    if (!matrices_commute(scratch, quotient) || !redundant_generators_vanish(scratch, quotient)) {
        rg_ideal_reject();
    }
    rg_pool_free(scratch);
    return quotient;
}
