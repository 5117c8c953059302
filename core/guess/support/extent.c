#include "core/guess/support/extent.h"

#include <inttypes.h>
#include <math.h>

#include "core/guess/support/multiples.h"

static const rg_monomial ONE;

static const char *option_name(const char *pointer) {
    return strrchr(pointer, '/') + 1;
}

void rg_require_table(const rg_guess_job *job, const char *pointer) {
    if (rg_source_is_oracle(job->source)) {
        rg_fail(RG_INVALID_REQUEST, pointer,
                "this algorithm must be told how far to read an oracle; set options.%s, or use an "
                "adaptive algorithm or auto",
                option_name(pointer));
    }
}

void rg_require_budget(const rg_guess_job *job, double terms, const char *pointer) {
    if (!rg_source_is_oracle(job->source)) {
        return;
    }
    uint64_t budget = rg_source_budget(job->source) + rg_source_known(job->source)->count;
    if (terms > (double)budget) {
        rg_fail(RG_LIMIT_EXCEEDED, pointer,
                "%s calls for more than the %" PRIu64 " terms that the oracle may be asked for; "
                "lower it, or raise max_queries",
                option_name(pointer), budget);
    }
    size_t bytes_per_term = sizeof(fmpq) + job->order->dimension * sizeof(rg_exponent);
    rg_require_room(job->pool, terms * (double)bytes_per_term, pointer, "that many terms");
}

void rg_require_term(const rg_guess_job *job, const rg_exponent *index, const char *pointer) {
    if (rg_source_has(job->source, index)) {
        return;
    }
    if (rg_monomial_equal(index, ONE, job->order->dimension)) {
        rg_source_fail_for(job->source, index);
    }
    rg_fail(RG_NOT_ENOUGH_TERMS, pointer,
            "%s calls for the term at %s, counted from the first, and the table lacks it; give "
            "more terms, or lower %s",
            option_name(pointer), rg_monomial_text(job->pool, index, job->order->dimension),
            option_name(pointer));
}

void rg_require_exponents(const rg_exponent *a, int dimension, const char *pointer) {
    for (int k = 0; k < dimension; k++) {
        if (a[k] > RG_MAX_EXPONENT) {
            rg_fail(RG_LIMIT_EXCEEDED, pointer, "%s has the exponent %u; the most is %u",
                    option_name(pointer), a[k], RG_MAX_EXPONENT);
        }
    }
}

static double count_to_stop(const rg_guess_job *job, const rg_exponent *stop) {
    fmpz *count = rg_integers_new(job->pool, 1);
    bool is_counted = rg_multiples_count((rg_multiples){job->order, ONE, stop, 0}, count);
    return is_counted && fmpz_abs_fits_ui(count) ? fmpz_get_d(count) : INFINITY;
}

rg_monomials rg_extent_to_stop(const rg_guess_job *job, const rg_exponent *stop,
                               const char *pointer) {
    int n = job->order->dimension;
    if (!stop) {
        rg_require_table(job, pointer);
        rg_require_term(job, ONE, pointer);
    } else {
        rg_require_exponents(stop, n, pointer);
    }
    if (rg_source_is_oracle(job->source)) {
        rg_require_budget(job, count_to_stop(job, stop), pointer);
    }
    rg_monomials list = {0};
    rg_monomial a = {0};
    while (stop ? rg_compare(job->order, a, stop) <= 0 : rg_source_has(job->source, a)) {
        rg_require_term(job, a, pointer);
        rg_monomials_push(job->pool, &list, a, n);
        rg_ordering_next(job->order, a);
    }
    return list;
}

/* A monomial of least degree whose term the table lacks. */
static void first_missing(const rg_guess_job *job, rg_exponent *a) {
    const rg_ordering *drl = rg_ordering_new(job->pool, NULL, job->order->dimension, NULL);
    for (rg_monomial_one(a, drl->dimension); rg_source_has(job->source, a);) {
        rg_ordering_next(drl, a);
    }
}

uint64_t rg_extent_degree_held(const rg_guess_job *job) {
    rg_monomial missing;
    rg_require_term(job, ONE, "/options/degree");
    first_missing(job, missing);
    return rg_monomial_degree(missing, job->order->dimension) - 1;
}

rg_monomials rg_extent_to_degree(const rg_guess_job *job, const rg_ordering *order, uint64_t degree,
                                 const char *pointer) {
    double count = 1;
    for (int k = 1; k <= order->dimension; k++) {
        count = count * ((double)degree + k) / k;
    }
    rg_require_budget(job, count, pointer);
    if (!rg_source_is_oracle(job->source)) {
        rg_monomial missing;
        first_missing(job, missing);
        if (rg_monomial_degree(missing, order->dimension) <= degree) {
            rg_require_term(job, missing, pointer);
        }
    }
    return rg_monomials_to_degree(job->pool, order, degree, pointer);
}
