/* Decides which jobs this node runs, and sees each one through.
 *
 * Nothing in a request says how long it will take, so a job is first run on trial. With N workers:
 *   - N jobs at a time are on trial. Most end there.
 *   - N more may run for as long as they like. A job that outlasts its trial takes one of these
 *     places, or else goes back to the queue in the long lane. So small jobs never wait for long
 *     ones, and at most 2N jobs compute.
 *   - A job that turns to an oracle gives up its place for one of the oracle seats, or goes back to
 *     the queue in the oracle lane. It counts as a long job only while it computes at length.
 * In each lane the owner with the fewest jobs running goes first.
 *
 * A job must be in the store before a client learns its id, but no earlier. So one whose client
 * waits is started from memory, and if it ends within a moment it is written once, with its result.
 * Otherwise it is stored as it stands, and goes on like any other. */
#ifndef SERVER_JOBS_SCHEDULER_H
#define SERVER_JOBS_SCHEDULER_H

#include "server/jobs/board.h"
#include "server/jobs/process.h"
#include "server/store/clerk.h"

typedef struct {
    uint64_t workers; /* 0 for a node that only answers requests. */
    uint64_t max_threads, max_oracle_jobs, max_queued, max_attempts;
    double lease_seconds, keep_seconds;
    api_limits limits;
    oracle_flags oracles;
    bool is_local; /* The node does not listen beyond loopback. */
} scheduler_settings;

/* What the parts of a node share. */
typedef struct {
    loop *events;
    logger *log;
    metrics *counts;
    clerk *clerk;
    board *board;
} node_services;

typedef struct scheduler scheduler;

/* Both arguments must outlive it. */
scheduler *scheduler_new(const node_services *services, const scheduler_settings *settings);
/* After the clerk has stopped. */
void scheduler_free(scheduler *s);

typedef struct {
    const char *owner, *task;
    api_bytes query, body; /* The scheduler takes them. */
    const char *key;       /* The digest of an Idempotency-Key, or NULL. */
    bool client_waits;
    bool has_rivals; /* Other owners share the queue. */
    /* Called once, later. With STORE_OK and STORE_ADDED, `job` is as it was stored, and if it has
     * ended the callee may take its bytes. With STORE_REPEATED, it has only the earlier job's id.
     */
    void (*on_stored)(void *user, store_status status, store_addition addition, job_record *job);
    void *user;
} submission;

void scheduler_submit(scheduler *s, const submission *request);

void scheduler_hear(scheduler *s, const store_notice *notice);
/* Starts what can be started. Call it in each turn of the loop. */
void scheduler_dispatch(scheduler *s);
/* Limits, leases and upkeep. Call it some twenty times a second. */
void scheduler_tick(scheduler *s);

/* Starts no more jobs. */
void scheduler_drain(scheduler *s);
/* Stops those that are running and puts them back in the queue. */
void scheduler_put_all_back(scheduler *s);
bool scheduler_is_idle(const scheduler *s);

typedef struct {
    size_t on_trial, running_long, with_oracle, processes;
} scheduler_load;

scheduler_load scheduler_measure(const scheduler *s);

#endif
