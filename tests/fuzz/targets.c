#include "tests/fuzz/targets.h"

#include <jansson.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "api/transport.h"
#include "core/poly/monoset.h"
#include "tests/api/bare_job.h"

/* Small, so that an input costs little and every limit is within the fuzzer's reach. */
static const api_limits LIMITS = {
    .body_bytes = 1 << 16,
    .dimensions = 5,
    .digits = 300,
    .field_bits = 140,
    .seconds = 1,
    .memory_bytes = 2 << 20,
    .oracle_queries = 40,
};

static void require(bool holds, const char *promise) {
    if (!holds) {
        fprintf(stderr, "broken promise: %s\n", promise);
        abort();
    }
}

static bool jansson_accepts(const char *text, size_t length) {
    json_t *tree = json_loadb(text, length, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, NULL);
    json_decref(tree);
    return tree != NULL;
}

static bool is_accepted(const rg_error *error) {
    if (error->status == RG_OK) {
        return true;
    }
    require(api_problem_status(error->status) != 500, error->message);
    require(error->message[0] != '\0', "a failure has a message");
    api_bytes problem = api_render_problem(api_problem_code(error->status), 400, error->message,
                                           error->pointer, NULL);
    require(jansson_accepts(problem.data, problem.length), "a problem is JSON");
    free(problem.data);
    return false;
}

/* It counts processor time, so that a busy machine changes no outcome. */
static void stop_long_job(void *started_at, const rg_progress *progress) {
    (void)progress;
    if (clock() - *(const clock_t *)started_at > CLOCKS_PER_SEC / 2) {
        rg_fail(RG_TIME_LIMIT, NULL, "the fuzzer moves on");
    }
}

static bool run_job(api_request request) {
    request.limits = LIMITS;
    clock_t started_at = clock();
    request.host.user = &started_at;
    request.host.on_progress = stop_long_job;
    api_outcome outcome;
    api_run(&outcome, &request);
    bool accepted = is_accepted(&outcome.error);
    require(!accepted || jansson_accepts(outcome.result.data, outcome.result.length),
            "a result is JSON");
    api_outcome_clear(&outcome);
    return accepted;
}

/* Takes the first line off `input`, into a buffer of HEAD_SIZE. */
enum { HEAD_SIZE = 256 };
static void take_head(char *head, api_span *input) {
    const char *end = memchr(input->start, '\n', rg_min(input->length, HEAD_SIZE));
    size_t length = end ? (size_t)(end - input->start) : 0;
    memcpy(head, input->start, length);
    head[length] = '\0';
    length += end != NULL;
    *input = (api_span){input->start + length, input->length - length};
}

/* "TASK?QUERY", then the body. */
static bool fuzz_request(api_span input) {
    char head[HEAD_SIZE];
    take_head(head, &input);
    char *query = strchr(head, '?');
    if (query) {
        *query++ = '\0';
    }
    return run_job((api_request){head, input.start, input.length, .query = query});
}

typedef struct {
    rg_context *context;
    const char *query;
    api_span input;
    bool is_read; /* From then on nothing may fail but for a limit. */
} trial;

static bool run_trial(void (*body)(void *trial), const char *query, api_span input) {
    trial t = {rg_context_new(&(rg_settings){.memory_limit = LIMITS.memory_bytes}), query, input,
               false};
    rg_error error;
    rg_status status = rg_try(body, &t, &error);
    require(!t.is_read || status == RG_OK || status == RG_LIMIT_EXCEEDED ||
                status == RG_MEMORY_LIMIT,
            error.message);
    rg_context_free(t.context);
    return is_accepted(&error);
}

/* A number agrees with strtod, and what is written of it reads as the same. */
static void try_number(void *argument) {
    trial *t = argument;
    rg_pool *pool = t->context->pool;
    api_digit_limit limit = api_digit_limit_of(LIMITS.digits);
    fmpq *number = rg_rationals_new(pool, 2);
    api_number_status status = api_parse_number(number, NULL, t->input, &limit);
    if (status != API_NUMBER_READ) {
        api_fail_number(pool, status, t->input, &limit, "the number", NULL);
    }
    t->is_read = true;
    require(fmpq_is_canonical(number), "a number is in lowest terms");
    char *end;
    double close = strtod(rg_format(pool, "%.*s", (int)t->input.length, t->input.start), &end);
    require(*end != '\0' || fabs(fmpq_get_d(number) - close) <= 1e-14 * fabs(close),
            "a decimal has its value");
    api_writer *out = api_writer_new(pool);
    api_write_number(out, number);
    api_read_rational(number + 1, api_parse_json(pool, out->data, out->length, UINT64_MAX));
    require(fmpq_equal(number, number + 1), "a number reads back");
}

