#include "tests/api/support.h"

#include <stdlib.h>
#include <string.h>

static void clear_job(void *argument) {
    test_job *job = argument;
    json_decref(job->result);
    api_outcome_clear(&job->outcome);
}

const test_job *run_request(rg_context *context, api_request request) {
    test_job *job = RG_NEW(context->pool, test_job, 1);
    rg_pool_defer(context->pool, clear_job, job);
    if (request.limits.body_bytes == 0) {
        request.limits = (api_limits)API_DEFAULT_LIMITS;
    }
    /* With no NUL after it, so that a sanitizer sees any reading past its end. */
    char *body = malloc(rg_max(request.body_length, 1));
    assert_non_null(body);
    request.body = memcpy(body, request.body, request.body_length);
    api_run(&job->outcome, &request);
    free(body);
    if (job->outcome.error.status == RG_OK) {
        const api_bytes *result = &job->outcome.result;
        job->result = json_loadb(result->data, result->length, JSON_REJECT_DUPLICATES, NULL);
        if (!job->result) {
            fail_msg("the result is not JSON: %s", result->data);
        }
    }
    return job;
}

static void double_the_quotes(char *text) {
    while ((text = strchr(text, '\''))) {
        *text = '"';
    }
}

const char *with_double_quotes(rg_context *context, const char *json) {
    char *text = rg_format(context->pool, "%s", json);
    double_the_quotes(text);
    return text;
}

const test_job *run_file(rg_context *context, const char *task, const char *body,
                         const char *query) {
    return run_request(context, (api_request){task, body, strlen(body), .query = query});
}

const test_job *run_json(rg_context *context, const char *task, const char *json) {
    return run_file(context, task, with_double_quotes(context, json), NULL);
}

static api_bytes copy_bytes(api_bytes bytes) {
    return (api_bytes){bytes.data ? strdup(bytes.data) : NULL, bytes.length};
}

static bool load_earlier(void *user, const char *id, api_stored_job *job) {
    const api_outcome *earlier = user;
    (void)id;
    if (earlier->error.status != RG_OK) {
        return false;
    }
    *job = (api_stored_job){copy_bytes(earlier->result), copy_bytes(earlier->sequel)};
    return true;
}

const test_job *run_after(rg_context *context, const test_job *earlier, const char *task,
                          const char *json) {
    api_host host = {.user = (void *)&earlier->outcome, .load_job = load_earlier};
    return run_request(context, (api_request){task, with_double_quotes(context, json), strlen(json),
                                              .host = host});
}

json_t *result_at(const test_job *job, const char *path) {
    if (!job->result) {
        fail_msg("the job failed: %s", job->outcome.error.message);
    }
    json_t *node = job->result;
    while (node && *path) {
        size_t length = strcspn(path, "/");
        node = json_is_array(node) ? json_array_get(node, strtoul(path, NULL, 10))
                                   : json_object_getn(node, path, length);
        path += length + (path[length] == '/');
    }
    return node;
}

void assert_result(const test_job *job, const char *path, const char *expected_json) {
    json_t *actual = result_at(job, path);
    char *text = strdup(expected_json);
    double_the_quotes(text);
    json_t *expected = json_loads(text, JSON_DECODE_ANY, NULL);
    bool is_equal = json_equal(actual, expected);
    json_decref(expected);
    free(text);
    if (!is_equal) {
        fail_msg("%s is %s, not %s", path, json_dumps(actual, JSON_ENCODE_ANY), expected_json);
    }
}

void assert_refused(const test_job *job, rg_status status, const char *pointer, const char *words) {
    const rg_error *error = &job->outcome.error;
    if (error->status != status || (pointer && strcmp(error->pointer, pointer) != 0) ||
        !strstr(error->message, words)) {
        fail_msg("expected %s at \"%s\" with \"%s\", but got %s at \"%s\": %.600s",
                 api_problem_code(status), pointer ? pointer : "*", words,
                 job->result ? "a result" : api_problem_code(error->status), error->pointer,
                 job->result ? job->outcome.result.data : error->message);
    }
}

bool has_warning(const test_job *job, const char *words) {
    const json_t *warnings = result_at(job, "warnings");
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        if (strstr(json_string_value(json_array_get(warnings, i)), words)) {
            return true;
        }
    }
    return false;
}
