/* The columns of the staircase in echelon form. Each pivot is a polynomial in the staircase that is
 * zero at every usable row before its own, and not at its own. A row is usable while all its terms,
 * the candidate's included, are known. */
#ifndef RG_GUESS_AUTO_PIVOTS_H
#define RG_GUESS_AUTO_PIVOTS_H

#include "core/guess/auto/rows.h"

typedef struct rg_pivots rg_pivots;

/* The pivots of the rows before `floor` exist but are not held: no reduction may start there. */
rg_pivots *rg_pivots_new(rg_pool *pool, const rg_guess_run *run, const rg_checker *checker,
                         rg_rows *rows, size_t floor);
/* `value` is the polynomial's at that row. The polynomial is not copied. */
void rg_pivots_add(rg_pivots *pivots, size_t row, rg_upoly polynomial, const rg_elt *value);

/* Moves each pivot whose row the candidate cannot use to a later row. Returns false if one finds no
 * row: the table then does not determine a relation for the candidate. Either rg_pivots_keep or
 * rg_pivots_undo follows. */
bool rg_pivots_adapt(rg_pivots *pivots, const rg_exponent *candidate, size_t staircase_size);
/* Whether the moves stay if the candidate joins. They do not if the table's edge cost them a row
 * that is in the staircase: every relation that used the candidate would then lack that shift, and
 * the staircase is better left open there, so that the others can be confirmed. */
bool rg_pivots_may_keep(const rg_pivots *pivots, const rg_monoset *staircase);
void rg_pivots_keep(rg_pivots *pivots);
void rg_pivots_undo(rg_pivots *pivots);

/* A polynomial in the staircase and the candidate, on its way through the rows. */
typedef struct {
    rg_upoly polynomial;
    const rg_exponent *candidate;
    size_t row;       /* It is zero at the usable rows before this one. */
    rg_elt *value;    /* At `row`, once it fails there. */
    size_t first_gap; /* The first row at which its value is unknown, or SIZE_MAX. */
} rg_reduction;

typedef enum { RG_FAILS, RG_PASSES_ALL, RG_PASSES_MANY } rg_reduction_end;

/* Cancels its values by the pivots until it fails at a row that has none, or the rows run out, or
 * it has passed `patience` rows beyond the last pivot. */
rg_reduction_end rg_pivots_reduce(rg_pivots *pivots, rg_reduction *reduction, size_t patience);

#endif
