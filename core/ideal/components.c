/* In one dimension the components are the partial fractions of the series. In several, the quotient
 * is split one variable at a time: an element whose annihilator has distinct roots is a sum of one
 * eigenvector for each. Starting from 1 that ends at the idempotents, one for each point, where the
 * sequence takes the point's weight. No linear form has to separate the points, so the field may be
 * as small as it likes.
 *
 * Over Q the coordinates are found first, as rational roots. They give the points of each prime
 * their order, and then only the weights need lifting. */
#include "core/ideal/components.h"

#include "core/ideal/evaluator.h"
#include "core/ideal/roots.h"
#include "core/lift/lift.h"

typedef struct {
    const rg_model *model;
    rg_pool *pool;
    const rg_field *field;
    rg_random *random;
    rg_context *context; /* NULL on a thread that may not use it. */
    rg_quotient *quotient;
    rg_elt *initial, *point;
    size_t count;
    rg_elt *points, *weights;
} splitting;

_Noreturn static void fail_to_split(const rg_model *model, rg_splitting why) {
    rg_fail(RG_NOT_SPLIT, NULL, "the sequence is not a sum of exponentials over this field: %s%s",
            why == RG_HAS_MULTIPLE_ROOT
                ? "a point is multiple, so it has a polynomial factor, as in (i + 1) * 2^i. See "
                  "/v1/series for its generating function"
                : "a point lies outside the field. Use a field that holds the roots of the "
                  "relations that /v1/guess gives",
            model->verdict == RG_CONFIRMED
                ? ""
                : ". Its relations are not confirmed, so the terms may simply be too few");
}

static rg_partial_fractions split_fraction(rg_pool *pool, const splitting *s, rg_upoly numerator,
                                           rg_upoly f) {
    rg_partial_fractions parts = rg_split_fraction(pool, s->field, numerator, f, s->random);
    if (parts.splitting != RG_SPLITS && s->field->is_image) {
        rg_fail(RG_UNLUCKY_PRIME, NULL, "the prime merges two points");
    }
    if (parts.splitting != RG_SPLITS) {
        fail_to_split(s->model, parts.splitting);
    }
    return parts;
}

static void split_line(splitting *s, rg_values recurrence) {
    rg_upoly f = {rg_vec_new(s->pool, s->field, recurrence.count), recurrence.count};
    rg_vec_import(s->field, f.coefficients, recurrence.values, f.length);
    rg_partial_fractions parts =
        split_fraction(s->pool, s, rg_sequence_numerator(s->pool, s->field, f, s->initial), f);
    s->count = parts.count;
    s->points = parts.roots;
    s->weights = parts.residues;
}

/* Column i holds the coefficients of the polynomial that is 1 at root i and 0 at the others, which
 * is f / (x - root) times the residue of 1 / f there. */
static rg_matrix lagrange_basis(rg_pool *pool, const rg_field *field, rg_upoly f,
                                const rg_partial_fractions *parts) {
    size_t count = parts->count;
    rg_matrix basis = rg_matrix_new(pool, field, count, count);
    rg_vec_copy(field, rg_matrix_at(field, basis, count - 1, 0), parts->residues, count);
    for (size_t power = count - 1; power > 0; power--) {
        rg_elt *lower = rg_matrix_at(field, basis, power - 1, 0);
        rg_vec_mul(field, lower, rg_matrix_at(field, basis, power, 0), parts->roots, count);
        rg_vec_addmul(field, lower, rg_at(field, f.coefficients, power), parts->residues, count);
    }
    return basis;
}

/* The element's part for each root, by rows. */
static rg_matrix eigenvectors(rg_pool *pool, const splitting *s, int variable,
                              const rg_elt *element, rg_matrix lagrange) {
    const rg_field *field = s->field;
    size_t count = lagrange.rows, size = s->quotient->size;
    rg_matrix multiples = rg_matrix_new(pool, field, count, size);
    rg_vec_copy(field, multiples.entries, element, size);
    for (size_t i = 1; i < count; i++) {
        rg_quotient_multiply(s->quotient, rg_matrix_at(field, multiples, i, 0), variable,
                             rg_matrix_at(field, multiples, i - 1, 0));
    }
    rg_matrix weights = rg_matrix_new(pool, field, count, count);
    rg_matrix parts = rg_matrix_new(pool, field, count, size);
    rg_matrix_transpose(field, weights, lagrange);
    rg_matrix_mul(field, parts, RG_ASSIGN, weights, multiples);
    return parts;
}

