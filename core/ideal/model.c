#include "core/ideal/model.h"

#include "core/guess/guess.h"

/* A table this many times as long as it is wide may hold a LEX staircase and no DRL one. */
#define LOPSIDED_RATIO 2

typedef struct {
    rg_context *context;
    rg_pool *pool;
    rg_source *source;
    rg_guess_request request;
    rg_model model;
} attempt;

static void guess_and_compare(void *argument) {
    attempt *a = argument;
    rg_context *context = a->context;
    rg_guess_result guess = {0};
    rg_guess_from(context, a->pool, &guess, &a->request, a->source);
    if (!guess.closed || guess.verdict == RG_REFUTED ||
        (guess.staircase.count > 0 && !guess.initial_terms)) {
        return;
    }
    rg_polynomial *basis = RG_NEW(a->pool, rg_polynomial, guess.count);
    for (size_t i = 0; i < guess.count; i++) {
        basis[i] = guess.basis[i].polynomial;
    }
    const rg_ordering *order =
        rg_ordering_new(a->pool, &a->request.order, a->request.terms.dimension, NULL);
    const rg_ideal *ideal =
        rg_ideal_new(context, a->pool, &a->request.domain, order, basis, guess.count);
    const rg_recurrent *sequence = rg_recurrent_new(context, a->pool, ideal, guess.initial_terms);
    /* The guess's own verdict does not see a term that no relation's shifts reach. */

    if (rg_recurrent_conflict(sequence, a->source) == RG_ABSENT) {
        a->model = (rg_model){sequence, guess.verdict};
    }
}

/* The guess's warnings speak of relations that the user does not see, so they are dropped. */
static rg_model try_order(attempt a, rg_order order) {
    size_t warning_count = a.context->warning_count;
    double *clock = a.context->clock;
    a.request.order = order;
    rg_error error;
    rg_status status = rg_try(guess_and_compare, &a, &error);
    rg_clock_switch(a.context, clock);
    a.context->warning_count = warning_count;
    if (status != RG_OK && status != RG_NOT_A_GROEBNER_BASIS) {
        rg_rethrow(&error);
    }
    return a.model;
}

/* Ranks the variables from the table's shortest side to its longest, if they differ enough. */
static bool rank_by_side(int *ranking, const rg_source *source) {
    int n = rg_source_dimension(source);
    rg_monomial corner;
    rg_monomials_lcm(corner, rg_source_known(source), n);
    for (int k = 0; k < n; k++) {
        int place = k;
        for (; place > 0 && corner[ranking[place - 1]] > corner[k]; place--) {
            ranking[place] = ranking[place - 1];
        }
        ranking[place] = k;
    }
    return n > 1 && corner[ranking[n - 1]] + 1 >= LOPSIDED_RATIO * (corner[ranking[0]] + 1);
}

rg_model rg_model_guess(rg_context *context, rg_pool *pool, const rg_domain *domain,
                        rg_source *source) {
    int n = rg_source_dimension(source), *ranking = RG_NEW(pool, int, n);
    attempt a = {context, pool, source, .request = {.domain = *domain, .terms.dimension = n}};
    rg_model model = try_order(a, (rg_order){.kind = RG_DRL});
    if (model.verdict == RG_CONFIRMED || rg_source_is_oracle(source) ||
        !rank_by_side(ranking, source)) {
        return model;
    }
    rg_model other = try_order(a, (rg_order){.kind = RG_LEX, .ranking = ranking});
    return !model.sequence || other.verdict == RG_CONFIRMED ? other : model;
}
