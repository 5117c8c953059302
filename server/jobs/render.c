#include "server/jobs/render.h"

enum { LOGGED_OWNER_DIGITS = 8 };

static void add_json(text *out, api_bytes json) {
    if (json.length == 0) {
        text_add(out, "null");
        return;
    }
    size_t start = out->length;
    text_add_bytes(out, json.data, json.length);
    for (char *c = out->data + start; *c; c++) {
        if (*c == '\n' || *c == '\r') {
            *c = ' ';
        }
    }
}

void render_job_head(text *out, const job_record *job) {
    text_add(out, "{\"id\":");
    text_add_quoted(out, job->id);
    text_add(out, ",\"task\":");
    text_add_quoted(out, job->task);
    text_add(out, ",\"status\":");
    text_add_quoted(out, job_status_name(job->status));
    text_add(out, ",\"created_at\":");
    text_add_time(out, job->created_at);
    text_add(out, ",\"started_at\":");
    text_add_time(out, job->started_at);
    text_add(out, ",\"finished_at\":");
    text_add_time(out, job->finished_at);
    text_add(out, ",\"progress\":{\"phase\":");
    text_add_quoted(out, job->progress.phase);
    text_add(out, ",\"staircase_size\":");
    text_add_count(out, job->progress.staircase_size);
    text_add(out, ",\"relations\":");
    text_add_count(out, job->progress.relations);
    text_add(out, ",\"queries\":");
    text_add_count(out, job->progress.queries);
    text_add(out, "},\"stats\":");
    add_json(out, job->stats);
    text_add(out, ",\"error\":");
    add_json(out, job->error);
}

void log_owner(logger *log, const char *owner) {
    char prefix[LOGGED_OWNER_DIGITS + 1];
    copy_string(prefix, sizeof prefix, owner);
    log_string(log, "owner", prefix);
}

void report_ended_job(logger *log, metrics *counts, const job_record *job, const char *code) {
    int64_t started_at = job->started_at ? job->started_at : job->finished_at;
    double queued_seconds = 1e-6 * (double)(started_at - job->created_at);
    double run_seconds = 1e-6 * (double)(job->finished_at - started_at);
    counts->jobs_succeeded += job->status == JOB_SUCCEEDED;
    counts->jobs_failed += job->status == JOB_FAILED;
    counts->jobs_cancelled += job->status == JOB_CANCELLED;
    histogram_add(&counts->queued_seconds, queued_seconds);
    histogram_add(&counts->run_seconds, run_seconds);
    if (log_begin(log, job->error_status >= 500 ? LOG_WARNING : LOG_INFO, "job")) {
        log_string(log, "job", job->id);
        log_string(log, "task", job->task);
        log_string(log, "status", job_status_name(job->status));
        log_string(log, "code", code);
        log_owner(log, job->owner);
        log_seconds(log, "queued_seconds", queued_seconds);
        log_seconds(log, "run_seconds", run_seconds);
        log_count(log, "result_bytes", job->result.length);
        log_count(log, "lost_runs", (uint64_t)job->losses);
        log_end(log);
    }
}
