/* The methods among which `auto` chooses. Each fills in the run's staircase and reduced basis, but
 * no shifts: the verdict's check supplies those. */
#ifndef RG_GUESS_AUTO_AUTO_H
#define RG_GUESS_AUTO_AUTO_H

#include "core/guess/guess.h"
#include "core/guess/verdict/checker.h"
#include "core/poly/upoly.h"

/* Berlekamp-Massey on a table's terms up to its first gap. Returns false, with the run untouched,
 * if terms past the gap refute the relation. */
bool rg_auto_line(rg_guess_run *run);
/* Berlekamp-Massey on ever more terms of an oracle. */
void rg_auto_line_from_oracle(rg_guess_run *run);

/* LEX, where the staircase is whole lines of one length along the smallest variable. Returns false,
 * with the run untouched, on any other table. */
bool rg_auto_blocks(rg_guess_run *run, rg_checker *checker);

/* The general method for a table. It passes over monomials of degree above `degree_cap`. */
void rg_auto_echelon(rg_guess_run *run, rg_checker *checker, uint64_t degree_cap);

/* The general method for an oracle. */
void rg_auto_oracle(rg_guess_run *run);

/* Adds a relation to the run, and to its trace. */
void rg_auto_emit(rg_guess_run *run, rg_mpoly relation);
/* Reports and traces that the last monomial of `staircase` has joined it by failing at `shift`. */
void rg_auto_note_growth(const rg_guess_run *run, const rg_monoset *staircase,
                         const rg_exponent *shift, const rg_elt *value);

#endif
