/* A sum of exponentials in two dimensions, whose staircase is the monomials of degree below
 * c->size, beside elimination on the Hankel matrix of that staircase. A peer finds only the rank,
 * which is the answer compared; our relations must also vanish at the planted points. */
#include "core/linalg/matrix.h"
#include "tests/bench/bench.h"
#include "tests/bench/peers.h"

#include <flint/nmod_mat.h>

enum { POINTS_CHECKED = 3 };

typedef struct {
    size_t rank;
    rg_elt *x, *y;   /* The points. */
    rg_matrix table; /* A square, of which we are given the terms of degree up to 2 * c->size. */
    rg_terms terms;
} simplex;

/* Row i is first * points^i. */
static rg_matrix powers(const bench_case *c, const rg_elt *first, const rg_elt *points, size_t rows,
                        size_t columns) {
    rg_matrix matrix = rg_matrix_new(c->pool, c->field, rows, columns);
    rg_vec_copy(c->field, matrix.entries, first, columns);
    for (size_t i = 1; i < rows; i++) {
        rg_vec_mul(c->field, rg_matrix_at(c->field, matrix, i, 0),
                   rg_matrix_at(c->field, matrix, i - 1, 0), points, columns);
    }
    return matrix;
}

static rg_elt *random_units(bench_case *c, size_t count) {
    uint32_t *units = RG_NEW(c->pool, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        units[i] = (uint32_t)(1 + rg_random_below(&c->random, c->field->prime - 1));
    }
    return (rg_elt *)units;
}

static rg_monomials monomials_below(rg_pool *pool, size_t degree) {
    rg_monomials monomials = {0, RG_NEW(pool, rg_exponent, degree * (degree + 1))};
    for (rg_exponent sum = 0; sum < degree; sum++) {
        for (rg_exponent i = 0; i <= sum; i++, monomials.count++) {
            monomials.exponents[2 * monomials.count] = i;
            monomials.exponents[2 * monomials.count + 1] = sum - i;
        }
    }
    return monomials;
}

static void prepare(bench_case *c) {
    simplex *s = c->input = RG_NEW(c->pool, simplex, 1);
    size_t side = 2 * c->size + 1;
    s->rank = c->size * (c->size + 1) / 2;
    s->x = random_units(c, s->rank);
    s->y = random_units(c, s->rank);
    rg_matrix left = powers(c, random_units(c, s->rank), s->x, side, s->rank);
    rg_matrix right = powers(c, random_units(c, s->rank), s->y, side, s->rank);
    s->table = rg_matrix_new(c->pool, c->field, side, side);
    rg_matrix_mul_transposed(c->field, s->table, RG_ASSIGN, left, right);
    rg_release(left.entries);
    rg_release(right.entries);
    rg_monomials indices = monomials_below(c->pool, side);
    fmpq *values = rg_rationals_new(c->pool, indices.count);
    for (size_t i = 0; i < indices.count; i++) {
        const rg_exponent *index = indices.exponents + 2 * i;
        rg_vec_export(c->field, values + i, rg_matrix_at(c->field, s->table, index[0], index[1]),
                      1);
    }
    s->terms = (rg_terms){.dimension = 2, .indices = indices, .values = values};
    bench_agree(c, s->rank);
}

static bool vanishes(const bench_case *c, const rg_polynomial *relation, size_t point) {
    const simplex *s = c->input;
    const uint32_t *x = (const uint32_t *)s->x + point, *y = (const uint32_t *)s->y + point;
    uint64_t p = c->field->prime, sum = 0, x_to[c->size + 1], y_to[c->size + 1];
    x_to[0] = y_to[0] = 1;
    for (size_t i = 0; i < c->size; i++) {
        x_to[i + 1] = x_to[i] * *x % p;
        y_to[i + 1] = y_to[i] * *y % p;
    }
    for (size_t i = 0; i < relation->length; i++) {
        const rg_exponent *monomial = relation->exponents + 2 * i;
        bench_require(monomial[0] + monomial[1] <= c->size, "a relation's degree is too large");
        uint64_t coefficient = fmpz_get_ui(fmpq_numref(relation->coefficients + i));
        sum += x_to[monomial[0]] * y_to[monomial[1]] % p * coefficient % p;
    }
    return sum % p == 0;
}

