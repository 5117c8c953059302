/* A job as the store keeps it. */
#ifndef SERVER_STORE_RECORD_H
#define SERVER_STORE_RECORD_H

#include "api/api.h"

/* Ids, owners and digests are 128 bits in hexadecimal. The sizes count the NUL. */
enum { NAME_BYTES = 16, NAME_SIZE = 2 * NAME_BYTES + 1, WORD_SIZE = 48 };

typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_SUCCEEDED, JOB_FAILED, JOB_CANCELLED } job_status;

/* What a job is known to need (jobs/scheduler.h). The values are stored. */
typedef enum { LANE_FRESH, LANE_LONG, LANE_ORACLE, LANE_COUNT } job_lane;

typedef struct {
    char phase[WORD_SIZE];
    uint64_t staircase_size, relations, queries;
} job_progress;

typedef struct {
    char id[NAME_SIZE];
    char owner[NAME_SIZE]; /* The digest of a token, or empty where there are no tokens. */
    char task[WORD_SIZE];
    bool is_local; /* Its request came to a node that listens only on loopback. */
    job_status status;
    job_lane lane;
    int error_status; /* The HTTP status of `error`. */
    int64_t lease;    /* Drawn anew for each run. Only its holder can write to a running job. */
    int64_t losses;   /* Runs that ended with their worker or node. */
    int64_t created_at, started_at, finished_at; /* Microseconds since 1970, or 0. */
    job_progress progress;
    api_bytes stats, error; /* JSON. */
    api_bytes result, sequel;
    /* The request, which is kept only until the job ends. */
    api_bytes query, body;
    int64_t term_batches; /* How many lots of oracle terms are stored. */
} job_record;

const char *job_status_name(job_status status);
bool job_status_named(job_status *status, const char *name);

static inline bool job_has_ended(const job_record *job) {
    return job->status >= JOB_SUCCEEDED;
}

void job_draw_id(job_record *job);
void job_draw_lease(job_record *job);
bool job_id_is_well_formed(const char *id, size_t length);

/* Changes of state, in memory. */
void job_start(job_record *job);
void job_put_back(job_record *job);
void job_end(job_record *job, job_status status);
void job_fail(job_record *job, const char *code, int http_status, const char *detail);
/* The run was lost through `cause`: puts the job back, or fails it after `max_attempts` runs. */
void job_lose(job_record *job, int64_t max_attempts, const char *cause);
#define JOB_LOST_CODE "worker_lost"

/* Frees the bytes, and keeps the rest. */
void job_clear(job_record *job);

#endif
