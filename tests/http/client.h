/* An HTTP client that asserts nothing, so any thread may use it. */
#ifndef TESTS_HTTP_CLIENT_H
#define TESTS_HTTP_CLIENT_H

#include <jansson.h>

#include "server/base/text.h"

typedef struct {
    const char *method, *url;
    const char *body;           /* Or NULL. */
    size_t body_length;         /* 0 for all of a string. */
    const char *const *headers; /* "Name: value" each, then NULL; or NULL. */
    const char *ca_file;
} client_request;

typedef struct {
    long status; /* 0 if there was no whole answer. */
    text head, body;
    json_t *json; /* NULL unless the body is JSON. */
} reply;

void client_call(reply *answer, const client_request *request);
void reply_clear(reply *answer);

/* `path` is as in "result/basis/0/polynomial". NULL if there is nothing there. */
json_t *json_at(json_t *root, const char *path);
/* Empty unless there is a string there. */
const char *reply_string(const reply *answer, const char *path);
double reply_number(const reply *answer, const char *path);
/* Whether a header line starts with `start`, as in "Allow: GET". */
bool reply_has_header(const reply *answer, const char *start);

#endif
