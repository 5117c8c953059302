#include "core/lift/lift.h"

#include <flint/ulong_extras.h>

#include "core/base/parallel.h"
#include "core/lift/residues.h"

/* A run this short is not worth a thread. */
#define THREADED_FROM_SECONDS 0.0005
#define RUNS_PER_THREAD 8
/* Images of lower rank are believed once they outnumber those of a higher rank by this many. */
#define OUTVOTING_MARGIN 8

typedef struct {
    const rg_lift_task *task;
    rg_image image;
    rg_error error;
} modular_run;

/* The images of one shape. */
typedef struct {
    rg_residues *residues;
    size_t rank;
} group;

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_lift_task *task;
    rg_random random; /* What each run starts from. */
    uint64_t *primes;
    size_t prime_count;
    group *groups;
    size_t group_count;
    size_t wanted; /* Images that the latest group needs before anything can change. */
    double run_seconds;
    rg_status doubted; /* A failure that one prime has given. */
} lifting;

static uint64_t draw_prime(rg_random *random) {
    const uint64_t top = (uint64_t)1 << (RG_LIFT_PRIME_BITS - 1);
    uint64_t candidate;
    do {
        candidate = top | rg_random_below(random, top) | 1;
    } while (!n_is_prime(candidate));
    return candidate;
}

static rg_field *image_field(rg_pool *pool, uint64_t prime) {
    rg_field *field = rg_field_new_prime(pool, prime);
    field->is_image = true;
    return field;
}

rg_field *rg_field_for(rg_context *context, rg_pool *pool, const rg_domain *domain) {
    rg_field *field = rg_domain_is_rational(domain)
                          ? image_field(pool, draw_prime(&context->random))
                          : rg_field_new(pool, domain);
    field->threads = context->settings.threads;
    return field;
}

static uint64_t draw_fresh_prime(lifting *l) {
    uint64_t prime;
    size_t seen;
    do {
        prime = draw_prime(&l->context->random);
        for (seen = 0; seen < l->prime_count && l->primes[seen] != prime; seen++) {
        }
    } while (seen < l->prime_count);
    l->primes = rg_reserve(l->pool, l->primes, l->prime_count + 1, sizeof *l->primes);
    return l->primes[l->prime_count++] = prime;
}

static void run_task(void *argument) {
    modular_run *run = argument;
    run->task->run(run->task->state, &run->image);
}

static void try_run(void *runs, size_t i) {
    modular_run *run = (modular_run *)runs + i;
    rg_try(run_task, run, &run->error);
}

static rg_lifted run_once(rg_context *context, rg_pool *pool, const rg_domain *domain,
                          const rg_lift_task *task) {
    modular_run *run = RG_NEW(pool, modular_run, 1);
    run->task = task;
    run->image = (rg_image){.pool = pool,
                            .field = rg_field_for(context, pool, domain),
                            .random = {rg_random_word(&context->random)},
                            .is_first = true};
    try_run(run, 0);
    const rg_image *image = &run->image;
    rg_operations_add(&context->stats.operations, image->field->counts);
    if (run->error.status != RG_OK) {
        rg_rethrow(&run->error);
    }
    rg_lifted lifted = {image, image->count, RG_NEW(context->pool, rg_polynomial, image->count),
                        RG_NEW(context->pool, bool, image->count)};
    for (size_t i = 0; i < image->count; i++) {
        lifted.polynomials[i] =
            rg_mpoly_export(context->pool, image->field, task->dimension, &image->polynomials[i]);
    }
    return lifted;
}

/* Never more runs than are wanted, so the primes and the counts do not depend on the threads. */
static size_t batch_size(const lifting *l) {
    size_t threads = (size_t)l->context->settings.threads;
    bool is_threaded = l->group_count > 0 && l->task->is_reentrant && threads > 1 &&
                       l->run_seconds >= THREADED_FROM_SECONDS;
    return is_threaded ? rg_min(l->wanted, threads * RUNS_PER_THREAD) : 1;
}

static modular_run *run_batch(lifting *l, size_t count) {
    rg_context *context = l->context;
    modular_run *runs = RG_NEW(l->pool, modular_run, count);
    for (size_t i = 0; i < count; i++) {
        rg_pool *pool = rg_pool_new(l->pool);
        rg_field *field = image_field(pool, draw_fresh_prime(l));
        field->threads = count == 1 ? context->settings.threads : 1;
        runs[i].task = l->task;
        runs[i].image = (rg_image){
            .pool = pool, .field = field, .random = l->random, .is_first = l->group_count == 0};
    }
    double start = rg_now();
    rg_parallel_for(context->settings.threads, count, try_run, runs);
    if (count == 1) {
        l->run_seconds = rg_now() - start;
    }
    for (size_t i = 0; i < count; i++) {
        rg_operations_add(&context->stats.operations, runs[i].image.field->counts);
        context->stats.primes++;
    }
    return runs;
}

