#include "core/guess/auto/lookahead.h"

/* A batch gambles a sixth of the terms at hand, or this many. */
enum { GAMBLE_DIVISOR = 6, LEAST_GAMBLE = 12 };

typedef struct {
    rg_lookahead *ahead;
    rg_monoset *partners; /* What a newly covered monomial is multiplied by. */
    rg_monoset *terms;    /* The batch. */
} batch;

/* Returns how many terms covering `a` adds to the batch, and adds them if `is_meant`. */
static size_t cover(batch *b, const rg_exponent *a, bool is_meant) {
    int n = b->terms->dimension;
    size_t cost = 0;
    rg_monomial product;
    if (is_meant) {
        rg_monoset_add(b->partners, a);
        rg_monoset_add(b->ahead->covered, a);
    }
    for (size_t i = 0; i < b->partners->list.count; i++) {
        rg_monomial_mul(product, a, rg_monoset_at(b->partners, i), n);
        if (rg_source_find(b->ahead->run->source, product) == RG_ABSENT &&
            !rg_monoset_has(b->terms, product)) {
            cost++;
            if (is_meant) {
                rg_monoset_add(b->terms, product);
            }
        }
    }
    return cost;
}

static bool leads_a_relation(const rg_lookahead *ahead, const rg_exponent *a) {
    return rg_monomials_find_divisor(ahead->leads, a, ahead->run->dimension) < ahead->leads->count;
}

static void cover_candidates(batch *b, rg_pool *scratch) {
    const rg_lookahead *ahead = b->ahead;
    int n = ahead->run->dimension;
    rg_monomials outside = rg_staircase_leading(scratch, ahead->run->order, ahead->staircase);
    for (size_t i = 0; i < outside.count; i++) {
        rg_monoset_add(b->partners, rg_monomial_at(outside.exponents, i, n));
    }
    for (size_t i = 0; i < outside.count; i++) {
        const rg_exponent *a = rg_monomial_at(outside.exponents, i, n);
        if (!rg_monoset_has(ahead->covered, a)) {
            cover(b, a, true);
        }
    }
}

static void gamble(batch *b, rg_pool *scratch) {
    const rg_lookahead *ahead = b->ahead;
    const rg_source *source = ahead->run->source;
    size_t stake = rg_max(LEAST_GAMBLE, rg_source_known(source)->count / GAMBLE_DIVISOR);
    size_t limit = rg_min(b->terms->list.count + stake, rg_source_budget(source));
    rg_frontier *future = rg_frontier_new(scratch, ahead->run->order);
    rg_monomial a;
    for (size_t guesses = 0; guesses < ahead->streak && rg_frontier_pop(future, a);) {
        if (leads_a_relation(ahead, a)) {
            continue;
        }
        rg_frontier_accept(future, a);
        if (!rg_monoset_has(b->partners, a) || !rg_monoset_has(ahead->covered, a)) {
            if (b->terms->list.count + cover(b, a, false) >= limit) {
                return;
            }
            cover(b, a, true);
            guesses++;
        }
    }
}

void rg_look_ahead(rg_lookahead *ahead, const rg_exponent *candidate) {
    if (rg_monoset_has(ahead->covered, candidate)) {
        return;
    }
    const rg_guess_run *run = ahead->run;
    rg_pool *scratch = rg_pool_new(run->pool);
    batch b = {ahead, rg_monoset_from(scratch, &ahead->staircase->list, run->dimension),
               rg_monoset_new(scratch, run->dimension)};
    for (size_t i = 0; i < ahead->rows->list.count; i++) {
        rg_monoset_add(b.partners, rg_monoset_at(ahead->rows, i));
    }
    cover_candidates(&b, scratch);
    /* In a later pass the terms are mostly at hand, and a gamble would only add a round trip. */
    if (b.terms->list.count > 0 && b.terms->list.count <= rg_source_budget(run->source)) {
        gamble(&b, scratch);
        rg_source_fetch(run->source, &b.terms->list);
    }
    rg_pool_free(scratch);
}
