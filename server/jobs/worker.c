#include "server/jobs/worker.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "core/base/context.h"
#include "server/base/text.h"
#include "server/jobs/channel.h"
#include "server/jobs/memory.h"
#include "server/oracle/client.h"
#include "server/store/store.h"

/* Most jobs are over before anyone could look at their progress. */
#define QUIET_SECONDS 0.005

typedef struct {
    channel link;
    memory_meter memory;
    api_transport transport;
    /* Of the job in hand. */
    double started_at, time_limit;
    job_progress progress;
    uint64_t terms_held;
    bool has_seat;
} worker;

static void tell(worker *w, message m) {
    m.progress = w->progress;
    if (m.progress.queries < w->terms_held) {
        m.progress.queries = w->terms_held;
    }
    if (channel_send(&w->link, &m) != CHANNEL_DONE) {
        _exit(EXIT_FAILURE);
    }
}

static bool receive(worker *w, message *m) {
    channel_status status = channel_receive(&w->link, m);
    if (status == CHANNEL_NO_MEMORY) {
        _exit(EXIT_OUT_OF_MEMORY);
    }
    return status == CHANNEL_DONE;
}

static message ask(worker *w, message_kind kind, const char *subject, size_t length) {
    message reply;
    tell(w, (message){.kind = kind, .parts = {{(char *)subject, length}}});
    if (!receive(w, &reply)) {
        _exit(EXIT_FAILURE);
    }
    return reply;
}

static void on_progress(void *user, const rg_progress *progress) {
    worker *w = user;
    w->progress =
        (job_progress){"", progress->staircase_size, progress->relations, progress->queries};
    copy_string(w->progress.phase, sizeof w->progress.phase, progress->phase);
    if (rg_now() - w->started_at >= QUIET_SECONDS) {
        tell(w, (message){.kind = MESSAGE_PROGRESS});
    }
}

static void on_time_limit(void *user, double seconds) {
    worker *w = user;
    if (seconds < w->time_limit) {
        tell(w, (message){.kind = MESSAGE_TIME_LIMIT, .seconds = seconds});
    }
}

static void on_waiting(void *user, bool is_waiting) {
    worker *w = user;
    if (!w->has_seat) {
        ask(w, MESSAGE_ASK_SEAT, NULL, 0);
        w->has_seat = true;
    }
    tell(w, (message){.kind = MESSAGE_WAITING, .flag = is_waiting});
}

static void count_terms(worker *w, const char *entries, size_t length) {
    for (size_t i = 0; i < length; i++) {
        w->terms_held += entries[i] == '{';
    }
}

static void save_terms(void *user, const char *entries, size_t length) {
    if (length > 0) {
        count_terms(user, entries, length);
        ask(user, MESSAGE_SAVE_TERMS, entries, length);
    }
}

static api_bytes load_terms(void *user) {
    api_bytes entries = ask(user, MESSAGE_LOAD_TERMS, NULL, 0).parts[0];
    count_terms(user, entries.data, entries.length);
    return entries;
}

static bool load_job(void *user, const char *id, api_stored_job *job) {
    if (!job_id_is_well_formed(id, strlen(id))) {
        return false;
    }
    message reply = ask(user, MESSAGE_LOAD_JOB, id, strlen(id));
    *job = (api_stored_job){reply.parts[0], reply.parts[1]};
    return reply.flag;
}

static void report(worker *w, const message *job, api_outcome *outcome) {
    size_t size = outcome->result.length + outcome->sequel.length;
    if (size > STORE_MAX_RESULT_BYTES) {
        rg_error_set(&outcome->error, RG_LIMIT_EXCEEDED, NULL,
                     "the result takes %zu MiB and the store holds %zu at most; ask for less",
                     size >> 20, STORE_MAX_RESULT_BYTES >> 20);
    }
    const rg_error *error = &outcome->error;
    message m = {.kind = MESSAGE_OUTCOME, .status = error->status};
    m.parts[0] = api_render_stats(outcome, job->seconds, memory_peak(&w->memory));
    if (error->status == RG_OK) {
        m.parts[2] = bytes_take(&outcome->sequel);
        m.parts[3] = bytes_take(&outcome->result);
    } else {
        m.parts[1] =
            api_render_problem(api_problem_code(error->status), api_problem_status(error->status),
                               error->message, error->pointer, job->parts[0].data);
    }
    w->progress.queries = outcome->stats.queries + outcome->stats.verification_queries;
    tell(w, m);
    message_clear(&m);
}

static void run_job(worker *w, const message *job) {
    w->started_at = rg_now();
    w->time_limit = job->limits.seconds;
    w->progress = job->progress;
    w->terms_held = 0;
    w->has_seat = false;
    memory_limit(&w->memory, job->limits.memory_bytes, job->threads);
    api_request request = {
        .task = job->parts[1].data,
        .query = job->parts[2].data,
        .body = job->parts[3].data ? job->parts[3].data : "",
        .body_length = job->parts[3].length,
        .limits = job->limits,
        .threads = job->threads,
        .host = {.user = w,
                 .on_progress = on_progress,
                 .on_time_limit = on_time_limit,
                 .on_waiting = on_waiting,
                 .save_terms = save_terms,
                 .load_terms = load_terms,
                 .load_job = load_job,
                 .transport = &w->transport},
    };
    api_outcome outcome;
    api_run(&outcome, &request);
    report(w, job, &outcome);
    api_outcome_clear(&outcome);
}

/* False if the node died before its death could be made to kill this process. */
static bool tie_to_node(void) {
    struct ucred node;
    socklen_t size = sizeof node;
    prctl(PR_SET_NAME, "relguess-job");
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0}); /* A core file would hold the request. */
#ifdef SYS_close_range
    syscall(SYS_close_range, WORKER_FD + 1, ~0U, 0); /* Whatever the node itself inherited. */
#endif
    return prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 &&
           getsockopt(WORKER_FD, SOL_SOCKET, SO_PEERCRED, &node, &size) == 0 &&
           node.pid == getppid();
}

int worker_main(int argc, char **argv) {
    if (argc < 2 || !tie_to_node()) {
        return EXIT_FAILURE;
    }
    oracle_settings oracles = {.ca_file = argv[1][0] ? argv[1] : NULL};
    bool is_fit = true;
    for (int i = 2; i < argc && is_fit; i++) {
        is_fit = oracle_policy_add(&oracles.policy, argv[i], &(rg_error){0});
    }
    worker w = {.link.fd = WORKER_FD, .transport = oracle_transport(&oracles)};
    memory_start(&w.memory);
    for (message job; is_fit && receive(&w, &job);) {
        oracles.policy.allows_loopback = job.flag;
        run_job(&w, &job);
        message_clear(&job);
        is_fit = memory_rest(&w.memory);
    }
    oracle_policy_clear(&oracles.policy);
    flint_cleanup();
    return EXIT_SUCCESS;
}
