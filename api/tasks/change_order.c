/* POST /v1/change-order: a zero-dimensional Groebner basis for another monomial order. */
#include "api/read/read.h"
#include "api/render/render.h"

static void run(api_job *job) {
    api_read_variables(job, 0);
    rg_change_order_request request = {
        .domain = job->domain,
        .dimension = job->dimension,
        .algorithm = api_read_algorithm(job, rg_change_order_algorithm)->name};
    request.from = api_read_order(job, api_member(job->body, "from"));
    request.to = api_read_order(job, api_require(job->body, "to"));
    unsigned forms = api_read_forms(job);
    request.basis = api_read_basis(job, api_require(job->body, "basis"), &request.basis_count);
    rg_change_order_result result;
    api_check(job, rg_change_order(job->context, &result, &request));

    api_writer *out = api_start_result(job);
    api_key(out, "order");
    api_write_order(out, job, &request.to);
    api_key(out, "algorithm");
    api_write_text(out, result.algorithm);
    api_key(out, "basis");
    api_open(out, '[');
    for (size_t i = 0; i < result.count; i++) {
        api_open(out, '{');
        api_write_forms(out, job, &result.basis[i], forms);
        api_close(out, '}');
    }
    api_close(out, ']');
    api_key(out, "staircase");
    api_write_monomials(out, &result.staircase, job->dimension);
}

const api_task api_change_order_task = {
    .name = "change-order",
    .summary = "Converts a zero-dimensional Groebner basis to another monomial order",
    .fields = (const char *const[]){"variables", "basis", "from", "to", "algorithm", "forms", NULL},
    .algorithm = rg_change_order_algorithm,
    .run = run,
};
