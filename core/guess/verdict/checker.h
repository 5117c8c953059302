/* Checks a relation exactly on every shift for which all the terms that it touches are at hand. */
#ifndef RG_GUESS_VERDICT_CHECKER_H
#define RG_GUESS_VERDICT_CHECKER_H

#include "core/poly/mpoly.h"
#include "core/sequence/sequence.h"

/* The terms at hand when it was made. It asks an oracle for nothing. */
typedef struct {
    rg_pool *pool;
    rg_source *source;
    const rg_ordering *order;
    size_t count;
    uint32_t *rank; /* Their positions, in increasing order. */
    size_t segment; /* The first so many are all the monomials up to one of them. */
    bool *is_solid; /* By position: every divisor is at hand too. */
    size_t solid_count;
    struct rg_packing *packing; /* These two are made when first needed. */
    struct rg_scaled_terms *scaled;
} rg_checker;

typedef struct {
    const rg_exponent *lead;
    uint64_t count;        /* The shifts at hand. */
    bool *is_at_hand;      /* For a shift, at the position of the term shift * lead. */
    rg_exponent *fails_at; /* The least failing shift, or NULL. */
} rg_scan;

rg_checker *rg_checker_new(rg_pool *pool, rg_source *source, const rg_ordering *order);

/* One checker serves one field: that of `sequence`. */
rg_scan rg_check(rg_pool *pool, rg_checker *checker, rg_sequence *sequence, const rg_field *field,
                 const rg_mpoly *relation);
rg_scan rg_check_rational(rg_pool *pool, rg_checker *checker, const rg_polynomial *relation);

static inline bool rg_checker_has_holes(const rg_checker *checker) {
    return checker->solid_count < checker->count;
}

static inline const rg_exponent *rg_checker_index(const rg_checker *checker, size_t position) {
    return rg_monomial_at(rg_source_known(checker->source)->exponents, position,
                          checker->order->dimension);
}

/* The largest set of shifts at hand that holds its own divisors. */
rg_shift rg_scan_shift(rg_pool *pool, const rg_checker *checker, const rg_scan *scan);

#endif
