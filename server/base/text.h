/* Small allocations and short texts. Running out of memory here ends the process, so whatever has a
 * size that a client chooses (bodies, results, terms) uses malloc and handles NULL. */
#ifndef SERVER_BASE_TEXT_H
#define SERVER_BASE_TEXT_H

#include "api/api.h"
#include "core/base/error.h"

/* Zeroed. */
void *must_allocate(size_t size) __attribute__((returns_nonnull));
void *must_resize(void *memory, size_t size) __attribute__((returns_nonnull));

/* Starts as {0}. After the first addition, `data` ends in a NUL. */
typedef struct {
    char *data;
    size_t length, capacity;
} text;

void text_add_bytes(text *out, const char *bytes, size_t length);
void text_add(text *out, const char *string);
void text_format(text *out, const char *format, ...) RG_FORMAT(2, 3);
void text_add_count(text *out, uint64_t count);
/* A JSON string in quotes. Bytes that are not printable ASCII are escaped one by one. */
void text_add_quoted(text *out, const char *string);
/* An RFC 3339 time in quotes, from microseconds since 1970; null for 0. */
void text_add_time(text *out, int64_t microseconds);
/* Hands the bytes over, and leaves `out` empty. */
api_bytes text_take(text *out);
void text_clear(text *out);

void bytes_clear(api_bytes *bytes);
api_bytes bytes_take(api_bytes *bytes);
/* False if there is no memory, with `bytes` as it was. */
bool bytes_append(api_bytes *bytes, const char *more, size_t length);

/* Copies as much as fits. */
void copy_string(char *to, size_t size, const char *from);
/* Writes 2 * count digits and a NUL. */
void write_hex(char *to, const uint8_t *bytes, size_t count);

/* Microseconds since 1970. */
int64_t wall_clock(void);

#endif
