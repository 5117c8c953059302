#include "core/guess/auto/auto.h"

/* An oracle is asked for a sixth more terms at a time, and for no fewer than this. */
enum { GROWTH_DIVISOR = 6, LEAST_BATCH = 8 };

static rg_mpoly shortest_recurrence(rg_pool *pool, const rg_guess_run *run, size_t count) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_elt *terms = rg_alloc_raw(scratch, count, run->field->size);
    rg_sequence_line(run->sequence, terms, NULL, 0, count);
    rg_upoly least = rg_minimal_polynomial(scratch, run->field, terms, count);
    rg_mpoly relation =
        rg_mpoly_from_dense(pool, run->field, 1, 0, least.coefficients, least.length);
    rg_pool_free(scratch);
    return relation;
}

/* The relation came from the first `count` terms. */
static bool holds_on_the_rest(const rg_guess_run *run, const rg_mpoly *relation, size_t count) {
    if (count == rg_source_known(run->source)->count) {
        return true;
    }
    rg_pool *scratch = rg_pool_new(run->pool);
    bool holds = rg_holds(rg_checker_new(scratch, run->source, run->order), run->sequence,
                          run->field, relation);
    rg_pool_free(scratch);
    return holds;
}

static void finish(rg_guess_run *run, rg_mpoly relation) {
    size_t order = *relation.exponents;
    run->staircase = (rg_monomials){order, rg_alloc_raw(run->pool, order, sizeof(rg_exponent))};
    for (size_t i = 0; i < order; i++) {
        run->staircase.exponents[i] = (rg_exponent)i;
    }
    rg_auto_emit(run, relation);
}

static size_t leading_terms(const rg_guess_run *run) {
    const rg_monomials *known = rg_source_known(run->source);
    size_t count = 0;
    while (count < known->count && known->exponents[count] == count) {
        count++;
    }
    return count == known->count ? count : rg_source_initial_segment(run->source, run->order);
}

bool rg_auto_line(rg_guess_run *run) {
    size_t count = leading_terms(run);
    rg_mpoly relation = shortest_recurrence(run->pool, run, count);
    bool holds = holds_on_the_rest(run, &relation, count);
    if (holds) {
        finish(run, relation);
    }
    return holds;
}

/* A recurrence of this order that holds on so many terms is confirmed; with a bound on the true
 * order, it is the true one. */
static size_t terms_to_settle(const rg_guess_run *run, size_t order) {
    size_t confirming = 2 * order + (size_t)rg_confirmation_margin(&run->field->domain);
    size_t bound = rg_min(run->options->staircase_size, RG_MAX_EXPONENT);
    return run->options->has_staircase_size ? rg_max(confirming, order + bound) : confirming;
}

void rg_auto_line_from_oracle(rg_guess_run *run) {
    size_t count = leading_terms(run), order = 0;
    for (;;) {
        if (count > 0) {
            rg_mpoly relation = shortest_recurrence(run->pool, run, count);
            order = *relation.exponents;
            if (count >= terms_to_settle(run, order) && holds_on_the_rest(run, &relation, count)) {
                finish(run, relation);
                return;
            }
            rg_release(relation.exponents);
            rg_release(relation.coefficients);
            rg_guess_report(run, order, 0);
        }
        size_t step = rg_max(LEAST_BATCH, count / GROWTH_DIVISOR);
        size_t wanted = rg_max(count + step, terms_to_settle(run, order));
        /* With the budget spent, the one term more is refused, and says why. */
        count = rg_min(wanted, count + rg_max(rg_source_budget(run->source), 1));
    }
}