static double guess(bench_case *c) {
    const simplex *s = c->input;
    rg_context *context = bench_context_new(c);
    rg_guess_request request = {.domain = c->domain, .terms = s->terms, .algorithm = c->algorithm};
    rg_guess_result result;
    bench_require_success(context, rg_guess(context, &result, &request));
    bench_agree(c, result.staircase.count);
    bench_require(result.count == c->size + 1, "the number of relations is wrong");
    for (size_t i = 0; i < result.count * POINTS_CHECKED; i++) {
        bench_require(vanishes(c, &result.basis[i / POINTS_CHECKED].polynomial,
                               rg_random_below(&c->random, s->rank)),
                      "a relation does not vanish at a point");
    }
    return bench_context_finish(context);
}

typedef double rank_peer(size_t *rank, const uint32_t *matrix, size_t size, uint64_t p);

static double eliminate(bench_case *c, rank_peer *peer) {
    const simplex *s = c->input;
    uint32_t *hankel = RG_NEW(c->pool, uint32_t, s->rank * s->rank);
    const rg_exponent *staircase = s->terms.indices.exponents;
    for (size_t i = 0; i < s->rank * s->rank; i++) {
        const rg_exponent *row = staircase + i / s->rank * 2, *column = staircase + i % s->rank * 2;
        hankel[i] = *(const uint32_t *)rg_matrix_at(c->field, s->table, row[0] + column[0],
                                                    row[1] + column[1]);
    }
    size_t rank;
    double seconds = peer(&rank, hankel, s->rank, c->field->prime);
    rg_release(hankel);
    bench_agree(c, rank);
    return seconds;
}

static double flint_rank(size_t *rank, const uint32_t *matrix, size_t size, uint64_t p) {
    nmod_mat_t copy;
    nmod_mat_init(copy, (slong)size, (slong)size, p);
    for (size_t i = 0; i < size * size; i++) {
        nmod_mat_entry(copy, i / size, i % size) = matrix[i];
    }
    slong permutation[size];
    double start = rg_now();
    *rank = (size_t)nmod_mat_lu(permutation, copy, 0);
    double seconds = rg_now() - start;
    nmod_mat_clear(copy);
    return seconds;
}

static double flint(bench_case *c) {
    return eliminate(c, flint_rank);
}

static double fflas(bench_case *c) {
    return eliminate(c, peer_fflas_rank);
}

static double ntl(bench_case *c) {
    return eliminate(c, peer_ntl_rank);
}

const bench_row BENCH_SIMPLEX_ROWS[] = {
    {"simplex-p31", "2-D simplex, staircase 5,050, GF(2^31−1)", P31, 100, prepare, guess,
     .baselines = {{"FLINT `nmod_mat_lu`", flint, .speedup = 20}}, .megabytes = 100},
    {"simplex-p16", "2-D simplex, staircase 5,050, GF(65521)", P16, 100, prepare, guess,
     .baselines = {{"FFLAS-FFPACK `PLUQ`", fflas, .speedup = 3}}},
    {"scalar-fglm", "`scalar-fglm`, staircase 2,016, GF(2^31−1)", P31, 63, prepare, guess,
     .algorithm = "scalar-fglm", .baselines = {{"NTL `gauss`", ntl, .speedup = 3}}},
    {"adaptive-scalar-fglm", "`adaptive-scalar-fglm`, the same table", P31, 63, prepare, guess,
     .algorithm = "adaptive-scalar-fglm", .baselines = {{"NTL `gauss`", ntl, .speedup = 3}}},
    {"threads-elimination", "Two threads: `scalar-fglm`, staircase 5,050, GF(2^31−1)", P31, 100,
     prepare, guess, .algorithm = "scalar-fglm", .threads = 2,
     .baselines = {{"Ours on one thread", guess, .speedup = 1.5, .is_ours = true, .threads = 1}}},
    {0},
};
