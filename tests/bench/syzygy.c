/* Hermite-Pade approximation of random series to order c->size, beside the iterative algorithm. */
#include "tests/bench/bench.h"

enum { SERIES = 4 };

static void prepare(bench_case *c) {
    rg_polynomial *series = c->input = RG_NEW(c->pool, rg_polynomial, SERIES);
    for (rg_polynomial *f = series; f < series + SERIES; f++) {
        *f = (rg_polynomial){c->size, RG_NEW(c->pool, rg_exponent, c->size),
                             rg_rationals_new(c->pool, c->size)};
        for (size_t i = 0; i < c->size; i++) {
            f->exponents[i] = (rg_exponent)i;
            fmpq_set_ui(f->coefficients + i, 1 + rg_random_below(&c->random, c->field->prime - 1),
                        1);
        }
    }
}

static double approximate_by(bench_case *c, const char *algorithm) {
    rg_context *context = bench_context_new(c);
    rg_syzygies_request request = {.domain = c->domain,
                                   .dimension = 1,
                                   .rows = SERIES,
                                   .columns = 1,
                                   .matrix = c->input,
                                   .orders = &(rg_exponent){(rg_exponent)c->size},
                                   .algorithm = algorithm};
    rg_syzygies_result result;
    bench_require_success(context, rg_syzygies(context, &result, &request));
    bench_require(result.count == SERIES, "the number of syzygies is wrong");
    uint64_t hash = 0;
    for (size_t i = 0; i < result.count * SERIES; i++) {
        hash += bench_hash_polynomial(i, result.basis + i, 1);
    }
    bench_agree(c, hash);
    return bench_context_finish(context);
}

static double automatic(bench_case *c) {
    return approximate_by(c, "auto");
}

static double iterative(bench_case *c) {
    return approximate_by(c, "iterative");
}

const bench_row BENCH_SYZYGY_ROWS[] = {
    {"hermite-pade", "Hermite–Padé, 4 series, order 65,536, GF(2^31−1)", P31, 65536, prepare,
     automatic, .baselines = {{"Our `iterative`", iterative, .speedup = 10, .is_ours = true}}},
    {0},
};
