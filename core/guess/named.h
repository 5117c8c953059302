/* The published algorithms, as the rows of the table in methods.c call them. Each reads the terms,
 * makes the steps and returns the shifts that its paper says, wrong guesses included. */
#ifndef RG_GUESS_NAMED_H
#define RG_GUESS_NAMED_H

#include "core/guess/guess.h"

/* Adds a monic relation to the basis, as a step of the trace too. */
static inline void rg_guess_conclude(rg_guess_run *run, rg_mpoly relation, rg_shift shift) {
    rg_trace_event(
        run,
        (rg_event){.kind = "relation", .monomial = relation.exponents, .polynomial = &relation});
    rg_guess_emit(run, &run->basis, relation, shift);
}

void rg_berlekamp_massey_prepare(rg_guess_job *job);
void rg_berlekamp_massey(rg_guess_run *run);

void rg_bms_prepare(rg_guess_job *job);
void rg_bms(rg_guess_run *run);

void rg_adaptive_bms_prepare(rg_guess_job *job);
void rg_adaptive_bms(rg_guess_run *run);

void rg_scalar_fglm_prepare(rg_guess_job *job);
void rg_scalar_fglm(rg_guess_run *run);

void rg_adaptive_scalar_fglm(rg_guess_run *run);

void rg_polynomial_scalar_fglm_prepare(rg_guess_job *job);
void rg_polynomial_scalar_fglm(rg_guess_run *run);

void rg_adaptive_polynomial_scalar_fglm(rg_guess_run *run);

void rg_border_basis_prepare(rg_guess_job *job);
void rg_border_basis(rg_guess_run *run);

void rg_shape_position_prepare(rg_guess_job *job);
void rg_shape_position(rg_guess_run *run);

#endif
