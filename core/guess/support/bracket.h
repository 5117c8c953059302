/* The bracket [shift * f]: a polynomial applied to the sequence at one shift. It reads a term only
 * where it meets a non-zero coefficient. */
#ifndef RG_GUESS_SUPPORT_BRACKET_H
#define RG_GUESS_SUPPORT_BRACKET_H

#include "core/guess/support/layout.h"

typedef struct rg_brackets rg_brackets;

/* Reads `first`, which may be empty, in one batch. */
rg_brackets *rg_brackets_new(rg_support support, const rg_monomials *first);
void rg_bracket(rg_brackets *brackets, rg_elt *out, const rg_exponent *shift, rg_dense f);
/* Whether every term that the bracket would read can be had. */
bool rg_bracket_is_possible(rg_brackets *brackets, const rg_exponent *shift, rg_dense f);

#endif
