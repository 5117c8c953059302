/* Pairs [F, C] on a mirror (mirror.h) that widens, for Adaptive Polynomial Scalar-FGLM. F is a
 * vector over the terms in the order of their arrival, so widening leaves its entries where they
 * are, and only adds the new terms' products by C. A pair takes those in when it is next used. */
#ifndef RG_GUESS_SUPPORT_PAIRS_H
#define RG_GUESS_SUPPORT_PAIRS_H

#include "core/guess/guess.h"

typedef struct {
    rg_elt *f;
    size_t widened, room; /* F is the product for the first `widened` terms. */
    /* C is `lead`, unless that is NULL, plus `c` on the first `length` of the staircase. */
    const rg_exponent *lead;
    rg_elt *c;
    size_t length;
} rg_pair;

typedef struct rg_mirror rg_mirror;

/* The staircase is the caller's, and grows in increasing order. */
rg_mirror *rg_mirror_new(const rg_guess_run *run, const rg_monoset *staircase);
/* Adds a term, unless it is there. Its divisors are. */
void rg_mirror_add(rg_mirror *mirror, const rg_exponent *index, const rg_elt *value);
const rg_monoset *rg_mirror_terms(const rg_mirror *mirror);

/* Makes F the product for all the terms so far. */
void rg_pair_widen(rg_mirror *mirror, rg_pair *pair);
/* Sets the F of a new pair to a variable times that of `from`. */
void rg_pair_shift_mirror(rg_mirror *mirror, rg_pair *pair, int variable, rg_pair *from);
/* pair -= factor * divisor, but for the divisor's `lead`. `pair` is wide, and the longer. */
void rg_pair_submul(rg_mirror *mirror, rg_pair *pair, const rg_elt *factor, rg_pair *divisor);

#endif
