/* The store holds every job and is the queue. It is a SQLite file, which one node has to itself,
 * or a PostgreSQL database that a cluster shares; the queries are the same for both.
 *
 * Calls block, and a store serves one thread at a time. Every query belongs between store_begin and
 * store_commit. After a fault the remaining queries do nothing, and store_commit undoes the
 * transaction and reports the fault, so what a query returned counts only if that gives STORE_OK.
 *
 * A running job is held on a lease. Its node renews the lease with store_update; if it does not,
 * store_reap takes the job back, and from then on whatever the old holder writes is ignored. */
#ifndef SERVER_STORE_STORE_H
#define SERVER_STORE_STORE_H

#include "server/store/record.h"

enum { STORE_MESSAGE_SIZE = 512 };
/* Both databases refuse a row of 1 GB. */
#define STORE_MAX_RESULT_BYTES ((size_t)900 << 20)

typedef struct store store;

typedef enum {
    STORE_OK,
    STORE_FULL,        /* There is no room on the disk. Nothing was damaged. */
    STORE_UNAVAILABLE, /* It may work later. */
    STORE_UNUSABLE,    /* Only from store_open: trying again will not help. */
} store_status;

typedef struct {
    const char *location; /* A path, or a postgres:// URL. */
    double lease_seconds;
    bool syncs_commits; /* SQLite: wait for the disk at each commit, not once a second. */
    uint64_t max_bytes; /* SQLite: the largest size of the file, or 0. */
} store_settings;

/* Whether `location` names a database that several nodes can share. */
bool store_is_shared(const char *location);
/* Creates or migrates the schema, and refuses one from a later release. */
store_status store_open(store **opened, const store_settings *settings,
                        char message[STORE_MESSAGE_SIZE]);
void store_close(store *s);

/* Connects again if the connection was lost. */
void store_begin(store *s);
store_status store_commit(store *s);
/* Why the last transaction failed. */
const char *store_message(const store *s);
/* Upkeep that no client should wait for. Call it between transactions, at least once a second. */
void store_tidy(store *s);

/* ---- What clients do. A job is visible to its owner alone. ---- */

typedef struct {
    int64_t max_queued;
    bool keeps_room_for_others;       /* An owner may queue only as many as there is room left. */
    const char *key, *request_digest; /* For idempotency, or NULL. */
} store_admission;

typedef enum {
    STORE_ADDED,
    STORE_REPEATED,   /* The owner has a job with this key and request. */
    STORE_KEY_REUSED, /* The owner has a job with this key and another request. */
    STORE_QUEUE_FULL,
} store_addition;

/* Adds a job in any state. If its key is known, `earlier_id` is the job that has it. */
store_addition store_add(store *s, const job_record *job, const store_admission *admission,
                         char earlier_id[NAME_SIZE]);

enum { STORE_WITH_RESULT = 1, STORE_WITH_SEQUEL = 2 };
/* `job` must hold no bytes. `parts` says which of the large ones to read. */
bool store_get(store *s, job_record *job, const char *owner, const char *id, int parts);

typedef struct {
    const char *owner;
    const job_status *status; /* NULL for any. */
    int64_t before_time;      /* With `before_id`, the last job of the page before; or 0. */
    const char *before_id;
    size_t limit;
} store_page;

/* Newest first and without results, into `limit` empty records. Returns how many there are. */
size_t store_list(store *s, job_record *jobs, const store_page *page);
/* Whether the job had yet to end. */
bool store_cancel(store *s, const char *owner, const char *id);
bool store_delete(store *s, const char *owner, const char *id);
/* Appends the job's oracle terms to `entries`, with commas between the batches. */
void store_read_terms(store *s, api_bytes *entries, const char *id);

/* ---- What nodes do. ---- */

typedef struct {
    job_lane lane;
    bool takes_newest;
    const char *last_owner;      /* Owners that tie take turns, starting after this one. */
    const char *excluded_owners; /* Each followed by a comma. */
} store_claim_rule;

/* Leases a queued job of the owner with the fewest running in the lane, and reads its request. */
bool store_claim(store *s, job_record *job, const store_claim_rule *rule);
/* Writes the state of a leased job: running (which renews the lease), queued again, or ended.
 * False if the lease is gone because the job was cancelled, deleted or reaped. */
bool store_update(store *s, const job_record *job);
/* Stores batch number job->term_batches. False if the lease is gone. */
bool store_add_terms(store *s, const job_record *job, api_bytes entries);
/* Applies job_lose to jobs whose lease has run out, and returns them in `limit` empty records. */
size_t store_reap(store *s, job_record *jobs, size_t limit, int64_t max_attempts);
/* Forgets jobs that ended over `seconds` ago, `limit` at most. Returns how many. */
size_t store_expire(store *s, double seconds, size_t limit);
/* Of all owners. `status` is queued or running. */
int64_t store_count(store *s, job_status status);

/* ---- Notices: every node hears of committed changes, its own included. ---- */

typedef enum {
    NOTICE_QUEUED = 'q',   /* `subject` is a lane's number. */
    NOTICE_PROGRESS = 'p', /* `subject` is a job's id. */
    NOTICE_ENDED = 'e',    /* The same. Deleting a job ends it. */
    NOTICE_MISSED = 'm',   /* The connection was down, so anything may have changed. */
} store_notice_kind;

typedef struct {
    store_notice_kind kind;
    char subject[NAME_SIZE];
} store_notice;

/* Readable when other nodes' notices have come; or -1. It changes with the connection. */
int store_notice_fd(const store *s);
/* Between transactions, takes the notices so far. They last until the next call on the store. */
size_t store_take_notices(store *s, const store_notice **notices);

#endif
