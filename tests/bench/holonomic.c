/* A random recurrence with polynomial coefficients. We search with no bounds given; FLINT is told
 * the order and the degree, and solves that one system. */
#include "tests/bench/bench.h"

#include <flint/nmod_mat.h>
#include <flint/ulong_extras.h>

enum { ORDER = 20, DEGREE = 40, UNKNOWNS = (ORDER + 1) * (DEGREE + 1) };

/* The coefficient of n^d u(n + k) is at k * (DEGREE + 1) + d. It matters up to a factor. */
static void agree_on_recurrence(bench_case *c, uint64_t *recurrence) {
    bench_require(recurrence[0] != 0, "the recurrence lacks a term");
    uint64_t p = c->field->prime, scale = n_invmod(recurrence[0], p);
    for (size_t i = 0; i < UNKNOWNS; i++) {
        recurrence[i] = recurrence[i] * scale % p;
    }
    bench_agree(c, bench_hash_dense(recurrence, UNKNOWNS));
}

static uint64_t coefficient_at(const uint64_t *recurrence, size_t shift, uint64_t n, uint64_t p) {
    uint64_t value = 0;
    for (size_t d = DEGREE + 1; d-- > 0;) {
        value = (value * n + recurrence[shift * (DEGREE + 1) + d]) % p;
    }
    return value;
}

static void prepare(bench_case *c) {
    uint64_t p = c->field->prime;
    uint64_t *recurrence = bench_words(c, bench_random_upoly(c, UNKNOWNS).coefficients, UNKNOWNS);
    uint32_t *terms = c->input = bench_random_upoly(c, c->size).coefficients;
    for (size_t n = 0; n + ORDER < c->size; n++) {
        uint64_t sum = 0;
        for (size_t k = 0; k < ORDER; k++) {
            sum = (sum + coefficient_at(recurrence, k, n, p) * terms[n + k]) % p;
        }
        uint64_t leading = coefficient_at(recurrence, ORDER, n, p);
        terms[n + ORDER] = (uint32_t)((p - sum) * n_invmod(leading, p) % p);
    }
    agree_on_recurrence(c, recurrence);
}

static double search(bench_case *c) {
    rg_context *context = bench_context_new(c);
    rg_holonomic_request request = {
        .domain = c->domain,
        .terms = {1, .indices.count = c->size, .values = bench_numbers(c, c->input, c->size)}};
    rg_holonomic_result result;
    bench_require_success(context, rg_holonomic(context, &result, &request));
    const rg_holonomic_relation *found = result.relations;
    bench_require(result.count == 1 && found->order == ORDER && found->degree == DEGREE,
                  "the recurrence was not found");
    uint64_t recurrence[UNKNOWNS] = {0};
    for (size_t i = 0; i < found->exponents.count; i++) {
        const rg_polynomial *f = found->coefficients + i;
        for (size_t j = 0; j < f->length; j++) {
            recurrence[found->exponents.exponents[i] * (DEGREE + 1) + f->exponents[j]] =
                fmpz_get_ui(fmpq_numref(f->coefficients + j));
        }
    }
    agree_on_recurrence(c, recurrence);
    return bench_context_finish(context);
}

static double flint(bench_case *c) {
    const uint32_t *terms = c->input;
    uint64_t p = c->field->prime, recurrence[UNKNOWNS];
    nmod_mat_t system, kernel;
    nmod_mat_init(system, (slong)(c->size - ORDER), UNKNOWNS, p);
    nmod_mat_init(kernel, UNKNOWNS, UNKNOWNS, p);
    for (size_t n = 0; n + ORDER < c->size; n++) {
        for (size_t i = 0; i < UNKNOWNS; i++) {
            nmod_mat_entry(system, n, i) = i % (DEGREE + 1) == 0
                                               ? terms[n + i / (DEGREE + 1)]
                                               : nmod_mat_entry(system, n, i - 1) * n % p;
        }
    }
    double start = rg_now();
    slong nullity = nmod_mat_nullspace(kernel, system);
    double seconds = rg_now() - start;
    for (size_t i = 0; i < UNKNOWNS; i++) {
        recurrence[i] = nmod_mat_entry(kernel, i, 0);
    }
    nmod_mat_clear(system);
    nmod_mat_clear(kernel);
    bench_require(nullity == 1, "FLINT's kernel is not a line");
    agree_on_recurrence(c, recurrence);
    return seconds;
}

const bench_row BENCH_HOLONOMIC_ROWS[] = {
    {"holonomic", "Order 20, degree 40, from 1,000 terms, GF(2^31−1)", P31, 1000, prepare, search,
     .baselines = {{"FLINT `nmod_mat_nullspace`", flint, .speedup = 3}}},
    {0},
};