static void split_element(splitting *s, int variable, const rg_elt *element) {
    const rg_field *field = s->field;
    size_t n = (size_t)s->quotient->ideal->dimension;
    if ((size_t)variable == n) {
        rg_vec_copy(field, rg_at(field, s->points, s->count * n), s->point, n);
        rg_vec_dot(field, rg_at(field, s->weights, s->count++), s->initial, element,
                   s->quotient->size);
        rg_quotient_report(s->quotient, "splitting", s->quotient->size, s->count);
        return;
    }
    rg_pool *scratch = rg_pool_new(s->pool);
    rg_upoly f = rg_quotient_annihilator(scratch, s->quotient, variable, element);
    rg_partial_fractions roots = split_fraction(scratch, s, (rg_upoly){(rg_elt *)field->one, 1}, f);
    rg_matrix parts =
        eigenvectors(scratch, s, variable, element, lagrange_basis(scratch, field, f, &roots));
    for (size_t i = 0; i < roots.count; i++) {
        rg_set(field, rg_at(field, s->point, (size_t)variable), rg_at(field, roots.roots, i));
        split_element(s, variable + 1, rg_matrix_at(field, parts, i, 0));
    }
    rg_pool_free(scratch);
}

/* `recurrence` is the sequence's own, if it has one dimension. */
static void split(splitting *s, rg_values recurrence) {
    const rg_recurrent *sequence = s->model->sequence;
    size_t size = sequence->ideal->size, n = (size_t)sequence->ideal->dimension;
    s->initial = rg_vec_new(s->pool, s->field, size);
    rg_vec_import(s->field, s->initial, sequence->initial, size);
    if (n == 1) {
        split_line(s, recurrence);
        return;
    }
    s->quotient = sequence->evaluator
                      ? sequence->evaluator->quotient
                      : rg_quotient_new(s->pool, s->field, sequence->ideal, s->random, s->context);
    s->point = rg_vec_new(s->pool, s->field, n);
    s->points = rg_vec_new(s->pool, s->field, size * n);
    s->weights = rg_vec_new(s->pool, s->field, size);
    split_element(s, 0, rg_quotient_one(s->pool, s->quotient));
}

static void split_finite(rg_pool *pool, rg_decompose_result *result, const rg_model *model) {
    const rg_ideal *ideal = model->sequence->ideal;
    rg_context *context = model->sequence->context;
    splitting s = {model, pool, model->sequence->evaluator->quotient->field, &context->random,
                   .context = context};
    split(&s, ideal->dimension == 1 ? rg_eliminant(context, pool, ideal, 0) : (rg_values){0});
    rg_vec_export(s.field, result->points, s.points, s.count * (size_t)ideal->dimension);
    rg_vec_export(s.field, result->weights, s.weights, s.count);
}

/* ---- Over Q. A result is one polynomial, whose monomials say which roots make each point. ---- */

typedef struct {
    const rg_model *model;
    rg_pool *pool;
    const rg_ordering *order;
    rg_values recurrence;
    rg_values *roots; /* For each variable. */
} rational_splitting;

/* An element of a word-size field, as a monomial in two variables. */
static const rg_exponent *as_key(const rg_field *field, const rg_elt *vector, size_t position) {
    return (const rg_exponent *)rg_at(field, vector, position);
}

static void name_coordinates(rg_exponent *names, const splitting *s, rg_values roots, int variable,
                             int n) {
    const rg_field *field = s->field;
    rg_elt *images = rg_vec_new(s->pool, field, roots.count);
    rg_vec_import(field, images, roots.values, roots.count);
    rg_monoset *known = rg_monoset_new(s->pool, (int)(field->size / sizeof(rg_exponent)));
    for (size_t i = 0; i < roots.count; i++) {
        if (rg_monoset_add(known, as_key(field, images, i)) != i) {
            rg_fail(RG_UNLUCKY_PRIME, NULL, "the prime merges two coordinates");
        }
    }
    for (size_t i = (size_t)variable; i < s->count * (size_t)n; i += (size_t)n) {
        names[i] = (rg_exponent)rg_monoset_find(known, as_key(field, s->points, i));
    }
}

