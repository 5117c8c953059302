/* The store in PostgreSQL, in a schema named relguess. A node has one connection, which also
 * listens for notices. Values travel in binary, and every integer is a bigint. */
#include <endian.h>
#include <libpq-fe.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/context.h"
#include "server/store/sql.h"

enum { BYTEA_OID = 17, INT8_OID = 20, TEXT_OID = 25, BINARY = 1 };
#define RECONNECT_SECONDS 0.25

typedef struct {
    PGconn *link; /* NULL while it is down. */
    bool is_prepared[SQL_MAX_STATEMENTS];
    double reconnect_at;
} connection;

static const sql_idiom dialect[] = {
    {"{name}", "TEXT COLLATE \"C\""},
    {"{bytes}", "BYTEA"},
    {"{greatest}", "greatest"},
    {"{position}", "strpos"},
    {"{among}", "= ANY (ARRAY("},
    {"{end among}", "))"},
    {"{skip locked}", "FOR UPDATE SKIP LOCKED"},
    /* Compressing takes longer than the job that made the result. */
    {"{store bulk as it is}",
     "ALTER TABLE jobs ALTER result SET STORAGE EXTERNAL, ALTER sequel SET STORAGE EXTERNAL;"
     "ALTER TABLE requests ALTER body SET STORAGE EXTERNAL"},
    /* Nodes that start together take turns. The schema may have been made for a role that cannot
     * create one. */
    {"{prepare to migrate}",
     "SELECT pg_advisory_xact_lock(hashtext('relguess migrations'));"
     "DO $$ BEGIN"
     " IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'relguess') THEN"
     "  CREATE SCHEMA relguess;"
     " END IF;"
     " IF to_regproc('relguess.now_us') IS NULL THEN"
     "  CREATE FUNCTION relguess.now_us() RETURNS bigint LANGUAGE sql STABLE"
     "  AS 'SELECT (extract(epoch FROM statement_timestamp()) * 1000000)::bigint';"
     " END IF; END $$;"},
    {"{free abandoned leases}", "SELECT"},
    {0},
};

/* Every query has an index made for it. A plan that was cached while a table was still small must
 * not go on scanning it. A node that freezes in a transaction must not hold its locks for ever. */
static const char session_setup[] =
    "SET search_path = relguess; SET client_min_messages = error; SET client_encoding = 'UTF8';"
    "SET default_transaction_isolation = 'read committed';"
    "SET enable_seqscan = off; SET enable_bitmapscan = off; SET jit = off;"
    "SET plan_cache_mode = force_generic_plan;"
    "SET statement_timeout = '120s'; SET idle_in_transaction_session_timeout = '30s';"
    "LISTEN relguess";

/* Only the primary message is kept: the details of an error may quote a row. */
static bool succeeded(store *s, const PGresult *result) {
    ExecStatusType status = PQresultStatus(result);
    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) {
        return true;
    }
    const char *state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char *message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    bool is_full = state && strcmp(state, "53100") == 0;
    sql_fail(s, is_full ? STORE_FULL : STORE_UNAVAILABLE, "%s",
             message ? message : PQerrorMessage(((connection *)s->connection)->link));
    return false;
}

static void run_script(store *s, const char *sql) {
    PGresult *result = PQexec(((connection *)s->connection)->link, sql);
    succeeded(s, result);
    PQclear(result);
}

static void ignore_message(void *user, const char *message) {
    (void)user, (void)message;
}

static void disconnect(store *s) {
    connection *c = s->connection;
    PQfinish(c->link);
    c->link = NULL;
    memset(c->is_prepared, 0, sizeof c->is_prepared);
}

static void connect_to_database(store *s) {
    connection *c = s->connection;
    /* The URL comes last, so that its own parameters win. */
    const char *const keys[] = {"application_name",
                                "connect_timeout",
                                "keepalives_idle",
                                "keepalives_interval",
                                "tcp_user_timeout",
                                "dbname",
                                NULL};
    const char *const values[] = {"relguess", "5", "10", "2", "20000", s->settings.location, NULL};
    c->link = PQconnectdbParams(keys, values, true);
    if (PQstatus(c->link) == CONNECTION_OK) {
        PQsetNoticeProcessor(c->link, ignore_message, NULL);
        run_script(s, session_setup);
    } else {
        sql_fail(s, STORE_UNAVAILABLE, "%s", PQerrorMessage(c->link));
    }
    if (s->status != STORE_OK) {
        disconnect(s);
        c->reconnect_at = rg_now() + RECONNECT_SECONDS;
    }
}

static void reconnect(store *s) {
    connection *c = s->connection;
    if (rg_now() < c->reconnect_at) {
        s->status = STORE_UNAVAILABLE; /* The message is still that of the last try. */
        return;
    }
    connect_to_database(s);
    if (s->status == STORE_OK) {
        sql_keep_notice(s, &(store_notice){.kind = NOTICE_MISSED});
        /* If the database was down, no node could renew a lease. Give them the time to. */
        s->reaping_resumes_at = rg_now() + s->settings.lease_seconds;
    }
}

