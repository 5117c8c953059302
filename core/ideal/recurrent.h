/* A sequence that is known by a zero-dimensional Groebner basis and its terms on the staircase. */
#ifndef RG_IDEAL_RECURRENT_H
#define RG_IDEAL_RECURRENT_H

#include "core/ideal/ideal.h"
#include "core/sequence/sequence.h"

#define RG_DEFAULT_MAX_DIGITS 1000000

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_ideal *ideal;
    const fmpq *initial;
    size_t max_digits;
    struct rg_evaluator *evaluator; /* Over a finite field; NULL over Q. */
} rg_recurrent;

/* Checks that the ideal's basis is a Groebner basis. */
rg_recurrent *rg_recurrent_new(rg_context *context, rg_pool *pool, const rg_ideal *ideal,
                               const fmpq *initial);

/* The terms at indices that are not negative; and those of a box, the last index fastest. */
rg_values rg_recurrent_at(rg_pool *pool, const rg_recurrent *sequence, const fmpz *indices,
                          size_t count);
rg_values rg_recurrent_box(rg_pool *pool, const rg_recurrent *sequence, const rg_exponent *sides);

/* The position of the first of the source's terms at hand that the sequence does not have, or
 * RG_ABSENT. Over Q the terms are compared modulo random primes. It counts as verification. */
size_t rg_recurrent_conflict(const rg_recurrent *sequence, const rg_source *source);

/* The polynomial of least degree in one variable that the ideal holds: its coefficients, constant
 * first. It is monic if the basis is. */
rg_values rg_eliminant(rg_context *context, rg_pool *pool, const rg_ideal *ideal, int variable);

/* The coefficients of a polynomial in one of `dimension` variables, up to `degree`. */
rg_values rg_dense_coefficients(rg_pool *pool, const rg_polynomial *f, int dimension, int variable,
                                size_t degree);

/* The finite field of a domain, counting its operations in the context's statistics. */
rg_field *rg_counted_field(rg_context *context, rg_pool *pool, const rg_domain *domain);

#endif
