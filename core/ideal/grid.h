/* Known terms, seen as the lines that run through them along each variable. */
#ifndef RG_IDEAL_GRID_H
#define RG_IDEAL_GRID_H

#include "core/ideal/recurrent.h"

/* From an index that is 0 in the line's variable, up to the first term that is not known. */
typedef struct {
    uint32_t *positions;
    size_t length;
} rg_line;

typedef struct {
    size_t count;
    rg_line *lines; /* The longest first. */
} rg_lines;

typedef struct {
    int dimension;
    const rg_monoset *indices;
    const fmpq *values;
    rg_lines *along; /* For each variable. */
    bool *is_solid;  /* Whether all terms below the term are known too. */
    size_t solid_count;
} rg_grid;

/* Keeps the pointer to the values. */
rg_grid rg_grid_new(rg_pool *pool, const rg_monomials *indices, const fmpq *values, int dimension);

/* Whether a recurrence over Q, with its constant coefficient first, holds on every line. */
bool rg_grid_satisfies(rg_pool *pool, const rg_grid *grid, int variable, rg_values recurrence);

/* The solid terms, as a series, times each variable's reversed recurrence, modulo the power of each
 * variable that is its recurrence's order. In DRL order, in the context's pool. */
rg_polynomial rg_grid_numerator(rg_context *context, rg_pool *pool, const rg_domain *domain,
                                const rg_grid *grid, const rg_values *recurrences);

#endif
