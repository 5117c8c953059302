/* Berlekamp-Massey-Sakata: Algorithm 1 of Berthomieu and Faugere, "In-depth comparison ...: the
 * adaptive variants", JSC 2020, with the corrections in docs/algorithms.md.
 *
 * After the monomial m, each relation g holds at every shift s with s * LM(g) <= m, and the
 * staircase is the divisors of the shifts at which some relation has failed. */
#include "core/guess/bms.h"

#include "core/guess/named.h"
#include "core/guess/support/extent.h"
#include "core/guess/support/multiples.h"

static rg_exponent *copy_monomial(const rg_bms_state *bms, const rg_exponent *a) {
    return rg_duplicate(bms->run->pool, a, (size_t)bms->run->dimension, sizeof *a);
}

static void insert_relation(rg_bms_state *bms, rg_bms_relation g) {
    size_t i = bms->relation_count++;
    bms->relations = rg_reserve(bms->run->pool, bms->relations, i + 1, sizeof g);
    for (; i > 0 && rg_compare(bms->run->order, bms->relations[i - 1].lead, g.lead) > 0; i--) {
        bms->relations[i] = bms->relations[i - 1];
    }
    bms->relations[i] = g;
}

rg_bms_state rg_bms_start(rg_guess_run *run, const rg_monomials *first) {
    rg_bms_state bms = {.run = run,
                        .support = rg_support_new(run),
                        .staircase = rg_monoset_new(run->pool, run->dimension)};
    bms.brackets = rg_brackets_new(bms.support, first);
    rg_bms_relation one = {.lead = copy_monomial(&bms, (rg_monomial){0}), .is_new = true};
    rg_dense_add_monomial(bms.support, &one.polynomial, one.lead);
    insert_relation(&bms, one);
    return bms;
}

void rg_bms_test(rg_bms_state *bms, rg_bms_relation *g, const rg_exponent *m) {
    rg_guess_run *run = bms->run;
    rg_monomial shift;
    RG_SCALAR(run->field, discrepancy);
    rg_monomial_div(shift, m, g->lead, run->dimension);
    rg_bracket(bms->brackets, discrepancy, shift, g->polynomial);
    run->relation_tests++;
    rg_event event = {.kind = "test", .monomial = m, .shift = shift, .value = discrepancy};
    rg_trace_dense(bms->support, event, g->polynomial);
    if (!rg_is_zero(run->field, discrepancy)) {
        g->discrepancy = rg_duplicate(run->pool, discrepancy, 1, run->field->size);
        event.kind = "fail";
        rg_trace_dense(bms->support, event, g->polynomial);
    }
}

/* Cancels g's discrepancy at m with an earlier failure, shifted so that it fails there too
 * (Proposition 5). Only a false bound on the staircase can leave no such failure. */
static void cancel(rg_bms_state *bms, rg_bms_relation *g, const rg_elt *discrepancy,
                   const rg_exponent *m) {
    int n = bms->run->dimension;
    rg_monomial shift;
    rg_monomial_div(shift, m, g->lead, n);
    for (size_t i = 0; i < bms->failure_count; i++) {
        const rg_bms_failure *h = &bms->failures[i];
        if (rg_monomial_divides(shift, h->span, n)) {
            rg_monomial_div(shift, h->span, shift, n);
            rg_dense_submul(bms->support, &g->polynomial, discrepancy,
                            rg_monomial_degree(shift, n) > 0 ? shift : NULL, h->polynomial);
            return;
        }
    }
}

/* Puts into the staircase each shift at which a relation failed, and returns the failures whose
 * shifts were not there. */
static size_t grow_staircase(rg_bms_state *bms, rg_bms_failure **fresh, const rg_exponent *m) {
    const rg_guess_run *run = bms->run;
    size_t count = 0;
    rg_monomial span;
    RG_SCALAR(run->field, inverse);
    for (size_t i = 0; i < bms->relation_count; i++) {
        const rg_bms_relation *g = &bms->relations[i];
        if (g->discrepancy && (rg_monomial_div(span, m, g->lead, run->dimension),
                               !rg_monoset_has(bms->staircase, span))) {
            rg_inv(run->field, inverse, g->discrepancy);
            *fresh = rg_reserve(run->pool, *fresh, count + 1, sizeof **fresh);
            (*fresh)[count++] = (rg_bms_failure){
                copy_monomial(bms, span), rg_dense_scaled(bms->support, inverse, g->polynomial)};
            rg_staircase_include(bms->staircase, span);
        }
    }
    return count;
}

