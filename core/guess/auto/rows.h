/* The rows of a table's multi-Hankel matrix: one for each known term, taken as a shift, numbered in
 * increasing order. The columns are a growing staircase and then one candidate. */
#ifndef RG_GUESS_AUTO_ROWS_H
#define RG_GUESS_AUTO_ROWS_H

#include "core/guess/auto/auto.h"

typedef struct rg_rows rg_rows;

rg_rows *rg_rows_new(rg_pool *pool, const rg_guess_run *run, const rg_checker *checker,
                     const rg_monoset *staircase);
const rg_exponent *rg_rows_shift(const rg_rows *rows, size_t row);
/* Whether the row's term in the candidate's column is known. */
bool rg_rows_reach(const rg_rows *rows, size_t row, const rg_exponent *candidate);
/* The row's terms side by side, good until the next call; or NULL if one is unknown. */
const rg_elt *rg_rows_terms(rg_rows *rows, size_t row, const rg_exponent *candidate);
/* Whether the relations found so far make the row a combination of earlier ones. */
bool rg_rows_is_implied(rg_rows *rows, size_t row);
/* The first row whose shift times the variable is not below the shift of `row`. */
size_t rg_rows_first_reaching(const rg_rows *rows, size_t row, int variable);

#endif
