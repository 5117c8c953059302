/* Multiplication by a variable modulo the relations found so far. A polynomial is its coefficients
 * on the first monomials of a staircase that grows in increasing order. */
#ifndef RG_GUESS_AUTO_BORDER_H
#define RG_GUESS_AUTO_BORDER_H

#include "core/poly/monoset.h"
#include "core/poly/upoly.h"

typedef struct rg_border rg_border;

rg_border *rg_border_new(rg_pool *pool, const rg_field *field, const rg_monoset *staircase);
void rg_border_add_relation(rg_border *border, const rg_exponent *lead, rg_upoly tail);

/* Sets `out`, as long as the staircase, to the variable times f. Each monomial of the product has
 * had its turn as a candidate, or is a multiple of one that has. Returns false if one is a multiple
 * of a candidate that neither joined the staircase nor leads a relation. */
bool rg_border_multiply(rg_border *border, rg_elt *out, int variable, rg_upoly f);
/* After that: whether the variable takes one of the first `count` monomials out of the staircase.
 */
bool rg_border_is_crossed(const rg_border *border, int variable, size_t count);

#endif
