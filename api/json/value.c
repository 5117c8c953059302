/* Finding values, and saying where they are. */
#include "api/json/parse.h"

#include <jansson.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

/* A pointer that would not fit an rg_error points at an ancestor instead. */
enum { LONGEST_POINTER = sizeof((rg_error *)NULL)->pointer - 1, LONGEST_NAME = 120 };

static const char *escape_key(rg_pool *pool, const char *key) {
    char *escaped = rg_alloc(pool, 2 * strlen(key) + 1, 1), *at = escaped;
    for (; *key; key++) {
        if (*key == '~' || *key == '/') {
            *at++ = '~';
            *at++ = *key == '~' ? '0' : '1';
        } else {
            *at++ = *key;
        }
    }
    return escaped;
}

/* Returns false once it has been cut short. */
static bool build_pointer(const char **pointer, const api_value *value) {
    if (!value->parent) {
        return true;
    }
    if (!build_pointer(pointer, value->parent)) {
        return false;
    }
    const char *longer =
        value->key ? rg_format(value->pool, "%s/%s", *pointer, escape_key(value->pool, value->key))
                   : rg_format(value->pool, "%s/%zu", *pointer, value->position);
    if (strlen(longer) > LONGEST_POINTER) {
        return false;
    }
    *pointer = longer;
    return true;
}

const char *api_pointer(const api_value *value) {
    const char *pointer = "";
    build_pointer(&pointer, value);
    return pointer;
}

const char *api_name(const api_value *value) {
    if (!value->parent) {
        return "the JSON";
    }
    const char *outer = value->parent->parent ? api_name(value->parent) : "";
    if (strlen(outer) > LONGEST_NAME) {
        return outer;
    }
    if (!value->key) {
        return rg_format(value->pool, "%s[%zu]", outer, value->position);
    }
    const char *quoted = api_quote_text(value->pool, value->key);
    return rg_format(value->pool, "%s%s%.*s", outer, *outer ? "." : "", (int)strlen(quoted) - 2,
                     quoted + 1);
}

const char *api_describe(const api_value *value) {
    switch (value->kind) {
    case API_NULL:
        return "null";
    case API_BOOLEAN:
        return api_read_flag(value) ? "true" : "false";
    case API_NUMBER: {
        const char *quoted = api_quote(value->pool, value->text);
        return rg_format(value->pool, "%.*s", (int)strlen(quoted) - 2, quoted + 1);
    }
    case API_STRING:
        return api_quote_text(value->pool, api_read_text(value));
    case API_ARRAY:
        return "an array";
    default:
        return "an object";
    }
}

