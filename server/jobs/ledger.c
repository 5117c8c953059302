/* Writes a run to the store. Each errand comes as a pair: what the clerk does, and what the loop
 * does afterwards. If the store is away, the run keeps what it has and tries again. */
#include <string.h>

#include "core/base/context.h"
#include "server/base/digest.h"
#include "server/jobs/render.h"
#include "server/jobs/run.h"

#define PROGRESS_SECONDS 0.1
#define RETRY_SECONDS 0.25
enum { RENEWALS_PER_LEASE = 4, STORE_FULL_STATUS = 507 };
#define STORE_FULL_CODE "store_full"
#define NO_ROOM_FOR(what)                                                                          \
    "the service's store is full, so " what " could not be kept; delete some jobs, or have the "   \
    "operator make room, and send the job again"

static void send_errand(run *r, void (*body)(store *s, void *user),
                        void (*on_done)(void *user, store_status status)) {
    r->is_busy = true;
    r->has_new_progress = false;
    r->written_at = rg_now();
    clerk_send(r->services->clerk, &r->errand, body, on_done, r);
}

/* Whether the errand was done, for a job that is still this node's. */
static bool came_back(run *r, store_status status) {
    r->is_busy = false;
    if (status != STORE_OK) {
        r->retry_at = rg_now() + RETRY_SECONDS;
        r->has_new_progress = true;
    } else if (!r->holds_lease) {
        run_abandon(r);
    }
    return status == STORE_OK && r->holds_lease;
}

static void note_if_settled(run *r) {
    if (job_has_ended(&r->written)) {
        report_ended_job(r->services->log, r->services->counts, &r->job,
                         r->job.status == JOB_FAILED ? r->code : NULL);
    }
    if (r->written.status != JOB_RUNNING) {
        r->state = RUN_OVER;
    }
}

static void add(store *s, void *user) {
    run *r = user;
    job_record *job = &r->written;
    store_admission admission = {.max_queued = (int64_t)r->settings->max_queued,
                                 .keeps_room_for_others = r->request.has_rivals};
    if (r->key[0]) {
        const api_bytes request[] = {{job->task, strlen(job->task)}, job->query, job->body};
        digest_parts(r->request_digest, request, sizeof request / sizeof *request);
        admission.key = r->key;
        admission.request_digest = r->request_digest;
    }
    r->addition = store_add(s, job, &admission, r->earlier_id);
    r->holds_lease = r->addition == STORE_ADDED;
}

static void after_add(void *user, store_status status) {
    run *r = user;
    r->is_stored = came_back(r, status);
    if (r->is_stored) {
        note_if_settled(r);
    } else {
        run_abandon(r);
    }
    job_record stored = r->written;
    stored.query = stored.body = (api_bytes){0};
    if (r->addition == STORE_REPEATED) {
        copy_string(stored.id, sizeof stored.id, r->earlier_id);
    }
    r->request.on_stored(r->request.user, status, r->addition,
                         job_has_ended(&stored) ? &r->job : &stored);
    ledger_advance(r);
}

static void update(store *s, void *user) {
    run *r = user;
    r->holds_lease = store_update(s, &r->written);
}

static void note_update(run *r) {
    note_if_settled(r);
    if (job_has_ended(&r->written)) {
        board_offer_job(r->services->board, &r->job);
    }
}

static void after_giving_up(void *user, store_status status) {
    run *r = user;
    if (came_back(r, status)) {
        bytes_clear(&r->job.result);
        bytes_clear(&r->job.sequel);
        r->job = r->written;
        r->code = STORE_FULL_CODE;
        note_update(r);
    } else {
        bytes_clear(&r->written.error);
    }
}

/* If there is no room even to say that the job failed, the result is kept for another try. */
static void give_up_result(run *r) {
    r->written.result = r->written.sequel = (api_bytes){0};
    job_fail(&r->written, STORE_FULL_CODE, STORE_FULL_STATUS, NO_ROOM_FOR("the result"));
    send_errand(r, update, after_giving_up);
}

