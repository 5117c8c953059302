/* Berlekamp-Massey, as in section 3.1 of Berthomieu and Faugere, ISSAC 2018: the extended Euclidean
 * algorithm on B = x^(D+1) and the mirror P of the terms up to D, stopped at the first remainder F
 * whose degree is below that of its cofactor C. rg_minimal_polynomial makes those steps in
 * quasi-linear time, many at once; a trace shows them one by one. */
#include "core/guess/named.h"
#include "core/guess/support/extent.h"
#include "core/poly/upoly.h"

void rg_berlekamp_massey_prepare(rg_guess_job *job) {
    rg_monomials terms = rg_extent_to_stop(job, job->options->stop, "/options/stop");
    job->plan = rg_duplicate(job->pool, &terms, 1, sizeof terms);
}

static void trace_polynomial(const rg_guess_run *run, rg_pool *scratch, rg_event event,
                             rg_upoly f) {
    rg_mpoly polynomial = rg_mpoly_from_dense(scratch, run->field, 1, 0, f.coefficients, f.length);
    event.polynomial = &polynomial;
    rg_trace_event(run, event);
}

/* These divisions are only for show, so they are left out of the counts. */
static void trace_euclid(const rg_guess_run *run, const rg_elt *terms, size_t count) {
    const rg_field *field = run->field;
    rg_operations counts = *field->counts;
    rg_pool *scratch = rg_pool_new(run->pool);
    rg_upoly before = {rg_vec_new(scratch, field, count + 1), count + 1}, cofactor_before = {0};
    rg_upoly f = {rg_vec_new(scratch, field, count), count}, c = {(rg_elt *)field->one, 1};
    rg_set(field, rg_at(field, before.coefficients, count), field->one);
    rg_vec_reverse(field, f.coefficients, terms, count);
    for (f = rg_upoly_trimmed(field, f); rg_is_tracing(run);) {
        rg_exponent lead = (rg_exponent)c.length - 1, shift = (rg_exponent)(count - f.length);
        trace_polynomial(run, scratch, (rg_event){.kind = "test", .monomial = &lead}, f);
        if (f.length < c.length) {
            break;
        }
        rg_event failure = {.kind = "fail", .monomial = &lead, .shift = &shift};
        failure.value = rg_at(field, f.coefficients, f.length - 1);
        trace_polynomial(run, scratch, failure, c);
        rg_trace_event(run, (rg_event){.kind = "staircase",
                                       .monomial = &lead,
                                       .staircase = &(rg_monomials){1, &shift}});
        rg_upoly quotient, remainder;
        rg_upoly_divrem(scratch, field, &quotient, &remainder, before, f);
        trace_polynomial(run, scratch, (rg_event){.kind = "divide", .monomial = &lead}, quotient);
        rg_upoly cofactor = rg_upoly_sub(scratch, field, cofactor_before,
                                         rg_upoly_mul(scratch, field, quotient, c));
        before = f;
        cofactor_before = c;
        f = remainder;
        c = cofactor;
    }
    rg_pool_free(scratch);
    *field->counts = counts;
}

void rg_berlekamp_massey(rg_guess_run *run) {
    const rg_monomials *indices = run->plan;
    const rg_field *field = run->field;
    size_t count = indices->count;
    rg_elt *terms = rg_vec_new(run->pool, field, count);
    rg_sequence_gather(run->sequence, terms, NULL, indices->exponents, count);
    rg_guess_report(run, 0, 0);
    if (rg_is_tracing(run)) {
        trace_euclid(run, terms, count);
    }
    rg_upoly c = rg_minimal_polynomial(run->pool, field, terms, count);
    size_t order = c.length - 1;
    if (2 * order > count) {
        /* Many relations fit so few terms. Euclid's is the one that fits zeros after them. */
        terms = rg_reserve(run->pool, terms, 2 * order, field->size);
        c = rg_minimal_polynomial(run->pool, field, terms, 2 * order);
    }
    run->staircase.count = order;
    run->staircase.exponents =
        rg_duplicate(run->pool, indices->exponents, order, sizeof(rg_exponent));
    rg_shift shift = rg_shift_of(run->pool, &(rg_monomials){count - order, indices->exponents}, 1);
    rg_guess_conclude(run, rg_mpoly_from_dense(run->pool, field, 1, 0, c.coefficients, c.length),
                      shift);
    rg_guess_report(run, order, 1);
}
