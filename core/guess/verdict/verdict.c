#include "core/guess/verdict/verdict.h"

#include "core/guess/verdict/probe.h"

typedef struct {
    const rg_guess_job *job;
    rg_pool *pool;
    const rg_guess_run *run;
    const rg_lifted *lifted;
    bool is_auto;
    rg_rule rule;
    rg_guess_result *result;
    size_t terms_seen; /* Those at hand when the relations were last judged. */
} hearing;

static const rg_found *found_at(const rg_guess_run *run, size_t position) {
    return position < run->basis.count ? &run->basis.relations[position]
                                       : &run->border_basis.relations[position - run->basis.count];
}

static rg_judgement judge_relation(const hearing *h, rg_checker *checker, size_t position,
                                   rg_relation *relation) {
    int n = h->run->dimension;
    rg_pool *kept = h->job->context->pool, *scratch = rg_pool_new(h->pool);
    const rg_found *found = found_at(h->run, position);
    *relation =
        (rg_relation){.polynomial = h->lifted->polynomials[position], .shift = found->shift};
    rg_scan scan =
        rg_domain_is_rational(h->job->domain)
            ? rg_check_rational(scratch, checker, &relation->polynomial)
            : rg_check(scratch, checker, h->run->sequence, h->run->field, &found->polynomial);
    rg_judgement judgement = rg_rule_judge(&h->rule, checker, &scan);
    relation->verdict = judgement.verdict;
    relation->spare = judgement.spare;
    if (scan.fails_at) {
        relation->fails_at = rg_duplicate(kept, scan.fails_at, n, sizeof(rg_exponent));
    }
    if (h->is_auto) {
        relation->shift = rg_scan_shift(scratch, checker, &scan);
    }
    relation->shift.corners = rg_monomials_copy(kept, &relation->shift.corners, n);
    rg_pool_free(scratch);
    return judgement;
}

/* Both lists are in increasing order. */
static bool is_closed(const hearing *h) {
    const rg_monomials *leading = &h->rule.leading;
    int n = h->run->dimension;
    bool closed = h->result->count == leading->count;
    for (size_t i = 0; closed && i < leading->count; i++) {
        closed = rg_monomial_equal(h->result->basis[i].polynomial.exponents,
                                   rg_monomial_at(leading->exponents, i, n), n);
    }
    return closed;
}

/* Over Q this is the test of the basis modulo a random prime. */
static bool is_groebner(const hearing *h) {
    const rg_image *image = h->lifted->image;
    return rg_mpoly_is_groebner(rg_guess_ring(h->run), image->polynomials, h->run->basis.count,
                                &h->job->context->random);
}

static void judge_all(hearing *h) {
    rg_guess_result *result = h->result;
    rg_pool *scratch = rg_pool_new(h->pool);
    rg_checker *checker = rg_checker_new(scratch, h->job->source, h->job->order);
    size_t tally[RG_REFUTED + 1] = {0};
    bool covers_staircase = true;
    uint64_t most_needed = 1;
    result->count = result->border_count = 0;
    for (size_t i = 0; i < h->lifted->count; i++) {
        rg_report(h->job->context, "verifying", h->rule.staircase.count, h->run->basis.count);
        if (i >= h->run->basis.count) {
            judge_relation(h, checker, i, &result->border_basis[result->border_count++]);
        } else if (!h->lifted->is_missing[i]) {
            rg_judgement judgement = judge_relation(h, checker, i, &result->basis[result->count++]);
            tally[judgement.verdict]++;
            covers_staircase &= judgement.covers_staircase;
            most_needed = rg_max(most_needed, judgement.terms_needed);
        }
    }
    result->closed = is_closed(h);
    bool is_whole = result->closed && covers_staircase && tally[RG_CONFIRMED] == result->count;
    result->verdict = tally[RG_REFUTED] > 0        ? RG_REFUTED
                      : tally[RG_CONFIRMED] == 0   ? RG_UNCONFIRMED
                      : is_whole && is_groebner(h) ? RG_CONFIRMED
                                                   : RG_PARTIAL;
    result->terms_needed = result->verdict == RG_CONFIRMED ? 0 : most_needed;
    h->terms_seen = checker->count;
    rg_pool_free(scratch);
}

static void judge_if_terms_came(hearing *h) {
    if (rg_source_known(h->job->source)->count > h->terms_seen) {
        judge_all(h);
    }
}

/* `auto` starts again after a refutation, so it spends nothing more on relations that have one. */
static void judge_with_oracle(hearing *h) {
    rg_monomials *supports = RG_NEW(h->pool, rg_monomials, h->run->basis.count);
    for (size_t i = 0; i < h->run->basis.count; i++) {
        const rg_mpoly *relation = &h->run->basis.relations[i].polynomial;
        supports[i] = (rg_monomials){relation->length, relation->exponents};
    }
    rg_probe probe = {h->job->context,     h->pool, h->job->source, &h->rule,
                      h->run->basis.count, supports};
    rg_probe_rule(&probe);
    if (!h->is_auto) {
        rg_probe_at_random(&probe, false);
    }
    judge_all(h);
    if (h->is_auto && h->result->verdict == RG_PARTIAL) {
        rg_probe_border(&probe);
        judge_if_terms_came(h);
    }
    if (h->is_auto && h->result->verdict != RG_REFUTED) {
        rg_probe_at_random(&probe, true);
        judge_if_terms_came(h);
    }
}

void rg_give_verdict(const rg_guess_job *job, rg_guess_result *result, const rg_lifted *lifted,
                     bool is_auto) {
    rg_context *context = job->context;
    double *clock = rg_clock_switch(context, &context->stats.verify_seconds);
    const rg_guess_run *run = lifted->image->detail;
    hearing h = {job, rg_pool_new(job->pool), run, lifted, is_auto, .result = result};
    result->staircase = rg_monomials_copy(context->pool, &run->staircase, run->dimension);
    result->basis = RG_NEW(context->pool, rg_relation, run->basis.count);
    result->border_basis = RG_NEW(context->pool, rg_relation, run->border_basis.count);
    h.rule = rg_rule_new(h.pool, job->domain, job->order, run->staircase);
    if (rg_source_is_oracle(job->source) && !job->options->skip_verify) {
        judge_with_oracle(&h);
    } else {
        judge_all(&h);
    }
    rg_pool_free(h.pool);
    rg_clock_switch(context, clock);
}

rg_judgement rg_judge_in_image(const rg_guess_job *job, const rg_guess_run *run,
                               const rg_mpoly *relation) {
    rg_context *context = job->context;
    double *clock = rg_clock_switch(context, &context->stats.verify_seconds);
    rg_pool *scratch = rg_pool_new(job->pool);
    rg_rule rule = rg_rule_new(scratch, job->domain, job->order, run->staircase);
    rg_checker *checker = rg_checker_new(scratch, job->source, job->order);
    rg_scan scan = rg_check(scratch, checker, run->sequence, run->field, relation);
    rg_judgement judgement = rg_rule_judge(&rule, checker, &scan);
    rg_pool_free(scratch);
    rg_clock_switch(context, clock);
    return judgement;
}
