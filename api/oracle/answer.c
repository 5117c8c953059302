/* Reading what an oracle sent. Messages describe an answer and never quote it: it may echo the
 * request's headers, or come from a server whose pages the client has no right to read. */
#include "api/oracle/remote.h"

#define WHITE_SPACE " \t\r\n"

typedef struct {
    api_remote *remote;
    rg_pool *pool;
    const char *text;
    size_t length;
    const api_value *value; /* What is being read, */
    fmpq *number;           /* and where to. */
    api_number_form form;
} reading;

static void parse_text(void *argument) {
    reading *answer = argument;
    answer->value = api_parse_json(answer->pool, answer->text, answer->length,
                                   answer->remote->job->request->limits.digits);
}

static void parse_number(void *argument) {
    reading *answer = argument;
    api_read_number(answer->number, &answer->form, answer->value);
}

/* The status of a step whose own message, which quotes the answer, is dropped. */
static rg_status attempt(void (*step)(void *argument), reading *answer) {
    rg_error error;
    rg_status status = rg_try(step, answer, &error);
    if (status == RG_MEMORY_LIMIT) {
        rg_rethrow(&error);
    }
    return status;
}

/* A GET may answer 3/7, which becomes JSON once it is quoted. */
static void quote_bare_number(reading *answer) {
    const char *start = answer->text + strspn(answer->text, WHITE_SPACE);
    size_t length = strspn(start, "0123456789+-./eE");
    const char *end = start + length + strspn(start + length, WHITE_SPACE);
    if (length > 0 && end == answer->text + answer->length) {
        answer->text = rg_format(answer->pool, "\"%.*s\"", (int)length, start);
        answer->length = length + 2;
    }
}

/* Over GF(p), to 0..p-1: the form in which terms are saved and shown. */
static void reduce(fmpq *number, const rg_domain *domain) {
    if (domain->characteristic && domain->degree <= 1) {
        fmpz_invmod(fmpq_denref(number), fmpq_denref(number), domain->characteristic);
        fmpz_mul(fmpq_numref(number), fmpq_numref(number), fmpq_denref(number));
        fmpz_mod(fmpq_numref(number), fmpq_numref(number), domain->characteristic);
        fmpz_one(fmpq_denref(number));
    }
}

/* Returns what is wrong with the value, or NULL once it is in answer->number. */
static const char *read_value(reading *answer) {
    api_job *job = answer->remote->job;
    if (!answer->value || answer->value->kind == API_NULL) {
        return "is null, and every term that is asked for is needed";
    }
    rg_status status = attempt(parse_number, answer);
    if (status == RG_LIMIT_EXCEEDED) {
        return rg_format(answer->pool, "has more digits than the limit of %llu",
                         (unsigned long long)job->request->limits.digits);
    }
    if (status != RG_OK) {
        return "is not a number such as 12, \"-12\", \"3/7\" or \"0.25\"";
    }
    const char *fault = api_element_fault(&job->domain, answer->number);
    if (fault) {
        return fault;
    }
    api_span text = answer->value->text;
    if (answer->value->kind == API_STRING) {
        text.start = api_read_text(answer->value);
        text.length = strlen(text.start);
    }
    api_watch_number(&answer->remote->rounding, job->pool, answer->number, &answer->form, text);
    reduce(answer->number, &job->domain);
    return NULL;
}

/* Returns what is wrong with the answer's shape, or NULL once answer->value is its term or terms.
 */
static const char *find_values(reading *answer, size_t count) {
    bool is_single = answer->remote->is_template;
    if (strncmp(answer->text, "\xef\xbb\xbf", 3) == 0) {
        answer->text += 3;
        answer->length -= 3;
    }
    if (strspn(answer->text, WHITE_SPACE) == answer->length) {
        return "is empty";
    }
    if (is_single) {
        quote_bare_number(answer);
    }
    if (attempt(parse_text, answer) != RG_OK) {
        return is_single ? "is not a number, nor JSON such as {\"value\": 12}"
                         : "is not JSON such as {\"values\": [1, \"3/7\"]}";
    }
    bool is_object = answer->value->kind == API_OBJECT;
    if (is_single) {
        answer->value = is_object ? api_member(answer->value, "value") : answer->value;
        return answer->value ? NULL : "has no \"value\", or a null one";
    }
    answer->value = is_object ? api_member(answer->value, "values") : NULL;
    if (!answer->value || answer->value->kind != API_ARRAY) {
        return "is not an object with an array of \"values\"";
    }
    size_t given = api_length(answer->value);
    return given == count ? NULL
                          : rg_format(answer->pool, "has the wrong count of values, %zu for %zu",
                                      given, count);
}

void api_remote_read_answer(api_remote *remote, rg_pool *scratch, fmpq *values,
                            const rg_monomials *indices, const char *body, size_t length) {
    reading answer = {.remote = remote, .pool = scratch, .text = body, .length = length};
    const char *fault = find_values(&answer, indices->count);
    if (fault) {
        rg_fail(RG_ORACLE_FAILED, "/oracle", "The oracle failed at %s: its answer %s.",
                api_remote_name_terms(scratch, remote, indices), fault);
    }
    api_cursor cursor = remote->is_template ? (api_cursor){0} : api_items(answer.value);
    api_writer *entries = api_writer_new(scratch);
    rg_monomials culprit = {.count = 1};
    for (size_t i = 0; i < indices->count; i++) {
        rg_exponent *index = rg_monomial_at(indices->exponents, i, remote->dimension);
        if (!remote->is_template && api_next(&cursor)) {
            answer.value = &cursor.item;
        }
        answer.number = values + i;
        const char *value_fault = read_value(&answer);
        if (!value_fault) {
            api_remote_append_entry(entries, remote, index, values + i);
            remote->received++;
        } else if (!fault) {
            fault = value_fault;
            culprit.exponents = index;
        }
    }
    api_remote_save(remote, entries);
    if (fault) {
        rg_fail(RG_ORACLE_FAILED, "/oracle", "The oracle failed at %s: its value %s.",
                api_remote_name_terms(scratch, remote, &culprit), fault);
    }
}
