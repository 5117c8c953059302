/* The store in a SQLite file. A commit goes to the write-ahead log, which outlives kill -9. The log
 * is copied into the file and synced once a second, after clients have had their answers.
 *
 * A deleted request is overwritten with zeros, but older images of its pages stay in the log until
 * that is truncated: within the commit if the request may hold a secret, otherwise when tidying. */
#include <errno.h>
#include <fcntl.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "core/base/context.h"
#include "server/store/sql.h"

enum {
    BUSY_MILLISECONDS = 2000,
    LOCK_TRIES = 100, /* A node that was killed a moment ago may not have let go yet. */
    LOCK_PAUSE_MICROSECONDS = 20000,
    PAGE_BYTES = 16384, /* Halves the cost of a large result, and small jobs do not notice. */
    LONG_LOG_PAGES = 3000,
    APPLICATION_ID = 0x52475353, /* "RGSS" */
};
#define CHECKPOINT_SECONDS 1.0

typedef struct {
    sqlite3 *db;
    int lock_fd;
    sqlite3_stmt *prepared[SQL_MAX_STATEMENTS];
    size_t committed_notices;
    int log_pages;
    double checkpoint_at;
} connection;

static const sql_idiom dialect[] = {
    {"$", "?"},
    {"{name}", "TEXT"},
    {"{bytes}", "BLOB"},
    {"{greatest}", "max"},
    {"{position}", "instr"},
    {"{among}", "IN ("},
    {"{end among}", ")"},
    {"{skip locked}", ""},
    {"{store bulk as it is}", ""},
    {"{prepare to migrate}", ""},
    /* The file is this node's alone, so whoever held a lease is gone. */
    {"{free abandoned leases}", "UPDATE jobs SET lease_ends_at = 0 WHERE status = 'running'"},
    {0},
};

static bool succeeded(store *s, int code) {
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE) {
        return true;
    }
    int cause = (code & 0xff) == SQLITE_IOERR ? errno : 0;
    bool is_full = code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    sql_fail(s, is_full ? STORE_FULL : STORE_UNAVAILABLE, "%s",
             sqlite3_errmsg(((connection *)s->connection)->db));
    return false;
}

static void run_script(store *s, const char *sql) {
    connection *c = s->connection;
    if (s->status == STORE_OK) {
        succeeded(s, sqlite3_exec(c->db, sql, NULL, NULL, NULL));
    }
}

static int bind_value(sqlite3_stmt *statement, int position, sql_value value) {
    if (value.type == SQL_INTEGER) {
        return sqlite3_bind_int64(statement, position, value.integer);
    }
    if (value.type == SQL_TEXT) {
        return sqlite3_bind_text(statement, position, value.data, (int)value.length, SQLITE_STATIC);
    }
    return sqlite3_bind_blob64(statement, position, value.data, value.length, SQLITE_STATIC);
}

static void read_row(store *s, sqlite3_stmt *statement, sql_row_reader *read, void *target) {
    sql_value columns[SQL_MAX_VALUES] = {0};
    for (int i = 0; i < sqlite3_column_count(statement); i++) {
        if (sqlite3_column_type(statement, i) == SQLITE_INTEGER) {
            columns[i].integer = sqlite3_column_int64(statement, i);
        } else {
            columns[i].data = sqlite3_column_blob(statement, i);
            columns[i].length = (size_t)sqlite3_column_bytes(statement, i);
        }
    }
    read(s, target, columns);
}

static int64_t run_statement(store *s, size_t slot, const sql_value *parameters,
                             sql_row_reader *read, void *target) {
    connection *c = s->connection;
    int code = SQLITE_OK;
    if (!c->prepared[slot]) {
        char *sql = sql_translate(s, s->statements[slot]);
        code =
            sqlite3_prepare_v3(c->db, sql, -1, SQLITE_PREPARE_PERSISTENT, &c->prepared[slot], NULL);
        free(sql);
    }
    sqlite3_stmt *statement = c->prepared[slot];
    for (int i = 0; code == SQLITE_OK && parameters[i].type != SQL_END; i++) {
        code = bind_value(statement, i + 1, parameters[i]);
    }
    while (code == SQLITE_OK || code == SQLITE_ROW) {
        code = sqlite3_step(statement);
        if (code == SQLITE_ROW && read) {
            read_row(s, statement, read, target);
        }
    }
    bool is_done = succeeded(s, code);
    if (statement) {
        sqlite3_reset(statement);
        sqlite3_clear_bindings(statement);
    }
    return is_done ? sqlite3_changes(c->db) : 0;
}

/* One that fails, for a full disk or a backup under way, is tried again a second later. */
static void checkpoint(store *s) {
    connection *c = s->connection;
    int mode = s->has_dropped_request ? SQLITE_CHECKPOINT_TRUNCATE : SQLITE_CHECKPOINT_PASSIVE;
    sqlite3_busy_timeout(c->db, 0);
    if (sqlite3_wal_checkpoint_v2(c->db, NULL, mode, NULL, NULL) == SQLITE_OK) {
        s->has_dropped_request = false;
    }
    sqlite3_busy_timeout(c->db, BUSY_MILLISECONDS);
    s->has_dropped_secret = false;
    c->log_pages = 0;
    c->checkpoint_at = rg_now() + CHECKPOINT_SECONDS;
}

