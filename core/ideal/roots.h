/* The roots of polynomials that are products of distinct linear factors. */
#ifndef RG_IDEAL_ROOTS_H
#define RG_IDEAL_ROOTS_H

#include "core/poly/upoly.h"

typedef enum { RG_SPLITS, RG_HAS_MULTIPLE_ROOT, RG_HAS_ROOT_OUTSIDE } rg_splitting;

typedef struct {
    rg_splitting splitting; /* Unless it splits, the rest is empty. */
    size_t count;
    rg_elt *roots;
    rg_elt *residues; /* numerator / f is the sum of residues[i] / (x - roots[i]). */
} rg_partial_fractions;

/* `f` is monic, and `numerator` has a lower degree. */
rg_partial_fractions rg_split_fraction(rg_pool *pool, const rg_field *field, rg_upoly numerator,
                                       rg_upoly f, rg_random *random);

/* The same question over Q, for coefficients with the constant first. The roots increase. */
rg_splitting rg_rational_roots(rg_pool *pool, rg_values *roots, rg_values coefficients,
                               rg_random *random);

#endif
