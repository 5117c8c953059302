/* One pass checks the whole text against RFC 8259 and builds the tree of what lies outside arrays.
 * In that tree an array or a number is an integer: the address of a note of where its text is. */
#include "api/json/parse.h"

#include <jansson.h>
#include <string.h>

enum {
    MAX_DEPTH = RG_MAX_DIMENSION + 4,
    MAX_MEMBERS = 4096, /* In the tree, whose memory no pool counts. */
};

typedef struct {
    const char *start, *at, *end;
    size_t scalar_count, member_count;
    int depth;
} parser;

typedef struct {
    api_span text;
    size_t scalar_count;
} note;

static json_t *parse_value(parser *p, const api_value *place, bool keep);

static char peek(const parser *p) {
    return *(p->at < p->end ? p->at : "");
}

static bool accept(parser *p, char c) {
    bool is_there = peek(p) == c;
    p->at += is_there;
    return is_there;
}

static void skip_space(parser *p) {
    while (api_is_space(peek(p))) {
        p->at++;
    }
}

_Noreturn static void fail(const parser *p, const api_value *place, const char *problem) {
    rg_fail(RG_MALFORMED_REQUEST, api_pointer(place), "the JSON is malformed at %s: %s",
            api_place(place->pool, p->start, p->at), problem);
}

_Noreturn static void fail_expecting(const parser *p, const api_value *place, const char *what) {
    fail(p, place,
         rg_format(place->pool, "expected %s, found %s", what,
                   api_quote_character(place->pool, p->at, p->end)));
}

static void release_node(void *node) {
    json_decref(node);
}

/* The pool holds one reference, so that a failure leaks nothing. */
static json_t *own(const api_value *place, json_t *node) {
    if (!node) {
        rg_fail(RG_MEMORY_LIMIT, NULL, "there is no memory left to read the request");
    }
    rg_pool_defer(place->pool, release_node, node);
    return node;
}

static void check_digits(parser *p, const api_value *place) {
    const char *at = api_after_digits(p->at, p->end);
    if (at == p->at) {
        fail_expecting(p, place, "a digit");
    }
    p->at = at;
}

static void check_number(parser *p, const api_value *place) {
    accept(p, '-');
    if (!accept(p, '0')) {
        check_digits(p, place);
    }
    if (accept(p, '.')) {
        check_digits(p, place);
    }
    if (accept(p, 'e') || accept(p, 'E')) {
        p->at += peek(p) == '+' || peek(p) == '-';
        check_digits(p, place);
    }
}

/* Finds the string's end. Returns whether it has escapes, which Jansson checks and decodes. */
static bool check_string(parser *p, const api_value *place) {
    bool has_escapes = false;
    for (p->at++; !accept(p, '"');) {
        unsigned char c = (unsigned char)peek(p);
        uint32_t character;
        size_t length = c < 0x80 ? 1 : api_utf8_decode(&character, p->at, p->end);
        if (c < ' ') {
            fail_expecting(p, place, "the string's closing quote");
        }
        if (length == 0) {
            fail(p, place, "the text is not UTF-8; save it as UTF-8");
        }
        p->at += length;
        if (c == '\\') {
            has_escapes = true;
            p->at += peek(p) == '"' || peek(p) == '\\';
        }
    }
    return has_escapes;
}

static json_t *parse_string(parser *p, const api_value *place, bool keep) {
    const char *first = p->at;
    bool has_escapes = check_string(p, place);
    size_t length = (size_t)(p->at - first);
    if (!has_escapes) {
        return keep ? own(place, json_stringn_nocheck(first + 1, length - 2)) : NULL;
    }
    json_t *string = json_loadb(first, length, JSON_DECODE_ANY, NULL);
    if (!string) {
        p->at = first;
        fail(p, place, "the string has an escape that is not valid, or \\u0000");
    }
    if (!keep) {
        json_decref(string);
        return NULL;
    }
    return own(place, string);
}

