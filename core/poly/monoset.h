/* A set of monomials that numbers them in the order of their arrival. */
#ifndef RG_POLY_MONOSET_H
#define RG_POLY_MONOSET_H

#include "core/poly/monomial.h"

#define RG_ABSENT SIZE_MAX

typedef struct {
    rg_pool *pool;
    int dimension;
    rg_monomials list; /* Its `exponents` move when the set grows. */
    uint32_t *slots;
    size_t slot_count;
} rg_monoset;

rg_monoset *rg_monoset_new(rg_pool *pool, int dimension);
rg_monoset *rg_monoset_from(rg_pool *pool, const rg_monomials *list, int dimension);
/* The monomial's position, or RG_ABSENT. */
size_t rg_monoset_find(const rg_monoset *set, const rg_exponent *a);
/* The monomial's position, after adding it if it is new. */
size_t rg_monoset_add(rg_monoset *set, const rg_exponent *a);

/* Adds each product of a monomial of `a` by one of `b`. Neither list is the set's own. */
void rg_monoset_add_products(rg_monoset *set, const rg_monomials *a, const rg_monomials *b);
/* Whether the set holds each quotient of `a` by one of its variables. */
bool rg_monoset_has_parents(const rg_monoset *set, const rg_exponent *a);

static inline bool rg_monoset_has(const rg_monoset *set, const rg_exponent *a) {
    return rg_monoset_find(set, a) != RG_ABSENT;
}

static inline const rg_exponent *rg_monoset_at(const rg_monoset *set, size_t position) {
    return rg_monomial_at(set->list.exponents, position, set->dimension);
}

#endif
