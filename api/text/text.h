/* Plain text: characters, names, and users' words as they are shown in messages. */
#ifndef API_TEXT_TEXT_H
#define API_TEXT_TEXT_H

#include "core/base/pool.h"

typedef struct {
    const char *start;
    size_t length;
} api_span;

static inline bool api_is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool api_is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline bool api_is_space(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

api_span api_trim(api_span text);
bool api_span_is(api_span text, const char *word);

/* The length of the UTF-8 character at `at`, which is before `end`; 0 if there is none. */
size_t api_utf8_decode(uint32_t *character, const char *at, const char *end);
/* Writes up to four bytes, and returns how many. */
size_t api_utf8_encode(char *out, uint32_t character);

/* In double quotes, cut short, and with control characters and stray bytes as \xNN. */
const char *api_quote(rg_pool *pool, api_span text);
const char *api_quote_text(rg_pool *pool, const char *text);
/* The character at `at`, or "the end". */
const char *api_quote_character(rg_pool *pool, const char *at, const char *end);
/* "line 2, column 7", counted from 1 in characters. */
const char *api_place(rg_pool *pool, const char *start, const char *at);

/* Lists of names end with NULL; a list may be NULL. */
bool api_is_listed(const char *const *names, const char *name);
/* "a, b or c" */
const char *api_join_names(rg_pool *pool, const char *const *names);
/* "did you mean ...?" if one of the names is close to `name`, otherwise "use a, b or c". */
const char *api_suggest(rg_pool *pool, const char *const *names, const char *name);

#endif
