/* One job's stay on this node. run.c deals with its worker and keeps the job in memory up to date;
 * ledger.c brings the store into line with that, one errand at a time. */
#ifndef SERVER_JOBS_RUN_H
#define SERVER_JOBS_RUN_H

#include "server/jobs/scheduler.h"

typedef enum {
    RUN_CLAIMING, /* A place is held while the store is asked for a job. */
    RUN_READY,    /* It waits in memory for a place. */
    RUN_ACTIVE,   /* It has a worker. */
    RUN_SETTLING, /* It has ended or is to be queued, and the store has yet to know. */
    RUN_OVER,
} run_state;

typedef struct {
    list_link link;
    scheduler *scheduler;
    const node_services *services;
    const scheduler_settings *settings;
    job_record job;
    const char *code; /* Of the job's problem. */
    double arrived_at;
    run_state state;

    bool has_seat;
    process *worker;
    double started_at, time_limit;
    double computing_since; /* 0 while it waits for its oracle. */
    double trial_cpu_mark;  /* The worker's CPU time when the trial was first looked at, or 0. */
    message question;       /* The worker's, until it is answered. */
    message reply;

    double written_at, retry_at;
    submission request; /* Until it is stored; of its pointers, only the callback's are good. */
    char key[NAME_SIZE];
    bool is_stored, should_store;
    bool has_new_progress;

    /* The errand under way, with what it reads and writes on the clerk's thread. */
    bool is_busy, holds_lease;
    errand errand;
    job_record written; /* Its bytes are the job's, which do not change meanwhile. */
    text excluded_owners;
    job_lane claim_lane;
    store_addition addition;
    bool claim_takes_newest;
    char last_owner[NAME_SIZE], earlier_id[NAME_SIZE], request_digest[NAME_SIZE];
} run;

/* False, with the job put back, if there is no worker to be had. */
bool run_start(run *r, process_pool *pool, int threads);
/* Enforces the limits on time and memory. */
void run_check_limits(run *r, double now);

/* Each stops the worker, if there is one. */
void run_put_back(run *r, job_lane lane);
void run_fail(run *r, const char *code, int http_status, const char *detail);
/* The job is no longer this node's. */
void run_abandon(run *r);

void run_answer_worker(run *r);
void run_free(run *r);

/* Sends the errand that is due, if any. Call it after every change, and from time to time. */
void ledger_advance(run *r);

#endif
