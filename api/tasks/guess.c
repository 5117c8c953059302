/* The relations of a sequence. */
#include "api/read/read.h"
#include "api/render/render.h"
#include "api/sequel.h"

static const char *const OPTIONS[] = {"stop",
                                      "rows",
                                      "degree",
                                      "close",
                                      "staircase_size",
                                      "check_early",
                                      "change_variables",
                                      "reduce",
                                      "verify",
                                      "lift_all",
                                      "trace",
                                      NULL};

/* An option that the algorithm would ignore is a mistake. Turning a switch off is not. */
static void check_options_apply(const api_job *job, const rg_algorithm *algorithm) {
    for (size_t bit = 0; job->options && OPTIONS[bit]; bit++) {
        const api_value *option = api_member(job->options, OPTIONS[bit]);
        if (!option || (algorithm->options | API_GENERAL_OPTIONS) >> bit & 1 ||
            (option->kind == API_BOOLEAN && !api_read_flag(option))) {
            continue;
        }
        const char *takers = "";
        for (size_t i = 0; rg_guess_algorithm(i); i++) {
            if (rg_guess_algorithm(i)->options >> bit & 1) {
                takers = rg_format(job->pool, "%s%s%s", takers, *takers ? ", " : "",
                                   rg_guess_algorithm(i)->name);
            }
        }
        api_reject(option, "does not apply to the algorithm %s; leave it out, or choose one of: %s",
                   algorithm->name, takers);
    }
}

static const rg_exponent *read_monomial_option(const api_job *job, const char *name) {
    const api_value *value = api_member(job->options, name);
    if (!value) {
        return NULL;
    }
    rg_exponent *monomial = RG_NEW(job->pool, rg_exponent, (size_t)job->dimension);
    api_read_monomial(job, monomial, value);
    return monomial;
}

static bool is_on(const api_job *job, const char *name) {
    return api_read_flag(api_member(job->options, name));
}

static bool is_turned_off(const api_job *job, const char *name) {
    const api_value *value = api_member(job->options, name);
    return value && !api_read_flag(value);
}

static const fmpq *read_change_matrix(const api_job *job, const api_value *value) {
    size_t n = (size_t)job->dimension;
    if (value->kind != API_ARRAY) {
        api_reject_kind(value, "true, false or a matrix");
    }
    api_require_length(value, n, "rows, one for each variable");
    fmpq *matrix = rg_rationals_new(job->pool, n * n);
    for (api_cursor c = api_items(value); api_next(&c);) {
        api_read_elements(job, matrix + c.item.position * n, &c.item, n);
    }
    return matrix;
}

static rg_guess_options read_options(const api_job *job) {
    const api_value *degree = api_member(job->options, "degree");
    const api_value *size = api_member(job->options, "staircase_size");
    const api_value *change = api_member(job->options, "change_variables");
    rg_guess_options options = {.has_degree = degree != NULL, .has_staircase_size = size != NULL};
    options.stop = read_monomial_option(job, "stop");
    options.rows = read_monomial_option(job, "rows");
    options.degree = degree ? (uint32_t)api_read_bounded(degree, 0, RG_MAX_EXPONENT) : 0;
    options.staircase_size = size ? (size_t)api_read_bounded(size, 0, RG_MAX_EXPONENT) : 0;
    if (change && change->kind != API_BOOLEAN) {
        options.change_matrix = read_change_matrix(job, change);
    }
    options.change_variables = options.change_matrix || api_read_flag(change);
    options.close = is_on(job, "close");
    options.check_early = is_on(job, "check_early");
    options.skip_reduce = is_turned_off(job, "reduce");
    options.skip_verify = is_turned_off(job, "verify");
    options.lift_all = is_on(job, "lift_all");
    options.trace = is_on(job, "trace");
    return options;
}

static void write_relation(api_writer *out, const api_job *job, const rg_relation *relation,
                           unsigned forms) {
    api_open(out, '{');
    api_write_forms(out, job, &relation->polynomial, forms);
    api_key(out, "shift");
    api_open(out, '{');
    api_key(out, "count");
    api_write_count(out, relation->shift.count);
    api_key(out, "corners");
    api_write_monomials(out, &relation->shift.corners, job->dimension);
    api_close(out, '}');
    api_key(out, "verdict");
    api_write_verdict(out, relation->verdict);
    api_key(out, "spare");
    api_write_integer(out, relation->spare);
    if (relation->fails_at) {
        api_key(out, "fails_at");
        api_write_monomial(out, relation->fails_at, job->dimension);
    }
    api_close(out, '}');
}