/* Steps into an array or an object. Returns whether there is anything in it. */
static bool enter(parser *p, const api_value *place, char closing) {
    if (++p->depth > MAX_DEPTH) {
        while (!place->key && place->parent) {
            place = place->parent;
        }
        fail(p, place, rg_format(place->pool, "it is nested more than %d deep", MAX_DEPTH));
    }
    p->at++;
    skip_space(p);
    return !accept(p, closing);
}

static bool has_more(parser *p, const api_value *place, char closing) {
    skip_space(p);
    if (accept(p, ',')) {
        skip_space(p);
        if (peek(p) == closing) {
            fail(p, place, "a comma comes after the last item; remove it");
        }
        return true;
    }
    if (!accept(p, closing)) {
        fail_expecting(p, place, closing == ']' ? "\",\" or \"]\"" : "\",\" or \"}\"");
    }
    return false;
}

/* The bulk of a request is integers, bare or quoted, each with a comma after it. Skips a run of
 * them, but for the last, and returns how many that is. */
static size_t skip_integers(parser *p) {
    size_t count = 0;
    for (const char *at = p->at, *end = p->end; end - at > 2; count++) {
        bool is_quoted = *at == '"';
        const char *first = at + is_quoted + (at[is_quoted] == '-');
        at = api_after_digits(first, end);
        if (at == first || end - at < 4 || (*first == '0' && at > first + 1) ||
            (is_quoted && *at++ != '"') || *at++ != ',') {
            break;
        }
        at += *at == ' ';
        if (api_is_space(*at) || *at == ']') {
            break;
        }
        p->at = at;
    }
    p->scalar_count += count;
    return count;
}

static void check_array(parser *p, const api_value *place) {
    api_value item = {.parent = place, .pool = place->pool};
    for (bool more = enter(p, place, ']'); more; more = has_more(p, place, ']')) {
        item.position += skip_integers(p);
        parse_value(p, &item, false);
        item.position++;
    }
    p->depth--;
}

/* With no `object` to put it in, the member is only checked, and faults are laid to its object. */
static void parse_member(parser *p, const api_value *place, json_t *object) {
    if (peek(p) != '"') {
        fail_expecting(p, place, "a name in double quotes");
    }
    const char *key = json_string_value(parse_string(p, place, object != NULL));
    api_value member = {.parent = place, .key = key, .pool = place->pool};
    skip_space(p);
    if (!accept(p, ':')) {
        fail_expecting(p, place, "\":\"");
    }
    skip_space(p);
    if (!object) {
        parse_value(p, place, false);
        return;
    }
    if (json_object_get(object, key)) {
        fail(p, &member,
             rg_format(place->pool, "%s is given twice", api_quote_text(place->pool, key)));
    }
    if (++p->member_count > MAX_MEMBERS) {
        fail(p, place, rg_format(place->pool, "it has more than %d fields", MAX_MEMBERS));
    }
    if (json_object_set_nocheck(object, key, parse_value(p, &member, true)) != 0) {
        own(place, NULL);
    }
}

static json_t *parse_object(parser *p, const api_value *place, bool keep) {
    json_t *object = keep ? own(place, json_object()) : NULL;
    for (bool more = enter(p, place, '}'); more; more = has_more(p, place, '}')) {
        parse_member(p, place, object);
    }
    p->depth--;
    return object;
}

static bool accept_word(parser *p, const char *word) {
    size_t length = strlen(word);
    bool is_there = (size_t)(p->end - p->at) >= length && memcmp(p->at, word, length) == 0;
    p->at += is_there ? length : 0;
    return is_there;
}

static json_t *parse_word(parser *p, const api_value *place) {
    if (accept_word(p, "null")) {
        return json_null();
    }
    if (accept_word(p, "true")) {
        return json_true();
    }
    if (!accept_word(p, "false")) {
        fail_expecting(p, place, "a value");
    }
    return json_false();
}

