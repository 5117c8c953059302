/* Division by a list of monic polynomials, and what rests on it. */
#include "core/poly/heap.h"
#include "core/poly/mpoly.h"

#define GROEBNER_TEST_BITS 40

/* A polynomial being reduced: a coefficient for each monomial met, and those not yet looked at. */
typedef struct {
    rg_pool *pool;
    rg_ring ring;
    rg_monoset *monomials;
    rg_elt *coefficients;
    rg_heap pending;
    uint32_t *positions; /* Scratch for add_multiple. */
    rg_elt *gathered;
} dividend;

static dividend dividend_new(rg_pool *pool, rg_ring ring) {
    rg_monoset *monomials = rg_monoset_new(pool, ring.order->dimension);
    return (dividend){.pool = pool,
                      .ring = ring,
                      .monomials = monomials,
                      .pending = {.set = monomials, .order = ring.order, .is_largest_first = true}};
}

/* Adds c * shift * (the terms of g from `first` on), which lie below every term looked at so far.
 * A NULL `c` starts the dividend off as those terms. */
static void add_multiple(dividend *f, const rg_elt *c, const rg_exponent *shift, const rg_mpoly *g,
                         size_t first) {
    const rg_field *field = f->ring.field;
    int n = f->ring.order->dimension;
    size_t length = g->length - first;
    f->positions = rg_reserve(f->pool, f->positions, length, sizeof *f->positions);
    f->gathered = rg_reserve(f->pool, f->gathered, length, field->size);
    rg_monomial product;
    for (size_t i = 0; i < length; i++) {
        size_t known = f->monomials->list.count;
        rg_monomial_mul(product, shift, rg_monomial_at(g->exponents, first + i, n), n);
        f->positions[i] = (uint32_t)rg_monoset_add(f->monomials, product);
        if (f->positions[i] == known) {
            rg_heap_push(&f->pending, known);
        }
    }
    f->coefficients = rg_reserve(f->pool, f->coefficients, f->monomials->list.count, field->size);
    rg_vec_gather(field, f->gathered, f->coefficients, f->positions, length);
    if (c) {
        rg_vec_addmul(field, f->gathered, c, rg_at(field, g->coefficients, first), length);
    } else {
        rg_vec_copy(field, f->gathered, rg_at(field, g->coefficients, first), length);
    }
    rg_vec_scatter(field, f->coefficients, f->gathered, f->positions, length);
}

static const rg_mpoly *find_divisor(const rg_mpoly *basis, size_t count, const rg_exponent *a,
                                    int n) {
    for (size_t i = 0; i < count; i++) {
        if (basis[i].length > 0 && rg_monomial_divides(basis[i].exponents, a, n)) {
            return &basis[i];
        }
    }
    return NULL;
}

/* Leaves the remainder in the coefficients. */
static void divide(dividend *f, const rg_mpoly *basis, size_t count) {
    const rg_field *field = f->ring.field;
    int n = f->ring.order->dimension;
    RG_SCALAR(field, factor);
    rg_monomial shift = {0};
    while (f->pending.count > 0) {
        size_t position = rg_heap_pop(&f->pending);
        rg_elt *coefficient = rg_at(field, f->coefficients, position);
        const rg_exponent *monomial = rg_monoset_at(f->monomials, position);
        const rg_mpoly *g = find_divisor(basis, count, monomial, n);
        if (g && !rg_is_zero(field, coefficient)) {
            rg_neg(field, factor, coefficient);
            rg_vec_zero(field, coefficient, 1);
            rg_monomial_div(shift, monomial, g->exponents, n);
            add_multiple(f, factor, shift, g, 1);
        }
    }
}

/* The remainder of f; or, if its `lead` is given, that plus the remainder of its tail. */
static rg_mpoly reduce_terms(rg_pool *pool, rg_ring ring, const rg_mpoly *f,
                             const rg_exponent *lead, const rg_mpoly *basis, size_t count) {
    rg_pool *scratch = rg_pool_new(pool);
    dividend rest = dividend_new(scratch, ring);
    const rg_monomial one = {0};
    add_multiple(&rest, NULL, one, f, lead ? 1 : 0);
    divide(&rest, basis, count);
    const rg_monomials *met = &rest.monomials->list;
    rg_mpoly remainder =
        lead ? rg_mpoly_from_tail(pool, ring, lead, met->exponents, rest.coefficients, met->count)
             : rg_mpoly_from_terms(pool, ring, met->exponents, rest.coefficients, met->count);
    rg_pool_free(scratch);
    return remainder;
}

rg_mpoly rg_mpoly_normal_form(rg_pool *pool, rg_ring ring, const rg_mpoly *f, const rg_mpoly *basis,
                              size_t count) {
    return reduce_terms(pool, ring, f, NULL, basis, count);
}

