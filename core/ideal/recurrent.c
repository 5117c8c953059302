#include "core/ideal/recurrent.h"

#include "core/ideal/box.h"
#include "core/ideal/evaluator.h"
#include "core/ideal/rational_terms.h"
#include "core/lift/lift.h"

/* A term in the field, as a number, and in the answer. */
#define BYTES_PER_TERM(element_size) (sizeof(fmpq) + 4 * (double)(element_size) + 4)

rg_field *rg_counted_field(rg_context *context, rg_pool *pool, const rg_domain *domain) {
    rg_field *field = rg_field_for(context, pool, domain);
    field->counts = &context->stats.operations;
    return field;
}

static rg_quotient *quotient_in(rg_image *image, rg_context *context, const rg_ideal *ideal) {
    return rg_quotient_new(image->pool, image->field, ideal, &image->random,
                           image->is_first ? context : NULL);
}

static void check_basis(void *state, rg_image *image) {
    const rg_recurrent *sequence = state;
    quotient_in(image, sequence->context, sequence->ideal);
}

rg_recurrent *rg_recurrent_new(rg_context *context, rg_pool *pool, const rg_ideal *ideal,
                               const fmpq *initial) {
    rg_recurrent *sequence = RG_NEW(pool, rg_recurrent, 1);
    *sequence = (rg_recurrent){context, pool, ideal, initial, RG_DEFAULT_MAX_DIGITS, NULL};
    if (rg_domain_is_rational(&ideal->domain)) {
        rg_lift(context, pool, &ideal->domain,
                &(rg_lift_task){.state = sequence, .dimension = 1, .run = check_basis});
    } else {
        const rg_field *field = rg_counted_field(context, pool, &ideal->domain);
        sequence->evaluator = rg_evaluator_new(
            rg_quotient_new(pool, field, ideal, &context->random, context), initial);
    }
    return sequence;
}

rg_values rg_recurrent_at(rg_pool *pool, const rg_recurrent *sequence, const fmpz *indices,
                          size_t count) {
    rg_values terms = {count, rg_rationals_new(pool, count)};
    if (sequence->evaluator) {
        const rg_field *field = sequence->evaluator->quotient->field;
        rg_elt *elements = rg_vec_new(sequence->pool, field, count);
        rg_evaluator_at(sequence->evaluator, elements, indices, count);
        rg_vec_export(field, terms.values, elements, count);
        rg_release(elements);
    } else if (sequence->ideal->size > 0) {
        rg_rational_terms_at(sequence, terms.values, indices, count);
    }
    return terms;
}

rg_values rg_recurrent_box(rg_pool *pool, const rg_recurrent *sequence, const rg_exponent *sides) {
    const rg_field *field = sequence->evaluator ? sequence->evaluator->quotient->field : NULL;
    double volume = rg_box_volume(sides, sequence->ideal->dimension);
    rg_require_room(pool, volume * BYTES_PER_TERM(field ? field->size : 1), "/box",
                    "the box of terms");
    rg_values terms = {(size_t)volume, rg_rationals_new(pool, (size_t)volume)};
    if (field) {
        rg_elt *elements = rg_vec_new(sequence->pool, field, terms.count);
        rg_evaluator_box(sequence->evaluator, elements, sides);
        rg_vec_export(field, terms.values, elements, terms.count);
        rg_release(elements);
    } else if (sequence->ideal->size > 0) {
        rg_rational_terms_box(sequence, terms.values, sides);
    }
    return terms;
}

/* Terms at hand outside the staircase. */
typedef struct {
    const rg_recurrent *sequence;
    const fmpq *values; /* By position in the source. */
    size_t count, *positions;
    fmpz *indices;
    size_t conflict;
} comparison;

static void compare_in(rg_pool *pool, comparison *c, rg_evaluator *evaluator) {
    const rg_field *field = evaluator->quotient->field;
    rg_elt *computed = rg_vec_new(pool, field, c->count);
    rg_evaluator_at(evaluator, computed, c->indices, c->count);
    RG_SCALAR(field, given);
    for (size_t i = 0; i < c->count && c->positions[i] < c->conflict; i++) {
        rg_vec_import(field, given, c->values + c->positions[i], 1);
        if (!rg_equal(field, given, rg_at(field, computed, i))) {
            c->conflict = c->positions[i];
        }
    }
}

static void compare_in_image(void *state, rg_image *image) {
    comparison *c = state;
    const rg_recurrent *sequence = c->sequence;
    rg_quotient *quotient = quotient_in(image, sequence->context, sequence->ideal);
    compare_in(image->pool, c, rg_evaluator_new(quotient, sequence->initial));
}

size_t rg_recurrent_conflict(const rg_recurrent *sequence, const rg_source *source) {
    const rg_ideal *ideal = sequence->ideal;
    const rg_monomials *known = rg_source_known(source);
    size_t n = (size_t)ideal->dimension;
    rg_context *context = sequence->context;
    double *clock = rg_clock_switch(context, &context->stats.verify_seconds);
    rg_operations by_algorithm = context->stats.operations;
    rg_pool *scratch = rg_pool_new(sequence->pool);
    comparison c = {.sequence = sequence,
                    .values = rg_source_values(source),
                    .positions = RG_NEW(scratch, size_t, known->count),
                    .indices = rg_integers_new(scratch, known->count * n),
                    .conflict = RG_ABSENT};
    for (size_t i = 0; i < known->count; i++) {
        const rg_exponent *index = rg_monomial_at(known->exponents, i, ideal->dimension);
        if (rg_monoset_find(ideal->monomials, index) >= ideal->size) {
            for (size_t k = 0; k < n; k++) {
                fmpz_set_ui(c.indices + c.count * n + k, index[k]);
            }
            c.positions[c.count++] = i;
        }
    }
    if (c.count > 0 && sequence->evaluator) {
        compare_in(scratch, &c, sequence->evaluator);
    } else if (c.count > 0) {
        rg_lift(context, scratch, &ideal->domain,
                &(rg_lift_task){.state = &c, .dimension = 1, .run = compare_in_image});
    }
    rg_pool_free(scratch);
    context->stats.operations = by_algorithm;
    rg_clock_switch(context, clock);
    return c.conflict;
}
