/* Reading JSON. Objects, with their strings and flags, are held in a Jansson tree. Arrays and
 * numbers stay behind as checked text, because Jansson rounds numbers and spends hundreds of bytes
 * on each term. A value knows where it stands, so every reader's failure points at the place:
 * RG_MALFORMED_REQUEST for bad syntax, RG_INVALID_REQUEST for a wrong value, RG_LIMIT_EXCEEDED for
 * a number with too many digits. */
#ifndef API_JSON_VALUE_H
#define API_JSON_VALUE_H

#include "api/text/number.h"

typedef enum { API_NULL, API_BOOLEAN, API_NUMBER, API_STRING, API_ARRAY, API_OBJECT } api_kind;

typedef struct api_value {
    api_kind kind;
    struct json_t *tree; /* NULL for arrays, numbers and whatever lies in an array. */
    api_span text;       /* Otherwise its JSON text, */
    size_t scalar_count; /* with so many values in it that are not arrays or objects. */
    const struct api_value *parent;
    const char *key; /* Its name in the parent; if NULL, it has a position there. */
    size_t position;
    rg_pool *pool;
    api_digit_limit *limit;
} api_value;

/* Any JSON value. `text` needs no final NUL, and must last as long as `pool`. */
const api_value *api_parse_json(rg_pool *pool, const char *text, size_t length,
                                uint64_t max_digits);

/* The value's JSON Pointer, its name as in "options.stop[1]", and a short quotation of it for a
 * message. */
const char *api_pointer(const api_value *value);
const char *api_name(const api_value *value);
const char *api_describe(const api_value *value);
/* Fails with RG_INVALID_REQUEST at the value. The message follows the value's name, as in
 * "options.stop" + " must have 2 exponents". */
_Noreturn void api_reject(const api_value *value, const char *format, ...) RG_FORMAT(2, 3);
/* Fails with "must be `expected`, not ...". */
_Noreturn void api_reject_kind(const api_value *value, const char *expected);

/* ---- Objects. Lists of names end with NULL. ---- */

/* NULL if the member is absent or null, or if `object` is NULL. */
const api_value *api_member(const api_value *object, const char *key);
const api_value *api_require(const api_value *object, const char *key);
/* Each member in turn, null ones too: pass NULL for the first. NULL after the last. */
const api_value *api_next_member(const api_value *object, const api_value *previous);
/* Rejects a member that is not listed, and suggests the name that was probably meant. */
void api_allow_only(const api_value *object, const char *const *keys);

/* For many small objects in an array: sets members[i] to the member called keys[i], without
 * building a tree. Each is required, and no other is allowed. */
void api_pick_members(api_value *members, const api_value *object, const char *const *keys);
/* Removes the members that are not listed. */
void api_keep_only(const api_value *object, const char *const *keys);
/* Adds the members of `source` to `object`, and those of its objects to its objects. */
void api_merge(const api_value *object, const api_value *source);

/* ---- Arrays: for (api_cursor c = api_items(array); api_next(&c);) { use &c.item } ---- */

typedef struct {
    api_value item; /* item.position counts from 0. */
} api_cursor;

api_cursor api_items(const api_value *array);
bool api_next(api_cursor *cursor);
size_t api_length(const api_value *array);
/* Rejects anything but an array of `length` items, which the message calls `what`. */
void api_require_length(const api_value *array, size_t length, const char *what);

/* ---- Single values. A number may be bare or quoted. ---- */

/* UTF-8 with no NUL. It lasts as long as the pool. */
const char *api_read_text(const api_value *value);
/* False if `value` is NULL. */
bool api_read_flag(const api_value *value);
/* The position of the text among `choices`; 0 if `value` is NULL. */
size_t api_read_choice(const api_value *value, const char *const *choices);
void api_read_rational(fmpq *out, const api_value *value);
/* The same, and says how it was written. */
void api_read_number(fmpq *out, api_number_form *form, const api_value *value);
void api_read_integer(fmpz *out, const api_value *value);
int64_t api_read_bounded(const api_value *value, int64_t least, int64_t most);
/* A positive number of seconds. */
double api_read_seconds(const api_value *value);

#endif
