/* What the parser of one polynomial and that of a whole text share. */
#ifndef API_FORMULA_PARSER_H
#define API_FORMULA_PARSER_H

#include "api/formula/algebra.h"

typedef struct {
    api_algebra *algebra;
    const api_job *job;
    const char *start, *at, *end; /* A NUL is at `end`. */
    int depth;
    bool is_by_lines;       /* A line break may end a polynomial. */
    const char *short_word; /* The end of the word in short form that is being read. */
} parser;

/* Reads as far as the polynomial goes. */
rg_polynomial api_parse_polynomial(parser *p);

_Noreturn static inline void fail(const parser *p, const char *at, const char *problem) {
    api_reject(p->algebra->source, "has an error at %s (character %zu): %s",
               api_place(p->job->pool, p->start, at), (size_t)(at - p->start) + 1, problem);
}

_Noreturn static inline void fail_expecting(const parser *p, const char *what) {
    fail(p, p->at,
         rg_format(p->job->pool, "expected %s, found %s", what,
                   api_quote_character(p->job->pool, p->at, p->end)));
}

/* Past white space and Singular's comments. */
static inline const char *after_space(const char *at) {
    while (api_is_space(*at) || (at[0] == '/' && at[1] == '/')) {
        at += *at == '/' ? strcspn(at, "\n") : 1;
    }
    return at;
}

static inline bool accept(parser *p, const char *token) {
    const char *at = after_space(p->at);
    if (*at != *token || strncmp(at, token, strlen(token)) != 0) {
        return false;
    }
    p->at = at + strlen(token);
    return true;
}

static inline size_t count_digits(const char *at) {
    size_t count = 0;
    while (api_is_digit(at[count])) {
        count++;
    }
    return count;
}

static inline size_t word_length(const char *at) {
    size_t length = 0;
    while (api_is_letter(at[length]) || api_is_digit(at[length]) || at[length] == '_') {
        length++;
    }
    return length;
}

static inline bool has_line_break(const char *from, const char *to) {
    return memchr(from, '\n', (size_t)(to - from)) || memchr(from, '\r', (size_t)(to - from));
}

#endif
