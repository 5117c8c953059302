/* How far an algorithm that is not adaptive reads: the options `stop` and `degree`, with their
 * defaults. A table must hold the terms, and an oracle must allow that many. */
#ifndef RG_GUESS_SUPPORT_EXTENT_H
#define RG_GUESS_SUPPORT_EXTENT_H

#include "core/guess/guess.h"

/* Refuses an oracle: it has no default for the option at `pointer`. */
void rg_require_table(const rg_guess_job *job, const char *pointer);
/* Refuses to ask an oracle for more terms than it allows, or to keep more than fit in memory. */
void rg_require_budget(const rg_guess_job *job, double terms, const char *pointer);
/* Fails, naming the term and the option that calls for it, unless the term can be read. */
void rg_require_term(const rg_guess_job *job, const rg_exponent *index, const char *pointer);
void rg_require_exponents(const rg_exponent *a, int dimension, const char *pointer);

/* The monomials up to `stop` in a graded order. If `stop` is NULL, as far as the table goes. */
rg_monomials rg_extent_to_stop(const rg_guess_job *job, const rg_exponent *stop,
                               const char *pointer);

/* The largest degree up to which a table has every term. */
uint64_t rg_extent_degree_held(const rg_guess_job *job);
/* The monomials of degree at most `degree`, increasing in `order`. */
rg_monomials rg_extent_to_degree(const rg_guess_job *job, const rg_ordering *order, uint64_t degree,
                                 const char *pointer);

#endif
