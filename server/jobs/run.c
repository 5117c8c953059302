#include "server/jobs/run.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "core/base/context.h"
#include "server/jobs/memory.h"

enum { DETAIL_SIZE = 256 };

static void stop_worker(run *r) {
    if (r->worker) {
        process_kill(r->worker);
        r->worker = NULL;
    }
}

static void settle(run *r) {
    stop_worker(r);
    r->state = RUN_SETTLING;
    ledger_advance(r);
}

void run_put_back(run *r, job_lane lane) {
    r->services->counts->jobs_put_back += r->job.status == JOB_RUNNING;
    job_put_back(&r->job);
    r->job.lane = lane;
    settle(r);
}

void run_fail(run *r, const char *code, int http_status, const char *detail) {
    r->code = code;
    job_fail(&r->job, code, http_status, detail);
    settle(r);
}

void run_abandon(run *r) {
    stop_worker(r);
    r->state = RUN_OVER;
}

static void fail_with_status(run *r, rg_status status, const char *detail) {
    run_fail(r, api_problem_code(status), api_problem_status(status), detail);
}

static void fail_for_memory(run *r) {
    char detail[DETAIL_SIZE];
    snprintf(detail, sizeof detail,
             "the job needs more than its %.0f MiB of memory; send a smaller one, or have the "
             "service's --max-memory raised",
             (double)r->settings->limits.memory_bytes / 0x1p20);
    fail_with_status(r, RG_MEMORY_LIMIT, detail);
}

static void fail_for_time(run *r) {
    char detail[DETAIL_SIZE];
    snprintf(detail, sizeof detail, "the job was still %s at its time limit of %g s; %s",
             r->computing_since > 0 ? "computing" : "waiting for its oracle", r->time_limit,
             r->time_limit < r->settings->limits.seconds
                 ? "raise options.time_limit"
                 : "send a smaller one, or have the service's --max-time raised");
    fail_with_status(r, RG_TIME_LIMIT, detail);
}

void run_check_limits(run *r, double now) {
    if (now - r->started_at >= r->time_limit) {
        fail_for_time(r);
    } else if (r->computing_since > 0 &&
               memory_is_exceeded(process_id(r->worker), r->settings->limits.memory_bytes)) {
        fail_for_memory(r);
    }
}

static void take_outcome(run *r, message *m) {
    process_give_back(r->worker);
    r->worker = NULL;
    r->job.stats = bytes_take(&m->parts[0]);
    r->job.error = bytes_take(&m->parts[1]);
    r->job.sequel = bytes_take(&m->parts[2]);
    r->job.result = bytes_take(&m->parts[3]);
    if (m->status != RG_OK) {
        r->code = api_problem_code(m->status);
        r->job.error_status = api_problem_status(m->status);
    }
    job_end(&r->job, m->status == RG_OK ? JOB_SUCCEEDED : JOB_FAILED);
    r->state = RUN_SETTLING;
}

static void take_progress(run *r, const job_progress *latest) {
    job_progress *known = &r->job.progress;
    if (strncmp(known->phase, latest->phase, sizeof known->phase) != 0 ||
        known->staircase_size != latest->staircase_size || known->relations != latest->relations ||
        known->queries != latest->queries) {
        *known = *latest;
        known->phase[sizeof known->phase - 1] = '\0';
        r->has_new_progress = true;
    }
}

static void on_message(void *user, message *m) {
    run *r = user;
    take_progress(r, &m->progress);
    if (m->kind == MESSAGE_OUTCOME) {
        take_outcome(r, m);
    } else if (m->kind == MESSAGE_TIME_LIMIT) {
        r->time_limit = fmin(r->time_limit, m->seconds);
    } else if (m->kind == MESSAGE_WAITING) {
        r->computing_since = m->flag ? 0 : rg_now();
    } else if (m->kind >= MESSAGE_ASK_SEAT) {
        message_clear(&r->reply);
        r->question = *m;
        *m = (message){0};
    }
    ledger_advance(r);
}

static void lose(run *r, int status) {
    char cause[DETAIL_SIZE];
    if (WIFSIGNALED(status)) {
        snprintf(cause, sizeof cause, "it was ended by signal %d (%s)", WTERMSIG(status),
                 strsignal(WTERMSIG(status)));
    } else {
        snprintf(cause, sizeof cause, "it exited with status %d", WEXITSTATUS(status));
    }
    logger *log = r->services->log;
    if (log_begin(log, LOG_WARNING, "worker_lost")) {
        log_string(log, "job", r->job.id);
        log_string(log, "message", cause);
        log_end(log);
    }
    r->services->counts->workers_lost++;
    job_lose(&r->job, (int64_t)r->settings->max_attempts, cause);
    r->code = JOB_LOST_CODE;
    settle(r);
}

static void on_worker_exit(void *user, int status, bool was_stale) {
    run *r = user;
    r->worker = NULL;
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_OUT_OF_MEMORY) {
        fail_for_memory(r);
    } else if (was_stale) {
        run_put_back(r, r->job.lane);
    } else {
        lose(r, status);
    }
}

bool run_start(run *r, process_pool *pool, int threads) {
    job_record *job = &r->job;
    r->worker = process_borrow(pool, &(process_client){on_message, on_worker_exit, r});
    if (!r->worker) {
        run_put_back(r, job->lane);
        return false;
    }
    r->state = RUN_ACTIVE;
    r->started_at = r->computing_since = r->written_at = rg_now();
    r->time_limit = r->settings->limits.seconds;
    process_send(r->worker, &(message){
                                .kind = MESSAGE_JOB,
                                .flag = job->is_local && r->settings->is_local,
                                .threads = threads,
                                .seconds = 1e-6 * (double)(job->started_at - job->created_at),
                                .limits = r->settings->limits,
                                .progress = job->progress,
                                .parts = {{job->id, strlen(job->id)},
                                          {job->task, strlen(job->task)},
                                          job->query,
                                          job->body},
                            });
    return true;
}

void run_answer_worker(run *r) {
    message_clear(&r->question);
    if (r->worker) {
        r->reply.kind = MESSAGE_REPLY;
        process_send(r->worker, &r->reply);
    }
}

void run_free(run *r) {
    stop_worker(r);
    list_remove(&r->link);
    job_clear(&r->job);
    message_clear(&r->question);
    message_clear(&r->reply);
    text_clear(&r->excluded_owners);
    free(r);
}
