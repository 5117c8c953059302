/* The small documents that go with a job: problems, statistics and the list of algorithms. They are
 * made outside any job, so a lack of memory gives empty bytes. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/render/render.h"

static const struct {
    const char *code;
    int http_status;
} FAILURES[RG_INTERNAL_ERROR + 1] = {
    [RG_MALFORMED_REQUEST] = {"malformed_request", 400},
    [RG_INVALID_REQUEST] = {"invalid_request", 422},
    [RG_NOT_FOUND] = {"not_found", 404},
    [RG_NOT_ENOUGH_TERMS] = {"not_enough_terms", 422},
    [RG_LIMIT_EXCEEDED] = {"limit_exceeded", 422},
    [RG_TIME_LIMIT] = {"time_limit", 422},
    [RG_MEMORY_LIMIT] = {"memory_limit", 422},
    [RG_ORACLE_FORBIDDEN] = {"oracle_forbidden", 422},
    [RG_ORACLE_FAILED] = {"oracle_failed", 502},
    [RG_STAIRCASE_NOT_REACHED] = {"staircase_not_reached", 422},
    [RG_NOT_A_GROEBNER_BASIS] = {"not_a_groebner_basis", 422},
    [RG_NOT_ZERO_DIMENSIONAL] = {"not_zero_dimensional", 422},
    [RG_NOT_GORENSTEIN] = {"not_gorenstein", 422},
    [RG_NOT_SHAPE_POSITION] = {"not_shape_position", 422},
    [RG_NOT_SPLIT] = {"not_split", 422},
};

static bool is_known(rg_status status) {
    return (size_t)status <= RG_INTERNAL_ERROR && FAILURES[status].code;
}

const char *api_problem_code(rg_status status) {
    return is_known(status) ? FAILURES[status].code : "internal_error";
}

int api_problem_status(rg_status status) {
    return is_known(status) ? FAILURES[status].http_status : 500;
}

/* Takes over `document`, which may be NULL. */
static api_bytes dump(json_t *document) {
    char *text = json_dumps(document, JSON_COMPACT | JSON_REAL_PRECISION(6));
    json_decref(document);
    return (api_bytes){text, text ? strlen(text) : 0};
}

/* A JSON string from any bytes, or NULL for none. */
static json_t *repaired_string(const char *text) {
    size_t length = text ? strlen(text) : 0, used = 0;
    char *repaired = length > 0 ? malloc(3 * length) : NULL;
    if (!repaired) {
        return NULL;
    }
    for (const char *at = text; *at;) {
        uint32_t character;
        size_t size = api_utf8_decode(&character, at, text + length);
        used += api_utf8_encode(repaired + used, size > 0 ? character : 0xfffd);
        at += rg_max(size, 1);
    }
    json_t *string = json_stringn(repaired, used);
    free(repaired);
    return string;
}

api_bytes api_render_problem(const char *code, int http_status, const char *detail,
                             const char *pointer, const char *job) {
    char type[96], title[64];
    snprintf(type, sizeof type, "urn:relguess:problem:%s", code);
    snprintf(title, sizeof title, "%s", code);
    for (char *at = strchr(title, '_'); at; at = strchr(at, '_')) {
        *at = ' ';
    }
    if (title[0] >= 'a' && title[0] <= 'z') {
        title[0] += 'A' - 'a';
    }
    return dump(json_pack("{ss ss si so ss so* so*}", "type", type, "title", title, "status",
                          http_status, "detail",
                          repaired_string(detail && *detail ? detail : title), "code", code,
                          "pointer", repaired_string(pointer), "job", repaired_string(job)));
}

/* Every job has one, and a format string makes it several times faster than a tree does. */
api_bytes api_render_stats(const api_outcome *outcome, double queued_seconds,
                           uint64_t peak_memory_bytes) {
    typedef unsigned long long count;
    const rg_stats *stats = &outcome->stats;
    char *text;
    int length = asprintf(
        &text,
        "{\"queries\":%llu,\"verification_queries\":%llu,\"round_trips\":%llu,"
        "\"operations\":{\"additions\":%llu,\"multiplications\":%llu,\"inversions\":%llu},"
        "\"primes\":%llu,\"relation_tests\":%llu,\"skipped_tests\":%llu,"
        "\"seconds\":{\"queued\":%.6f,\"read\":%.6f,\"compute\":%.6f,\"verify\":%.6f,"
        "\"oracle\":%.6f},\"peak_memory_bytes\":%llu}",
        (count)stats->queries, (count)stats->verification_queries, (count)outcome->round_trips,
        (count)stats->operations.additions, (count)stats->operations.multiplications,
        (count)stats->operations.inversions, (count)stats->primes, (count)stats->relation_tests,
        (count)stats->skipped_tests, queued_seconds, outcome->read_seconds, stats->compute_seconds,
        stats->verify_seconds, stats->oracle_seconds, (count)peak_memory_bytes);
    return length < 0 ? (api_bytes){NULL, 0} : (api_bytes){text, (size_t)length};
}

static json_t *names_of_bits(const char *const *names, unsigned bits) {
    json_t *list = json_array();
    for (size_t i = 0; names && names[i]; i++) {
        if (bits >> i & 1) {
            json_array_append_new(list, json_string(names[i]));
        }
    }
    return list;
}

static json_t *describe_algorithm(const api_task *task, const rg_algorithm *algorithm) {
    json_t *options = names_of_bits(task->options, algorithm->options | API_GENERAL_OPTIONS);
    for (size_t i = 0; api_common_options[i]; i++) {
        json_array_append_new(options, json_string(api_common_options[i]));
    }
    return json_pack("{ss ss ss? ss? so so}", "task", task->name, "name", algorithm->name,
                     "summary", algorithm->summary, "choose_when", algorithm->choose_when,
                     "options", options, "orders",
                     names_of_bits(api_order_names, algorithm->orders));
}

api_bytes api_render_algorithms(void) {
    json_t *algorithms = json_array(), *tasks = json_array();
    const api_task *task;
    for (size_t t = 0; (task = api_task_at(t)); t++) {
        json_array_append_new(tasks,
                              json_pack("{ss ss}", "name", task->name, "summary", task->summary));
        for (size_t a = 0; task->algorithm && task->algorithm(a); a++) {
            json_array_append_new(algorithms, describe_algorithm(task, task->algorithm(a)));
        }
    }
    return dump(json_pack("{so so}", "algorithms", algorithms, "tasks", tasks));
}
