/* Runs a computation in a job's domain. Over a finite field that is one run. Over Q it is runs
 * modulo random word-size primes, until the rational reconstruction of their results is stable and
 * passes the task's exact check. A result is a list of polynomials; a vector of numbers goes as a
 * polynomial in one variable. */
#ifndef RG_LIFT_LIFT_H
#define RG_LIFT_LIFT_H

#include "core/base/context.h"
#include "core/poly/mpoly.h"

/* One run: what it is given, and what it fills in. */
typedef struct {
    rg_pool *pool;
    const rg_field *field;
    rg_random random; /* The same stream in every run. */
    bool is_first;    /* Only the first run may use the context: others may be on other threads. */

    size_t count;
    rg_mpoly *polynomials;
    /* A measure that an unlucky prime can only lower, such as the size of a staircase. Images are
     * combined if they agree in rank and in their polynomials' monomials. */
    size_t rank;
    void *detail; /* Anything else that the task wants back. */
} rg_image;

typedef struct {
    const rg_image *image; /* The last of the images that it came from, for its `detail`. */
    size_t count;
    rg_polynomial *polynomials;
    bool *is_missing; /* Those that were given up, and have length 0. */
} rg_lifted;

typedef struct {
    void *state;
    int dimension; /* Of the polynomials. */
    /* Fails with RG_UNLUCKY_PRIME to skip the prime. Over Q, a failure that an unlucky prime could
     * cause (RG_NOT_..., RG_STAIRCASE_NOT_REACHED) is believed once a second prime repeats it. */
    void (*run)(void *state, rg_image *image);
    /* Over Q: whether a stable reconstruction is right. If not, more primes are drawn. NULL accepts
     * one that a further prime confirms. It runs on the caller's thread. */
    bool (*check)(void *state, const rg_lifted *candidate);
    /* Over Q: whether to give up a polynomial that is found to have a coefficient of more than
     * RG_LIFT_LARGE_BITS bits. NULL gives up none. */
    bool (*may_give_up)(void *state, const rg_image *image, size_t position);
    bool is_reentrant; /* Runs after the first may go on at the same time. */
} rg_lift_task;

#define RG_LIFT_LARGE_BITS 4096
#define RG_LIFT_PRIME_BITS 60

/* Adds the runs' operations and primes to the statistics. The polynomials live in the context's
 * pool, and the image in `pool`. */
rg_lifted rg_lift(rg_context *context, rg_pool *pool, const rg_domain *domain,
                  const rg_lift_task *task);

/* A field that stands for the domain in a search or a random test: the domain itself, or for Q a
 * fresh random prime. The caller accounts for its operations. */
rg_field *rg_field_for(rg_context *context, rg_pool *pool, const rg_domain *domain);

#endif