static void tidy(store *s) {
    connection *c = s->connection;
    bool is_due = rg_now() >= c->checkpoint_at && (c->log_pages > 0 || s->has_dropped_request);
    if (is_due || c->log_pages > LONG_LOG_PAGES) {
        checkpoint(s);
    }
}

static void begin(store *s) {
    connection *c = s->connection;
    c->committed_notices = s->notice_count;
    sql_change(s, "BEGIN", NULL);
}

static void commit(store *s) {
    sql_change(s, "COMMIT", NULL);
    if (s->status == STORE_OK && s->has_dropped_secret) {
        checkpoint(s);
    }
}

static void roll_back(store *s) {
    connection *c = s->connection;
    s->notice_count = c->committed_notices;
    if (!sqlite3_get_autocommit(c->db)) {
        sqlite3_exec(c->db, "ROLLBACK", NULL, NULL, NULL);
    }
    if (s->status == STORE_FULL) {
        checkpoint(s); /* Lets the next transaction write the log from its start. */
    }
}

/* Having this hook turns off the checkpoints that SQLite would run inside a commit. */
static int note_log_size(void *c, sqlite3 *db, const char *name, int pages) {
    (void)db, (void)name;
    ((connection *)c)->log_pages = pages;
    return SQLITE_OK;
}

static void now_us(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count, (void)arguments;
    sqlite3_result_int64(context, wall_clock());
}

/* Also creates the file, for its owner's eyes only; the log takes the same permissions. */
static void lock_file(store *s) {
    connection *c = s->connection;
    c->lock_fd = open(s->settings.location, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
    if (c->lock_fd < 0) {
        sql_fail(s, STORE_UNUSABLE, "%s", strerror(errno));
        return;
    }
    for (int tries = 1; flock(c->lock_fd, LOCK_EX | LOCK_NB) != 0; tries++) {
        if (tries == LOCK_TRIES) {
            sql_fail(s, STORE_UNUSABLE,
                     "another relguess is using it; give each its own --store, or share a "
                     "postgres:// one");
            return;
        }
        usleep(LOCK_PAUSE_MICROSECONDS);
    }
}

static void configure(store *s) {
    if (sql_number(s, "PRAGMA application_id", NULL) != APPLICATION_ID) {
        if (sql_number(s, "SELECT count(*) FROM sqlite_master", NULL) > 0) {
            sql_fail(s, STORE_UNUSABLE, "it is some other program's database");
        }
        char mark[96];
        snprintf(mark, sizeof mark, "PRAGMA page_size = %d; PRAGMA application_id = %d", PAGE_BYTES,
                 APPLICATION_ID);
        run_script(s, mark);
    }
    run_script(s, "PRAGMA journal_mode = WAL; PRAGMA secure_delete = ON; PRAGMA foreign_keys = ON;"
                  "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8192;"
                  "PRAGMA journal_size_limit = 67108864");
    run_script(s, s->settings.syncs_commits ? "PRAGMA synchronous = FULL"
                                            : "PRAGMA synchronous = NORMAL");
    int64_t page_size = sql_number(s, "PRAGMA page_size", NULL);
    if (s->settings.max_bytes > 0 && page_size > 0) {
        char cap[64];
        snprintf(cap, sizeof cap, "PRAGMA max_page_count = %llu",
                 (unsigned long long)s->settings.max_bytes / (unsigned long long)page_size);
        run_script(s, cap);
    }
}

static void open_file(store *s) {
    connection *c = s->connection = must_allocate(sizeof *c);
    lock_file(s);
    /* The full path, since SQLite gives names such as ":memory:" and "file:x" other meanings. */
    char *path = s->status == STORE_OK ? realpath(s->settings.location, NULL) : NULL;
    if (!path) {
        sql_fail(s, STORE_UNUSABLE, "%s", strerror(errno));
    } else if (succeeded(s, sqlite3_open_v2(path, &c->db,
                                            SQLITE_OPEN_READWRITE | SQLITE_OPEN_NOMUTEX, NULL))) {
        sqlite3_busy_timeout(c->db, BUSY_MILLISECONDS);
        sqlite3_wal_hook(c->db, note_log_size, c);
        succeeded(
            s, sqlite3_create_function(c->db, "now_us", 0, SQLITE_UTF8, NULL, now_us, NULL, NULL));
        configure(s);
    }
    free(path);
    s->has_dropped_request = true; /* A node that was killed may have left some in the log. */
    if (s->status != STORE_OK) {
        s->status = STORE_UNUSABLE;
    }
}

static void close_file(store *s) {
    connection *c = s->connection;
    for (size_t slot = 0; slot < SQL_MAX_STATEMENTS; slot++) {
        sqlite3_finalize(c->prepared[slot]);
    }
    sqlite3_close(c->db);
    if (c->lock_fd >= 0) {
        close(c->lock_fd); /* Last: closing any descriptor of a file drops SQLite's locks on it. */
    }
    free(c);
}

const sql_driver sqlite_driver = {
    .dialect = dialect,
    .open = open_file,
    .close = close_file,
    .begin = begin,
    .commit = commit,
    .roll_back = roll_back,
    .script = run_script,
    .run = run_statement,
    .announce = sql_keep_notice,
    .tidy = tidy,
};
