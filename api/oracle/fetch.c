/* One call from the core becomes requests for the terms that no earlier attempt saved. Batches go
 * one after another, since an oracle that takes a batch can spread the work itself; the GETs of a
 * template go several at once. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "api/oracle/remote.h"
#include "api/read/read.h"
#include "api/render/render.h"

enum {
    MESSAGES_AT_A_TIME = 4096, /* Bounds the memory that the URLs of a large fetch take. */
    ANSWER_SPARE_BYTES = 65536,
    VALUE_SPARE_BYTES = 64,
};

typedef struct {
    api_remote *remote;
    rg_pool *pool;
    fmpq *values;
    const rg_monomials *indices;
    rg_monomials wanted; /* Those that must be asked for, */
    fmpq *answers;       /* and their values. */
    size_t first;        /* The position in `wanted` at which the exchange under way starts. */
    rg_error bad_answer;
} fetching;

typedef struct {
    fetching *fetch;
    rg_pool *scratch;
    size_t position;
    const char *body;
    size_t length;
} arrival;

void api_remote_write_index(api_writer *out, const api_remote *remote, const rg_exponent *index) {
    api_open(out, '[');
    for (int k = 0; k < remote->dimension; k++) {
        api_write_integer(out, remote->job->offset[k] + index[k]);
    }
    api_close(out, ']');
}

static const char *index_text(rg_pool *pool, const api_remote *remote, const rg_monomials *indices,
                              size_t position) {
    api_writer *out = api_writer_new(pool);
    api_remote_write_index(out, remote,
                           rg_monomial_at(indices->exponents, position, remote->dimension));
    return api_writer_text(out);
}

const char *api_remote_name_terms(rg_pool *pool, const api_remote *remote,
                                  const rg_monomials *indices) {
    const char *first = index_text(pool, remote, indices, 0);
    if (indices->count == 1) {
        return rg_format(pool, "index %.400s", first);
    }
    return rg_format(pool, "%zu indices from %.200s to %.200s", indices->count, first,
                     index_text(pool, remote, indices, indices->count - 1));
}

static size_t terms_per_message(const api_remote *remote) {
    return remote->is_template ? 1 : remote->batch;
}

static size_t message_start(const fetching *fetch, size_t position) {
    return fetch->first + position * terms_per_message(fetch->remote);
}

static rg_monomials message_terms(const fetching *fetch, size_t position) {
    size_t start = message_start(fetch, position);
    return (rg_monomials){
        rg_min(terms_per_message(fetch->remote), fetch->wanted.count - start),
        rg_monomial_at(fetch->wanted.exponents, start, fetch->remote->dimension),
    };
}

static const char *fill_template(rg_pool *pool, const api_remote *remote,
                                 const rg_exponent *index) {
    api_writer *out = api_writer_new(pool);
    for (const char *at = remote->url; *at;) {
        int k;
        size_t length = api_remote_placeholder(at, &k);
        if (length > 0) {
            char digits[24];
            snprintf(digits, sizeof digits, "%" PRId64, remote->job->offset[k] + index[k]);
            api_append(out, digits);
            at += length;
        } else {
            api_append_bytes(out, at++, 1);
        }
    }
    return api_writer_text(out);
}

static const char *write_batch(rg_pool *pool, const api_remote *remote,
                               const rg_monomials *indices) {
    const rg_domain *domain = &remote->job->domain;
    api_writer *out = api_writer_new(pool);
    api_open(out, '{');
    api_key(out, "field");
    api_write_text(out, api_field_name(pool, domain));
    if (domain->degree > 1) {
        api_key(out, "modulus");
        api_write_modulus(out, domain);
    }
    api_key(out, "indices");
    api_open(out, '[');
    for (size_t i = 0; i < indices->count; i++) {
        api_remote_write_index(out, remote,
                               rg_monomial_at(indices->exponents, i, remote->dimension));
    }
    api_close(out, ']');
    api_close(out, '}');
    return api_writer_text(out);
}

/* An answer may be as large as a request, but no larger than its fractions can need. */
static api_message make_message(rg_pool *pool, const api_remote *remote,
                                const rg_monomials *indices) {
    const api_limits *limits = &remote->job->request->limits;
    double needed = (double)indices->count * (2 * (double)limits->digits + VALUE_SPARE_BYTES);
    return (api_message){
        .url = remote->is_template ? fill_template(pool, remote, indices->exponents) : remote->url,
        .body = remote->is_template ? NULL : write_batch(pool, remote, indices),
        .max_answer_bytes = (size_t)fmin(needed + ANSWER_SPARE_BYTES, (double)limits->body_bytes),
    };
}