static bool fuzz_number(api_span input) {
    return run_trial(try_number, NULL, input);
}

/* What is written of each polynomial reads as the same. */
static void try_polynomials(void *argument) {
    trial *t = argument;
    api_job *job = bare_job(t->context, (api_span){"", 0}, t->query, LIMITS);
    api_read_variables(job, api_member(job->body, "variables") ? 0 : 3);
    size_t count;
    const rg_polynomial *basis = api_read_basis(job, text_value(job, t->input), &count);
    t->is_read = true;
    for (size_t i = 0; i < count; i++) {
        const char *text = polynomial_text(job, basis + i);
        rg_polynomial again =
            api_read_polynomial(job, text_value(job, (api_span){text, strlen(text)}));
        require(strcmp(polynomial_text(job, &again), text) == 0, "a polynomial reads back");
    }
}

/* A query, then the text. */
static bool fuzz_polynomial(api_span input) {
    char query[HEAD_SIZE];
    take_head(query, &input);
    return run_trial(try_polynomials, query, input);
}

/* The table is one that the core may be given. */
static void try_file(void *argument) {
    trial *t = argument;
    api_job *job = bare_job(t->context, t->input, t->query, LIMITS);
    rg_terms terms = api_read_sequence(job);
    t->is_read = true;
    require(terms.indices.count > 0 && job->offset_count == terms.dimension, "a table has terms");
    require(terms.oracle || jansson_accepts(job->input, strlen(job->input)), "input is JSON");
    require(terms.indices.exponents
                ? rg_monoset_from(job->pool, &terms.indices, terms.dimension)->list.count ==
                      terms.indices.count
                : terms.dimension == 1,
            "indices are distinct");
    for (size_t i = 0; i < terms.indices.count; i++) {
        require(!api_element_fault(&job->domain, terms.values + i), "terms are in the field");
    }
}

/* A query, then the file. */
static bool fuzz_file(api_span input) {
    char query[HEAD_SIZE];
    take_head(query, &input);
    return run_trial(try_file, query, input);
}

/* The oracle's answers are parted by "|", and come round again. */
struct api_link {
    api_span answers;
    size_t position;
};

static api_link *open_link(const void *settings, const api_endpoint *endpoint, rg_error *error) {
    (void)endpoint;
    (void)error;
    return (api_link *)settings;
}

static void answer(api_link *link, api_exchange_report *report, const api_exchange *exchange) {
    *report = (api_exchange_report){0};
    for (bool goes_on = true; goes_on && report->requests < exchange->count; report->requests++) {
        const char *start = link->answers.start + link->position;
        size_t left = link->answers.length - link->position;
        const char *end = memchr(start, '|', left);
        size_t length = end ? (size_t)(end - start) : left;
        link->position = end ? link->position + length + 1 : 0;
        char *body = calloc(length + 1, 1);
        require(body != NULL, "there is memory");
        goes_on = exchange->on_answer(exchange->user, report->requests, memcpy(body, start, length),
                                      length);
        free(body);
    }
}

static void close_link(api_link *link) {
    (void)link;
}

/* A query that describes the oracle, then its answers. Nothing is sent anywhere. */
static bool fuzz_oracle(api_span input) {
    char query[HEAD_SIZE];
    take_head(query, &input);
    api_link link = {input, 0};
    api_transport transport = {open_link, answer, close_link, &link};
    return run_job((api_request){"guess", "", 0, query, .host.transport = &transport});
}

const fuzz_target fuzz_targets[] = {
    {"request", fuzz_request}, {"number", fuzz_number}, {"polynomial", fuzz_polynomial},
    {"file", fuzz_file},       {"oracle", fuzz_oracle}, {NULL, NULL},
};
