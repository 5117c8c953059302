/* The steps of Berlekamp-Massey, shared by its recursion and its base case.
 *
 * Before step k there are two rows: the connection polynomial C, whose recurrence of order L holds
 * for the first k terms, and the last one that failed, B, already multiplied by its power of x. A
 * row's residual is its product with the series of the terms, from x^k on; that of B starts with a
 * non-zero coefficient. A run of steps depends on the residuals alone, and multiplies the column
 * (C, B) by a 2 x 2 matrix. A row matters only up to a constant factor. */
#ifndef RG_POLY_MASSEY_H
#define RG_POLY_MASSEY_H

#include "core/poly/upoly.h"

typedef struct {
    const rg_field *field;
    size_t step;  /* k */
    size_t order; /* L */
} rg_massey;

/* The most steps that rg_massey_run takes in this field. */
size_t rg_massey_run_limit(const rg_field *field);
/* Takes `count` steps one by one from the two residuals, and returns their matrix. */
rg_polymat rg_massey_run(rg_pool *pool, rg_massey *state, const rg_upoly *residuals, size_t count);

#endif
