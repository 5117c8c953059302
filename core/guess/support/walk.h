/* The walk that the adaptive Scalar-FGLM algorithms share. The least candidate t is tried on the
 * terms t * S and t^2: it joins the staircase S, or leads a relation. Once S has `staircase_size`
 * monomials the rest lead relations untried, and t^2 is read only with `check_early`. */
#ifndef RG_GUESS_SUPPORT_WALK_H
#define RG_GUESS_SUPPORT_WALK_H

#include "core/guess/guess.h"
#include "core/poly/heap.h"

typedef struct {
    rg_guess_run *run;
    rg_monoset *staircase;
    rg_monomials corners;
    rg_monoset *met;    /* Every monomial that has been a candidate. */
    size_t *fetched;    /* For each of those, how many of its products by S have been asked for. */
    rg_heap candidates; /* The least monomials outside S that lead no relation yet. */
} rg_walk;

/* Refuses a `staircase_size` whose square, in field elements, does not fit in memory. */
rg_walk rg_walk_new(rg_guess_run *run);
/* Copies out the least candidate, and leaves it in place. Returns false when there is none. */
bool rg_walk_peek(const rg_walk *walk, rg_exponent *t);
bool rg_walk_is_full(const rg_walk *walk);
/* Whether t^2 is read for a candidate t. */
bool rg_walk_reads_square(const rg_walk *walk);

/* Reads the least candidate's terms: t * S, then t^2 if that is read. An oracle is asked at the
 * same time for whatever else is certain to be read. */
void rg_walk_read(rg_walk *walk, rg_elt *row);
/* The next candidates, `most` at most, as they would come if each joined the staircase. */
rg_monomials rg_walk_ahead(rg_pool *pool, rg_walk *walk, size_t most);

/* The least candidate joins the staircase. */
void rg_walk_accept(rg_walk *walk);
/* The least candidate is passed over, with its multiples. Returns the shifts that it was tried on.
 */
rg_shift rg_walk_pass(rg_walk *walk);
/* Hands over the staircase. Fails if it fell short of `staircase_size`. */
void rg_walk_finish(rg_walk *walk);

#endif
