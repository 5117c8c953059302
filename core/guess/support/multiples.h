/* The shifts s with s * lead <= stop, counted and described without being listed: the adaptive
 * algorithms have stops with far more monomials below them than memory holds. */
#ifndef RG_GUESS_SUPPORT_MULTIPLES_H
#define RG_GUESS_SUPPORT_MULTIPLES_H

#include "core/poly/monomial.h"

typedef struct {
    const rg_ordering *order;
    const rg_exponent *lead, *stop;
    uint64_t max_degree; /* For LEX in several variables, s * lead has at most this degree too. */
} rg_multiples;

bool rg_multiples_has(rg_multiples multiples, const rg_exponent *shift);
/* Returns false if a weighted order, for which there is no formula, has too many to count. */
bool rg_multiples_count(rg_multiples multiples, fmpz_t count);
/* Returns false if the shifts take more than `most` lines along the smallest variable. In a graded
 * order, each line ends in a corner. */
bool rg_multiples_shift(rg_pool *pool, rg_shift *shift, rg_multiples multiples, size_t most);

/* The variable that is smallest, or largest, as a monomial. */
int rg_smallest_variable(const rg_ordering *order);
int rg_largest_variable(const rg_ordering *order);

#endif
