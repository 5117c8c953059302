/* Asks an oracle ahead of need, so that round trips are few. */
#ifndef RG_GUESS_AUTO_LOOKAHEAD_H
#define RG_GUESS_AUTO_LOOKAHEAD_H

#include "core/guess/auto/auto.h"

typedef struct {
    const rg_guess_run *run;
    const rg_monoset *staircase;
    const rg_monoset *rows;    /* The pivots' shifts. */
    const rg_monomials *leads; /* Of the relations found. */
    rg_monoset *covered;       /* Monomials whose row and column have been asked for. */
    size_t streak;             /* Candidates that have joined since the last relation. */
} rg_lookahead;

/* Unless the candidate is covered, asks in one batch for the rows and columns of all the present
 * candidates, and of a few that would follow if all joined the staircase. */
void rg_look_ahead(rg_lookahead *ahead, const rg_exponent *candidate);

#endif
