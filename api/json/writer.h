/* Writes JSON straight into one growing buffer. Commas are put in as needed, so a result is written
 * as a plain run of calls: key, value, key, open, value, value, close. */
#ifndef API_JSON_WRITER_H
#define API_JSON_WRITER_H

#include <string.h>

#include "api/api.h"
#include "api/text/digits.h"

typedef struct {
    char *data; /* No NUL follows until api_writer_text or api_writer_take. */
    size_t length, capacity;
    rg_pool *pool;
} api_writer;

/* Its buffer is freed with the pool, and may not grow past the pool's limit. */
api_writer *api_writer_new(rg_pool *pool);
/* What has been written, good until the next write. */
const char *api_writer_text(api_writer *out);
/* Hands the buffer over, and leaves the writer empty. */
api_bytes api_writer_take(api_writer *out);

/* Puts a comma, unless what comes next is the first in its place. Only for writing by hand. */
void api_separate(api_writer *out);
/* `bracket` is one of { [ and one of } ]. */
void api_open(api_writer *out, char bracket);
void api_close(api_writer *out, char bracket);
/* `key` needs no escaping. */
void api_key(api_writer *out, const char *key);

/* Any bytes: what is not UTF-8 becomes U+FFFD. */
void api_write_text(api_writer *out, const char *text);
void api_write_span(api_writer *out, api_span text);
void api_write_integer(api_writer *out, int64_t value);
void api_write_count(api_writer *out, uint64_t value);
void api_write_flag(api_writer *out, bool value);
/* As a string: "-3/7", "12". */
void api_write_number(api_writer *out, const fmpq *value);
void api_write_big_integer(api_writer *out, const fmpz *value);
/* An array of such strings. */
void api_write_numbers(api_writer *out, const fmpq *values, size_t count);

/* ---- A string in pieces: begin, append what needs no escaping, end. ---- */

void api_begin_text(api_writer *out);
void api_end_text(api_writer *out);
void api_append_big_integer(api_writer *out, const fmpz *value);
void api_append_number(api_writer *out, const fmpq *value);
void api_writer_grow(api_writer *out, size_t more);

/* Where `more` bytes and a NUL may be put. The caller adds to `length` what it used. */
static inline char *api_writer_room(api_writer *out, size_t more) {
    if (more >= out->capacity - out->length) {
        api_writer_grow(out, more);
    }
    return out->data + out->length;
}

static inline void api_append_bytes(api_writer *out, const char *bytes, size_t length) {
    memcpy(api_writer_room(out, length), bytes, length);
    out->length += length;
}

static inline void api_append(api_writer *out, const char *text) {
    api_append_bytes(out, text, strlen(text));
}

static inline void api_append_count(api_writer *out, uint64_t value) {
    char *end = api_put_count(api_writer_room(out, API_COUNT_ROOM), value);
    out->length = (size_t)(end - out->data);
}

#endif
