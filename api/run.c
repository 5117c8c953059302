/* A job's course: the request is read, the task runs, and the result is closed. */
#include <inttypes.h>
#include <stdlib.h>

#include "api/read/read.h"
#include "api/read/request.h"
#include "api/render/render.h"

void api_check(const api_job *job, rg_status status) {
    if (status != RG_OK) {
        rg_rethrow(rg_context_error(job->context));
    }
}

static void read_seed(api_job *job) {
    const api_value *value = api_member(job->options, "seed");
    if (!value) {
        return;
    }
    fmpz *seed = rg_integers_new(job->pool, 1);
    api_read_integer(seed, value);
    if (fmpz_sgn(seed) < 0 || !fmpz_abs_fits_ui(seed)) {
        api_reject_kind(value, "an integer from 0 to 2^64 - 1");
    }
    job->context->random.state = job->context->settings.seed = fmpz_get_ui(seed);
}

static void read_time_limit(api_job *job) {
    const api_value *value = api_member(job->options, "time_limit");
    double most = job->request->limits.seconds;
    job->time_limit = value ? api_read_seconds(value) : most;
    if (job->time_limit > most) {
        rg_warn(job->context, "options.time_limit was cut to %g s, the most that a job may take",
                most);
        job->time_limit = most;
    }
    const api_host *host = &job->request->host;
    if (host->on_time_limit) {
        host->on_time_limit(host->user, job->time_limit);
    }
}

api_writer *api_start_result(api_job *job) {
    rg_clock_switch(job->context, NULL);
    api_writer *out = job->out = api_writer_new(job->pool);
    api_open(out, '{');
    api_key(out, "field");
    api_write_text(out, api_field_name(job->pool, &job->domain));
    if (job->domain.degree > 1) {
        api_key(out, "modulus");
        api_write_modulus(out, &job->domain);
    }
    api_key(out, "variables");
    api_open(out, '[');
    for (int k = 0; k < job->dimension; k++) {
        api_write_text(out, job->variables[k]);
    }
    api_close(out, ']');
    if (job->offset) {
        api_key(out, "offset");
        api_open(out, '[');
        for (int k = 0; k < job->offset_count; k++) {
            api_write_integer(out, job->offset[k]);
        }
        api_close(out, ']');
    }
    if (job->input) {
        api_key(out, "input");
        api_append(out, job->input);
    }
    return out;
}

/* However soon after the one before, so that a finished job's progress is true. */
static void report_last_progress(const api_job *job) {
    const api_host *host = &job->request->host;
    rg_progress progress = job->context->progress;
    progress.phase = "done";
    progress.queries = job->context->stats.queries + job->context->stats.verification_queries;
    if (host->on_progress) {
        host->on_progress(host->user, &progress);
    }
}

static void finish_result(api_job *job) {
    api_key(job->out, "warnings");
    api_open(job->out, '[');
    for (size_t i = 0; rg_context_warning(job->context, i); i++) {
        api_write_text(job->out, rg_context_warning(job->context, i));
    }
    api_close(job->out, ']');
    api_close(job->out, '}');
    job->outcome->result = api_writer_take(job->out);
}

static void run_job(void *argument) {
    api_job *job = argument;
    const api_request *request = job->request;
    const api_task *task = api_find_task(request->task);
    if (!task) {
        rg_fail(RG_NOT_FOUND, NULL, "there is no task called %s",
                api_quote_text(job->pool, request->task));
    }
    if (request->body_length > request->limits.body_bytes) {
        rg_fail(RG_LIMIT_EXCEEDED, NULL, "the request is longer than the %" PRIu64 " bytes allowed",
                request->limits.body_bytes);
    }
    api_read_request(job, task);
    read_seed(job);
    read_time_limit(job);
    api_read_domain(job, job->body);
    task->run(job);
    finish_result(job);
    report_last_progress(job);
}

void api_run(api_outcome *outcome, const api_request *request) {
    *outcome = (api_outcome){0};
    rg_context *context = rg_context_new(&(rg_settings){
        .threads = request->threads,
        .memory_limit = request->limits.memory_bytes,
        .on_progress = request->host.on_progress,
        .user = request->host.user,
    });
    if (!context) {
        rg_error_set(&outcome->error, RG_MEMORY_LIMIT, NULL, "there is no memory for a job");
        return;
    }
    api_job job = {.request = request, .outcome = outcome, .context = context};
    job.pool = context->pool;
    rg_clock_switch(context, &outcome->read_seconds);
    if (rg_try(run_job, &job, &outcome->error) != RG_OK) {
        api_outcome_clear(outcome);
    }
    rg_clock_switch(context, NULL);
    outcome->stats = context->stats;
    rg_context_free(context);
}

void api_outcome_clear(api_outcome *outcome) {
    free(outcome->result.data);
    free(outcome->sequel.data);
    outcome->result = outcome->sequel = (api_bytes){NULL, 0};
}
