#include "api/sequel.h"

#include <stdlib.h>

#include "api/read/read.h"
#include "api/render/render.h"
#include "core/poly/monomial.h"

enum { SEQUEL_VERSION = 1 };

/* Returns NULL, with the sequel complete, if there is a refusal. */
static api_writer *start_sequel(api_job *job, const char *task, const char *refusal) {
    api_writer *out = api_writer_new(job->pool);
    api_open(out, '{');
    api_key(out, "version");
    api_write_count(out, SEQUEL_VERSION);
    api_key(out, "task");
    api_write_text(out, task);
    if (!refusal) {
        return out;
    }
    api_key(out, "refusal");
    api_write_text(out, refusal);
    api_close(out, '}');
    job->outcome->sequel = api_writer_take(out);
    return NULL;
}

static void finish_sequel(api_job *job, api_writer *out, const fmpq *terms, size_t count) {
    api_key(out, "initial_terms");
    api_write_numbers(out, terms, count);
    api_close(out, '}');
    job->outcome->sequel = api_writer_take(out);
}

static const char *refusal_of_guess(const rg_guess_result *result) {
    if (result->change_of_variables) {
        return "its relations are those of the sequence after a change of variables; guess again "
               "without options.change_variables";
    }
    if (result->verdict == RG_REFUTED) {
        return "the terms refute its relations; guess again with the algorithm auto";
    }
    if (!result->initial_terms && result->staircase.count > 0 && result->closed) {
        return "a term on its staircase is unknown; give basis and terms instead";
    }
    return NULL;
}

void api_save_guess(api_job *job, const rg_guess_result *result, unsigned forms) {
    api_writer *out = start_sequel(job, "guess", refusal_of_guess(result));
    if (!out) {
        return;
    }
    if (!(forms & API_FORM_TERMS)) {
        api_key(out, "basis");
        api_open(out, '[');
        for (size_t i = 0; i < result->count; i++) {
            api_open(out, '{');
            api_key(out, "terms");
            api_write_terms(out, &result->basis[i].polynomial, job->dimension);
            api_close(out, '}');
        }
        api_close(out, ']');
    }
    finish_sequel(job, out, result->initial_terms,
                  result->initial_terms ? result->staircase.count : 0);
}

void api_save_recurrence(api_job *job, const rg_holonomic_relation *relation,
                         const rg_values *known_terms) {
    api_writer *out =
        start_sequel(job, "holonomic", relation ? NULL : "it found no recurrence in one dimension");
    if (!out) {
        return;
    }
    api_key(out, "recurrence");
    api_open(out, '[');
    for (size_t i = 0; i < relation->exponents.count; i++) {
        api_open(out, '[');
        api_write_count(out, relation->exponents.exponents[i]);
        api_write_terms(out, relation->coefficients + i, 1);
        api_close(out, ']');
    }
    api_close(out, ']');
    finish_sequel(job, out, known_terms->values, known_terms->count);
}

/* Both items of a pair. */
static void split_pair(api_value *first, api_value *second, const api_value *pair) {
    api_cursor c = api_items(pair);
    for (api_value *item = first; item; item = item == first ? second : NULL) {
        if (!api_next(&c)) {
            api_reject(pair, "must be a pair");
        }
        *item = c.item;
    }
}

static rg_polynomial read_terms(const api_job *job, const api_value *array) {
    rg_polynomial polynomial = {.length = api_length(array)};
    polynomial.coefficients = rg_rationals_new(job->pool, polynomial.length);
    polynomial.exponents =
        RG_NEW(job->pool, rg_exponent, polynomial.length * (size_t)job->dimension);
    for (api_cursor c = api_items(array); api_next(&c);) {
        api_value coefficient, monomial;
        split_pair(&coefficient, &monomial, &c.item);
        api_read_rational(polynomial.coefficients + c.item.position, &coefficient);
        api_read_monomial(
            job, rg_monomial_at(polynomial.exponents, c.item.position, job->dimension), &monomial);
    }
    return polynomial;
}

static rg_values read_initial_terms(const api_job *job, const api_value *sequel) {
    const api_value *array = api_require(sequel, "initial_terms");
    rg_values terms = {array->scalar_count, rg_rationals_new(job->pool, array->scalar_count)};
    api_read_elements(job, terms.values, array, terms.count);
    return terms;
}