static void write_relations(api_writer *out, const api_job *job, const rg_relation *relations,
                            size_t count, unsigned forms) {
    api_open(out, '[');
    for (size_t i = 0; i < count; i++) {
        write_relation(out, job, relations + i, forms);
    }
    api_close(out, ']');
}

static void write_step(api_writer *out, const api_job *job, const rg_step *step) {
    api_open(out, '{');
    api_key(out, "kind");
    api_write_text(out, step->kind);
    if (step->monomial) {
        api_key(out, "monomial");
        api_write_monomial(out, step->monomial, job->dimension);
    }
    if (step->shift) {
        api_key(out, "shift");
        api_write_monomial(out, step->shift, job->dimension);
    }
    if (step->polynomial) {
        api_key(out, "polynomial");
        api_write_polynomial(out, job, step->polynomial);
    }
    if (step->value) {
        api_key(out, "value");
        api_write_number(out, step->value);
    }
    if (step->staircase) {
        api_key(out, "staircase");
        api_write_monomials(out, step->staircase, job->dimension);
    }
    api_close(out, '}');
}

static void write_trace(api_writer *out, const api_job *job, const rg_trace *trace) {
    api_open(out, '{');
    if (trace->prime) {
        api_key(out, "prime");
        api_begin_text(out);
        api_append_count(out, trace->prime);
        api_end_text(out);
    }
    api_key(out, "steps");
    api_open(out, '[');
    for (size_t i = 0; i < trace->count; i++) {
        write_step(out, job, trace->steps + i);
    }
    api_close(out, ']');
    api_key(out, "truncated");
    api_write_flag(out, trace->truncated);
    api_close(out, '}');
}

static void write_change_of_variables(api_writer *out, const api_job *job, const fmpq *matrix) {
    size_t n = (size_t)job->dimension;
    api_open(out, '[');
    for (size_t row = 0; row < n; row++) {
        api_write_numbers(out, matrix + row * n, n);
    }
    api_close(out, ']');
}

static void write_result(api_job *job, const rg_guess_request *request,
                         const rg_guess_result *result, unsigned forms) {
    api_writer *out = api_start_result(job);
    api_key(out, "order");
    api_write_order(out, job, &request->order);
    api_key(out, "algorithm");
    api_write_text(out, result->algorithm);
    api_key(out, "verdict");
    api_write_verdict(out, result->verdict);
    api_key(out, "basis");
    write_relations(out, job, result->basis, result->count, forms);
    api_key(out, "staircase");
    api_write_monomials(out, &result->staircase, job->dimension);
    api_key(out, "closed");
    api_write_flag(out, result->closed);
    api_key(out, "terms_read");
    api_open(out, '{');
    api_key(out, "corners");
    api_write_monomials(out, &result->terms_read, job->dimension);
    api_close(out, '}');
    api_key(out, "terms_needed");
    api_write_count(out, result->terms_needed);
    if (result->border_count > 0) {
        api_key(out, "border_basis");
        write_relations(out, job, result->border_basis, result->border_count, forms);
    }
    if (result->change_of_variables) {
        api_key(out, "change_of_variables");
        write_change_of_variables(out, job, result->change_of_variables);
    }
    if (request->options.trace) {
        api_key(out, "trace");
        write_trace(out, job, &result->trace);
    }
}

static void run(api_job *job) {
    const rg_algorithm *algorithm = api_read_algorithm(job, rg_guess_algorithm);
    check_options_apply(job, algorithm);
    unsigned forms = api_read_forms(job);
    rg_guess_request request = {.domain = job->domain, .algorithm = algorithm->name};
    request.terms = api_read_sequence(job);
    api_read_variables(job, request.terms.dimension);
    request.order = api_read_order(job, api_member(job->body, "order"));
    request.options = read_options(job);

    rg_guess_result result;
    api_check(job, rg_guess(job->context, &result, &request));
    rg_report(job->context, "writing", result.staircase.count, result.count);
    if (result.verdict == RG_UNCONFIRMED) {
        rg_warn(job->context,
                "no relation with constant coefficients was confirmed. Give more terms, or try "
                "/v1/holonomic, which finds those whose coefficients are polynomials in the index");
    }
    write_result(job, &request, &result, forms);
    api_save_guess(job, &result, forms);
}

const api_task api_guess_task = {
    .name = "guess",
    .summary = "Find the linear recurrence relations of a sequence",
    .fields = (const char *const[]){API_SEQUENCE_FIELDS, "variables", "order", "algorithm", "forms",
                                    NULL},
    .options = OPTIONS,
    .algorithm = rg_guess_algorithm,
    .run = run,
};
