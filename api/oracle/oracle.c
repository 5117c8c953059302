/* The URL and the headers may hold secrets, so no message here quotes either. */
#include "api/oracle/oracle.h"

#include <stdlib.h>

#include "api/oracle/remote.h"

enum {
    DEFAULT_POST_BATCH = 4096,
    DEFAULT_GET_BATCH = 6,
    MAX_POST_BATCH = 1000000,
    MAX_GET_BATCH = 64,
    DEFAULT_RETRIES = 7, /* With the transport's pauses, about 11 s of patience. */
    MAX_RETRIES = 1000,
    MAX_URL_BYTES = 8192,
    MAX_HEADERS = 64,
    MAX_HEADER_BYTES = 16384,
};

static const char *const FIELDS[] = {"url",     "dimension", "headers",     "batch",
                                     "timeout", "retries",   "max_queries", NULL};

size_t api_remote_placeholder(const char *text, int *position) {
    size_t digits = text[0] == '{' ? strspn(text + 1, "0123456789") : 0;
    if (digits == 0 || digits > 6 || text[digits + 1] != '}') {
        return 0;
    }
    *position = (int)strtol(text + 1, NULL, 10);
    return digits + 2;
}

typedef struct {
    const api_value *value;
    const char *text;
} secret_reading;

static void read_text_into(void *argument) {
    secret_reading *reading = argument;
    reading->text = api_read_text(reading->value);
}

/* The ordinary readers quote what they reject. NULL unless it is a short enough string. */
static const char *read_secret(const api_value *value, size_t max_bytes) {
    secret_reading reading = {value, NULL};
    rg_error ignored;
    rg_try(read_text_into, &reading, &ignored);
    return reading.text && strlen(reading.text) <= max_bytes ? reading.text : NULL;
}

/* A template that lacks an index would be given one term for many, and a false law would follow. */
static bool check_template(const api_value *value, const char *url, int dimension) {
    const char *scheme_end = strstr(url, "://");
    const char *host = scheme_end ? scheme_end + 3 : url;
    const char *path = host + strcspn(host, "/?#");
    const char *fragment = url + strcspn(url, "#");
    bool is_used[RG_MAX_DIMENSION] = {false}, is_template = false;
    for (const char *at = strchr(url, '{'); at; at = strchr(at + 1, '{')) {
        int k;
        if (!api_remote_placeholder(at, &k) || k >= dimension) {
            api_reject(value,
                       "holds a { that starts no placeholder from {0} to {%d}, which are those of "
                       "oracle.dimension %d. Write a literal brace as %%7B.",
                       dimension - 1, dimension);
        }
        if (at < path || at > fragment) {
            api_reject(value, "may hold {%d} only in its path or its query.", k);
        }
        is_used[k] = is_template = true;
    }
    for (int k = 0; k < dimension && is_template; k++) {
        if (!is_used[k]) {
            api_reject(value, "lacks {%d}. A template needs a placeholder for each index.", k);
        }
    }
    return is_template;
}

static void read_url(api_remote *remote, const api_value *value) {
    remote->url = read_secret(value, MAX_URL_BYTES);
    if (!remote->url) {
        api_reject(value, "must be a string of at most %d bytes, with no NUL.", MAX_URL_BYTES);
    }
    remote->is_template = check_template(value, remote->url, remote->dimension);
}

static void read_headers(api_endpoint *endpoint, rg_pool *pool, const api_value *object) {
    if (object->kind != API_OBJECT) {
        api_reject(object, "must be an object, as in {\"Authorization\": \"Bearer ...\"}.");
    }
    api_header *headers = RG_NEW(pool, api_header, MAX_HEADERS);
    size_t count = 0;
    for (const api_value *member = NULL; (member = api_next_member(object, member)); count++) {
        const char *text = read_secret(member, MAX_HEADER_BYTES);
        if (count == MAX_HEADERS) {
            api_reject(object, "may hold at most %d headers.", MAX_HEADERS);
        }
        if (!text || strlen(member->key) > MAX_HEADER_BYTES) {
            api_reject(object,
                       "must hold strings of at most %d bytes, with no NUL; header %zu is not one.",
                       MAX_HEADER_BYTES, count + 1);
        }
        headers[count] = (api_header){member->key, text};
    }
    endpoint->headers = headers;
    endpoint->header_count = count;
}

static int64_t read_count(const api_value *value, int64_t least, int64_t most, int64_t otherwise) {
    return value ? api_read_bounded(value, least, most) : otherwise;
}

static uint64_t read_max_queries(const api_job *job, const api_value *value) {
    uint64_t limit = job->request->limits.oracle_queries;
    uint64_t wanted = value ? (uint64_t)api_read_bounded(value, 1, INT64_MAX) : limit;
    if (wanted > limit) {
        rg_fail(RG_LIMIT_EXCEEDED, api_pointer(value),
                "oracle.max_queries is over the limit of %llu terms for one job.",
                (unsigned long long)limit);
    }
    return wanted;
}

static void close_link(void *argument) {
    api_remote *remote = argument;
    if (remote->link) {
        remote->transport->close(remote->link);
    }
}

static void open_link(api_remote *remote, const api_value *oracle) {
    api_job *job = remote->job;
    const api_value *headers = api_member(oracle, "headers");
    const api_value *timeout = api_member(oracle, "timeout");
    api_endpoint endpoint = {
        .url = remote->url,
        .timeout = timeout ? api_read_seconds(timeout) : 0,
        .deadline = rg_now() + job->time_limit,
        .retries = read_count(api_member(oracle, "retries"), 0, MAX_RETRIES, DEFAULT_RETRIES),
    };
    if (headers) {
        read_headers(&endpoint, job->pool, headers);
    }
    if (!remote->transport) {
        rg_fail(RG_ORACLE_FORBIDDEN, "/oracle", "No oracle may be queried here. Send the terms.");
    }
    rg_pool_defer(job->pool, close_link, remote);
    rg_error error;
    remote->link = remote->transport->open(remote->transport->settings, &endpoint, &error);
    if (!remote->link) {
        rg_rethrow(&error);
    }
}

rg_terms api_read_oracle(api_job *job, const api_value *oracle) {
    api_allow_only(oracle, FIELDS);
    api_remote *remote = RG_NEW(job->pool, api_remote, 1);
    *remote = (api_remote){
        .job = job,
        .dimension = job->offset_count,
        .transport = job->request->host.transport,
    };
    read_url(remote, api_require(oracle, "url"));
    const api_value *batch = api_member(oracle, "batch");
    remote->batch = remote->is_template ? read_count(batch, 1, MAX_GET_BATCH, DEFAULT_GET_BATCH)
                                        : read_count(batch, 1, MAX_POST_BATCH, DEFAULT_POST_BATCH);
    rg_oracle *source = RG_NEW(job->pool, rg_oracle, 1);
    *source = (rg_oracle){
        .fetch = api_remote_fetch,
        .user = remote,
        .max_queries = read_max_queries(job, api_member(oracle, "max_queries")),
    };
    open_link(remote, oracle);
    api_remote_load(remote);
    return (rg_terms){.dimension = remote->dimension, .oracle = source};
}
