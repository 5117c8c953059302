/* Opening, transactions and notices: all that stands between the queries and the drivers. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/sql.h"

bool store_is_shared(const char *location) {
    return strncmp(location, "postgres://", strlen("postgres://")) == 0 ||
           strncmp(location, "postgresql://", strlen("postgresql://")) == 0;
}

store_status store_open(store **opened, const store_settings *settings,
                        char message[STORE_MESSAGE_SIZE]) {
    store *s = must_allocate(sizeof *s);
    s->settings = *settings;
    s->driver = store_is_shared(settings->location) ? &postgres_driver : &sqlite_driver;
    s->driver->open(s);
    if (s->status == STORE_OK) {
        store_begin(s);
        schema_migrate(s);
        store_commit(s);
    }
    store_status status = s->status;
    copy_string(message, STORE_MESSAGE_SIZE, s->message);
    if (status != STORE_OK) {
        store_close(s);
        s = NULL;
    }
    *opened = s;
    return status;
}

void store_close(store *s) {
    if (s) {
        s->driver->close(s);
        free(s->notices);
        free(s);
    }
}

void store_begin(store *s) {
    s->status = STORE_OK;
    s->driver->begin(s);
}

store_status store_commit(store *s) {
    if (s->status == STORE_OK) {
        s->driver->commit(s);
    }
    if (s->status != STORE_OK) {
        s->driver->roll_back(s);
    }
    return s->status;
}

const char *store_message(const store *s) {
    return s->message;
}

void store_tidy(store *s) {
    if (s->driver->tidy) {
        s->driver->tidy(s);
    }
}

int store_notice_fd(const store *s) {
    return s->driver->notice_fd ? s->driver->notice_fd(s) : -1;
}

size_t store_take_notices(store *s, const store_notice **notices) {
    if (s->driver->receive_notices) {
        s->driver->receive_notices(s);
    }
    size_t count = s->notice_count;
    s->notice_count = 0;
    *notices = s->notices;
    return count;
}

void sql_announce(store *s, store_notice_kind kind, const char *subject) {
    store_notice notice = {.kind = kind};
    copy_string(notice.subject, sizeof notice.subject, subject);
    if (s->status == STORE_OK) {
        s->driver->announce(s, &notice);
    }
}

void sql_keep_notice(store *s, const store_notice *notice) {
    if (s->notice_count == s->notice_capacity) {
        s->notice_capacity = 2 * s->notice_capacity + 16;
        s->notices = must_resize(s->notices, s->notice_capacity * sizeof *s->notices);
    }
    s->notices[s->notice_count++] = *notice;
}

void sql_fail(store *s, store_status status, const char *format, ...) {
    if (s->status != STORE_OK) {
        return;
    }
    s->status = status;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(s->message, sizeof s->message, format, arguments);
    va_end(arguments);
    s->message[strcspn(s->message, "\n")] = '\0';
}

char *sql_translate(const store *s, const char *sql) {
    text out = {0};
    text_add(&out, "");
    while (*sql) {
        const sql_idiom *idiom = s->driver->dialect;
        while (idiom->word && strncmp(sql, idiom->word, strlen(idiom->word)) != 0) {
            idiom++;
        }
        if (idiom->word) {
            text_add(&out, idiom->meaning);
            sql += strlen(idiom->word);
        } else {
            text_add_bytes(&out, sql++, 1);
        }
    }
    return out.data;
}

sql_value sql_integer(int64_t integer) {
    return (sql_value){.type = SQL_INTEGER, .integer = integer};
}

sql_value sql_text(const char *string) {
    return (sql_value){.type = SQL_TEXT, .data = string, .length = string ? strlen(string) : 0};
}

sql_value sql_bytes(api_bytes bytes) {
    return (sql_value){.type = SQL_BYTES, .data = bytes.data, .length = bytes.length};
}

static int64_t run(store *s, const char *sql, const sql_value *parameters, sql_row_reader *read,
                   void *target) {
    static const sql_value none = {0};
    size_t slot = 0;
    while (slot < SQL_MAX_STATEMENTS && s->statements[slot] && s->statements[slot] != sql) {
        slot++;
    }
    if (slot == SQL_MAX_STATEMENTS) {
        sql_fail(s, STORE_UNAVAILABLE, "SQL_MAX_STATEMENTS is too small");
    }
    if (s->status != STORE_OK || slot == SQL_MAX_STATEMENTS) {
        return 0;
    }
    s->statements[slot] = sql;
    return s->driver->run(s, slot, parameters ? parameters : &none, read, target);
}

int64_t sql_change(store *s, const char *sql, const sql_value *parameters) {
    return run(s, sql, parameters, NULL, NULL);
}

typedef struct {
    sql_row_reader *read;
    void *target;
    size_t count;
} row_counter;

static void count_row(store *s, void *target, const sql_value *columns) {
    row_counter *counter = target;
    counter->read(s, counter->target, columns);
    counter->count++;
}

size_t sql_query(store *s, const char *sql, const sql_value *parameters, sql_row_reader *read,
                 void *target) {
    row_counter counter = {read, target, 0};
    run(s, sql, parameters, count_row, &counter);
    return counter.count;
}

static void read_number(store *s, void *number, const sql_value *columns) {
    (void)s;
    *(int64_t *)number = columns[0].integer;
}

int64_t sql_number(store *s, const char *sql, const sql_value *parameters) {
    int64_t number = 0;
    run(s, sql, parameters, read_number, &number);
    return number;
}

void sql_read_string(char *to, size_t size, sql_value column) {
    size_t length = column.length < size ? column.length : size - 1;
    if (length > 0) {
        memcpy(to, column.data, length);
    }
    to[length] = '\0';
}

void sql_read_bytes(store *s, api_bytes *to, sql_value column) {
    if (!bytes_append(to, column.data, column.length)) {
        sql_fail(s, STORE_UNAVAILABLE, "no memory for %zu bytes from the store", column.length);
    }
}
