/* Sparse polynomials over a finite field, in which results are handed on. An algorithm's inner
 * loops work on dense vectors of its own. */
#ifndef RG_POLY_MPOLY_H
#define RG_POLY_MPOLY_H

#include "core/field/field.h"
#include "core/poly/monomial.h"

/* Non-zero terms, largest first: `exponents` starts with the leading monomial. */
typedef struct {
    size_t length;
    rg_exponent *exponents;
    rg_elt *coefficients;
} rg_mpoly;

typedef struct {
    const rg_field *field;
    const rg_ordering *order;
} rg_ring;

/* From distinct monomials in any order. Drops zeros. Linear if they come sorted either way. */
rg_mpoly rg_mpoly_from_terms(rg_pool *pool, rg_ring ring, const rg_exponent *monomials,
                             const rg_elt *coefficients, size_t length);
/* lead + sum of tail[i] * monomials[i], where `lead` is above the others. */
rg_mpoly rg_mpoly_from_tail(rg_pool *pool, rg_ring ring, const rg_exponent *lead,
                            const rg_exponent *monomials, const rg_elt *tail, size_t length);
/* From dense coefficients in one of the variables, constant first. */
rg_mpoly rg_mpoly_from_dense(rg_pool *pool, const rg_field *field, int dimension, int variable,
                             const rg_elt *coefficients, size_t length);
rg_mpoly rg_mpoly_import(rg_pool *pool, rg_ring ring, const rg_polynomial *polynomial);
rg_polynomial rg_mpoly_export(rg_pool *pool, const rg_field *field, int dimension,
                              const rg_mpoly *polynomial);
void rg_mpoly_make_monic(const rg_field *field, rg_mpoly *polynomial);

/* The remainder of `f` by monic polynomials. Each term is divided by the first that can. */
rg_mpoly rg_mpoly_normal_form(rg_pool *pool, rg_ring ring, const rg_mpoly *f, const rg_mpoly *basis,
                              size_t count);
/* Reduces the tails of monic polynomials, none of whose leading monomials divides another. */
void rg_mpoly_interreduce(rg_pool *pool, rg_ring ring, rg_mpoly *basis, size_t count);
/* Whether monic polynomials are a Groebner basis. A "no" is certain; a "yes" is wrong with a chance
 * below 2^-40. */
bool rg_mpoly_is_groebner(rg_ring ring, const rg_mpoly *basis, size_t count, rg_random *random);

#endif
