#include "tests/api/bare_job.h"

#include "api/read/request.h"
#include "api/render/render.h"
#include "core/poly/monomial.h"

api_job *bare_job(rg_context *context, api_span body, const char *query, api_limits limits) {
    api_request *request = RG_NEW(context->pool, api_request, 1);
    *request = (api_request){"guess", body.start, body.length, query, .limits = limits};
    api_job *job = RG_NEW(context->pool, api_job, 1);
    *job =
        (api_job){request, RG_NEW(context->pool, api_outcome, 1), context, .pool = context->pool};
    api_read_request(job, &api_guess_task);
    api_read_domain(job, job->body);
    return job;
}

const api_value *text_value(const api_job *job, api_span text) {
    api_writer *out = api_writer_new(job->pool);
    api_open(out, '{');
    api_key(out, "text");
    api_write_span(out, text);
    api_close(out, '}');
    return api_require(
        api_parse_json(job->pool, out->data, out->length, job->request->limits.digits), "text");
}

const char *polynomial_text(const api_job *job, const rg_polynomial *polynomial) {
    int n = job->dimension;
    size_t length = polynomial->length;
    const uint32_t *rank = rg_monomials_rank(job->pool, rg_ordering_new(job->pool, NULL, n, NULL),
                                             &(rg_monomials){length, polynomial->exponents});
    rg_polynomial sorted = {length, RG_NEW(job->pool, rg_exponent, length * (size_t)n),
                            rg_rationals_new(job->pool, length)};
    for (size_t i = 0; i < length; i++) {
        size_t from = rank[length - 1 - i];
        rg_monomial_set(rg_monomial_at(sorted.exponents, i, n),
                        rg_monomial_at(polynomial->exponents, from, n), n);
        fmpq_set(sorted.coefficients + i, polynomial->coefficients + from);
    }
    api_writer *out = api_writer_new(job->pool);
    api_append_polynomial(out, job, &sorted);
    return api_writer_text(out);
}
