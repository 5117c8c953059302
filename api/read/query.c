/* Query parameters. Each becomes a field of a JSON object, which is then read like any request. A
 * value is JSON if it starts with a bracket or a brace; otherwise it is a flag, a list or a text.
 */
#include "api/read/request.h"

enum { MAX_PARAMETERS = 64 };

static const char *const LISTS[] = {"variables", "forms", "stop", "rows", "box", "indices", NULL};
/* Their values are polynomials, in which people leave "+" unescaped. */
static const char *const FORMULAS[] = {"modulus", "basis", NULL};

typedef struct {
    const char *group; /* The object that it belongs in, or NULL. */
    const char *name;
    const char *value; /* NULL if there is no "=". */
} parameter;

static int hex_value(char c) {
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    const char *found = c ? strchr(digits, c) : NULL;
    return found ? (int)(found - digits) % 16 : -1;
}

static bool is_operand_edge(char c, char bracket) {
    return api_is_letter(c) || api_is_digit(c) || c == bracket;
}

static char *percent_decode(rg_pool *pool, api_span raw, bool is_formula) {
    char *text = rg_alloc(pool, raw.length + 1, 1), *out = text;
    for (size_t i = 0; i < raw.length; i++) {
        const char *at = raw.start + i;
        if (*at == '%') {
            int high = i + 2 < raw.length ? hex_value(at[1]) : -1;
            int low = high >= 0 ? hex_value(at[2]) : -1;
            if (low < 0 || high + low == 0) {
                rg_fail(RG_MALFORMED_REQUEST, NULL, "the query has a bad escape, %s",
                        api_quote(pool, (api_span){at, rg_min(3, raw.length - i)}));
            }
            *out++ = (char)(16 * high + low);
            i += 2;
        } else if (*at == '+' && !(is_formula && out > text && is_operand_edge(out[-1], ')') &&
                                   is_operand_edge(at[1], '('))) {
            *out++ = ' ';
        } else {
            *out++ = *at;
        }
    }
    return text;
}

static parameter read_parameter(rg_pool *pool, const api_task *task, api_span raw) {
    const char *equals = memchr(raw.start, '=', raw.length), *end = raw.start + raw.length;
    char *name = percent_decode(
        pool, (api_span){raw.start, equals ? (size_t)(equals - raw.start) : raw.length}, false);
    parameter p = {.name = name};
    char *dot = strchr(name, '.');
    if (dot) {
        *dot = '\0';
        p = (parameter){.group = name, .name = dot + 1};
    } else if (api_is_listed(task->options, name) || api_is_listed(api_common_options, name)) {
        p.group = "options";
    }
    if (equals) {
        p.value = percent_decode(pool, (api_span){equals + 1, (size_t)(end - equals - 1)},
                                 api_is_listed(FORMULAS, p.name));
    }
    return p;
}

static void write_list(api_writer *out, const char *text) {
    api_open(out, '[');
    while (*text) {
        size_t length = strcspn(text, ",");
        api_write_span(out, api_trim((api_span){text, length}));
        text += length + (text[length] == ',');
    }
    api_close(out, ']');
}

typedef struct {
    const api_job *job;
    const char *text;
} json_check;

static void check_json(void *argument) {
    const json_check *check = argument;
    api_parse_json(check->job->pool, check->text, strlen(check->text), 0);
}

static void write_value(api_writer *out, const api_job *job, const parameter *p) {
    const char *value = p->value ? p->value : "true";
    if (value[0] == '[' || value[0] == '{') {
        rg_error error;
        if (rg_try(check_json, &(json_check){job, value}, &error) == RG_OK) {
            api_append(out, value);
            return;
        }
        if (!api_is_listed(FORMULAS, p->name)) {
            rg_fail(error.status, NULL, "in the parameter %s, %s",
                    api_quote_text(job->pool, p->name), error.message);
        }
    }
    if (strcmp(value, "true") == 0 || strcmp(value, "false") == 0) {
        api_append(out, value);
    } else if (api_is_listed(LISTS, p->name) ||
               (strcmp(p->name, "offset") == 0 && strchr(value, ','))) {
        write_list(out, value);
    } else {
        api_write_text(out, value);
    }
}

static const api_value *to_object(const api_job *job, const parameter *p) {
    api_writer *out = api_writer_new(job->pool);
    const char *keys[] = {p->group, p->name};
    for (size_t i = !p->group; i < 2; i++) {
        api_open(out, '{');
        api_write_text(out, keys[i]);
        api_append(out, ":");
    }
    write_value(out, job, p);
    api_append(out, p->group ? "}}" : "}");
    return api_parse_json(job->pool, out->data, out->length, job->request->limits.digits);
}

const api_value *api_read_query(const api_job *job, const api_task *task, const char *query) {
    const api_value *all = api_parse_json(job->pool, "{}", 2, job->request->limits.digits);
    for (size_t count = 0; *(query += strspn(query, "&")); count++) {
        api_span raw = {query, strcspn(query, "&")};
        query += raw.length;
        if (count == MAX_PARAMETERS) {
            rg_fail(RG_MALFORMED_REQUEST, NULL, "the query has over %d parameters", MAX_PARAMETERS);
        }
        parameter p = read_parameter(job->pool, task, raw);
        const api_value *earlier = api_member(p.group ? api_member(all, p.group) : all, p.name);
        if (earlier) {
            api_reject(earlier, "is given twice in the query");
        }
        api_merge(all, to_object(job, &p));
    }
    return all;
}
