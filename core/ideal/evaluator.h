/* The terms of a recurrent sequence over a finite field. */
#ifndef RG_IDEAL_EVALUATOR_H
#define RG_IDEAL_EVALUATOR_H

#include "core/ideal/quotient.h"

typedef struct rg_evaluator {
    rg_quotient *quotient;
    const rg_elt *initial;
    rg_upoly *eliminants; /* For each variable, once it is needed. */
    /* In one dimension: the first terms, and the latest power of x with its exponent. */
    rg_elt *prefix, *power;
    fmpz *exponent;
} rg_evaluator;

rg_evaluator *rg_evaluator_new(rg_quotient *quotient, const fmpq *initial);
void rg_evaluator_box(rg_evaluator *evaluator, rg_elt *out, const rg_exponent *sides);
void rg_evaluator_at(rg_evaluator *evaluator, rg_elt *out, const fmpz *indices, size_t count);

#endif
