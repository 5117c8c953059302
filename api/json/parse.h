/* The parser behind value.h, for readers that walk checked text themselves. */
#ifndef API_JSON_PARSE_H
#define API_JSON_PARSE_H

#include "api/json/value.h"

/* Checked text never ends in white space, so this needs no bound. */
static inline const char *api_skip_space(const char *at) {
    while (api_is_space(*at)) {
        at++;
    }
    return at;
}

/* The child of `parent` whose checked text starts at `at`. The caller sets its key or position. */
api_value api_child_in_text(const api_value *parent, const char *at);
/* The member of `parent` that a node of its tree stands for. */
api_value api_child_in_tree(const api_value *parent, const char *key, struct json_t *node);
/* The tree of an object or a string, which is built now if it lies in an array. */
struct json_t *api_tree_of(const api_value *value);

#endif
