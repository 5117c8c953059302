/* POST /v1/series: the rational generating function. */
#include "api/read/read.h"
#include "api/render/render.h"

static void run(api_job *job) {
    rg_series_request request = {.domain = job->domain,
                                 .algorithm = api_read_algorithm(job, rg_series_algorithm)->name};
    request.terms = api_read_sequence(job);
    api_read_variables(job, request.terms.dimension);
    rg_series_result result;
    api_check(job, rg_series(job->context, &result, &request));

    api_writer *out = api_start_result(job);
    api_key(out, "algorithm");
    api_write_text(out, result.algorithm);
    api_key(out, "numerator");
    api_write_polynomial(out, job, &result.numerator);
    api_key(out, "denominators");
    api_open(out, '[');
    for (int k = 0; k < job->dimension; k++) {
        api_write_polynomial(out, job, &result.denominators[k]);
    }
    api_close(out, ']');
    api_key(out, "verdict");
    api_write_verdict(out, result.verdict);
}

const api_task api_series_task = {
    .name = "series",
    .summary = "Finds the rational generating function of a sequence",
    .fields = (const char *const[]){API_SEQUENCE_FIELDS, "variables", "algorithm", NULL},
    .algorithm = rg_series_algorithm,
    .run = run,
};
