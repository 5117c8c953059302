/* What the queries need of a database. Statements are written once, with parameters as $1, $2...
 * and with a word in braces wherever the two dialects differ. Both provide now_us(), the database's
 * own clock in microseconds, so that leases do not depend on the nodes' clocks. */
#ifndef SERVER_STORE_SQL_H
#define SERVER_STORE_SQL_H

#include "server/base/text.h"
#include "server/store/store.h"

enum { SQL_MAX_VALUES = 24, SQL_MAX_STATEMENTS = 64, SCHEMA_VERSION = 1 };

typedef enum { SQL_END, SQL_INTEGER, SQL_TEXT, SQL_BYTES } sql_type;

/* NULL is a text or bytes without `data`; it is read as an integer of 0 too. */
typedef struct {
    sql_type type;
    int64_t integer;
    const char *data;
    size_t length;
} sql_value;

typedef void sql_row_reader(store *s, void *target, const sql_value *columns);

typedef struct {
    const char *word, *meaning;
} sql_idiom;

typedef struct {
    const sql_idiom *dialect; /* Ends with a NULL word. */
    void (*open)(store *s);
    void (*close)(store *s);
    void (*begin)(store *s);
    void (*commit)(store *s);
    void (*roll_back)(store *s);
    /* Runs statements that take no parameters, once. */
    void (*script)(store *s, const char *sql);
    /* Runs s->statements[slot]. Returns how many rows it changed. */
    int64_t (*run)(store *s, size_t slot, const sql_value *parameters, sql_row_reader *read,
                   void *target);
    /* Sends a notice to every node if the transaction commits. */
    void (*announce)(store *s, const store_notice *notice);
    /* These three may be NULL. */
    void (*tidy)(store *s);
    int (*notice_fd)(const store *s);
    void (*receive_notices)(store *s);
} sql_driver;

extern const sql_driver sqlite_driver, postgres_driver;

struct store {
    const sql_driver *driver;
    void *connection; /* The driver's. */
    store_settings settings;
    store_status status;
    char message[STORE_MESSAGE_SIZE];
    const char *statements[SQL_MAX_STATEMENTS]; /* A driver prepares each once, by its slot. */
    store_notice *notices;
    size_t notice_count, notice_capacity;
    bool has_dropped_request, has_dropped_secret; /* Until the driver has wiped the bytes. */
    double reaping_resumes_at;
    /* The length of the queue when it was counted, plus what this node has queued since. */
    int64_t queued_at_most;
    double recount_at;
};

sql_value sql_integer(int64_t integer);
sql_value sql_text(const char *string);
sql_value sql_bytes(api_bytes bytes);
#define SQL_PARAMETERS(...) ((const sql_value[]){__VA_ARGS__, {0}})

/* `sql` is a literal. `parameters` end with SQL_END, or are NULL. Both return a count of rows. */
int64_t sql_change(store *s, const char *sql, const sql_value *parameters);
size_t sql_query(store *s, const char *sql, const sql_value *parameters, sql_row_reader *read,
                 void *target);
/* The first column of a query's one row; 0 if there is none. */
int64_t sql_number(store *s, const char *sql, const sql_value *parameters);

void sql_read_string(char *to, size_t size, sql_value column);
void sql_read_bytes(store *s, api_bytes *to, sql_value column);

/* The first fault of a transaction is the one that is kept. */
void sql_fail(store *s, store_status status, const char *format, ...) RG_FORMAT(3, 4);
/* The caller frees it. */
char *sql_translate(const store *s, const char *sql);
void sql_announce(store *s, store_notice_kind kind, const char *subject);
void sql_keep_notice(store *s, const store_notice *notice);

/* Brings the schema to SCHEMA_VERSION, inside a transaction. */
void schema_migrate(store *s);

#endif