static bool depends_on_luck(rg_status status) {
    return status == RG_NOT_ENOUGH_TERMS || status == RG_STAIRCASE_NOT_REACHED ||
           status == RG_NOT_A_GROEBNER_BASIS || status == RG_NOT_ZERO_DIMENSIONAL ||
           status == RG_NOT_GORENSTEIN || status == RG_NOT_SHAPE_POSITION || status == RG_NOT_SPLIT;
}

static void take_failure(lifting *l, const rg_error *error) {
    if (error->status == RG_UNLUCKY_PRIME) {
        return;
    }
    if (!depends_on_luck(error->status) || l->doubted == error->status) {
        rg_rethrow(error);
    }
    l->doubted = error->status;
}

static rg_residues *residues_for(lifting *l, const rg_image *image) {
    for (size_t i = 0; i < l->group_count; i++) {
        if (rg_residues_fit(l->groups[i].residues, image)) {
            return l->groups[i].residues;
        }
    }
    l->groups = rg_reserve(l->pool, l->groups, l->group_count + 1, sizeof *l->groups);
    l->groups[l->group_count] = (group){rg_residues_new(l->pool, l->task, image), image->rank};
    return l->groups[l->group_count++].residues;
}

static bool is_outranked(const lifting *l, const rg_residues *residues, size_t rank) {
    for (size_t i = 0; i < l->group_count; i++) {
        if (l->groups[i].rank > rank &&
            rg_residues_prime_count(l->groups[i].residues) + OUTVOTING_MARGIN >
                rg_residues_prime_count(residues)) {
            return true;
        }
    }
    return false;
}

/* Moves the polynomials out of the lifting's pool. */
static rg_lifted keep(rg_pool *pool, const rg_lifted *candidate, int dimension) {
    size_t count = candidate->count;
    rg_lifted kept = {candidate->image, count, RG_NEW(pool, rg_polynomial, count),
                      rg_duplicate(pool, candidate->is_missing, count, sizeof(bool))};
    for (size_t i = 0; i < count; i++) {
        const rg_polynomial *f = &candidate->polynomials[i];
        kept.polynomials[i] = (rg_polynomial){
            f->length, rg_duplicate(pool, f->exponents, f->length, dimension * sizeof(rg_exponent)),
            rg_rationals_new(pool, f->length)};
        for (size_t term = 0; term < f->length; term++) {
            fmpq_swap(kept.polynomials[i].coefficients + term, f->coefficients + term);
        }
    }
    return kept;
}

/* Returns whether the image completes a result that passes its check. */
static bool take_image(lifting *l, rg_lifted *result, const rg_image *image) {
    rg_context *context = l->context;
    rg_residues *residues = residues_for(l, image);
    bool is_stable = rg_residues_add(residues, image, context->settings.threads);
    rg_report(context, "lifting", context->progress.staircase_size, context->progress.relations);
    if (is_stable && !is_outranked(l, residues, image->rank)) {
        rg_lifted candidate = rg_residues_candidate(residues, image);
        if (!l->task->check || l->task->check(l->task->state, &candidate)) {
            *result = keep(context->pool, &candidate, l->task->dimension);
            return true;
        }
        rg_residues_reject(residues);
    }
    l->wanted = rg_max(rg_residues_wanted(residues), 1);
    return false;
}

rg_lifted rg_lift(rg_context *context, rg_pool *pool, const rg_domain *domain,
                  const rg_lift_task *task) {
    if (!rg_domain_is_rational(domain)) {
        return run_once(context, pool, domain, task);
    }
    lifting l = {context, rg_pool_new(pool), task, .random = {rg_random_word(&context->random)}};
    for (;;) {
        size_t count = batch_size(&l);
        modular_run *runs = run_batch(&l, count);
        for (size_t i = 0; i < count; i++) {
            rg_lifted result;
            if (runs[i].error.status != RG_OK) {
                take_failure(&l, &runs[i].error);
            } else if (take_image(&l, &result, &runs[i].image)) {
                return result;
            }
            /* What the first run left in its pool may be pointed to from the task's state. */
            if (!runs[i].image.is_first) {
                rg_pool_free(runs[i].image.pool);
            }
        }
        rg_release(runs);
    }
}
