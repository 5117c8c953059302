/* The methods among which `auto` chooses. Each fills in the run's staircase and reduced basis, but
 * no shifts: the verdict's check supplies those. */
#ifndef RG_GUESS_AUTO_AUTO_H
#define RG_GUESS_AUTO_AUTO_H

#include "core/guess/guess.h"
#include "core/guess/verdict/checker.h"
#include "core/poly/upoly.h"

/* In one dimension. Returns false, with the run untouched, if a table has terms past a gap that
 * refute the recurrence of those before it. */
bool rg_auto_line(rg_guess_run *run);

/* LEX, where the staircase is whole lines of one length along the smallest variable. Returns false,
 * with the run untouched, on any other sequence. */
bool rg_auto_blocks(rg_guess_run *run);

/* The general method for a table. It passes over monomials of degree above `degree_cap`. */
void rg_auto_echelon(rg_guess_run *run, rg_checker *checker, uint64_t degree_cap);

/* The general method for an oracle. */
void rg_auto_oracle(rg_guess_run *run);

/* The least recurrence of the terms along one variable from the origin: a table's up to its first
 * gap, or ever more of an oracle's until they confirm it. `count` is the fewest terms to take, and
 * becomes the number taken. */
rg_upoly rg_auto_first_line(rg_pool *pool, const rg_guess_run *run, int variable, size_t *count);
/* How many terms are at hand along a variable from `start`, which is free of it; `most` at most. */
size_t rg_auto_line_length(const rg_source *source, const rg_exponent *start, int variable,
                           size_t most);
/* Whether the relations hold on all the terms at hand. */
bool rg_auto_holds(const rg_guess_run *run, const rg_mpoly *relations, size_t count);

/* Adds a relation to the run, and to its trace. */
void rg_auto_emit(rg_guess_run *run, rg_mpoly relation);
/* Reports and traces that the last monomial of `staircase` has joined it by failing at `shift`. */
void rg_auto_note_growth(const rg_guess_run *run, const rg_monoset *staircase,
                         const rg_exponent *shift, const rg_elt *value);

#endif
