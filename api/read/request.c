#include "api/read/request.h"

#include "api/file/file.h"

bool api_is_json_request(api_span text) {
    text = api_trim(text);
    if (text.length == 0 || text.start[0] != '{') {
        return false;
    }
    text = api_trim((api_span){text.start + 1, text.length - 1});
    return text.length == 0 || text.start[0] == '"' || text.start[0] == '}';
}

/* The lists, any of which may be NULL, one after another. */
static const char *const *join_lists(rg_pool *pool, const char *const *const *lists, size_t count) {
    size_t length = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; lists[i] && lists[i][j]; j++) {
            length++;
        }
    }
    const char **joined = RG_NEW(pool, const char *, length + 1), **at = joined;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; lists[i] && lists[i][j]; j++) {
            *at++ = lists[i][j];
        }
    }
    return joined;
}

static void check_fields(api_job *job, const api_task *task) {
    static const char *const common[] = {"field", "modulus", "options", NULL};
    const char *const *fields = join_lists(
        job->pool,
        (const char *const *[]){task->fields, common, job->file.start ? api_file_fields : NULL}, 3);
    const char *const *options =
        join_lists(job->pool, (const char *const *[]){task->options, api_common_options}, 2);
    for (const api_value *member = NULL; (member = api_next_member(job->body, member));) {
        if (api_is_listed(fields, member->key)) {
            continue;
        }
        if (api_is_listed(options, member->key)) {
            api_reject(member, "is an option; move it into \"options\"");
        }
        if (api_is_listed(api_file_fields, member->key)) {
            api_reject(member, "applies only when the body is a file of terms; leave it out");
        }
        api_reject(member, "is not a known field; %s", api_suggest(job->pool, fields, member->key));
    }
    job->options = api_member(job->body, "options");
    api_allow_only(job->options, options);
}

static void warn_of_replaced(const api_job *job, const api_value *object, const api_value *query) {
    for (const api_value *given = NULL; (given = api_next_member(query, given));) {
        const api_value *held = api_member(object, given->key);
        if (held && held->kind == API_OBJECT && given->kind == API_OBJECT) {
            warn_of_replaced(job, held, given);
        } else if (held) {
            rg_warn(job->context, "%s was given twice, and the parameter replaced the body's value",
                    api_name(held));
        }
    }
}

static const api_value *parse(const api_job *job, api_span text) {
    return api_parse_json(job->pool, text.start, text.length, job->request->limits.digits);
}

/* The request that a body other than JSON stands for. */
static const api_value *read_file_body(api_job *job, const api_task *task, api_span text) {
    api_writer *out = api_writer_new(job->pool);
    api_open(out, '{');
    if (text.length > 0 && api_is_listed(task->fields, "terms")) {
        job->file = text;
    } else if (text.length > 0 && api_is_listed(task->fields, "basis")) {
        api_key(out, "basis");
        api_write_span(out, text);
    } else if (text.length > 0) {
        rg_fail(RG_MALFORMED_REQUEST, NULL, "%s takes a JSON object, and the body starts with %s",
                task->name, api_quote(job->pool, text));
    }
    api_close(out, '}');
    return parse(job, (api_span){out->data, out->length});
}

void api_read_request(api_job *job, const api_task *task) {
    const api_request *request = job->request;
    api_span text = {request->body ? request->body : "", request->body_length};
    text = api_decode_body(job->pool, text);
    if (api_is_json_request(text)) {
        job->body = parse(job, text);
    } else {
        text.length = api_trim(text).length > 0 ? text.length : 0;
        job->body = read_file_body(job, task, text);
    }
    if (request->query && *request->query) {
        const api_value *query = api_read_query(job, task, request->query);
        warn_of_replaced(job, job->body, query);
        api_merge(job->body, query);
    }
    if (request->is_borrowed) {
        static const char *const kept[] = {API_SEQUENCE_FIELDS, "field", "modulus", NULL};
        api_keep_only(job->body,
                      join_lists(job->pool, (const char *const *[]){kept, api_file_fields}, 2));
    }
    check_fields(job, task);
}
