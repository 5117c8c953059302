/* What a guessing algorithm is given and hands back. It sees one finite field: the driver in
 * guess.c interreduces and sorts its relations, lifts them to Q, and gives the verdict. */
#ifndef RG_GUESS_GUESS_H
#define RG_GUESS_GUESS_H

#include "core/poly/mpoly.h"
#include "core/poly/staircase.h"
#include "core/sequence/sequence.h"

typedef struct {
    rg_mpoly polynomial;
    rg_shift shift;
} rg_found;

typedef struct {
    size_t count;
    rg_found *relations;
} rg_found_list;

typedef struct {
    rg_context *context; /* NULL in every run but the first: see rg_guess_report. */
    rg_pool *pool;
    const rg_field *field;
    const rg_ordering *order;
    int dimension;
    rg_source *source;
    rg_sequence *sequence;
    const rg_guess_options *options;
    rg_random *random;
    struct rg_tracer *tracer; /* NULL unless this run is traced. */
    const void *plan;         /* What the method's `prepare` left. */

    /* The algorithm fills these, in `pool` and in any order. */
    rg_found_list basis, border_basis;
    rg_monomials staircase;
    uint64_t relation_tests, skipped_tests;
} rg_guess_run;

static inline rg_ring rg_guess_ring(const rg_guess_run *run) {
    return (rg_ring){run->field, run->order};
}

/* Adds a relation, made monic, to run->basis or run->border_basis. */
void rg_guess_emit(rg_guess_run *run, rg_found_list *list, rg_mpoly polynomial, rg_shift shift);
void rg_guess_report(const rg_guess_run *run, size_t staircase_size, size_t relations);

/* Records a step if the run is traced. Any pointer may be NULL, and all are copied. Test
 * rg_is_tracing before building a polynomial for it: that turns false when the trace is full. */
typedef struct {
    const char *kind;
    const rg_exponent *monomial, *shift;
    const rg_mpoly *polynomial;
    const rg_elt *value;
    const rg_monomials *staircase; /* The whole staircase, or just its corners. */
} rg_event;

bool rg_is_tracing(const rg_guess_run *run);
void rg_trace_event(const rg_guess_run *run, rg_event event);

/* A job before its runs. */
typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_domain *domain;
    const rg_ordering *order;
    const rg_guess_options *options;
    rg_source *source; /* `prepare` may put a derived one here: the verdict then reads that. */
    const void *plan;
    const fmpq *change_of_variables; /* In the context's pool. */
} rg_guess_job;

typedef struct {
    rg_algorithm info;
    /* Work that does not depend on the field, done once: defaults, refusals, layouts. Or NULL. */
    void (*prepare)(rg_guess_job *job);
    void (*run)(rg_guess_run *run);
} rg_guess_method;

/* The row for `name` (NULL for "auto"). Fails, naming what to use, if there is no such algorithm or
 * it does not take this order, dimension or these options. */
const rg_guess_method *rg_guess_method_find(const char *name, const rg_ordering *order,
                                            const rg_guess_options *options);

/* `auto`. Other tasks may call it on a run of their own, with default options and no plan. */
void rg_guess_auto(rg_guess_run *run);

/* rg_guess for other tasks: it fails by unwinding, and reads `source` in place of request->terms.
 */
void rg_guess_from(rg_context *context, rg_pool *scratch, rg_guess_result *result,
                   const rg_guess_request *request, rg_source *source);

/* The spare equations that confirm a relation: 2 over Q, max(2, ceil(24 / log2 q)) over GF(q). */
int64_t rg_confirmation_margin(const rg_domain *domain);

#endif
