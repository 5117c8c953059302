/* The choice that `auto` makes. A fast method is tried only where its answer can be checked: its
 * staircase always lies inside the true one, so a reduced basis that the table does not refute is
 * the true one whenever the table determines that. */
#include "core/guess/auto/auto.h"

#include "core/guess/verdict/rule.h"

void rg_auto_emit(rg_guess_run *run, rg_mpoly relation) {
    rg_guess_emit(run, &run->basis, relation, (rg_shift){0});
    rg_trace_event(run, (rg_event){"relation", relation.exponents, .polynomial = &relation});
}

void rg_auto_note_growth(const rg_guess_run *run, const rg_monoset *staircase,
                         const rg_exponent *shift, const rg_elt *value) {
    const rg_exponent *joined = rg_monoset_at(staircase, staircase->list.count - 1);
    rg_guess_report(run, staircase->list.count, run->basis.count);
    rg_trace_event(run, (rg_event){"fail", joined, shift, .value = value});
    rg_trace_event(run, (rg_event){"staircase", joined, .staircase = &staircase->list});
}

typedef struct {
    bool is_closed;
    size_t confirmed;
    uint64_t degree; /* The highest in a confirmed relation. */
} summary;

static summary summarize(const rg_guess_run *run, rg_checker *checker) {
    rg_pool *scratch = rg_pool_new(run->pool);
    rg_rule rule = rg_rule_new(scratch, &run->field->domain, run->order, run->staircase);
    summary s = {.is_closed = rule.leading.count == run->basis.count};
    for (size_t i = 0; !s.is_closed && i < run->basis.count; i++) {
        const rg_mpoly *relation = &run->basis.relations[i].polynomial;
        rg_scan scan = rg_check(scratch, checker, run->sequence, run->field, relation);
        if (rg_rule_judge(&rule, checker, &scan).verdict != RG_CONFIRMED) {
            continue;
        }
        s.confirmed++;
        for (size_t term = 0; term < relation->length; term++) {
            const rg_exponent *a = rg_monomial_at(relation->exponents, term, run->dimension);
            s.degree = rg_max(s.degree, rg_monomial_degree(a, run->dimension));
        }
    }
    rg_pool_free(scratch);
    return s;
}

/* With no finite staircase, LEX uses the table up on the powers of its smallest variable before it
 * reaches any relation. DRL tells at which degree to cut those off. */
static void recover_open_relations(rg_guess_run *run, rg_checker *checker,
                                   const rg_guess_run *blank) {
    summary found = summarize(run, checker);
    if (found.is_closed) {
        return;
    }
    rg_guess_run by_degree = *blank, capped = *blank;
    by_degree.tracer = capped.tracer = NULL;
    by_degree.order = rg_ordering_new(run->pool, NULL, run->dimension, NULL);
    rg_checker *graded = rg_checker_new(run->pool, run->source, by_degree.order);
    rg_auto_echelon(&by_degree, graded, UINT64_MAX);
    summary reachable = summarize(&by_degree, graded);
    if (reachable.confirmed <= found.confirmed) {
        return;
    }
    rg_auto_echelon(&capped, checker, reachable.degree);
    if (summarize(&capped, checker).confirmed > found.confirmed) {
        run->basis = capped.basis;
        run->staircase = capped.staircase;
    }
}

/* Ruling out a staircase of some size takes at least that many terms. */
static void refuse_hopeless_bound(const rg_guess_run *run) {
    const rg_guess_options *options = run->options;
    uint64_t most = rg_source_known(run->source)->count + rg_source_budget(run->source);
    if (rg_source_is_oracle(run->source) && options->has_staircase_size &&
        options->staircase_size > most) {
        rg_fail(RG_LIMIT_EXCEEDED, "/options/staircase_size",
                "a bound of %zu calls for more than the %llu terms that the oracle may be asked "
                "for; lower it, leave it out, or raise max_queries",
                options->staircase_size, (unsigned long long)most);
    }
}

void rg_guess_auto(rg_guess_run *run) {
    refuse_hopeless_bound(run);
    bool is_graded = rg_ordering_is_graded(run->order);
    if ((run->dimension == 1 && rg_auto_line(run)) || (!is_graded && rg_auto_blocks(run))) {
        return;
    }
    if (rg_source_is_oracle(run->source)) {
        rg_auto_oracle(run);
        return;
    }
    rg_checker *checker = rg_checker_new(run->pool, run->source, run->order);
    const rg_guess_run blank = *run;
    rg_auto_echelon(run, checker, UINT64_MAX);
    if (!is_graded || run->order->kind == RG_WEIGHTED) {
        recover_open_relations(run, checker, &blank);
    }
}