/* Not held back as the core's reports are: the next word may be minutes away. */
static void report_progress(const api_remote *remote) {
    const api_host *host = &remote->job->request->host;
    rg_progress progress = remote->job->context->progress;
    progress.phase = "oracle";
    progress.queries = remote->received;
    if (host->on_progress) {
        host->on_progress(host->user, &progress);
    }
}

static void report_waiting(const api_remote *remote, bool is_waiting) {
    const api_host *host = &remote->job->request->host;
    if (host->on_waiting) {
        host->on_waiting(host->user, is_waiting);
    }
}

static void read_arrival(void *argument) {
    arrival *answer = argument;
    fetching *fetch = answer->fetch;
    rg_monomials indices = message_terms(fetch, answer->position);
    answer->scratch = rg_pool_new(fetch->pool);
    api_remote_read_answer(fetch->remote, answer->scratch,
                           fetch->answers + message_start(fetch, answer->position), &indices,
                           answer->body, answer->length);
}

/* A failure must not unwind through the transport. */
static bool on_answer(void *user, size_t position, const char *body, size_t length) {
    fetching *fetch = user;
    arrival answer = {.fetch = fetch, .position = position, .body = body, .length = length};
    rg_error error;
    bool is_good = rg_try(read_arrival, &answer, &error) == RG_OK;
    rg_pool_free(answer.scratch);
    if (!is_good && fetch->bad_answer.status == RG_OK) {
        fetch->bad_answer = error;
    }
    report_progress(fetch->remote);
    return is_good;
}

/* Asks for the next of the wanted terms, and moves `first` past them. */
static void run_exchange(fetching *fetch) {
    api_remote *remote = fetch->remote;
    rg_pool *pool = rg_pool_new(fetch->pool);
    size_t left = (fetch->wanted.count - fetch->first - 1) / terms_per_message(remote) + 1;
    size_t count = rg_min(left, MESSAGES_AT_A_TIME);
    api_message *messages = RG_NEW(pool, api_message, count);
    for (size_t i = 0; i < count; i++) {
        rg_monomials indices = message_terms(fetch, i);
        messages[i] = make_message(pool, remote, &indices);
    }
    api_exchange exchange = {
        .messages = messages,
        .count = count,
        .parallel = remote->is_template ? remote->batch : 1,
        .on_answer = on_answer,
        .user = fetch,
    };
    api_exchange_report report = {0};
    report_progress(remote);
    report_waiting(remote, true);
    remote->transport->exchange(remote->link, &report, &exchange);
    report_waiting(remote, false);
    remote->job->outcome->round_trips += report.requests;
    if (fetch->bad_answer.status != RG_OK) {
        rg_rethrow(&fetch->bad_answer);
    }
    if (report.error.status == RG_ORACLE_FORBIDDEN) {
        rg_fail(RG_ORACLE_FORBIDDEN, "/oracle/url", "The oracle may not be queried: %s.",
                report.error.message);
    }
    if (report.error.status != RG_OK) {
        rg_monomials indices = message_terms(fetch, report.position);
        rg_fail(report.error.status, "/oracle", "The oracle failed at %s: %s.",
                api_remote_name_terms(pool, remote, &indices), report.error.message);
    }
    fetch->first = message_start(fetch, count);
    rg_pool_free(pool);
}

static void fetch_terms(void *argument) {
    fetching *fetch = argument;
    api_remote *remote = fetch->remote;
    fetch->pool = rg_pool_new(remote->job->pool);
    size_t *places = RG_NEW(fetch->pool, size_t, fetch->indices->count);
    for (size_t i = 0; i < fetch->indices->count; i++) {
        const rg_exponent *index = rg_monomial_at(fetch->indices->exponents, i, remote->dimension);
        size_t saved = rg_monoset_find(remote->saved_indices, index);
        if (saved == RG_ABSENT) {
            places[fetch->wanted.count] = i;
            rg_monomials_push(fetch->pool, &fetch->wanted, index, remote->dimension);
        } else {
            fmpq_set(fetch->values + i, remote->saved_values + saved);
            remote->received++;
        }
    }
    fetch->answers = rg_rationals_new(fetch->pool, fetch->wanted.count);
    while (fetch->first < fetch->wanted.count) {
        run_exchange(fetch);
    }
    for (size_t i = 0; i < fetch->wanted.count; i++) {
        fmpq_swap(fetch->values + places[i], fetch->answers + i);
    }
    api_warn_of_rounding(remote->job, &remote->rounding);
}

bool api_remote_fetch(void *user, fmpq *values, const rg_monomials *indices, rg_error *error) {
    fetching fetch = {.remote = user, .values = values, .indices = indices};
    rg_status status = rg_try(fetch_terms, &fetch, error);
    rg_pool_free(fetch.pool);
    return status == RG_OK;
}
