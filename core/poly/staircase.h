/* Staircases: sets of monomials that hold every divisor of their elements. */
#ifndef RG_POLY_STAIRCASE_H
#define RG_POLY_STAIRCASE_H

#include "core/poly/monoset.h"

/* Adds `a` and its divisors to a staircase. Divisors come before their multiples. */
void rg_staircase_include(rg_monoset *staircase, const rg_exponent *a);

/* The least monomials outside a staircase for divisibility, in increasing order. */
rg_monomials rg_staircase_leading(rg_pool *pool, const rg_ordering *order,
                                  const rg_monoset *staircase);

/* The monomials that none of `leading` divides, in increasing order. Returns false if they are
 * infinitely many, and refuses a staircase too large for the pool. */
bool rg_staircase_below(rg_pool *pool, const rg_ordering *order, rg_monomials *staircase,
                        const rg_monomials *leading);

/* The size and the maximal elements of any set of distinct monomials. */
rg_shift rg_shift_of(rg_pool *pool, const rg_monomials *set, int dimension);

/* The monomials of degree at most `degree`, in increasing order. Refuses too many, at `pointer`. */
rg_monomials rg_monomials_to_degree(rg_pool *pool, const rg_ordering *order, uint64_t degree,
                                    const char *pointer);

/* Walks upwards through the monomials as FGLM does. Each candidate is a least monomial outside the
 * staircase so far; it joins the staircase, or is passed over with all its multiples. */
typedef struct rg_frontier rg_frontier;

rg_frontier *rg_frontier_new(rg_pool *pool, const rg_ordering *order);
/* Takes out the smallest candidate. Returns false when there is none. */
bool rg_frontier_pop(rg_frontier *frontier, rg_exponent *candidate);
/* Puts a candidate that was taken out into the staircase, which may open new ones. */
void rg_frontier_accept(rg_frontier *frontier, const rg_exponent *candidate);
const rg_monoset *rg_frontier_staircase(const rg_frontier *frontier);

#endif