/* The relation for a new leading monomial: a multiple of the least old one that divides it, and of
 * one that did not fail if possible. */
static rg_bms_relation relation_for(rg_bms_state *bms, const rg_exponent *lead,
                                    const rg_exponent *m) {
    int n = bms->run->dimension;
    size_t chosen = RG_ABSENT;
    for (size_t i = 0; i < bms->relation_count; i++) {
        const rg_bms_relation *g = &bms->relations[i];
        if (!g->is_new && rg_monomial_divides(g->lead, lead, n) &&
            (chosen == RG_ABSENT || (bms->relations[chosen].discrepancy && !g->discrepancy))) {
            chosen = i;
        }
    }
    const rg_bms_relation *old = &bms->relations[chosen];
    rg_monomial shift;
    rg_monomial_div(shift, lead, old->lead, n);
    rg_bms_relation g = {.lead = copy_monomial(bms, lead),
                         .polynomial = rg_dense_shifted(bms->support, shift, old->polynomial),
                         .is_new = true};
    if (old->discrepancy && rg_monomial_divides(lead, m, n)) {
        cancel(bms, &g, old->discrepancy, m);
    }
    return g;
}

/* Whether the staircase has every parent of `a`, and none of them came after position `last`. */
static bool is_opened_by(const rg_monoset *staircase, rg_exponent *a, size_t last) {
    bool is_opened = true;
    for (int k = 0; k < staircase->dimension && is_opened; k++) {
        if (a[k] > 0) {
            a[k]--;
            is_opened = rg_monoset_find(staircase, a) <= last;
            a[k]++;
        }
    }
    return is_opened && !rg_monoset_has(staircase, a);
}

/* Brings the leading monomials up to date with a staircase that had `old_size` monomials. */
static void move_border(rg_bms_state *bms, size_t old_size, const rg_exponent *m) {
    int n = bms->run->dimension;
    rg_monomial lead;
    for (size_t i = 0; i < bms->relation_count; i++) {
        bms->relations[i].is_new = false;
    }
    for (size_t i = old_size; i < bms->staircase->list.count; i++) {
        rg_monomial_set(lead, rg_monoset_at(bms->staircase, i), n);
        for (int k = 0; k < n; k++) {
            lead[k]++;
            if (is_opened_by(bms->staircase, lead, i)) {
                insert_relation(bms, relation_for(bms, lead, m));
            }
            lead[k]--;
        }
    }
    size_t kept = 0;
    bms->retired.count = 0;
    for (size_t i = 0; i < bms->relation_count; i++) {
        rg_bms_relation g = bms->relations[i];
        if (!rg_monoset_has(bms->staircase, g.lead)) {
            bms->relations[kept++] = g;
            continue;
        }
        rg_monomials_push(bms->run->pool, &bms->retired, g.lead, n);
        rg_release(g.lead);
        rg_release(g.polynomial.coefficients);
        rg_release(g.discrepancy);
    }
    bms->relation_count = kept;
}

/* Keeps a failure in place of those whose spans divide its own (Remark 8). */
static void insert_failure(rg_bms_state *bms, rg_bms_failure fresh) {
    const rg_guess_run *run = bms->run;
    size_t count = 0;
    for (size_t i = 0; i < bms->failure_count; i++) {
        rg_bms_failure h = bms->failures[i];
        if (rg_monomial_divides(h.span, fresh.span, run->dimension)) {
            rg_release(h.span);
            rg_release(h.polynomial.coefficients);
        } else {
            bms->failures[count++] = h;
        }
    }
    bms->failure_count = count + 1;
    bms->failures = rg_reserve(run->pool, bms->failures, count + 1, sizeof fresh);
    for (; count > 0 && rg_compare(run->order, bms->failures[count - 1].span, fresh.span) > 0;
         count--) {
        bms->failures[count] = bms->failures[count - 1];
    }
    bms->failures[count] = fresh;
}