static void after_update(void *user, store_status status) {
    run *r = user;
    if (came_back(r, status)) {
        note_update(r);
    } else if (status == STORE_FULL && r->written.status == JOB_SUCCEEDED) {
        give_up_result(r);
    }
    ledger_advance(r);
}

static void save_terms(store *s, void *user) {
    run *r = user;
    r->holds_lease = store_add_terms(s, &r->written, r->question.parts[0]);
}

static void after_save_terms(void *user, store_status status) {
    run *r = user;
    if (came_back(r, status)) {
        r->job.term_batches++;
        run_answer_worker(r);
    } else if (status == STORE_FULL && r->state != RUN_OVER) {
        message_clear(&r->question);
        run_fail(r, STORE_FULL_CODE, STORE_FULL_STATUS, NO_ROOM_FOR("the oracle's terms"));
    }
    ledger_advance(r);
}

static void load(store *s, void *user) {
    run *r = user;
    message_clear(&r->reply);
    r->holds_lease = true;
    if (r->question.kind == MESSAGE_LOAD_TERMS) {
        store_read_terms(s, &r->reply.parts[0], r->written.id);
        return;
    }
    job_record earlier = {0};
    r->reply.flag = store_get(s, &earlier, r->written.owner, r->question.parts[0].data,
                              STORE_WITH_RESULT | STORE_WITH_SEQUEL) &&
                    earlier.status == JOB_SUCCEEDED;
    r->reply.parts[0] = bytes_take(&earlier.result);
    r->reply.parts[1] = bytes_take(&earlier.sequel);
    job_clear(&earlier);
}

static void after_load(void *user, store_status status) {
    run *r = user;
    if (came_back(r, status)) {
        run_answer_worker(r);
    }
    ledger_advance(r);
}

/* Terms that were paid for are kept even if the job has just been stopped. */
static void send_terms(run *r) {
    job_record *running = &r->written;
    running->status = JOB_RUNNING;
    running->finished_at = running->error_status = 0;
    running->error = (api_bytes){0};
    send_errand(r, save_terms, after_save_terms);
}

static bool is_update_due(const run *r, double now) {
    double wait =
        r->has_new_progress ? PROGRESS_SECONDS : r->settings->lease_seconds / RENEWALS_PER_LEASE;
    return r->state == RUN_SETTLING || (r->state == RUN_ACTIVE && now - r->written_at >= wait);
}

/* Answers what needs no errand. A job is stored before its oracle is paid for anything. */
static void answer_at_once(run *r) {
    message_kind kind = r->question.kind;
    r->should_store |= kind == MESSAGE_SAVE_TERMS || (kind == MESSAGE_ASK_SEAT && r->has_seat);
    if ((kind == MESSAGE_ASK_SEAT && r->has_seat && r->is_stored) ||
        (kind == MESSAGE_LOAD_TERMS && r->job.term_batches == 0) ||
        (kind != MESSAGE_SAVE_TERMS && !r->worker)) {
        run_answer_worker(r);
    }
}

void ledger_advance(run *r) {
    double now = rg_now();
    if (r->is_busy || (r->state != RUN_ACTIVE && r->state != RUN_SETTLING) || now < r->retry_at) {
        return;
    }
    if (r->is_stored && !(r->worker && process_is_sending(r->worker))) {
        bytes_clear(&r->job.query);
        bytes_clear(&r->job.body);
    }
    answer_at_once(r);
    r->written = r->job;
    message_kind question = r->question.kind;
    if (!r->is_stored && (r->should_store || r->state == RUN_SETTLING)) {
        send_errand(r, add, after_add);
    } else if (question == MESSAGE_SAVE_TERMS) {
        send_terms(r);
    } else if (question == MESSAGE_LOAD_TERMS || question == MESSAGE_LOAD_JOB) {
        send_errand(r, load, after_load);
    } else if (r->is_stored && is_update_due(r, now)) {
        send_errand(r, update, after_update);
    }
}
