#include "core/guess/auto/auto.h"

/* An oracle is asked for a sixth more terms at a time, and for no fewer than this. */
enum { GROWTH_DIVISOR = 6, LEAST_BATCH = 8 };

size_t rg_auto_line_length(const rg_source *source, const rg_exponent *start, int variable,
                           size_t most) {
    rg_monomial index;
    rg_monomial_set(index, start, rg_source_dimension(source));
    while (index[variable] < most && rg_source_find(source, index) != RG_ABSENT) {
        index[variable]++;
    }
    return index[variable];
}

static rg_upoly shortest_recurrence(rg_pool *pool, const rg_guess_run *run, int variable,
                                    size_t count) {
    rg_elt *terms = rg_alloc_raw(pool, count, run->field->size);
    rg_sequence_line(run->sequence, terms, NULL, variable, count);
    rg_upoly least = rg_minimal_polynomial(pool, run->field, terms, count);
    rg_release(terms);
    return least;
}

/* A recurrence of this order that holds on so many terms is confirmed; in one dimension, with a
 * bound on the true order, it is the true one. */
static size_t terms_to_settle(const rg_guess_run *run, size_t order) {
    size_t confirming = 2 * order + (size_t)rg_confirmation_margin(&run->field->domain);
    size_t bound = rg_min(run->options->staircase_size, RG_MAX_EXPONENT);
    bool is_bounded = run->options->has_staircase_size && run->dimension == 1;
    return is_bounded ? rg_max(confirming, order + bound) : confirming;
}

/* With the budget spent this is still one more, which is refused with the reason. */
static size_t grown(const rg_guess_run *run, size_t count, size_t order) {
    size_t step = rg_max(LEAST_BATCH, count / GROWTH_DIVISOR);
    size_t wanted = rg_max(count + step, terms_to_settle(run, order));
    return rg_min(wanted, count + rg_max(rg_source_budget(run->source), 1));
}

rg_upoly rg_auto_first_line(rg_pool *pool, const rg_guess_run *run, int variable, size_t *count) {
    const rg_monomial one = {0};
    *count = rg_max(*count, rg_auto_line_length(run->source, one, variable, RG_MAX_EXPONENT));
    for (;;) {
        rg_pool *attempt = rg_pool_new(pool);
        rg_upoly least = shortest_recurrence(attempt, run, variable, *count);
        size_t order = least.length - 1;
        if (!rg_source_is_oracle(run->source) || *count >= terms_to_settle(run, order)) {
            return least;
        }
        rg_pool_free(attempt);
        rg_guess_report(run, order, 0);
        *count = grown(run, *count, order);
    }
}

bool rg_auto_holds(const rg_guess_run *run, const rg_mpoly *relations, size_t count) {
    rg_pool *scratch = rg_pool_new(run->pool);
    rg_checker *checker = rg_checker_new(scratch, run->source, run->order);
    bool holds = true;
    for (size_t i = 0; holds && i < count; i++) {
        holds = !rg_check(scratch, checker, run->sequence, run->field, &relations[i]).fails_at;
    }
    rg_pool_free(scratch);
    return holds;
}

bool rg_auto_line(rg_guess_run *run) {
    for (size_t count = 0;;) {
        rg_pool *attempt = rg_pool_new(run->pool);
        rg_upoly least = rg_auto_first_line(attempt, run, 0, &count);
        size_t order = least.length - 1;
        rg_mpoly relation =
            rg_mpoly_from_dense(attempt, run->field, 1, 0, least.coefficients, least.length);
        if (count == rg_source_known(run->source)->count || rg_auto_holds(run, &relation, 1)) {
            run->staircase =
                (rg_monomials){order, rg_alloc_raw(attempt, order, sizeof(rg_exponent))};
            for (size_t i = 0; i < order; i++) {
                run->staircase.exponents[i] = (rg_exponent)i;
            }
            rg_auto_emit(run, relation);
            return true;
        }
        rg_pool_free(attempt);
        if (!rg_source_is_oracle(run->source)) {
            return false;
        }
        count = grown(run, count, order);
    }
}
