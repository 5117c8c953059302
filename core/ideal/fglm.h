/* The changes of order over one finite field. */
#ifndef RG_IDEAL_FGLM_H
#define RG_IDEAL_FGLM_H

#include "core/ideal/quotient.h"
#include "core/poly/mpoly.h"

/* Reduced, in increasing order. */
typedef struct {
    size_t count;
    rg_mpoly *polynomials;
} rg_new_basis;

rg_new_basis rg_fglm(rg_quotient *quotient, const rg_ordering *order);
/* Fails with RG_NOT_GORENSTEIN if, and only if, the ideal is not Gorenstein. */
rg_new_basis rg_sparse_fglm(rg_quotient *quotient, const rg_ordering *order);
/* Sparse-FGLM's quick case. Returns false unless the order is LEX, the ideal is in shape position
 * and its random sequence is lucky. */
bool rg_shape_fglm(rg_quotient *quotient, const rg_ordering *order, rg_new_basis *basis);

/* Returns false unless the reduced basis keeps its leading monomials in the new order. It is then
 * the new basis too. */
bool rg_keep_basis(rg_quotient *quotient, const rg_ordering *order, rg_new_basis *basis);

/* A staircase monomial that `monomial`, which is not 1, is one step above. Sets the variable of
 * that step to the one that is cheapest to multiply by. */
size_t rg_step_down(const rg_ideal *ideal, const rg_monoset *staircase, const rg_exponent *monomial,
                    int *variable);

#endif
