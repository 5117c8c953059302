#include "api/json/writer.h"

#include <stdio.h>
#include <stdlib.h>

enum { FIRST_CAPACITY = 1000 };

static void free_buffer(void *writer) {
    free(((api_writer *)writer)->data);
}

api_writer *api_writer_new(rg_pool *pool) {
    api_writer *out = RG_NEW(pool, api_writer, 1);
    out->pool = pool;
    rg_pool_defer(pool, free_buffer, out);
    return out;
}

void api_writer_grow(api_writer *out, size_t more) {
    rg_require_room(out->pool, (double)out->length + (double)more, NULL, "the result");
    size_t capacity = rg_max(out->length + more + 1, rg_max(2 * out->capacity, FIRST_CAPACITY));
    char *data = realloc(out->data, capacity);
    if (!data) {
        rg_fail(RG_MEMORY_LIMIT, NULL, "there is no memory left to write the result; ask for less");
    }
    out->data = data;
    out->capacity = capacity;
}

const char *api_writer_text(api_writer *out) {
    *api_writer_room(out, 0) = '\0';
    return out->data;
}

api_bytes api_writer_take(api_writer *out) {
    api_writer_text(out);
    api_bytes bytes = {out->data, out->length};
    *out = (api_writer){.pool = out->pool};
    return bytes;
}

static void append_character(api_writer *out, char c) {
    *api_writer_room(out, 1) = c;
    out->length++;
}

void api_separate(api_writer *out) {
    if (out->length > 0) {
        char last = out->data[out->length - 1];
        if (last != '[' && last != '{' && last != ':') {
            append_character(out, ',');
        }
    }
}

void api_open(api_writer *out, char bracket) {
    api_separate(out);
    append_character(out, bracket);
}

void api_close(api_writer *out, char bracket) {
    append_character(out, bracket);
}

void api_begin_text(api_writer *out) {
    api_open(out, '"');
}

void api_end_text(api_writer *out) {
    append_character(out, '"');
}

void api_key(api_writer *out, const char *key) {
    api_begin_text(out);
    api_append(out, key);
    api_append(out, "\":");
}

void api_write_span(api_writer *out, api_span text) {
    api_begin_text(out);
    for (const char *at = text.start, *end = at + text.length; at < end;) {
        uint32_t character;
        size_t length = api_utf8_decode(&character, at, end);
        if (length == 0) {
            api_append(out, "\uFFFD");
        } else if (character < ' ' || character == 0x7f) {
            out->length += (size_t)snprintf(api_writer_room(out, 6), 7, "\\u%04x", character);
        } else {
            api_append(out, character == '"' || character == '\\' ? "\\" : "");
            api_append_bytes(out, at, length);
        }
        at += rg_max(length, 1);
    }
    api_end_text(out);
}

void api_write_text(api_writer *out, const char *text) {
    api_write_span(out, (api_span){text, strlen(text)});
}

static void append_integer(api_writer *out, int64_t value) {
    *api_writer_room(out, 1) = '-';
    out->length += value < 0;
    api_append_count(out, value < 0 ? -(uint64_t)value : (uint64_t)value);
}

void api_append_big_integer(api_writer *out, const fmpz *value) {
    if (!COEFF_IS_MPZ(*value)) {
        append_integer(out, *value);
        return;
    }
    char *at = api_writer_room(out, fmpz_sizeinbase(value, 10) + 1);
    out->length += strlen(fmpz_get_str(at, 10, value));
}

void api_append_number(api_writer *out, const fmpq *value) {
    api_append_big_integer(out, fmpq_numref(value));
    if (!fmpz_is_one(fmpq_denref(value))) {
        append_character(out, '/');
        api_append_big_integer(out, fmpq_denref(value));
    }
}

void api_write_integer(api_writer *out, int64_t value) {
    api_separate(out);
    append_integer(out, value);
}

void api_write_count(api_writer *out, uint64_t value) {
    api_separate(out);
    api_append_count(out, value);
}

void api_write_flag(api_writer *out, bool value) {
    api_separate(out);
    api_append(out, value ? "true" : "false");
}

void api_write_number(api_writer *out, const fmpq *value) {
    api_begin_text(out);
    api_append_number(out, value);
    api_end_text(out);
}

void api_write_big_integer(api_writer *out, const fmpz *value) {
    api_begin_text(out);
    api_append_big_integer(out, value);
    api_end_text(out);
}

void api_write_numbers(api_writer *out, const fmpq *values, size_t count) {
    api_open(out, '[');
    for (size_t i = 0; i < count; i++) {
        if (i > 0) {
            api_append(out, ",");
        }
        api_append(out, "\"");
        api_append_number(out, values + i);
        api_append(out, "\"");
    }
    api_close(out, ']');
}
