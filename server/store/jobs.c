/* The queries behind what clients do. Where a query has a job's id, it compares its other columns
 * as `column || ''`, which keeps a planner from preferring their indexes to the primary key. */
#include <string.h>

#include "core/base/context.h"
#include "server/store/rows.h"

/* Counting a long queue costs more than adding to it. In a cluster, the queue can pass its limit by
 * what the other nodes add in this time. */
#define RECOUNT_SECONDS 0.05

typedef struct {
    char id[NAME_SIZE], request_digest[NAME_SIZE];
} keyed_job;

static void read_keyed_job(store *s, void *target, const sql_value *columns) {
    (void)s;
    keyed_job *found = target;
    sql_read_string(found->id, sizeof found->id, columns[0]);
    sql_read_string(found->request_digest, sizeof found->request_digest, columns[1]);
}

/* STORE_ADDED if no other job stands in the way. */
static store_addition look_up_key(store *s, const job_record *job, const store_admission *admission,
                                  char earlier_id[NAME_SIZE]) {
    keyed_job found;
    if (!admission->key ||
        !sql_query(s,
                   "SELECT id, request_digest FROM jobs WHERE owner = $1 AND idempotency_key = $2",
                   SQL_PARAMETERS(sql_text(job->owner), sql_text(admission->key)), read_keyed_job,
                   &found)) {
        return STORE_ADDED;
    }
    copy_string(earlier_id, NAME_SIZE, found.id);
    return strcmp(found.request_digest, admission->request_digest) == 0 ? STORE_REPEATED
                                                                        : STORE_KEY_REUSED;
}

/* Holding each owner to the room that is left gives one owner half of the queue, two a third each,
 * and so on: a newcomer always finds a place. */
static bool has_room(store *s, const job_record *job, const store_admission *admission) {
    int64_t surely_free = admission->max_queued - s->queued_at_most;
    if (rg_now() < s->recount_at &&
        surely_free > (admission->keeps_room_for_others ? s->queued_at_most : 0)) {
        return true;
    }
    s->queued_at_most = store_count(s, JOB_QUEUED);
    s->recount_at = rg_now() + RECOUNT_SECONDS;
    int64_t room = admission->max_queued - s->queued_at_most;
    if (room <= 0 || !admission->keeps_room_for_others) {
        return room > 0;
    }
    return sql_number(s, "SELECT count(*) FROM jobs WHERE owner = $1 AND status = 'queued'",
                      SQL_PARAMETERS(sql_text(job->owner))) < room;
}

/* Secrets come only with an oracle. Its name is there to see, unless escapes or UTF-16 hide it. */
static bool may_name_oracle(api_bytes bytes, char escape) {
    return bytes.length > 0 &&
           (memmem(bytes.data, bytes.length, "oracle", strlen("oracle")) ||
            memchr(bytes.data, escape, bytes.length) || memchr(bytes.data, 0, bytes.length));
}

static void add_request(store *s, const job_record *job) {
    bool may_hold_secret = may_name_oracle(job->body, '\\') || may_name_oracle(job->query, '%');
    sql_change(s,
               "INSERT INTO requests (job, is_local, may_hold_secret, query, body)"
               " VALUES ($1, $2, $3, $4, $5)",
               SQL_PARAMETERS(sql_text(job->id), sql_integer(job->is_local),
                              sql_integer(may_hold_secret), sql_bytes(job->query),
                              sql_bytes(job->body)));
}

