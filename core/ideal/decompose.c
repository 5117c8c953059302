/* rg_decompose: guesses the relations, splits them into points, and takes the points' logarithms.
 */
#include <stdlib.h>

#include "core/ideal/components.h"
#include "core/ideal/logarithm.h"

/* A number longer than this is not quoted in a message. */
#define MAX_QUOTED_BITS 200

static void check_generator(rg_pool *pool, const rg_domain *domain, const fmpq *generator) {
    bool is_zero = fmpq_is_zero(generator);
    if (!rg_domain_is_rational(domain)) {
        const rg_field *field = rg_field_new(pool, domain);
        RG_SCALAR(field, element);
        rg_vec_import(field, element, generator, 1);
        is_zero = rg_is_zero(field, element);
    }
    if (is_zero) {
        rg_fail(RG_INVALID_REQUEST, "/generator", "the generator must not be zero in the field");
    }
}

_Noreturn static void reject_coordinate(const fmpq *coordinate, rg_verdict verdict) {
    char text[MAX_QUOTED_BITS] = "of a point";
    if (fmpq_height_bits(coordinate) <= MAX_QUOTED_BITS) {
        fmpq_get_str(text, 10, coordinate);
    }
    rg_fail(RG_INVALID_REQUEST, "/generator",
            "the coordinate %s is not a power of the generator; use another generator, or leave it "
            "out to get the points alone%s",
            text,
            verdict == RG_CONFIRMED
                ? ""
                : ". The points are not confirmed, so the terms may simply be too few");
}

static void find_exponents(rg_context *context, rg_pool *pool, rg_decompose_result *found,
                           const rg_decompose_request *request) {
    size_t count = found->count * (size_t)request->terms.dimension;
    for (size_t i = 0; i < count; i++) {
        if (fmpq_is_zero(found->points + i)) {
            reject_coordinate(found->points + i, found->verdict);
        }
    }
    found->exponents = rg_integers_new(pool, count);
    size_t done = rg_logarithms(context, pool, &request->domain, found->exponents, found->points,
                                count, request->generator);
    if (done < count) {
        reject_coordinate(found->points + done, found->verdict);
    }
}

typedef struct {
    const rg_decompose_result *of;
    size_t position, dimension;
} component;

static int compare_components(const void *first, const void *second) {
    const component *a = first, *b = second;
    const rg_decompose_result *all = a->of;
    int sign = 0;
    for (size_t k = 0; sign == 0 && k < a->dimension; k++) {
        size_t i = a->position * a->dimension + k, j = b->position * b->dimension + k;
        sign = all->exponents ? fmpz_cmp(all->exponents + i, all->exponents + j)
                              : fmpq_cmp(all->points + i, all->points + j);
    }
    return sign;
}

/* In increasing order of their exponents if they have any, else of their points. */
static rg_decompose_result sorted(rg_pool *pool, rg_pool *scratch, const rg_decompose_result *found,
                                  size_t n) {
    size_t count = found->count;
    component *components = RG_NEW(scratch, component, count);
    for (size_t i = 0; i < count; i++) {
        components[i] = (component){found, i, n};
    }
    qsort(components, count, sizeof *components, compare_components);
    rg_decompose_result result = {
        count, rg_rationals_new(pool, count * n), rg_rationals_new(pool, count),
        found->exponents ? rg_integers_new(pool, count * n) : NULL, found->verdict};
    for (size_t i = 0; i < count; i++) {
        size_t from = components[i].position;
        fmpq_set(result.weights + i, found->weights + from);
        for (size_t k = 0; k < n; k++) {
            fmpq_set(result.points + i * n + k, found->points + from * n + k);
            if (result.exponents) {
                fmpz_set(result.exponents + i * n + k, found->exponents + from * n + k);
            }
        }
    }
    return result;
}

static void decompose(rg_context *context, rg_pool *scratch, void *out, const void *in) {
    const rg_decompose_request *request = in;
    if (request->generator) {
        check_generator(scratch, &request->domain, request->generator);
    }
    rg_source *source = rg_source_new(context, scratch, &request->terms);
    rg_model model = rg_model_guess(context, scratch, &request->domain, source);
    if (!model.sequence) {
        rg_fail(RG_NOT_ENOUGH_TERMS, NULL,
                "the terms do not determine a finite sum of exponentials: either they are too few, "
                "or the sequence is no such sum. Send more terms, or see what /v1/guess finds");
    }
    rg_report(context, "splitting", model.sequence->ideal->size, 0);
    rg_decompose_result found;
    rg_find_components(scratch, &found, &model);
    found.verdict = model.verdict;
    if (request->generator) {
        find_exponents(context, scratch, &found, request);
    }
    if (found.verdict != RG_CONFIRMED) {
        rg_warn(context, "Too few terms are left over to confirm the components: a longer sum may "
                         "have the same terms. Send more terms.");
    }
    *(rg_decompose_result *)out =
        sorted(context->pool, scratch, &found, (size_t)request->terms.dimension);
}

rg_status rg_decompose(rg_context *context, rg_decompose_result *result,
                       const rg_decompose_request *request) {
    return rg_context_run(context, decompose, result, request);
}
