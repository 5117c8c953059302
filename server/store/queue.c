/* The queries behind what nodes do: claiming, leases and upkeep. */
#include "core/base/context.h"
#include "server/store/rows.h"

/* A claim moves on to the next owner when other nodes have locked all of one owner's jobs. */
enum { OWNERS_TRIED = 8 };

typedef struct {
    char names[OWNERS_TRIED][NAME_SIZE];
    size_t count;
} owner_list;

static void read_owner(store *s, void *target, const sql_value *columns) {
    (void)s;
    owner_list *owners = target;
    sql_read_string(owners->names[owners->count++], NAME_SIZE, columns[0]);
}

/* The recursion hops through the index from owner to owner, so a long queue costs nothing. */
static void rank_owners(store *s, owner_list *owners, const store_claim_rule *rule) {
    sql_query(s,
              "WITH RECURSIVE waiting (name) AS ("
              " SELECT min(owner) FROM jobs WHERE status = 'queued' AND lane = $1"
              " UNION ALL SELECT (SELECT min(owner) FROM jobs"
              "  WHERE status = 'queued' AND lane = $1 AND owner > name)"
              " FROM waiting WHERE name IS NOT NULL)"
              "SELECT name FROM waiting"
              " WHERE name IS NOT NULL AND {position}(',' || $3, ',' || name || ',') = 0"
              " ORDER BY (SELECT count(*) FROM jobs"
              "  WHERE status = 'running' AND lane = $1 AND owner = name), name <= $2, name"
              " LIMIT $4",
              SQL_PARAMETERS(sql_integer(rule->lane), sql_text(rule->last_owner),
                             sql_text(rule->excluded_owners), sql_integer(OWNERS_TRIED)),
              read_owner, owners);
}

#define NEXT_QUEUED(direction)                                                                     \
    "SELECT " JOB_COLUMNS " FROM jobs WHERE status = 'queued' AND lane = $1 AND owner = $2"        \
    " ORDER BY created_at " direction " LIMIT 1 {skip locked}"

static void read_request(store *s, void *target, const sql_value *columns) {
    job_record *job = target;
    sql_read_bytes(s, &job->query, columns[0]);
    sql_read_bytes(s, &job->body, columns[1]);
    job->term_batches = columns[2].integer;
    job->is_local = columns[3].integer != 0;
}

/* Writes `job` if its row still has this status and lease. */
static bool write_state(store *s, const job_record *job, job_status status, int64_t lease) {
    sql_value values[SQL_MAX_VALUES];
    size_t count = row_write(values, s, job);
    values[count++] = sql_text(job_status_name(status));
    values[count] = sql_integer(lease);
    return sql_change(s,
                      "UPDATE jobs SET lease = $5, status = $6, lane = $7, losses = $8,"
                      " started_at = $9, finished_at = $10, phase = $11, staircase_size = $12,"
                      " relations = $13, queries = $14, error_status = $15, stats = $16,"
                      " error = $17, sequel = $18, result = $19, lease_ends_at = now_us() + $20"
                      " WHERE id = $1 AND status || '' = $21 AND lease = $22",
                      values) > 0;
}

bool store_claim(store *s, job_record *job, const store_claim_rule *rule) {
    owner_list owners = {0};
    rank_owners(s, &owners, rule);
    for (size_t i = 0; i < owners.count; i++) {
        job_record *next = job;
        if (!sql_query(s, rule->takes_newest ? NEXT_QUEUED("DESC") : NEXT_QUEUED("ASC"),
                       SQL_PARAMETERS(sql_integer(rule->lane), sql_text(owners.names[i])),
                       row_read_next, &next)) {
            continue;
        }
        int64_t old_lease = job->lease;
        job_draw_lease(job);
        job_start(job);
        sql_query(s,
                  "SELECT query, body, (SELECT count(*) FROM terms WHERE job = $1), is_local"
                  " FROM requests WHERE job = $1",
                  SQL_PARAMETERS(sql_text(job->id)), read_request, job);
        return write_state(s, job, JOB_QUEUED, old_lease);
    }
    return false;
}

bool store_update(store *s, const job_record *job) {
    if (!write_state(s, job, JOB_RUNNING, job->lease)) {
        return false;
    }
    row_settle(s, job->id, job->status, job->lane);
    return true;
}

bool store_add_terms(store *s, const job_record *job, api_bytes entries) {
    if (!store_update(s, job)) {
        return false;
    }
    /* A conflict is this same batch, from a commit whose answer was lost. */
    sql_change(
        s, "INSERT INTO terms (job, batch, entries) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        SQL_PARAMETERS(sql_text(job->id), sql_integer(job->term_batches), sql_bytes(entries)));
    return true;
}

size_t store_reap(store *s, job_record *jobs, size_t limit, int64_t max_attempts) {
    if (rg_now() < s->reaping_resumes_at) {
        return 0;
    }
    job_record *next = jobs;
    size_t count = sql_query(s,
                             "SELECT " JOB_COLUMNS " FROM jobs WHERE status = 'running'"
                             " AND lease_ends_at < now_us() LIMIT $1 {skip locked}",
                             SQL_PARAMETERS(sql_integer((int64_t)limit)), row_read_next, &next);
    for (size_t i = 0; i < count; i++) {
        job_lose(&jobs[i], max_attempts, "its node stopped without warning");
        store_update(s, &jobs[i]);
    }
    return count;
}

size_t store_expire(store *s, double seconds, size_t limit) {
    return (size_t)sql_change(
        s,
        "DELETE FROM jobs WHERE id {among}SELECT id FROM jobs WHERE finished_at > 0"
        " AND finished_at < $1 ORDER BY finished_at LIMIT $2 {skip locked}{end among}",
        SQL_PARAMETERS(sql_integer(wall_clock() - (int64_t)(seconds * 1e6)),
                       sql_integer((int64_t)limit)));
}

int64_t store_count(store *s, job_status status) {
    /* A partial index serves only a query that spells its condition out and uses its first column.
     */
    return sql_number(s,
                      status == JOB_QUEUED
                          ? "SELECT count(*) FROM jobs WHERE status = 'queued' AND lane >= 0"
                          : "SELECT count(*) FROM jobs WHERE status = 'running' AND lane >= 0",
                      NULL);
}
