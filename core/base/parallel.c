#include "core/base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>

#include "core/base/pool.h"

enum { MAX_THREADS = 64 };

typedef struct {
    void (*body)(void *argument, size_t i);
    void *argument;
    size_t count;
    atomic_size_t next;
    atomic_bool has_failed;
    rg_error error; /* Written by the first thread that fails. */
} loop;

static void take_turns(void *argument) {
    loop *work = argument;
    for (size_t i; (i = atomic_fetch_add(&work->next, 1)) < work->count;) {
        work->body(work->argument, i);
    }
}

static void work_on(loop *work) {
    rg_error error;
    if (rg_try(take_turns, work, &error) != RG_OK && !atomic_exchange(&work->has_failed, true)) {
        work->error = error;
        atomic_store(&work->next, work->count);
    }
}

static void *thread_main(void *work) {
    work_on(work);
    flint_cleanup(); /* FLINT keeps caches for each thread. */
    return NULL;
}

void rg_parallel_for(int threads, size_t count, void (*body)(void *argument, size_t i),
                     void *argument) {
    loop work = {.body = body, .argument = argument, .count = count};
    pthread_t others[MAX_THREADS];
    size_t wanted = rg_min(rg_min((size_t)threads, count), MAX_THREADS), started = 0;
    /* A thread that cannot be started leaves its share to the rest. */
    while (started + 1 < wanted && !pthread_create(&others[started], NULL, thread_main, &work)) {
        started++;
    }
    work_on(&work);
    while (started > 0) {
        pthread_join(others[--started], NULL);
    }
    if (work.has_failed) {
        rg_rethrow(&work.error);
    }
}
