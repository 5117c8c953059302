/* Finds the first linear dependency among vectors that arrive one at a time. */
#ifndef RG_IDEAL_ECHELON_H
#define RG_IDEAL_ECHELON_H

#include "core/linalg/matrix.h"

typedef struct rg_echelon rg_echelon;

/* For at most `capacity` independent vectors of `width` entries. */
rg_echelon *rg_echelon_new(rg_pool *pool, const rg_field *field, size_t width, size_t capacity);
size_t rg_echelon_rank(const rg_echelon *echelon);
/* Keeps a vector that is independent of those kept, and returns NULL. Otherwise returns c, good
 * until the next call, with vector + sum of c[i] * kept[i] = 0. */
const rg_elt *rg_echelon_add(rg_echelon *echelon, const rg_elt *vector);

/* out += or -= the sum of coefficients[i] * row i. It passes over zero coefficients when they are
 * many, as they are for a system with symmetries. */
void rg_combine_rows(const rg_field *field, rg_elt *out, rg_update update,
                     const rg_elt *coefficients, rg_matrix rows);

#endif