static void open_database(store *s) {
    s->connection = must_allocate(sizeof(connection));
    /* libpq's own complaint would quote the URL, and its password with it. */
    PQconninfoOption *options = PQconninfoParse(s->settings.location, NULL);
    if (!options) {
        sql_fail(s, STORE_UNUSABLE,
                 "the URL is not of the form postgres://USER:PASSWORD@HOST:PORT/"
                 "DATABASE?KEY=VALUE, with special characters percent-encoded");
        return;
    }
    PQconninfoFree(options);
    connect_to_database(s);
}

static void close_database(store *s) {
    disconnect(s);
    free(s->connection);
}

static void begin(store *s) {
    connection *c = s->connection;
    if (c->link) {
        run_script(s, "BEGIN");
        if (PQstatus(c->link) == CONNECTION_OK) {
            return;
        }
        disconnect(s);
        s->status = STORE_OK;
    }
    reconnect(s);
    if (s->status == STORE_OK) {
        run_script(s, "BEGIN");
    }
}

static void commit(store *s) {
    run_script(s, "COMMIT");
}

static void roll_back(store *s) {
    connection *c = s->connection;
    if (c->link) {
        PQclear(PQexec(c->link, "ROLLBACK"));
        if (PQtransactionStatus(c->link) != PQTRANS_IDLE) {
            disconnect(s);
        }
    }
}

typedef struct {
    int count;
    Oid types[SQL_MAX_VALUES];
    const char *values[SQL_MAX_VALUES];
    int lengths[SQL_MAX_VALUES], formats[SQL_MAX_VALUES];
    uint64_t integers[SQL_MAX_VALUES];
} wire_parameters;

static void encode(wire_parameters *wire, const sql_value *parameters) {
    static const Oid types[] = {
        [SQL_INTEGER] = INT8_OID, [SQL_TEXT] = TEXT_OID, [SQL_BYTES] = BYTEA_OID};
    for (wire->count = 0; parameters[wire->count].type != SQL_END; wire->count++) {
        int i = wire->count;
        bool is_integer = parameters[i].type == SQL_INTEGER;
        wire->types[i] = types[parameters[i].type];
        wire->formats[i] = BINARY;
        wire->integers[i] = htobe64((uint64_t)parameters[i].integer);
        wire->values[i] = is_integer ? (const char *)&wire->integers[i] : parameters[i].data;
        wire->lengths[i] = (int)(is_integer ? sizeof(uint64_t) : parameters[i].length);
    }
}

static void read_rows(store *s, const PGresult *result, sql_row_reader *read, void *target) {
    for (int row = 0; row < PQntuples(result); row++) {
        sql_value columns[SQL_MAX_VALUES] = {0};
        for (int i = 0; i < PQnfields(result); i++) {
            columns[i].data = PQgetvalue(result, row, i);
            columns[i].length = (size_t)PQgetlength(result, row, i);
            if (PQftype(result, i) == INT8_OID && columns[i].length == sizeof(uint64_t)) {
                uint64_t big_endian;
                memcpy(&big_endian, columns[i].data, sizeof big_endian);
                columns[i].integer = (int64_t)be64toh(big_endian);
            }
        }
        read(s, target, columns);
    }
}

static int64_t run_statement(store *s, size_t slot, const sql_value *parameters,
                             sql_row_reader *read, void *target) {
    connection *c = s->connection;
    wire_parameters wire;
    encode(&wire, parameters);
    char name[24];
    snprintf(name, sizeof name, "s%zu", slot);
    if (!c->is_prepared[slot]) {
        char *sql = sql_translate(s, s->statements[slot]);
        PGresult *result = PQprepare(c->link, name, sql, wire.count, wire.types);
        c->is_prepared[slot] = succeeded(s, result);
        PQclear(result);
        free(sql);
        if (!c->is_prepared[slot]) {
            return 0;
        }
    }
    PGresult *result =
        PQexecPrepared(c->link, name, wire.count, wire.values, wire.lengths, wire.formats, BINARY);
    int64_t changed = 0;
    if (succeeded(s, result)) {
        changed = strtoll(PQcmdTuples(result), NULL, 10);
        if (read) {
            read_rows(s, result, read, target);
        }
    }
    PQclear(result);
    return changed;
}

static void announce(store *s, const store_notice *notice) {
    char payload[1 + NAME_SIZE];
    snprintf(payload, sizeof payload, "%c%s", notice->kind, notice->subject);
    sql_change(s, "SELECT pg_notify('relguess', $1)", SQL_PARAMETERS(sql_text(payload)));
}

static int notice_fd(const store *s) {
    return PQsocket(((const connection *)s->connection)->link);
}

static void receive_notices(store *s) {
    connection *c = s->connection;
    if (c->link && !PQconsumeInput(c->link)) {
        disconnect(s);
    }
    for (PGnotify *message; c->link && (message = PQnotifies(c->link)); PQfreemem(message)) {
        if (message->extra[0]) {
            store_notice notice = {.kind = (store_notice_kind)message->extra[0]};
            copy_string(notice.subject, sizeof notice.subject, message->extra + 1);
            sql_keep_notice(s, &notice);
        }
    }
}

const sql_driver postgres_driver = {
    .dialect = dialect,
    .open = open_database,
    .close = close_database,
    .begin = begin,
    .commit = commit,
    .roll_back = roll_back,
    .script = run_script,
    .run = run_statement,
    .announce = announce,
    .notice_fd = notice_fd,
    .receive_notices = receive_notices,
};