static void split_image(void *state, rg_image *image) {
    const rational_splitting *r = state;
    int n = r->order->dimension;
    splitting s = {r->model, image->pool, image->field, &image->random,
                   .context = image->is_first ? r->model->sequence->context : NULL};
    split(&s, r->recurrence);
    rg_exponent *names = RG_NEW(image->pool, rg_exponent, s.count * (size_t)n);
    for (int k = 0; k < n; k++) {
        name_coordinates(names, &s, r->roots[k], k, n);
    }
    image->count = 1;
    image->polynomials = RG_NEW(image->pool, rg_mpoly, 1);
    image->polynomials[0] = rg_mpoly_from_terms(image->pool, (rg_ring){image->field, r->order},
                                                names, s.weights, s.count);
    image->rank = image->polynomials[0].length;
}

static const fmpq *coordinate(const rational_splitting *r, const rg_polynomial *sum, size_t term,
                              int variable) {
    int n = r->order->dimension;
    return r->roots[variable].values + rg_monomial_at(sum->exponents, term, n)[variable];
}

/* The sum and the sequence both satisfy the basis, so they are equal if they are on the staircase.
 */
static bool gives_initial_terms(void *state, const rg_lifted *candidate) {
    const rational_splitting *r = state;
    const rg_recurrent *sequence = r->model->sequence;
    const rg_polynomial *sum = candidate->polynomials;
    size_t size = sequence->ideal->size;
    rg_pool *scratch = rg_pool_new(r->pool);
    fmpq *values = rg_rationals_new(scratch, size), *totals = rg_rationals_new(scratch, size);
    rg_staircase_step *steps = rg_ideal_steps(scratch, sequence->ideal);
    for (size_t term = 0; term < sum->length; term++) {
        fmpq_set(values, sum->coefficients + term);
        for (size_t i = 0; i < size; i++) {
            if (i > 0) {
                fmpq_mul(values + i, values + steps[i].from,
                         coordinate(r, sum, term, steps[i].variable));
            }
            fmpq_add(totals + i, totals + i, values + i);
        }
    }
    size_t equal = 0;
    while (equal < size && fmpq_equal(totals + equal, sequence->initial + equal)) {
        equal++;
    }
    rg_pool_free(scratch);
    return equal == size;
}

static void split_rational(rg_pool *pool, rg_decompose_result *result, const rg_model *model) {
    const rg_ideal *ideal = model->sequence->ideal;
    rg_context *context = model->sequence->context;
    int n = ideal->dimension;
    rational_splitting r = {model, pool, ideal->order, .roots = RG_NEW(pool, rg_values, n)};
    for (int k = 0; k < n; k++) {
        r.recurrence = rg_eliminant(context, pool, ideal, k);
        rg_splitting why = rg_rational_roots(pool, &r.roots[k], r.recurrence, &context->random);
        if (why != RG_SPLITS) {
            fail_to_split(model, why);
        }
    }
    rg_lift_task task = {&r, n, split_image, gives_initial_terms, .is_reentrant = true};
    const rg_polynomial *sum = rg_lift(context, pool, &ideal->domain, &task).polynomials;
    for (size_t i = 0; i < sum->length; i++) {
        fmpq_set(result->weights + i, sum->coefficients + i);
        for (int k = 0; k < n; k++) {
            fmpq_set(result->points + i * (size_t)n + k, coordinate(&r, sum, i, k));
        }
    }
}

/* A basis that is larger than the sequence needs has points of weight zero. */
static void drop_weightless(rg_decompose_result *result, size_t size, size_t n) {
    for (size_t i = 0; i < size; i++) {
        if (!fmpq_is_zero(result->weights + i)) {
            for (size_t k = 0; k < n; k++) {
                fmpq_swap(result->points + result->count * n + k, result->points + i * n + k);
            }
            fmpq_swap(result->weights + result->count++, result->weights + i);
        }
    }
}

void rg_find_components(rg_pool *pool, rg_decompose_result *result, const rg_model *model) {
    const rg_ideal *ideal = model->sequence->ideal;
    size_t size = ideal->size, n = (size_t)ideal->dimension;
    *result = (rg_decompose_result){.points = rg_rationals_new(pool, size * n),
                                    .weights = rg_rationals_new(pool, size)};
    if (size > 0) {
        (rg_domain_is_rational(&ideal->domain) ? split_rational : split_finite)(pool, result,
                                                                                model);
    }
    drop_weightless(result, size, n);
}
