/* One dimension over Q: beside PARI/GP, and on two threads. */
#include <stdlib.h>

#include "tests/bench/bench.h"

enum { LARGEST_COEFFICIENT = 1000, SPARE_TERMS = 10 };

static size_t term_count(const bench_case *c) {
    return 2 * c->size + SPARE_TERMS;
}

static slong random_nonzero(bench_case *c) {
    slong size = 1 + (slong)rg_random_below(&c->random, LARGEST_COEFFICIENT);
    return rg_random_below(&c->random, 2) ? size : -size;
}

static void plant(bench_case *c, const fmpz *relation) {
    uint64_t *residues = RG_NEW(c->pool, uint64_t, c->size + 1);
    for (size_t i = 0; i <= c->size; i++) {
        residues[i] = fmpz_fdiv_ui(relation + i, P60);
    }
    bench_agree(c, bench_hash_dense(residues, c->size + 1));
}

static void prepare_small_coefficients(bench_case *c) {
    fmpq *terms = c->input = rg_rationals_new(c->pool, term_count(c));
    fmpz *relation = rg_integers_new(c->pool, c->size + 1);
    for (size_t i = 0; i < c->size; i++) {
        fmpz_set_si(relation + i, random_nonzero(c));
        fmpz_set_si(fmpq_numref(terms + i), random_nonzero(c));
    }
    fmpz_one(relation + c->size);
    for (size_t i = c->size; i < term_count(c); i++) {
        for (size_t k = 0; k < c->size; k++) {
            fmpz_submul(fmpq_numref(terms + i), relation + k, fmpq_numref(terms + i - c->size + k));
        }
    }
    plant(c, relation);
}

/* A sum of multiples of 1^n, 2^n, 3^n...: the relation's coefficients take many primes. */
static void prepare_powers(bench_case *c) {
    fmpq *terms = c->input = rg_rationals_new(c->pool, term_count(c));
    fmpz *relation = rg_integers_new(c->pool, c->size + 1), *power = rg_integers_new(c->pool, 1);
    fmpz_one(relation + c->size);
    for (ulong base = 1; base <= c->size; base++) {
        fmpz_set_si(power, random_nonzero(c));
        for (size_t i = 0; i < term_count(c); i++) {
            fmpz_add(fmpq_numref(terms + i), fmpq_numref(terms + i), power);
            fmpz_mul_ui(power, power, base);
        }
        for (size_t k = c->size - base; k < c->size; k++) {
            fmpz_submul_ui(relation + k, relation + k + 1, base);
        }
    }
    plant(c, relation);
}

static double guess(bench_case *c) {
    rg_terms terms = {.dimension = 1, .indices.count = term_count(c), .values = c->input};
    return bench_guess(c, (rg_guess_request){.terms = terms});
}

/* The script prints its milliseconds, then the relation modulo P60. */
static double pari(bench_case *c) {
    const fmpq *terms = c->input;
    FILE *script = bench_create("pade.gp");
    fputs("series = Ser([", script);
    for (size_t i = 0; i < term_count(c); i++) {
        fmpq_fprint(script, terms + i);
        fputs(i + 1 < term_count(c) ? "," : "]);\n", script);
    }
    fprintf(
        script,
        "start = getwalltime(); fraction = bestapprPade(series); print(getwalltime() - start);\n"
        "d = denominator(fraction); d /= polcoef(d, 0);\n"
        "forstep(i = poldegree(d), 0, -1, print(polcoef(d, i) %% %lu));\n",
        (unsigned long)P60);
    fclose(script);
    char *text = bench_output_of(c->pool, "gp -q -f -s 2G -D nbthreads=1 <pade.gp");
    double seconds = strtod(text, &text) / 1000;
    uint64_t *relation = RG_NEW(c->pool, uint64_t, c->size + 1);
    for (size_t i = 0; i <= c->size; i++) {
        relation[i] = strtoull(text, &text, 10);
    }
    bench_agree(c, bench_hash_dense(relation, c->size + 1));
    return seconds;
}

const bench_row BENCH_RATIONAL_ROWS[] = {
    {"rational", "Order 300 over Q, coefficients to ±1000", 0, 300, prepare_small_coefficients,
     guess, .baselines = {{"PARI `bestapprPade`", pari, .speedup = 100}}},
    {"threads-rational", "Two threads: order 1,000 over Q, with roots 1 to 1,000", 0, 1000,
     prepare_powers, guess, .threads = 2,
     .baselines = {{"Ours on one thread", guess, .speedup = 1.5, .is_ours = true, .threads = 1}}},
    {0},
};
