/* POST /v1/decompose: a sequence as a sum of exponentials. */
#include "api/read/read.h"
#include "api/render/render.h"

static void write_component(api_writer *out, const rg_decompose_result *result, size_t position,
                            size_t n) {
    api_open(out, '{');
    api_key(out, "point");
    api_write_numbers(out, result->points + position * n, n);
    api_key(out, "weight");
    api_write_number(out, result->weights + position);
    if (result->exponents) {
        api_key(out, "exponents");
        api_open(out, '[');
        for (size_t k = 0; k < n; k++) {
            api_write_big_integer(out, result->exponents + position * n + k);
        }
        api_close(out, ']');
    }
    api_close(out, '}');
}

static void run(api_job *job) {
    rg_decompose_request request = {.domain = job->domain, .terms = api_read_sequence(job)};
    api_read_variables(job, request.terms.dimension);
    const api_value *generator = api_member(job->body, "generator");
    if (generator) {
        fmpq *element = rg_rationals_new(job->pool, 1);
        api_read_element(job, element, generator);
        request.generator = element;
    }
    rg_decompose_result result;
    api_check(job, rg_decompose(job->context, &result, &request));

    api_writer *out = api_start_result(job);
    api_key(out, "components");
    api_open(out, '[');
    for (size_t i = 0; i < result.count; i++) {
        write_component(out, &result, i, (size_t)job->dimension);
    }
    api_close(out, ']');
    api_key(out, "verdict");
    api_write_verdict(out, result.verdict);
}

const api_task api_decompose_task = {
    .name = "decompose",
    .summary = "Writes a sequence as a sum of exponentials",
    .fields = (const char *const[]){API_SEQUENCE_FIELDS, "variables", "generator", NULL},
    .run = run,
};
