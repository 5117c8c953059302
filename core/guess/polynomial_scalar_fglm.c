/* Polynomial Scalar-FGLM: Algorithm 4.4 of Berthomieu and Faugere, ISSAC 2018, with the corrections
 * in docs/algorithms.md. The terms are W = T(<= a) * T(<= b), and a pair is [F, C] with F the
 * product of C and their mirror (support/mirror.h).
 *
 * Each least monomial h outside the staircase gets a pair with LM(C) = h, which is divided by the
 * pairs that failed. The term M/m of F counts if m times every monomial up to h lies in W. If none
 * that counts is left, C is a relation; otherwise h joins the staircase.
 *
 * In one dimension the terms that do not count are divided too, as far as they can be. The
 * quotients, remainders and cofactors are then those of the extended Euclidean algorithm. */
#include "core/guess/named.h"
#include "core/guess/support/extent.h"
#include "core/guess/support/layout.h"
#include "core/guess/support/mirror.h"
#include "core/guess/support/multiples.h"

/* Failing pairs are sifted when there are this many, and each time their number has doubled. */
enum { FIRST_SIFTING = 16 };

typedef struct {
    rg_layout *terms;    /* W, in increasing order. */
    rg_exponent *limits; /* For each m in W, the least t such that m * t is outside W. */
} plan;

/* Adds a * corners to W. Returns false, with the term, at the first that cannot be read. */
static bool widen(const rg_guess_job *job, rg_monoset *terms, rg_exponent *missing,
                  const rg_exponent *a, const rg_monomials *corners) {
    int n = job->order->dimension;
    size_t checked = terms->list.count;
    for (size_t i = 0; i < corners->count; i++) {
        rg_monomial_mul(missing, a, rg_monomial_at(corners->exponents, i, n), n);
        rg_staircase_include(terms, missing);
    }
    for (; checked < terms->list.count; checked++) {
        rg_monomial_set(missing, rg_monoset_at(terms, checked), n);
        if (!rg_source_has(job->source, missing)) {
            return false;
        }
    }
    return true;
}

/* Without a stop, a rises for as long as the table holds W. */
static rg_monomials list_terms(const rg_guess_job *job) {
    const rg_guess_options *options = job->options;
    int n = job->order->dimension;
    rg_monomials columns = rg_extent_to_stop(job, options->stop, "/options/stop");
    if (!options->rows) {
        return columns;
    }
    rg_monomials rows = rg_extent_to_stop(job, options->rows, "/options/rows");
    rg_monomials corners = rg_shift_of(job->pool, &rows, n).corners;
    if (options->stop) {
        columns = rg_shift_of(job->pool, &columns, n).corners;
    }
    rg_monoset *terms = rg_monoset_new(job->pool, n);
    rg_monomials held = {0};
    rg_monomial missing;
    for (size_t i = 0; i < columns.count; i++) {
        if (!widen(job, terms, missing, rg_monomial_at(columns.exponents, i, n), &corners)) {
            if (options->stop) {
                rg_require_term(job, missing, "/options/stop");
            }
            break;
        }
        held.count = terms->list.count;
        rg_require_budget(job, (double)held.count, "/options/stop");
    }
    held.exponents = terms->list.exponents;
    rg_monomials_sort(job->pool, job->order, &held);
    return held;
}

/* A monomial that takes m outside W is a variable x times one that takes m * x outside. */
static void find_limit(const rg_ordering *order, plan *p, size_t place) {
    int n = order->dimension;
    rg_exponent *limit = rg_monomial_at(p->limits, place, n);
    rg_monomial child, through_child;
    rg_monomial_set(child, rg_monoset_at(p->terms->set, place), n);
    for (int k = 0; k < n; k++) {
        child[k]++;
        size_t above = rg_monoset_find(p->terms->set, child);
        child[k]--;
        rg_monomial_one(through_child, n);
        if (above != RG_ABSENT) {
            rg_monomial_set(through_child, rg_monomial_at(p->limits, above, n), n);
        }
        through_child[k]++;
        if (k == 0 || rg_compare(order, through_child, limit) < 0) {
            rg_monomial_set(limit, through_child, n);
        }
    }
}

void rg_polynomial_scalar_fglm_prepare(rg_guess_job *job) {
    int n = job->order->dimension;
    rg_monomials terms = list_terms(job);
    plan *p = RG_NEW(job->pool, plan, 1);
    p->terms = rg_layout_from(job->pool, &terms, n);
    p->limits = rg_alloc(job->pool, terms.count, n * sizeof(rg_exponent));
    for (size_t place = terms.count; place-- > 0;) {
        find_limit(job->order, p, place);
    }
    job->plan = p;
}

typedef struct {
    rg_exponent *lead;
    rg_elt *f; /* Its entries on the first `length` terms; no later one counts. */
    size_t length;
    rg_dense c;
    /* Once it has failed: the shift m of F's leading term, m * lead, and that term's inverse. */
    const rg_exponent *span;
    rg_exponent *fail;
    rg_elt *inverse;
} pair;

