/* LEX with block-Hankel structure, at two sizes. The planted basis is g(z), of degree c->size, and
 * for each other variable y a relation y^h + c[h-1](z) y^(h-1) + ... + c[0](z). An oracle gives
 * whatever terms are asked for, a whole line along z at a time; its time is not counted. */
#include "tests/bench/bench.h"

enum { MOST_VARIABLES = 5, MOST_QUERIES = 10000000 };

/* The terms along z at one monomial in the other variables, as the series numerator / reverse(g).
 */
typedef struct line {
    struct line *next;
    rg_exponent monomial[MOST_VARIABLES];
    rg_upoly numerator, terms;
} line;

typedef struct {
    int dimension;
    size_t height;       /* h */
    rg_upoly reversed_g; /* Its constant term is 1. */
    rg_upoly *tails;     /* c[b] of variable v, at v * h + b. */
    line *lines;
} ideal;

static const rg_elt *terms_along(bench_case *c, const rg_exponent *monomial, size_t count);

/* The first c->size terms of a line: free below the relations, and given by one of them above. */
static rg_upoly first_terms(bench_case *c, const rg_exponent *monomial) {
    const ideal *planted = c->input;
    int v = 0;
    while (v < planted->dimension - 1 && monomial[v] < planted->height) {
        v++;
    }
    if (v == planted->dimension - 1) {
        return bench_random_upoly(c, c->size);
    }
    rg_elt *sum = rg_vec_new(c->pool, c->field, 3 * c->size);
    rg_elt *part = rg_at(c->field, sum, c->size), *reversed = rg_at(c->field, part, c->size);
    rg_exponent lower[MOST_VARIABLES];
    memcpy(lower, monomial, (size_t)planted->dimension * sizeof *lower);
    lower[v] -= (rg_exponent)planted->height;
    for (size_t b = 0; b < planted->height; b++, lower[v]++) {
        rg_upoly below = {(rg_elt *)terms_along(c, lower, 2 * c->size), 2 * c->size};
        rg_vec_reverse(c->field, reversed,
                       planted->tails[(size_t)v * planted->height + b].coefficients, c->size);
        rg_upoly_mul_range(c->field, part, (rg_upoly){reversed, c->size}, below, c->size - 1,
                           c->size);
        rg_vec_sub(c->field, sum, sum, part, c->size);
    }
    return (rg_upoly){sum, c->size};
}

static const rg_elt *terms_along(bench_case *c, const rg_exponent *monomial, size_t count) {
    ideal *planted = c->input;
    size_t key_bytes = (size_t)(planted->dimension - 1) * sizeof *monomial;
    line *found = planted->lines;
    while (found && memcmp(found->monomial, monomial, key_bytes) != 0) {
        found = found->next;
    }
    if (!found) {
        found = RG_NEW(c->pool, line, 1);
        memcpy(found->monomial, monomial, key_bytes);
        found->numerator =
            rg_upoly_mul(c->pool, c->field, first_terms(c, monomial), planted->reversed_g);
        found->numerator.length = rg_min(found->numerator.length, c->size);
        found->next = planted->lines;
        planted->lines = found;
    }
    if (found->terms.length < count) {
        size_t length = 2 * rg_max(count, c->size);
        rg_upoly inverse = rg_upoly_inverse_series(c->pool, c->field, planted->reversed_g, length);
        found->terms = (rg_upoly){rg_vec_new(c->pool, c->field, length), length};
        rg_upoly_mul_range(c->field, found->terms.coefficients, found->numerator, inverse, 0,
                           length);
        rg_release(inverse.coefficients);
    }
    return found->terms.coefficients;
}

static bool fetch(void *user, fmpq *values, const rg_monomials *indices, rg_error *error) {
    bench_case *c = user;
    size_t dimension = (size_t)((const ideal *)c->input)->dimension;
    (void)error;
    for (size_t i = 0; i < indices->count; i++) {
        const rg_exponent *index = indices->exponents + i * dimension;
        size_t z = index[dimension - 1];
        rg_vec_export(c->field, values + i, rg_at(c->field, terms_along(c, index, z + 1), z), 1);
    }
    return true;
}

/* Of y^power * a(z), in the relation whose variable is y. Relations come in increasing order. */
static uint64_t hash_part(const bench_case *c, int variable, size_t power, rg_upoly a) {
    int last = ((const ideal *)c->input)->dimension - 1;
    const uint64_t *words = bench_words(c, a.coefficients, a.length);
    rg_exponent monomial[MOST_VARIABLES] = {0};
    monomial[variable] = (rg_exponent)power;
    uint64_t hash = 0;
    for (size_t i = 0; i < a.length; i++, monomial[last]++) {
        hash += bench_hash_term((size_t)(last - variable), monomial, last + 1, words[i]);
    }
    return hash;
}

static void prepare(bench_case *c, int dimension, size_t height) {
    ideal *planted = c->input = RG_NEW(c->pool, ideal, 1);
    *planted = (ideal){dimension, height, bench_random_upoly(c, c->size + 1),
                       RG_NEW(c->pool, rg_upoly, (size_t)dimension * height), NULL};
    rg_upoly g = planted->reversed_g, one = {(rg_elt *)c->field->one, 1};
    rg_set(c->field, rg_at(c->field, g.coefficients, c->size), c->field->one);
    uint64_t hash = hash_part(c, dimension - 1, 0, g);
    rg_vec_reverse(c->field, g.coefficients, g.coefficients, g.length);
    for (int v = 0; v < dimension - 1; v++) {
        hash += hash_part(c, v, height, one);
        for (size_t b = 0; b < height; b++) {
            rg_upoly tail = planted->tails[(size_t)v * height + b] = bench_random_upoly(c, c->size);
            hash += hash_part(c, v, b, tail);
        }
    }
    bench_agree(c, hash);
}

static void prepare_shape(bench_case *c) {
    prepare(c, 5, 1);
}

static void prepare_box(bench_case *c) {
    prepare(c, 2, 4);
}

static double guess(bench_case *c) {
    const ideal *planted = c->input;
    rg_oracle oracle = {fetch, c, MOST_QUERIES};
    return bench_guess(c, (rg_guess_request){.terms = {planted->dimension, .oracle = &oracle},
                                             .order.kind = RG_LEX,
                                             .options.skip_verify = true});
}

const bench_row BENCH_LEX_ROWS[] = {
    {"lex-shape", "LEX, shape position in 5 variables, degree 100,000, GF(2^31−1)", P31, 100000,
     prepare_shape, guess,
     .baselines = {{"Ours at 10,000", guess, .ceiling = 20, .is_ours = true, .size = 10000}}},
    {"lex-box", "LEX, a 4 × 25,000 box, GF(2^31−1)", P31, 25000, prepare_box, guess,
     .baselines = {{"Ours at 4 × 2,500", guess, .ceiling = 20, .is_ours = true, .size = 2500}}},
    {0},
};
