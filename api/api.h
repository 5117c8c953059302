/* A task as a function from request bytes to result bytes. The workers and the command line both
 * call api_run; whatever needs a socket or a store reaches it through api_host. */
#ifndef API_API_H
#define API_API_H

#include "core/relguess.h"

/* Bytes from malloc, with a NUL after them. Empty is {NULL, 0}. */
typedef struct {
    char *data;
    size_t length;
} api_bytes;

typedef struct {
    uint64_t body_bytes;
    uint64_t dimensions;
    uint64_t digits;
    uint64_t field_bits;
    double seconds;
    uint64_t memory_bytes;
    uint64_t oracle_queries;
} api_limits;

#define API_DEFAULT_LIMITS                                                                         \
    {                                                                                              \
        .body_bytes = 64u << 20, .dimensions = 64, .digits = 1000000, .field_bits = 4096,          \
        .seconds = 300, .memory_bytes = 2ull << 30, .oracle_queries = 1000000                      \
    }

/* What a later job needs of one that succeeded. */
typedef struct {
    api_bytes result;
    api_bytes sequel; /* api_outcome.sequel */
} api_stored_job;

/* Each function may be NULL. They are called on the thread that called api_run. */
typedef struct {
    void *user;
    void (*on_progress)(void *user, const rg_progress *progress);
    /* The job's time limit, once the request has been read. The host enforces it. */
    void (*on_time_limit)(void *user, double seconds);
    /* The job starts or stops waiting for its oracle. */
    void (*on_waiting)(void *user, bool is_waiting);
    /* Terms from the oracle, as they come: {"index":[..],"value":".."} objects between commas. */
    void (*save_terms)(void *user, const char *entries, size_t length);
    /* All that earlier attempts at this job saved, joined by commas. The caller frees it. */
    api_bytes (*load_terms)(void *user);
    /* False if the client has no such job that succeeded. The caller frees the bytes. */
    bool (*load_job)(void *user, const char *id, api_stored_job *job);
    const struct api_transport *transport; /* api/transport.h. NULL forbids oracles. */
} api_host;

typedef struct {
    const char *task;
    const char *body;
    size_t body_length;
    const char *query; /* "field=GF(7)&algorithm=bms", still percent-encoded; or NULL. */
    api_limits limits;
    int threads;
    api_host host;
    /* The request was written for another task: all but its field and its sequence is passed over.
     */
    bool is_borrowed;
} api_request;

typedef struct {
    rg_error error;   /* Its status is RG_OK if the job succeeded. */
    api_bytes result; /* A JSON object. */
    api_bytes sequel; /* Stored beside the result for /v1/extend, and not shown. Holds no secret. */
    rg_stats stats;   /* Of a failed job too. */
    uint64_t round_trips;
    double read_seconds;
} api_outcome;

/* Always fills `outcome`. It never prints, and keeps nothing between calls. */
void api_run(api_outcome *outcome, const api_request *request);
void api_outcome_clear(api_outcome *outcome);

/* The tasks' names in turn, then NULL. */
const char *api_task_name(size_t position);
/* The body of GET /v1/algorithms. */
api_bytes api_render_algorithms(void);
/* A job's `stats` object. */
api_bytes api_render_stats(const api_outcome *outcome, double queued_seconds,
                           uint64_t peak_memory_bytes);

/* A problem's `code` and HTTP status for a failure. */
const char *api_problem_code(rg_status status);
int api_problem_status(rg_status status);
/* An RFC 9457 problem. `pointer` and `job` may be NULL or empty; the texts may be any bytes. */
api_bytes api_render_problem(const char *code, int http_status, const char *detail,
                             const char *pointer, const char *job);

#endif
