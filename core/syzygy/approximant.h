/* Hermite-Pade approximation in one variable, quasi-linear in the order. */
#ifndef RG_SYZYGY_APPROXIMANT_H
#define RG_SYZYGY_APPROXIMANT_H

#include "core/poly/upoly.h"

/* A basis of the rows p with (p * series)[j] = 0 modulo x^orders[j] for each column j. It is in
 * ordered weak Popov form for the shifts in `degrees`, one for each row of `series`: row i attains
 * its shifted degree last at position i. On return `degrees` holds the rows' shifted degrees. */
rg_polymat rg_approximant_basis(rg_pool *pool, const rg_field *field, rg_polymat series,
                                const size_t *orders, int64_t *degrees);

#endif
