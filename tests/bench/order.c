/* One dimension over GF(p), beside NTL and FLINT. */
#include "tests/bench/bench.h"
#include "tests/bench/peers.h"

#include <flint/nmod_poly.h>

enum { SPARE_TERMS = 32 }; /* Enough to confirm a relation over GF(2). */

/* The terms are the series 1 / D, whose minimal polynomial is the reverse of D. */
void bench_prepare_sequence(bench_case *c) {
    rg_upoly denominator = bench_random_upoly(c, c->size + 1);
    rg_set(c->field, denominator.coefficients, c->field->one);
    rg_set(c->field, rg_at(c->field, denominator.coefficients, c->size), c->field->one);
    bench_sequence *sequence = c->input = RG_NEW(c->pool, bench_sequence, 1);
    sequence->count = 2 * c->size + SPARE_TERMS;
    rg_upoly series = rg_upoly_inverse_series(c->pool, c->field, denominator, sequence->count);
    sequence->words = bench_words(c, series.coefficients, sequence->count);
    sequence->numbers = bench_numbers(c, series.coefficients, sequence->count);
    rg_vec_reverse(c->field, denominator.coefficients, denominator.coefficients, c->size + 1);
    bench_agree(
        c, bench_hash_dense(bench_words(c, denominator.coefficients, c->size + 1), c->size + 1));
}

static double guess(bench_case *c) {
    const bench_sequence *sequence = c->input;
    rg_terms terms = {
        .dimension = 1, .indices.count = sequence->count, .values = sequence->numbers};
    return bench_guess(c, (rg_guess_request){.terms = terms});
}

static double ntl(bench_case *c) {
    const bench_sequence *sequence = c->input;
    uint64_t *minimal = RG_NEW(c->pool, uint64_t, c->size + 1);
    double seconds =
        peer_ntl_minimal_polynomial(minimal, sequence->words, c->size, c->field->prime);
    bench_agree(c, bench_hash_dense(minimal, c->size + 1));
    rg_release(minimal);
    return seconds;
}

static double flint(bench_case *c) {
    const bench_sequence *sequence = c->input;
    nmod_berlekamp_massey_t state;
    nmod_berlekamp_massey_init(state, c->field->prime);
    nmod_berlekamp_massey_add_points(state, sequence->words, (slong)(2 * c->size));
    double start = rg_now();
    nmod_berlekamp_massey_reduce(state);
    double seconds = rg_now() - start;
    nmod_poly_t minimal;
    nmod_poly_init(minimal, c->field->prime);
    nmod_poly_make_monic(minimal, nmod_berlekamp_massey_V_poly(state));
    uint64_t hash = bench_hash_dense(minimal->coeffs, (size_t)minimal->length);
    nmod_poly_clear(minimal);
    nmod_berlekamp_massey_clear(state);
    bench_agree(c, hash);
    return seconds;
}

#define BESIDE_BOTH                                                                                \
    bench_prepare_sequence, guess,                                                                 \
        .baselines = {{"NTL `MinPolySeq`", ntl, .speedup = 3},                                     \
                      {"FLINT `nmod_berlekamp_massey`", flint, .speedup = 3}}

const bench_row BENCH_ORDER_ROWS[] = {
    {"order-1k-p16", "Order 1,000, GF(65521)", P16, 1000, BESIDE_BOTH},
    {"order-1k-p31", "Order 1,000, GF(2^31−1)", P31, 1000, BESIDE_BOTH},
    {"order-1k-p60", "Order 1,000, GF(2^60−93)", P60, 1000, BESIDE_BOTH},
    {"order-100k-p16", "Order 100,000, GF(65521)", P16, 100000, BESIDE_BOTH},
    {"order-100k-p31", "Order 100,000, GF(2^31−1)", P31, 100000, BESIDE_BOTH},
    {"order-100k-p60", "Order 100,000, GF(2^60−93)", P60, 100000, BESIDE_BOTH},
    {"order-1m-p31", "Order 1,000,000, GF(2^31−1)", P31, 1000000, bench_prepare_sequence, guess,
     .baselines = {{"Ours at 100,000", guess, .ceiling = 15, .is_ours = true, .size = 100000}},
     .megabytes = 500},
    {"order-1m-gf2", "Order 1,000,000, GF(2)", 2, 1000000, bench_prepare_sequence, guess,
     .baselines = {{"NTL `MinPolySeq`", ntl, .speedup = 1}}},
    {0},
};
