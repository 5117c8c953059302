/* A head start for the general method, while the staircase holds every monomial of each degree. */
#ifndef RG_GUESS_AUTO_LAYERS_H
#define RG_GUESS_AUTO_LAYERS_H

#include "core/guess/auto/auto.h"
#include "core/linalg/matrix.h"

/* The first `size` monomials, which are those below some degree d, are in the staircase. Both
 * matrices hold polynomials in those monomials, one in each row. */
typedef struct {
    size_t size;
    /* For each monomial of degree d - 1: is 1 at that shift, and 0 at the others below degree d. */
    rg_matrix duals;
    /* For each monomial of degree d: with it, is 0 at every shift below degree d. */
    rg_matrix tails;
} rg_layers;

/* The size is 0 where there is nothing worth starting from. */
rg_layers rg_layers_find(rg_pool *pool, const rg_guess_run *run, const rg_checker *checker);

#endif