static json_t *parse_value(parser *p, const api_value *place, bool keep) {
    note before = {{p->at, 0}, p->scalar_count};
    char first = peek(p);
    if (first == '{') {
        return parse_object(p, place, keep);
    }
    if (first == '[') {
        check_array(p, place);
    } else {
        p->scalar_count++;
        if (first != '-' && !api_is_digit(first)) {
            return first == '"' ? parse_string(p, place, keep) : parse_word(p, place);
        }
        check_number(p, place);
    }
    if (!keep) {
        return NULL;
    }
    note *kept = RG_NEW(place->pool, note, 1);
    kept->text = (api_span){before.text.start, (size_t)(p->at - before.text.start)};
    kept->scalar_count = p->scalar_count - before.scalar_count;
    return own(place, json_integer((json_int_t)(intptr_t)kept));
}

static api_kind kind_of_text(char first) {
    switch (first) {
    case '{':
        return API_OBJECT;
    case '[':
        return API_ARRAY;
    case '"':
        return API_STRING;
    case 'n':
        return API_NULL;
    case 't':
    case 'f':
        return API_BOOLEAN;
    default:
        return API_NUMBER;
    }
}

api_value api_child_in_tree(const api_value *parent, const char *key, json_t *node) {
    api_value child = {.parent = parent, .key = key, .pool = parent->pool, .limit = parent->limit};
    if (json_is_integer(node)) {
        const note *kept = (const note *)(intptr_t)json_integer_value(node);
        child.kind = kind_of_text(*kept->text.start);
        child.text = kept->text;
        child.scalar_count = kept->scalar_count;
        return child;
    }
    child.tree = node;
    child.kind = json_is_object(node)   ? API_OBJECT
                 : json_is_string(node) ? API_STRING
                 : json_is_null(node)   ? API_NULL
                                        : API_BOOLEAN;
    return child;
}

static const char *skip_scalar(const char *at) {
    if (*at == '"') {
        for (at++; *at != '"'; at++) {
            at += *at == '\\';
        }
        return at + 1;
    }
    while (*at != ',' && *at != ']' && *at != '}' && !api_is_space(*at)) {
        at++;
    }
    return at;
}

api_value api_child_in_text(const api_value *parent, const char *at) {
    api_value child = {.kind = kind_of_text(*at), .text = {at, 0}, .parent = parent};
    child.pool = parent->pool;
    child.limit = parent->limit;
    int depth = 0;
    do {
        if (*at == '[' || *at == '{') {
            depth++;
            at++;
        } else if (*at == ']' || *at == '}') {
            depth--;
            at++;
        } else if (*at == ',' || *at == ':' || api_is_space(*at)) {
            child.scalar_count -= *at == ':'; /* That string was a name. */
            at++;
        } else {
            at = skip_scalar(at);
            child.scalar_count++;
        }
    } while (depth > 0);
    child.text.length = (size_t)(at - child.text.start);
    return child;
}

json_t *api_tree_of(const api_value *value) {
    if (value->tree) {
        return value->tree;
    }
    const char *start = value->text.start;
    parser p = {.start = start, .at = start, .end = start + value->text.length};
    return parse_value(&p, value, true);
}

const api_value *api_parse_json(rg_pool *pool, const char *text, size_t length,
                                uint64_t max_digits) {
    api_value *root = RG_NEW(pool, api_value, 1);
    root->pool = pool;
    root->limit = RG_NEW(pool, api_digit_limit, 1);
    *root->limit = api_digit_limit_of(max_digits);
    text = text ? text : "";
    parser p = {.start = text, .at = text, .end = text + length};
    accept_word(&p, "\uFEFF");
    skip_space(&p);
    json_t *tree = parse_value(&p, root, true);
    skip_space(&p);
    if (p.at < p.end) {
        fail_expecting(&p, root, "nothing more");
    }
    *root = api_child_in_tree(root, NULL, tree);
    root->parent = NULL;
    return root;
}
