/* The mirror of the terms W is P = sum of [w] * M/w, where M is the lcm of W. Modulo the powers of
 * the variables that do not divide M, the coefficient of M/m in F = P * C is [m * C], with zero for
 * each term outside W. So F is kept as a vector over W, whatever M is, and its leading term is its
 * first non-zero entry. */
#ifndef RG_GUESS_SUPPORT_MIRROR_H
#define RG_GUESS_SUPPORT_MIRROR_H

#include "core/guess/guess.h"

/* Records `event` if the run is traced. Its polynomial is F, from its entries on the first `length`
 * of the terms. */
void rg_trace_mirror(const rg_guess_run *run, rg_event event, const rg_monomials *terms,
                     const rg_elt *entries, size_t length);

#endif
