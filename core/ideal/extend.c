/* rg_extend: checks the basis against the given terms, then computes those that are asked for. */
#include <inttypes.h>

#include "core/ideal/recurrent.h"

/* As the user counts it. */
static const char *index_text(rg_pool *pool, const rg_extend_request *request,
                              const rg_exponent *index) {
    const char *text = "";
    for (int k = 0; k < request->terms.dimension; k++) {
        int64_t absolute = index[k] + (request->offset ? request->offset[k] : 0);
        text = rg_format(pool, "%s%s%" PRId64, text, k > 0 ? ", " : "", absolute);
    }
    return text;
}

static void check_request(const rg_extend_request *request) {
    if (request->terms.oracle) {
        rg_fail(RG_INVALID_REQUEST, "/oracle", "the initial terms must be given as a table");
    }
    if (request->box && request->index_count > 0) {
        rg_fail(RG_INVALID_REQUEST, "/box", "ask for indices or for a box, not both");
    }
    size_t n = (size_t)request->terms.dimension;
    for (size_t i = 0; i < request->index_count * n; i++) {
        if (fmpz_sgn(request->indices + i) < 0) {
            rg_fail(RG_INVALID_REQUEST, "/indices", "index number %zu comes before the first term",
                    i / n + 1);
        }
    }
}

/* Returns the number of the first staircase monomial whose term is not given, or RG_ABSENT. */
static size_t read_initial_terms(fmpq *initial, rg_source *source, const rg_ideal *ideal) {
    for (size_t i = 0; i < ideal->size; i++) {
        const rg_exponent *index = rg_monoset_at(ideal->monomials, i);
        if (!source || !rg_source_has(source, index)) {
            return i;
        }
        fmpq_set(initial + i, rg_source_term(source, index));
    }
    return RG_ABSENT;
}

static void require_agreement(rg_pool *pool, const rg_extend_request *request,
                              const rg_recurrent *sequence, const rg_source *source) {
    rg_context *context = sequence->context;
    size_t conflict = rg_recurrent_conflict(sequence, source);
    context->stats.verification_queries += rg_source_known(source)->count - sequence->ideal->size;
    if (conflict != RG_ABSENT) {
        const rg_exponent *index =
            rg_monomial_at(rg_source_known(source)->exponents, conflict, request->terms.dimension);
        rg_fail(RG_INVALID_REQUEST, "/terms",
                "the term at [%s] contradicts the basis, which gives it another value from the "
                "staircase's terms; correct the term or the basis, or leave the term out",
                index_text(pool, request, index));
    }
}

static void extend(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_extend_request *request = in;
    const rg_ordering *order =
        rg_ordering_new(scratch, &request->order, request->terms.dimension, "/order");
    check_request(request);
    /* The zero sequence has an empty staircase, and needs no term. */
    rg_source *source =
        request->terms.indices.count > 0 ? rg_source_new(context, scratch, &request->terms) : NULL;
    const rg_ideal *ideal = rg_ideal_new(context, scratch, &request->domain, order, request->basis,
                                         request->basis_count);
    fmpq *initial = rg_rationals_new(scratch, ideal->size);
    size_t missing = read_initial_terms(initial, source, ideal);
    /* The basis is judged first: unless it is a Groebner basis, its staircase means nothing. */
    rg_recurrent *sequence = rg_recurrent_new(context, scratch, ideal, initial);
    if (missing != RG_ABSENT) {
        rg_fail(RG_NOT_ENOUGH_TERMS, "/terms",
                "the initial term at [%s] is missing; the basis needs the %zu terms of its "
                "staircase",
                index_text(scratch, request, rg_monoset_at(ideal->monomials, missing)),
                ideal->size);
    }
    if (source) {
        require_agreement(scratch, request, sequence, source);
    }
    if (request->max_digits > 0) {
        sequence->max_digits = request->max_digits;
    }
    rg_report(context, "extending", ideal->size, request->basis_count);
    *(rg_values *)out = request->box ? rg_recurrent_box(context->pool, sequence, request->box)
                                     : rg_recurrent_at(context->pool, sequence, request->indices,
                                                       request->index_count);
}

rg_status rg_extend(rg_context *context, rg_values *result, const rg_extend_request *request) {
    return rg_context_run(context, extend, result, request);
}