store_addition store_add(store *s, const job_record *job, const store_admission *admission,
                         char earlier_id[NAME_SIZE]) {
    store_addition known = look_up_key(s, job, admission, earlier_id);
    if (known != STORE_ADDED) {
        return known;
    }
    if (!job_has_ended(job) && !has_room(s, job, admission)) {
        return STORE_QUEUE_FULL;
    }
    sql_value values[SQL_MAX_VALUES];
    size_t count = row_write(values, s, job);
    values[count++] = sql_text(admission->key);
    values[count] = sql_text(admission->request_digest);
    if (!sql_change(s,
                    "INSERT INTO jobs (" JOB_COLUMNS ", sequel, result, lease_ends_at,"
                    " idempotency_key, request_digest) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9,"
                    " $10, $11, $12, $13, $14, $15, $16, $17, $18, $19, now_us() + $20, $21, $22)"
                    " ON CONFLICT DO NOTHING",
                    values)) {
        /* Another node took the key just now, or this repeats a commit whose answer was lost. */
        return look_up_key(s, job, admission, earlier_id);
    }
    if (!job_has_ended(job)) {
        add_request(s, job);
        row_settle(s, job->id, job->status, job->lane);
    }
    return STORE_ADDED;
}

bool store_get(store *s, job_record *job, const char *owner, const char *id, int parts) {
    return sql_query(
               s,
               "SELECT " JOB_COLUMNS ", CASE WHEN $3 > 0 THEN sequel END,"
               " CASE WHEN $4 > 0 THEN result END FROM jobs WHERE id = $1 AND owner || '' = $2",
               SQL_PARAMETERS(sql_text(id), sql_text(owner), sql_integer(parts & STORE_WITH_SEQUEL),
                              sql_integer(parts & STORE_WITH_RESULT)),
               row_read_whole, job) > 0;
}

/* The head of one status's stretch of the index jobs_by_owner, if that status is wanted. */
#define NEWEST(status)                                                                             \
    "SELECT * FROM (SELECT " JOB_COLUMNS " FROM jobs WHERE $2 IN ('', '" status "')"               \
    " AND owner = $1 AND status = '" status "' AND created_at <= $3"                               \
    " AND (created_at < $3 OR id < $4) ORDER BY created_at DESC, id DESC LIMIT $5) AS " status

size_t store_list(store *s, job_record *jobs, const store_page *page) {
    static const char sql[] = NEWEST("queued") " UNION ALL " NEWEST("running") //
        " UNION ALL " NEWEST("succeeded") " UNION ALL " NEWEST("failed")       //
        " UNION ALL " NEWEST("cancelled") " ORDER BY created_at DESC, id DESC LIMIT $5";
    return sql_query(s, sql,
                     SQL_PARAMETERS(sql_text(page->owner),
                                    sql_text(page->status ? job_status_name(*page->status) : ""),
                                    sql_integer(page->before_time ? page->before_time : INT64_MAX),
                                    sql_text(page->before_time ? page->before_id : ""),
                                    sql_integer((int64_t)page->limit)),
                     row_read_next, &jobs);
}

bool store_cancel(store *s, const char *owner, const char *id) {
    if (!sql_change(s,
                    "UPDATE jobs SET status = 'cancelled',"
                    " finished_at = {greatest}($3, created_at, started_at)"
                    " WHERE id = $1 AND owner || '' = $2 AND finished_at = 0",
                    SQL_PARAMETERS(sql_text(id), sql_text(owner), sql_integer(wall_clock())))) {
        return false;
    }
    row_settle(s, id, JOB_CANCELLED, LANE_FRESH);
    return true;
}

bool store_delete(store *s, const char *owner, const char *id) {
    store_cancel(s, owner, id);
    return sql_change(s, "DELETE FROM jobs WHERE id = $1 AND owner || '' = $2",
                      SQL_PARAMETERS(sql_text(id), sql_text(owner))) > 0;
}

typedef struct {
    api_bytes *entries;
    bool needs_comma;
} term_reader;

static void read_batch(store *s, void *target, const sql_value *columns) {
    term_reader *reader = target;
    if (reader->needs_comma) {
        sql_read_bytes(s, reader->entries, sql_text(","));
    }
    sql_read_bytes(s, reader->entries, columns[0]);
    reader->needs_comma = true;
}

void store_read_terms(store *s, api_bytes *entries, const char *id) {
    sql_query(s, "SELECT entries FROM terms WHERE job = $1 ORDER BY batch",
              SQL_PARAMETERS(sql_text(id)), read_batch, &(term_reader){entries, false});
}
