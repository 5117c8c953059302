/* migrations[v] takes the schema from version v to v + 1. One that has been released is never
 * edited: a change is a new entry, with SCHEMA_VERSION raised and a new file in tests/http/stores.
 */
#include <inttypes.h>
#include <stdlib.h>

#include "server/store/sql.h"

/* Times are microseconds since 1970. A result is last in its row, so that reading the columns
 * before it never touches its pages. A request has a table of its own, so that writing progress
 * does not copy it, and it is deleted when its job ends. */
static const char *const migrations[SCHEMA_VERSION] = {
    "CREATE TABLE jobs ("
    " id {name} NOT NULL PRIMARY KEY, owner {name} NOT NULL, task TEXT NOT NULL,"
    " status {name} NOT NULL, lane BIGINT NOT NULL, lease BIGINT NOT NULL,"
    " lease_ends_at BIGINT NOT NULL, losses BIGINT NOT NULL,"
    " created_at BIGINT NOT NULL, started_at BIGINT NOT NULL, finished_at BIGINT NOT NULL,"
    " idempotency_key {name}, request_digest {name},"
    " phase TEXT NOT NULL, staircase_size BIGINT NOT NULL, relations BIGINT NOT NULL,"
    " queries BIGINT NOT NULL, error_status BIGINT NOT NULL,"
    " stats {bytes}, error {bytes}, sequel {bytes}, result {bytes});"
    "CREATE INDEX jobs_by_owner ON jobs (owner, status, created_at);"
    "CREATE INDEX jobs_queued ON jobs (lane, owner, created_at) WHERE status = 'queued';"
    "CREATE INDEX jobs_running ON jobs (lane, owner) WHERE status = 'running';"
    "CREATE INDEX jobs_ended ON jobs (finished_at) WHERE finished_at > 0;"
    "CREATE UNIQUE INDEX jobs_by_key ON jobs (owner, idempotency_key)"
    " WHERE idempotency_key IS NOT NULL;"
    "CREATE TABLE requests ("
    " job {name} NOT NULL PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,"
    " is_local BIGINT NOT NULL, may_hold_secret BIGINT NOT NULL, query {bytes}, body {bytes});"
    "CREATE TABLE terms ("
    " job {name} NOT NULL REFERENCES jobs ON DELETE CASCADE, batch BIGINT NOT NULL,"
    " entries {bytes} NOT NULL, PRIMARY KEY (job, batch));"
    "{store bulk as it is}",
};

static void run_script(store *s, const char *sql) {
    if (s->status == STORE_OK) {
        char *translated = sql_translate(s, sql);
        s->driver->script(s, translated);
        free(translated);
    }
}

void schema_migrate(store *s) {
    run_script(s, "{prepare to migrate}"
                  "CREATE TABLE IF NOT EXISTS migrations (version BIGINT NOT NULL PRIMARY KEY)");
    int64_t version = sql_number(s, "SELECT max(version) FROM migrations", NULL);
    if (version > SCHEMA_VERSION || version < 0) {
        sql_fail(s, STORE_UNUSABLE,
                 "its schema has version %" PRId64 ", and relguess %s knows only up to %d; run "
                 "the newer release that wrote it",
                 version, RG_VERSION, SCHEMA_VERSION);
        return;
    }
    for (; version < SCHEMA_VERSION; version++) {
        run_script(s, migrations[version]);
        sql_change(s, "INSERT INTO migrations VALUES ($1)",
                   SQL_PARAMETERS(sql_integer(version + 1)));
    }
    run_script(s, "{free abandoned leases}");
}