typedef struct {
    rg_guess_run *run;
    const plan *plan;
    rg_support support;
    rg_frontier *frontier;
    bool keeps_whole;
    size_t length;    /* Of the next F. */
    pair *failed;     /* One for each monomial of the staircase. */
    size_t *divisors; /* The positions of those that may yet divide a pair, oldest first. */
    size_t divisor_count, sift_at;
} state;

static const rg_exponent *term_at(const state *s, size_t place) {
    return rg_monoset_at(s->plan->terms->set, place);
}

static bool counts(const state *s, size_t place, const rg_exponent *lead) {
    const rg_exponent *limit = rg_monomial_at(s->plan->limits, place, s->run->dimension);
    return rg_compare(s->run->order, lead, limit) < 0;
}

/* F -= c * q * the divisor's F, from `start` on; or F = q * the divisor's F, if c is NULL. */
static void combine_mirrors(const state *s, pair *r, size_t start, const rg_elt *c,
                            const rg_exponent *q, const pair *divisor) {
    const rg_field *field = s->run->field;
    while (start < r->length) {
        rg_run run = rg_layout_meet(s->plan->terms, start, r->length, q, s->plan->terms);
        size_t length = rg_min(run.length, divisor->length - rg_min(divisor->length, run.b_start));
        if (length > 0 && c) {
            rg_vec_submul(field, rg_at(field, r->f, start), c,
                          rg_at(field, divisor->f, run.b_start), length);
        } else if (length > 0) {
            rg_vec_copy(field, rg_at(field, r->f, start), rg_at(field, divisor->f, run.b_start),
                        length);
        }
        start += rg_max(run.length, 1);
    }
}

/* [P, 1], or a variable times the pair of the largest divisor of h (Instruction 4.1). */
static pair make_pair(state *s, const rg_exponent *h) {
    const rg_guess_run *run = s->run;
    int n = run->dimension;
    while (!s->keeps_whole && s->length > 0 && !counts(s, s->length - 1, h)) {
        s->length--;
    }
    pair r = {.lead = rg_duplicate(run->pool, h, (size_t)n, sizeof *h),
              .f = rg_vec_new(run->pool, run->field, s->length),
              .length = s->length};
    if (!s->failed) {
        rg_sequence_gather(run->sequence, r.f, NULL, term_at(s, 0), r.length);
        rg_dense_add_monomial(s->support, &r.c, h);
        return r;
    }
    size_t largest = 0;
    rg_monomial q;
    rg_monomial_set(q, h, n);
    for (int k = 0; k < n; k++) {
        if (q[k] > 0) {
            q[k]--;
            largest = rg_max(largest, rg_monoset_find(rg_frontier_staircase(s->frontier), q));
            q[k]++;
        }
    }
    const pair *parent = &s->failed[largest];
    rg_monomial_div(q, h, parent->lead, n);
    combine_mirrors(s, &r, 0, NULL, q, parent);
    r.c = rg_dense_shifted(s->support, q, parent->c);
    return r;
}

/* The newest failing pair whose leading term divides M/m with a quotient q such that q * LM(C) is
 * below h; or NULL. */
static const pair *find_divisor(const state *s, const rg_exponent *m, const rg_exponent *h) {
    int n = s->run->dimension;
    rg_monomial fail;
    rg_monomial_mul(fail, m, h, n);
    for (size_t i = s->divisor_count; i-- > 0;) {
        const pair *divisor = &s->failed[s->divisors[i]];
        if (rg_monomial_divides(m, divisor->span, n) &&
            rg_compare(s->run->order, divisor->fail, fail) < 0) {
            return divisor;
        }
    }
    return NULL;
}

/* Returns the place of the leading term that counts in the remainder, or r->length if none does. */
static size_t divide(state *s, pair *r) {
    const rg_field *field = s->run->field;
    RG_SCALAR(field, c);
    rg_monomial q;
    for (size_t place = 0; place < r->length; place++) {
        place += rg_vec_first_nonzero(field, rg_at(field, r->f, place), r->length - place);
        if (place == r->length || (!s->keeps_whole && !counts(s, place, r->lead))) {
            continue;
        }
        const pair *divisor = find_divisor(s, term_at(s, place), r->lead);
        if (!divisor) {
            return counts(s, place, r->lead) ? place : r->length;
        }
        rg_monomial_div(q, divisor->span, term_at(s, place), s->run->dimension);
        rg_mul(field, c, rg_at(field, r->f, place), divisor->inverse);
        rg_event event = {.kind = "divide", .monomial = r->lead, .shift = q, .value = c};
        rg_trace_dense(s->support, event, divisor->c);
        combine_mirrors(s, r, place, c, q, divisor);
        rg_dense_submul(s->support, &r->c, c, q, divisor->c);
    }
    return r->length;
}

