#include "api/text/text.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

enum { QUOTED_CHARACTERS = 48, LONGEST_COMPARED = 32, MOST_TYPOS = 2 };

api_span api_trim(api_span text) {
    while (text.length > 0 && api_is_space(text.start[0])) {
        text.start++;
        text.length--;
    }
    while (text.length > 0 && api_is_space(text.start[text.length - 1])) {
        text.length--;
    }
    return text;
}

bool api_span_is(api_span text, const char *word) {
    return text.length == strlen(word) && strncasecmp(text.start, word, text.length) == 0;
}

size_t api_utf8_decode(uint32_t *character, const char *at, const char *end) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    unsigned char first = (unsigned char)*at;
    *character = first;
    if (first < 0x80) {
        return 1;
    }
    size_t length = first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : 2;
    if (first < 0xc2 || first > 0xf4 || (size_t)(end - at) < length) {
        return 0;
    }
    uint32_t code = first & (0x7fu >> length);
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80) {
            return 0;
        }
        code = code << 6 | (uint32_t)(at[i] & 0x3f);
    }
    if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
        return 0;
    }
    *character = code;
    return length;
}

size_t api_utf8_encode(char *out, uint32_t character) {
    if (character < 0x80) {
        *out = (char)character;
        return 1;
    }
    size_t length = character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--) {
        out[i] = (char)(0x80 | (character & 0x3f));
        character >>= 6;
    }
    out[0] = (char)(0xf00u >> length | character);
    return length;
}

/* Control characters would act on a terminal that shows the message. */
static bool is_printable(uint32_t character) {
    return character >= 0xa0 || (character >= ' ' && character < 0x7f);
}

const char *api_quote(rg_pool *pool, api_span text) {
    char shown[4 * QUOTED_CHARACTERS + 1];
    size_t used = 0;
    const char *at = text.start, *end = at + text.length;
    for (int count = 0; at < end && count < QUOTED_CHARACTERS; count++) {
        uint32_t character;
        size_t length = api_utf8_decode(&character, at, end);
        if (length > 0 && is_printable(character)) {
            memcpy(shown + used, at, length);
            used += length;
            at += length;
        } else {
            used += (size_t)snprintf(shown + used, 5, "\\x%02X", (unsigned char)*at++);
        }
    }
    return rg_format(pool, "\"%.*s%s\"", (int)used, shown, at < end ? "..." : "");
}

const char *api_quote_text(rg_pool *pool, const char *text) {
    return api_quote(pool, (api_span){text, strlen(text)});
}

const char *api_quote_character(rg_pool *pool, const char *at, const char *end) {
    uint32_t character;
    if (at >= end) {
        return "the end";
    }
    return api_quote(pool, (api_span){at, rg_max(1, api_utf8_decode(&character, at, end))});
}

const char *api_place(rg_pool *pool, const char *start, const char *at) {
    size_t line = 1, column = 1;
    for (; start < at; start++) {
        if (*start == '\n') {
            line++;
            column = 1;
        } else if ((*start & 0xc0) != 0x80) {
            column++;
        }
    }
    return rg_format(pool, "line %zu, column %zu", line, column);
}

bool api_is_listed(const char *const *names, const char *name) {
    for (; names && *names; names++) {
        if (strcmp(*names, name) == 0) {
            return true;
        }
    }
    return false;
}

const char *api_join_names(rg_pool *pool, const char *const *names) {
    const char *joined = "";
    for (size_t i = 0; names[i]; i++) {
        const char *joint = i == 0 ? "" : names[i + 1] ? ", " : " or ";
        joined = rg_format(pool, "%s%s%s", joined, joint, names[i]);
    }
    return joined;
}

/* Levenshtein's, with case ignored. */
static size_t edit_distance(const char *a, const char *b) {
    size_t a_length = strlen(a), b_length = strlen(b), row[LONGEST_COMPARED + 1];
    if (b_length > LONGEST_COMPARED) {
        return SIZE_MAX;
    }
    for (size_t j = 0; j <= b_length; j++) {
        row[j] = j;
    }
    for (size_t i = 1; i <= a_length; i++) {
        size_t diagonal = row[0];
        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replaced = diagonal + (strncasecmp(a + i - 1, b + j - 1, 1) != 0);
            diagonal = row[j];
            row[j] = rg_min(replaced, rg_min(row[j], row[j - 1]) + 1);
        }
    }
    return row[b_length];
}

const char *api_suggest(rg_pool *pool, const char *const *names, const char *name) {
    const char *closest = NULL;
    size_t least = rg_min(MOST_TYPOS, strlen(name) / 2) + 1;
    for (size_t i = 0; names[i]; i++) {
        size_t distance = edit_distance(names[i], name);
        if (distance < least) {
            least = distance;
            closest = names[i];
        }
    }
    return closest ? rg_format(pool, "did you mean \"%s\"?", closest)
                   : rg_format(pool, "use %s", api_join_names(pool, names));
}
