/* Further terms from a recurrence: checks the request, and answers what the known terms do. Going
 * on from the last of those passes every zero of the leading coefficient that they can pass. */
#include "core/holonomic/unroll.h"

#include <stdlib.h>

#include "core/field/field.h"

#define NAMED_DIGITS 60

const char *rg_unrolling_name(const rg_unrolling *u, const fmpz *index) {
    rg_pool *pool = u->context->pool;
    fmpz *absolute = rg_integers_new(pool, 1);
    fmpz_set_si(absolute, u->request->offset);
    fmpz_add(absolute, absolute, index);
    char *text = fmpz_get_str(rg_alloc(pool, fmpz_sizeinbase(absolute, 10) + 2, 1), 10, absolute);
    return strlen(text) > NAMED_DIGITS ? rg_format(pool, "%.*s...", NAMED_DIGITS, text) : text;
}

void rg_fail_for_leading_zero(const rg_unrolling *u, const fmpz *index) {
    fmpz *site = rg_integers_new(u->context->pool, 1);
    fmpz_sub_ui(site, index, u->order);
    rg_fail(RG_NOT_ENOUGH_TERMS, "/indices",
            "the recurrence does not determine the term at index %s, because its leading "
            "coefficient vanishes at n = %s; guess again with the terms up to that index, or ask "
            "only for earlier ones",
            rg_unrolling_name(u, index), rg_unrolling_name(u, site));
}

void rg_fail_for_distance(const rg_unrolling *u, const fmpz *index, double most_steps) {
    rg_fail(RG_LIMIT_EXCEEDED, "/indices",
            "index %s is out of reach: this recurrence is run term by term, for at most %.2g terms "
            "past the known ones; ask for a smaller index",
            rg_unrolling_name(u, index), most_steps);
}

static void check_recurrence(rg_unrolling *u) {
    const rg_holonomic_relation *recurrence = u->request->recurrence;
    if (!recurrence || recurrence->exponents.count == 0 || recurrence->coefficients->length == 0) {
        rg_fail(RG_INVALID_REQUEST, "/job", "there is no recurrence to extend by");
    }
    const rg_exponent *shifts = recurrence->exponents.exponents;
    u->order = shifts[0];
    for (size_t k = 0; k < recurrence->exponents.count; k++) {
        if (k > 0 && shifts[k] >= shifts[k - 1]) {
            rg_fail(RG_INVALID_REQUEST, "/job", "a recurrence's shifts must decrease");
        }
        for (size_t i = 0; i < recurrence->coefficients[k].length; i++) {
            u->degree = rg_max(u->degree, recurrence->coefficients[k].exponents[i]);
        }
    }
    rg_require_room(u->context->pool,
                    ((double)u->order + 1) * ((double)u->degree + 1) * (double)sizeof(fmpq), "/job",
                    "the recurrence");
}

static int compare_places(const void *a, const void *b, void *indices) {
    return fmpz_cmp((const fmpz *)indices + *(const size_t *)a,
                    (const fmpz *)indices + *(const size_t *)b);
}

static void unroll(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_unroll_request *request = in;
    const rg_values *known = &request->known_terms;
    rg_require_room(scratch, (double)request->index_count * (double)(sizeof(fmpq) + sizeof(size_t)),
                    "/indices", "so many terms");
    size_t *places = RG_NEW(scratch, size_t, request->index_count);
    rg_unrolling u = {context, request, .places = places};
    u.values = rg_rationals_new(context->pool, request->index_count);
    check_recurrence(&u);
    for (size_t i = 0; i < request->index_count; i++) {
        const fmpz *index = request->indices + i;
        if (fmpz_sgn(index) < 0) {
            rg_fail(RG_INVALID_REQUEST, "/indices", "index %s is before the first term, at %lld",
                    rg_unrolling_name(&u, index), (long long)request->offset);
        }
        if (fmpz_cmp_ui(index, known->count) < 0) {
            fmpq_set(u.values + i, known->values + fmpz_get_ui(index));
        } else {
            places[u.count++] = i;
        }
    }
    if (u.count > 0 && known->count < u.order) {
        rg_fail(RG_NOT_ENOUGH_TERMS, "/job",
                "a recurrence of order %zu starts from that many terms in a row, and only the "
                "first %zu are known; guess again with the missing terms",
                u.order, known->count);
    }
    qsort_r(places, u.count, sizeof *places, compare_places, (void *)request->indices);
    if (u.count > 0) {
        (rg_domain_is_rational(&request->domain) ? rg_unroll_rational : rg_unroll_finite)(scratch,
                                                                                          &u);
    }
    *(rg_values *)out = (rg_values){request->index_count, u.values};
}

rg_status rg_unroll(rg_context *context, rg_values *result, const rg_unroll_request *request) {
    return rg_context_run(context, unroll, result, request);
}