static bool is_superseded(const state *s, size_t position, const rg_exponent *horizon) {
    const pair *old = &s->failed[s->divisors[position]];
    for (size_t i = position + 1; i < s->divisor_count; i++) {
        const pair *newer = &s->failed[s->divisors[i]];
        if (rg_monomial_divides(old->span, newer->span, s->run->dimension) &&
            rg_compare(s->run->order, newer->fail, horizon) < 0) {
            return true;
        }
    }
    return false;
}

/* Frees the pairs that will not be used again. Every later pair descends from one of the newest,
 * whose multiples by a variable are not all past, and fails no earlier than that one does. So a
 * pair that fails before all of those is always preferred to older ones whose spans divide its own.
 */
static void sift_divisors(state *s, const rg_exponent *h) {
    const rg_ordering *order = s->run->order;
    int largest = rg_largest_variable(order);
    const rg_exponent *horizon = s->failed[s->divisors[s->divisor_count - 1]].fail;
    size_t childless = s->divisor_count, kept = 0;
    for (rg_monomial child; childless > 0; childless--) {
        const pair *parent = &s->failed[s->divisors[childless - 1]];
        rg_monomial_set(child, parent->lead, order->dimension);
        child[largest]++;
        if (rg_compare(order, child, h) <= 0) {
            break;
        }
        horizon = rg_compare(order, parent->fail, horizon) < 0 ? parent->fail : horizon;
    }
    for (size_t i = 0; i < s->divisor_count; i++) {
        pair *old = &s->failed[s->divisors[i]];
        if (i < childless && is_superseded(s, i, horizon)) {
            rg_release(old->f);
            rg_release(old->c.coefficients);
        } else {
            s->divisors[kept++] = s->divisors[i];
        }
    }
    s->divisor_count = kept;
    s->sift_at = rg_max(2 * kept, FIRST_SIFTING);
}

static void keep_failure(state *s, pair r, size_t place) {
    const rg_guess_run *run = s->run;
    const rg_elt *value = rg_at(run->field, r.f, place);
    r.span = term_at(s, place);
    r.fail = RG_NEW(run->pool, rg_exponent, run->dimension);
    rg_monomial_mul(r.fail, r.span, r.lead, run->dimension);
    r.inverse = rg_vec_new(run->pool, run->field, 1);
    rg_inv(run->field, r.inverse, value);
    rg_trace_dense(s->support,
                   (rg_event){.kind = "fail", .monomial = r.lead, .shift = r.span, .value = value},
                   r.c);

    rg_frontier_accept(s->frontier, r.lead);
    const rg_monomials *staircase = &rg_frontier_staircase(s->frontier)->list;
    s->failed = rg_reserve(run->pool, s->failed, staircase->count, sizeof r);
    s->failed[staircase->count - 1] = r;
    s->divisors = rg_reserve(run->pool, s->divisors, s->divisor_count + 1, sizeof(size_t));
    s->divisors[s->divisor_count++] = staircase->count - 1;
    rg_trace_event(run,
                   (rg_event){.kind = "staircase", .monomial = r.lead, .staircase = staircase});
    if (s->divisor_count >= s->sift_at) {
        sift_divisors(s, r.lead);
    }
}

static void emit_relation(state *s, pair r) {
    rg_guess_run *run = s->run;
    rg_monomials shifts = {0};
    for (size_t place = 0; place < r.length; place++) {
        if (counts(s, place, r.lead)) {
            rg_monomials_push(run->pool, &shifts, term_at(s, place), run->dimension);
        }
    }
    rg_guess_conclude(run, rg_dense_to_mpoly(run->pool, s->support, r.c),
                      rg_shift_of(run->pool, &shifts, run->dimension));
    rg_release(shifts.exponents);
    rg_release(r.f);
    rg_release(r.c.coefficients);
}

void rg_polynomial_scalar_fglm(rg_guess_run *run) {
    const plan *p = run->plan;
    state s = {.run = run,
               .plan = p,
               .support = rg_support_new(run),
               .frontier = rg_frontier_new(run->pool, run->order),
               .keeps_whole = run->dimension == 1,
               .length = p->terms->set->list.count,
               .sift_at = FIRST_SIFTING};
    const rg_monomials *staircase = &rg_frontier_staircase(s.frontier)->list;
    for (rg_monomial h; rg_frontier_pop(s.frontier, h);) {
        pair r = make_pair(&s, h);
        size_t place = divide(&s, &r);
        rg_trace_mirror(run, (rg_event){.kind = "test", .monomial = h}, &p->terms->set->list, r.f,
                        r.length);
        if (place < r.length) {
            keep_failure(&s, r, place);
        } else {
            emit_relation(&s, r);
        }
        rg_guess_report(run, staircase->count, run->basis.count);
    }
    run->staircase = *staircase;
}
