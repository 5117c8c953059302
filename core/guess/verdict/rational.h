/* Applies a relation to the terms in exact rational arithmetic. */
#ifndef RG_GUESS_VERDICT_RATIONAL_H
#define RG_GUESS_VERDICT_RATIONAL_H

#include "core/guess/verdict/checker.h"

/* Each of `positions` is the term on which a shift at hand puts the leading monomial. Returns the
 * place of the first at which the relation fails, or `count`. */
size_t rg_first_rational_failure(rg_checker *checker, const rg_polynomial *relation,
                                 const uint32_t *positions, size_t count);

#endif