static rg_extend_request load_guess(api_job *job, const api_value *result,
                                    const api_value *sequel) {
    const api_value *basis = api_member(sequel, "basis");
    basis = basis ? basis : api_require(result, "basis");
    rg_extend_request request = {.domain = job->domain, .basis_count = api_length(basis)};
    request.order = api_read_order(job, api_require(result, "order"));
    rg_polynomial *relations = RG_NEW(job->pool, rg_polynomial, request.basis_count);
    for (api_cursor c = api_items(basis); api_next(&c);) {
        relations[c.item.position] = read_terms(job, api_require(&c.item, "terms"));
    }
    request.basis = relations;
    rg_values terms = read_initial_terms(job, sequel);
    request.terms = (rg_terms){.dimension = job->dimension, .values = terms.values};
    request.terms.indices = api_read_monomials(job, api_require(result, "staircase"));
    request.terms.indices.count = rg_min(request.terms.indices.count, terms.count);
    return request;
}

static rg_unroll_request load_recurrence(api_job *job, const api_value *sequel) {
    const api_value *array = api_require(sequel, "recurrence");
    rg_holonomic_relation *relation = RG_NEW(job->pool, rg_holonomic_relation, 1);
    relation->coefficients = RG_NEW(job->pool, rg_polynomial, api_length(array));
    for (api_cursor c = api_items(array); api_next(&c);) {
        api_value shift_value, terms;
        split_pair(&shift_value, &terms, &c.item);
        rg_exponent shift = (rg_exponent)api_read_bounded(&shift_value, 0, RG_MAX_EXPONENT);
        rg_monomials_push(job->pool, &relation->exponents, &shift, 1);
        relation->order = (uint32_t)rg_max(relation->order, shift);
        rg_polynomial coefficient = read_terms(job, &terms);
        for (size_t i = 0; i < coefficient.length; i++) {
            relation->degree = (uint32_t)rg_max(relation->degree, coefficient.exponents[i]);
        }
        relation->coefficients[c.item.position] = coefficient;
    }
    return (rg_unroll_request){job->domain, relation, job->offset[0],
                               .known_terms = read_initial_terms(job, sequel)};
}

/* What a job wrote may be longer than what a request may hold. */
static const api_value *parse_stored(const api_job *job, api_bytes bytes) {
    return api_parse_json(job->pool, bytes.data, bytes.length, UINT64_MAX);
}

static void free_stored(void *argument) {
    api_stored_job *stored = argument;
    free(stored->result.data);
    free(stored->sequel.data);
}

static const api_stored_job *fetch_job(const api_job *job, const api_value *id) {
    const api_host *host = &job->request->host;
    api_stored_job *stored = RG_NEW(job->pool, api_stored_job, 1);
    rg_pool_defer(job->pool, free_stored, stored);
    if (!host->load_job || !host->load_job(host->user, api_read_text(id), stored)) {
        rg_fail(RG_NOT_FOUND, api_pointer(id), "there is no job %s that has succeeded",
                api_describe(id));
    }
    if (stored->sequel.length == 0) {
        api_reject(id, "must be a guess, or a holonomic job that found a recurrence");
    }
    return stored;
}

api_sequel api_load_sequel(api_job *job, const api_value *id) {
    const api_stored_job *stored = fetch_job(job, id);
    const api_value *sequel = parse_stored(job, stored->sequel);
    if (api_read_bounded(api_require(sequel, "version"), 1, INT32_MAX) > SEQUEL_VERSION) {
        api_reject(id, "was run by a later release; run it again");
    }
    const api_value *refusal = api_member(sequel, "refusal");
    if (refusal) {
        api_reject(id, "cannot be extended: %s", api_read_text(refusal));
    }
    const api_value *result = parse_stored(job, stored->result);
    api_read_domain(job, result);
    api_read_variables_from(job, api_require(result, "variables"), 0, NULL);
    api_read_offset(job, api_member(result, "offset"), job->dimension);
    api_sequel loaded = {
        .verdict = (rg_verdict)api_read_choice(api_require(result, "verdict"), api_verdict_names)};
    if (api_member(sequel, "recurrence")) {
        loaded.unroll = load_recurrence(job, sequel);
    } else {
        loaded.extend = load_guess(job, result, sequel);
    }
    return loaded;
}