void api_reject(const api_value *value, const char *format, ...) {
    char message[sizeof((rg_error *)NULL)->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    rg_fail(RG_INVALID_REQUEST, api_pointer(value), "%s%s%s", api_name(value),
            message[0] == ' ' || message[0] == ':' ? "" : " ", message);
}

void api_reject_kind(const api_value *value, const char *expected) {
    api_reject(value, "must be %s, not %s", expected, api_describe(value));
}

static json_t *object_of(const api_value *value) {
    if (value->kind != API_OBJECT) {
        api_reject_kind(value, "an object");
    }
    return api_tree_of(value);
}

static const api_value *keep_member(const api_value *object, void *iterator) {
    api_value member =
        api_child_in_tree(object, json_object_iter_key(iterator), json_object_iter_value(iterator));
    return rg_duplicate(object->pool, &member, 1, sizeof member);
}

const api_value *api_member(const api_value *object, const char *key) {
    void *iterator = object ? json_object_iter_at(object_of(object), key) : NULL;
    if (!iterator || json_is_null(json_object_iter_value(iterator))) {
        return NULL;
    }
    return keep_member(object, iterator);
}

_Noreturn static void reject_missing(const api_value *object, const char *key) {
    api_reject(&(api_value){.parent = object, .key = key, .pool = object->pool}, "is required");
}

const api_value *api_require(const api_value *object, const char *key) {
    const api_value *member = api_member(object, key);
    if (!member) {
        reject_missing(object, key);
    }
    return member;
}

const api_value *api_next_member(const api_value *object, const api_value *previous) {
    json_t *tree = object_of(object);
    void *iterator = previous
                         ? json_object_iter_next(tree, json_object_iter_at(tree, previous->key))
                         : json_object_iter(tree);
    return iterator ? keep_member(object, iterator) : NULL;
}

void api_allow_only(const api_value *object, const char *const *keys) {
    json_t *tree = object ? object_of(object) : NULL;
    for (void *at = json_object_iter(tree); at; at = json_object_iter_next(tree, at)) {
        const char *key = json_object_iter_key(at);
        if (!api_is_listed(keys, key)) {
            api_reject(keep_member(object, at), "is not a known field; %s",
                       api_suggest(object->pool, keys, key));
        }
    }
}

/* The quick way, for an object that has the keys, spelled without escapes, and no other. */
static bool pick_plain_members(api_value *members, const api_value *object,
                               const char *const *keys) {
    const char *at = api_skip_space(object->text.start + 1);
    uint64_t missing = 0;
    for (size_t i = 0; keys[i]; i++) {
        missing |= (uint64_t)1 << i;
    }
    while (*at == '"') {
        size_t i = 0, length = api_child_in_text(object, at).text.length - 2;
        while (keys[i] && (strlen(keys[i]) != length || memcmp(keys[i], at + 1, length) != 0)) {
            i++;
        }
        if (!(missing >> i & 1)) {
            return false;
        }
        missing ^= (uint64_t)1 << i;
        members[i] = api_child_in_text(object, api_skip_space(api_skip_space(at + length + 2) + 1));
        members[i].key = keys[i];
        at = api_skip_space(members[i].text.start + members[i].text.length);
        at = *at == ',' ? api_skip_space(at + 1) : at;
    }
    return missing == 0;
}

void api_pick_members(api_value *members, const api_value *object, const char *const *keys) {
    if (object->kind == API_OBJECT && !object->tree && pick_plain_members(members, object, keys)) {
        return;
    }
    api_allow_only(object, keys);
    json_t *tree = object_of(object);
    for (size_t i = 0; keys[i]; i++) {
        json_t *node = json_object_get(tree, keys[i]);
        if (!node) {
            reject_missing(object, keys[i]);
        }
        members[i] = api_child_in_tree(object, keys[i], node);
    }
}

void api_keep_only(const api_value *object, const char *const *keys) {
    json_t *tree = object_of(object);
    for (void *at = json_object_iter(tree), *next; at; at = next) {
        next = json_object_iter_next(tree, at);
        if (!api_is_listed(keys, json_object_iter_key(at))) {
            json_object_del(tree, json_object_iter_key(at));
        }
    }
}

void api_merge(const api_value *object, const api_value *source) {
    if (json_object_update_recursive(object_of(object), object_of(source)) != 0) {
        rg_fail(RG_MEMORY_LIMIT, NULL, "there is no memory left to read the request");
    }
}

api_cursor api_items(const api_value *array) {
    if (array->kind != API_ARRAY) {
        api_reject_kind(array, "an array");
    }
    /* An item just before the first, made of nothing but the opening bracket. */
    return (api_cursor){{.text = {array->text.start, 1}, .parent = array, .position = SIZE_MAX}};
}

bool api_next(api_cursor *cursor) {
    api_value *item = &cursor->item;
    const char *at = api_skip_space(item->text.start + item->text.length);
    if (*at == ']') {
        return false;
    }
    size_t position = item->position + 1;
    *item = api_child_in_text(item->parent, *at == ',' ? api_skip_space(at + 1) : at);
    item->position = position;
    return true;
}

size_t api_length(const api_value *array) {
    size_t length = 0;
    for (api_cursor c = api_items(array); api_next(&c);) {
        length++;
    }
    return length;
}

void api_require_length(const api_value *array, size_t length, const char *what) {
    if (array->kind != API_ARRAY) {
        api_reject_kind(array, rg_format(array->pool, "an array of %s", what));
    }
    size_t found = api_length(array);
    if (found != length) {
        api_reject(array, "must list %s: %zu of them, not %zu", what, length, found);
    }
}
