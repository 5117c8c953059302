/* Applies a relation at all its shifts at once, as polynomial products. */
#ifndef RG_GUESS_VERDICT_PACKING_H
#define RG_GUESS_VERDICT_PACKING_H

#include "core/guess/verdict/checker.h"

/* Sets out[i] to the relation's value at the shift that puts its leading monomial on the term at
 * positions[i]. Every term that these shifts touch is solid. Returns false, having done nothing, if
 * a dot product for each shift would be quicker. */
bool rg_packed_values(rg_checker *checker, rg_sequence *sequence, const rg_field *field,
                      rg_elt *out, const rg_mpoly *relation, const uint32_t *positions,
                      size_t count);

#endif
