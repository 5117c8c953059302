/* Running a recurrence forwards. A walker holds the last `order` terms before some index. */
#ifndef RG_HOLONOMIC_UNROLL_H
#define RG_HOLONOMIC_UNROLL_H

#include "core/base/context.h"

typedef struct {
    rg_context *context;
    const rg_unroll_request *request;
    size_t order, degree;
    size_t count;         /* Of the requested indices that are past the known terms. */
    const size_t *places; /* Theirs in the request, by increasing index. */
    fmpq *values;         /* By place. */
} rg_unrolling;

static inline const fmpz *rg_unrolling_index(const rg_unrolling *u, size_t i) {
    return u->request->indices + u->places[i];
}

/* These two take an index that is counted from the first term. */
_Noreturn void rg_fail_for_leading_zero(const rg_unrolling *u, const fmpz *index);
_Noreturn void rg_fail_for_distance(const rg_unrolling *u, const fmpz *index, double most_steps);
/* The absolute index, in decimal, and cut short if it is very long. */
const char *rg_unrolling_name(const rg_unrolling *u, const fmpz *index);

void rg_unroll_finite(rg_pool *pool, const rg_unrolling *u);
void rg_unroll_rational(rg_pool *pool, const rg_unrolling *u);

#endif
