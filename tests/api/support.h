/* Runs tasks as a client would, and reads their results. In the JSON that these functions take, a
 * single quote stands for a double one. */
#ifndef TESTS_API_SUPPORT_H
#define TESTS_API_SUPPORT_H

#include <jansson.h>

#include "api/api.h"
#include "tests/core/harness.h"

typedef struct {
    api_outcome outcome;
    json_t *result; /* NULL if the job failed. */
} test_job;

/* The job lasts as long as the context. With limits left at zero, the defaults hold. */
const test_job *run_request(rg_context *context, api_request request);
const test_job *run_json(rg_context *context, const char *task, const char *json);
/* The body goes as it is. `query` may be NULL. */
const test_job *run_file(rg_context *context, const char *task, const char *body,
                         const char *query);
/* Any `job` in the request is `earlier`. */
const test_job *run_after(rg_context *context, const test_job *earlier, const char *task,
                          const char *json);

const char *with_double_quotes(rg_context *context, const char *json);

/* The part of the result at a path such as "basis/0/polynomial"; NULL if there is none. Fails the
 * test if the job failed. */
json_t *result_at(const test_job *job, const char *path);
void assert_result(const test_job *job, const char *path, const char *expected_json);
/* `pointer` may be NULL for any. The message must hold `words`. */
void assert_refused(const test_job *job, rg_status status, const char *pointer, const char *words);
/* Whether one of the warnings holds `words`. */
bool has_warning(const test_job *job, const char *words);

#endif
