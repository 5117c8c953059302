#include "server/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { FIRST_CAPACITY = 512, MICROSECONDS = 1000000 };

static void *require(void *memory) {
    if (!memory) {
        fputs("relguess: out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *must_allocate(size_t size) {
    return require(calloc(1, size));
}

void *must_resize(void *memory, size_t size) {
    return require(realloc(memory, size));
}

static char *make_room(text *out, size_t more) {
    if (!out->data || out->length + more >= out->capacity) {
        out->capacity = 2 * (out->length + more) + FIRST_CAPACITY;
        out->data = must_resize(out->data, out->capacity);
    }
    return out->data + out->length;
}

void text_add_bytes(text *out, const char *bytes, size_t length) {
    char *end = make_room(out, length);
    if (length > 0) {
        memcpy(end, bytes, length);
    }
    end[length] = '\0';
    out->length += length;
}

void text_add(text *out, const char *string) {
    text_add_bytes(out, string, strlen(string));
}

void text_format(text *out, const char *format, ...) {
    for (size_t needed = 0;;) {
        char *end = make_room(out, needed);
        va_list arguments;
        va_start(arguments, format);
        needed = (size_t)vsnprintf(end, out->capacity - out->length, format, arguments);
        va_end(arguments);
        if (out->length + needed < out->capacity) {
            out->length += needed;
            return;
        }
    }
}

static void add_padded(text *out, uint64_t count, int width) {
    char digits[20], *end = digits + sizeof digits, *first = end;
    do {
        *--first = (char)('0' + count % 10);
        count /= 10;
    } while (count > 0 || end - first < width);
    text_add_bytes(out, first, (size_t)(end - first));
}

void text_add_count(text *out, uint64_t count) {
    add_padded(out, count, 1);
}

static bool needs_no_escape(char c) {
    return c >= ' ' && c <= '~' && c != '"' && c != '\\';
}

void text_add_quoted(text *out, const char *string) {
    text_add(out, "\"");
    while (*string) {
        size_t plain = 0;
        while (needs_no_escape(string[plain])) {
            plain++;
        }
        text_add_bytes(out, string, plain);
        string += plain;
        if (*string == '"' || *string == '\\') {
            text_format(out, "\\%c", *string++);
        } else if (*string) {
            text_format(out, "\\u%04x", (unsigned char)*string++);
        }
    }
    text_add(out, "\"");
}

void text_add_time(text *out, int64_t microseconds) {
    time_t seconds = (time_t)(microseconds / MICROSECONDS);
    struct tm t;
    if (microseconds <= 0 || !gmtime_r(&seconds, &t)) {
        text_add(out, "null");
        return;
    }
    const int fields[] = {t.tm_year + 1900,
                          t.tm_mon + 1,
                          t.tm_mday,
                          t.tm_hour,
                          t.tm_min,
                          t.tm_sec,
                          (int)(microseconds % MICROSECONDS)};
    static const int widths[] = {4, 2, 2, 2, 2, 2, 6};
    static const char marks[] = "\"--T::.";
    for (size_t i = 0; i < sizeof widths / sizeof *widths; i++) {
        text_add_bytes(out, marks + i, 1);
        add_padded(out, (uint64_t)fields[i], widths[i]);
    }
    text_add(out, "Z\"");
}

api_bytes text_take(text *out) {
    api_bytes bytes = {out->data, out->length};
    *out = (text){0};
    return bytes;
}

void text_clear(text *out) {
    free(text_take(out).data);
}

void bytes_clear(api_bytes *bytes) {
    free(bytes_take(bytes).data);
}

api_bytes bytes_take(api_bytes *bytes) {
    api_bytes taken = *bytes;
    *bytes = (api_bytes){0};
    return taken;
}

bool bytes_append(api_bytes *bytes, const char *more, size_t length) {
    if (length == 0) {
        return true;
    }
    char *data = realloc(bytes->data, bytes->length + length + 1);
    if (!data) {
        return false;
    }
    memcpy(data + bytes->length, more, length);
    *bytes = (api_bytes){data, bytes->length + length};
    data[bytes->length] = '\0';
    return true;
}

void copy_string(char *to, size_t size, const char *from) {
    size_t length = from ? strnlen(from, size - 1) : 0;
    if (length > 0) {
        memcpy(to, from, length);
    }
    to[length] = '\0';
}

void write_hex(char *to, const uint8_t *bytes, size_t count) {
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < count; i++) {
        *to++ = digits[bytes[i] >> 4];
        *to++ = digits[bytes[i] & 15];
    }
    *to = '\0';
}

int64_t wall_clock(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (int64_t)now.tv_sec * MICROSECONDS + now.tv_nsec / 1000;
}
