/* The terms of a recurrent sequence over Q. A term with more digits than the sequence allows is
 * refused with RG_LIMIT_EXCEEDED, before the work if it can be foreseen. */
#ifndef RG_IDEAL_RATIONAL_TERMS_H
#define RG_IDEAL_RATIONAL_TERMS_H

#include <flint/fmpq_poly.h>

#include "core/ideal/rational.h"
#include "core/ideal/recurrent.h"

void rg_rational_terms_box(const rg_recurrent *sequence, fmpq *out, const rg_exponent *sides);
void rg_rational_terms_at(const rg_recurrent *sequence, fmpq *out, const fmpz *indices,
                          size_t count);

/* ---- rational_power.c ---- */

/* Zero, and cleared with the pool. */
fmpq_poly_struct *rg_qpoly_new(rg_pool *pool);
fmpq_poly_struct *rg_qpoly_from(rg_pool *pool, rg_values coefficients);

/* `shifts` are a vector of sequences at its first deg f indices, and f annihilates them all.
 * Returns the least polynomial that does. */
fmpq_poly_struct *rg_least_recurrence(rg_pool *pool, const fmpq_poly_t f, const rg_qvec *shifts);

/* Sets `out` to x^exponent modulo f, and returns 0. Or returns the bits that its coefficients
 * would have, as soon as it is clear that they are more than `max_bits`. */
double rg_rational_power(rg_pool *pool, fmpq_poly_t out, const fmpz *exponent, const fmpq_poly_t f,
                         double max_bits);

#endif