bool rg_bms_update(rg_bms_state *bms, const rg_exponent *m) {
    size_t old_size = bms->staircase->list.count;
    rg_bms_failure *fresh = NULL;
    size_t fresh_count = grow_staircase(bms, &fresh, m);
    if (fresh_count > 0) {
        rg_trace_event(
            bms->run,
            (rg_event){.kind = "staircase", .monomial = m, .staircase = &bms->staircase->list});
        move_border(bms, old_size, m);
    }
    for (size_t i = 0; i < bms->relation_count; i++) {
        rg_bms_relation *g = &bms->relations[i];
        if (g->discrepancy) {
            cancel(bms, g, g->discrepancy, m);
        }
        if (g->discrepancy || (fresh_count > 0 && g->is_new)) {
            rg_trace_dense(bms->support, (rg_event){.kind = "update", .monomial = m},
                           g->polynomial);
            rg_release(g->discrepancy);
            g->discrepancy = NULL;
        }
    }
    for (size_t i = 0; i < fresh_count; i++) {
        insert_failure(bms, fresh[i]);
    }
    rg_release(fresh);
    rg_guess_report(bms->run, bms->staircase->list.count, bms->relation_count);
    return fresh_count > 0;
}

/* Most of the interreduction is by leading monomials that stand in a tail as they are. On dense
 * vectors that part is quick, and the normal form that the driver then finds is the same. */
static void clear_leads(rg_bms_state *bms, rg_dense *f, const rg_bms_relation *g) {
    const rg_field *field = bms->run->field;
    RG_SCALAR(field, c);
    for (size_t i = (size_t)(g - bms->relations); i-- > 0;) {
        const rg_bms_relation *h = &bms->relations[i];
        size_t place = rg_monoset_find(bms->support.layout->set, h->lead);
        if (place < f->length && !rg_is_zero(field, rg_at(field, f->coefficients, place))) {
            rg_set(field, c, rg_at(field, f->coefficients, place));
            rg_dense_submul(bms->support, f, c, NULL, h->polynomial);
        }
    }
}

void rg_bms_emit(rg_bms_state *bms, const rg_bms_relation *g, rg_shift shift) {
    rg_guess_run *run = bms->run;
    rg_dense f = rg_dense_shifted(bms->support, NULL, g->polynomial);
    if (!run->options->skip_reduce) {
        clear_leads(bms, &f, g);
    }
    rg_guess_conclude(run, rg_dense_to_mpoly(run->pool, bms->support, f), shift);
    rg_release(f.coefficients);
    run->staircase = bms->staircase->list;
}

void rg_bms_prepare(rg_guess_job *job) {
    rg_monomials terms = rg_extent_to_stop(job, job->options->stop, "/options/stop");
    job->plan = rg_duplicate(job->pool, &terms, 1, sizeof terms);
}

void rg_bms(rg_guess_run *run) {
    const rg_monomials *terms = run->plan;
    int n = run->dimension;
    rg_bms_state bms = rg_bms_start(run, terms);
    for (size_t position = 0; position < terms->count; position++) {
        const rg_exponent *m = rg_monomial_at(terms->exponents, position, n);
        for (size_t i = 0; i < bms.relation_count; i++) {
            if (rg_monomial_divides(bms.relations[i].lead, m, n)) {
                rg_bms_test(&bms, &bms.relations[i], m);
            }
        }
        rg_bms_update(&bms, m);
    }
    const rg_exponent *stop = rg_monomial_at(terms->exponents, terms->count - 1, n);
    for (size_t i = 0; i < bms.relation_count; i++) {
        rg_shift shift;
        rg_multiples shifts = {run->order, bms.relations[i].lead, stop, 0};
        rg_multiples_shift(run->pool, &shift, shifts, SIZE_MAX);
        rg_bms_emit(&bms, &bms.relations[i], shift);
    }
}