void rg_mpoly_interreduce(rg_pool *pool, rg_ring ring, rg_mpoly *basis, size_t count) {
    if (count < 2) {
        return;
    }
    int n = ring.order->dimension;
    rg_pool *scratch = rg_pool_new(pool);
    /* The divisors stay as they came: unless they are a Groebner basis, that changes the result. */
    const rg_mpoly *divisors = rg_duplicate(scratch, basis, count, sizeof *basis);
    rg_monoset *irreducible = rg_monoset_new(scratch, n);
    for (size_t i = 0; i < count; i++) {
        for (size_t term = 1; term < divisors[i].length; term++) {
            const rg_exponent *monomial = rg_monomial_at(divisors[i].exponents, term, n);
            if (rg_monoset_has(irreducible, monomial)) {
                continue;
            }
            if (find_divisor(divisors, count, monomial, n)) {
                basis[i] =
                    reduce_terms(pool, ring, &divisors[i], divisors[i].exponents, divisors, count);
                break;
            }
            rg_monoset_add(irreducible, monomial);
        }
    }
    rg_pool_free(scratch);
}

/* Buchberger's criteria: a pair is needless if its leading monomials are coprime, or if a third
 * splits it into two pairs whose least common multiples are strictly smaller. */
static bool is_critical(const rg_mpoly *basis, size_t count, size_t i, size_t j, int n) {
    const rg_exponent *a = basis[i].exponents, *b = basis[j].exponents;
    rg_monomial lcm, with_a, with_b;
    rg_monomial_lcm(lcm, a, b, n);
    if (rg_monomial_degree(lcm, n) == rg_monomial_degree(a, n) + rg_monomial_degree(b, n)) {
        return false;
    }
    for (size_t k = 0; k < count; k++) {
        if (rg_monomial_divides(basis[k].exponents, lcm, n)) {
            rg_monomial_lcm(with_a, a, basis[k].exponents, n);
            rg_monomial_lcm(with_b, b, basis[k].exponents, n);
            if (!rg_monomial_equal(with_a, lcm, n) && !rg_monomial_equal(with_b, lcm, n)) {
                return false;
            }
        }
    }
    return true;
}

typedef struct {
    const rg_mpoly *first, *second;
} critical_pair;

/* Whether a combination of the pairs' S-polynomials has remainder zero: a random one, or with no
 * `random` their sum. The remainder is linear in the dividend, so one that fails alone shows. */
static bool pairs_reduce(rg_ring ring, const rg_mpoly *basis, size_t count,
                         const critical_pair *pairs, size_t pair_count, rg_random *random) {
    const rg_field *field = ring.field;
    int n = ring.order->dimension;
    rg_pool *scratch = rg_pool_new(field->pool);
    dividend sum = dividend_new(scratch, ring);
    RG_SCALAR(field, factor);
    rg_monomial lcm = {0}, shift = {0};
    for (size_t i = 0; i < pair_count; i++) {
        if (random) {
            rg_vec_random(field, factor, 1, random);
        } else {
            rg_set(field, factor, field->one);
        }
        rg_monomial_lcm(lcm, pairs[i].first->exponents, pairs[i].second->exponents, n);
        rg_monomial_div(shift, lcm, pairs[i].first->exponents, n);
        add_multiple(&sum, factor, shift, pairs[i].first, 1);
        rg_neg(field, factor, factor);
        rg_monomial_div(shift, lcm, pairs[i].second->exponents, n);
        add_multiple(&sum, factor, shift, pairs[i].second, 1);
    }
    divide(&sum, basis, count);
    bool is_zero = rg_vec_trimmed(field, sum.coefficients, sum.monomials->list.count) == 0;
    rg_pool_free(scratch);
    return is_zero;
}

bool rg_mpoly_is_groebner(rg_ring ring, const rg_mpoly *basis, size_t count, rg_random *random) {
    rg_pool *scratch = rg_pool_new(ring.field->pool);
    critical_pair *pairs = NULL;
    size_t pair_count = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (is_critical(basis, count, i, j, ring.order->dimension)) {
                pairs = rg_reserve(scratch, pairs, pair_count + 1, sizeof *pairs);
                pairs[pair_count++] = (critical_pair){&basis[i], &basis[j]};
            }
        }
    }
    size_t bits_per_trial = fmpz_bits(ring.field->cardinality) - 1;
    size_t trials = GROEBNER_TEST_BITS / bits_per_trial + 1;
    bool holds = true;
    for (size_t i = 0; holds && i < rg_min(trials, pair_count); i++) {
        holds = pair_count <= trials ? pairs_reduce(ring, basis, count, pairs + i, 1, NULL)
                                     : pairs_reduce(ring, basis, count, pairs, pair_count, random);
    }
    rg_pool_free(scratch);
    return holds;
}
