/* Boxes of indices, given by their sides. The last index runs fastest. */
#ifndef RG_IDEAL_BOX_H
#define RG_IDEAL_BOX_H

#include "core/poly/monoset.h"

/* A double, so that it cannot overflow. */
double rg_box_volume(const rg_exponent *sides, int n);
/* Moves to the next index, and returns the variable that went up; or -1 at the end. */
int rg_box_next(rg_exponent *index, const rg_exponent *sides, int n);
/* Where an index comes in the box, or RG_ABSENT. */
size_t rg_box_position(const fmpz *index, const rg_exponent *sides, int n);
/* A box of at most `allowance` terms that holds the nearest of the indices. It may be empty. */
void rg_box_around(rg_exponent *sides, const fmpz *indices, size_t count, int n, double allowance);

#endif
