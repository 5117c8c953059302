/* The steps that BMS and Adaptive BMS share. They differ in which tests they make. */
#ifndef RG_GUESS_BMS_H
#define RG_GUESS_BMS_H

#include "core/guess/support/bracket.h"

typedef struct {
    rg_exponent *lead;
    rg_dense polynomial;
    rg_elt *discrepancy; /* At the monomial in hand, if it failed there; else NULL. */
    bool is_new;         /* Whether the last growth of the staircase made it. */
    size_t cursor;       /* For the caller. */
} rg_bms_relation;

/* A relation that failed at the shift `span`, divided by its discrepancy there. */
typedef struct {
    rg_exponent *span;
    rg_dense polynomial;
} rg_bms_failure;

typedef struct {
    rg_guess_run *run;
    rg_support support;
    rg_brackets *brackets;
    rg_monoset *staircase;
    size_t relation_count, failure_count;
    rg_bms_relation *relations; /* One for each least monomial outside the staircase, in order. */
    rg_bms_failure *failures;   /* One for each corner of the staircase, in order. */
    rg_monomials retired;       /* The leading monomials that its last growth took in. */
} rg_bms_state;

/* Starts from the relation 1, and reads `first` in one batch. */
rg_bms_state rg_bms_start(rg_guess_run *run, const rg_monomials *first);
/* Tests g at a multiple m of its leading monomial. */
void rg_bms_test(rg_bms_state *bms, rg_bms_relation *g, const rg_exponent *m);
/* After the tests at m, mends the relations that failed. Returns whether the staircase grew. */
bool rg_bms_update(rg_bms_state *bms, const rg_exponent *m);
void rg_bms_emit(rg_bms_state *bms, const rg_bms_relation *g, rg_shift shift);

#endif
