/* Creating a job, waiting for it, cancelling and deleting it. */
#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/context.h"
#include "server/http/exchange.h"
#include "server/jobs/render.h"

#define DEFAULT_WAIT_SECONDS 30.0
#define RECHECK_SECONDS                                                                            \
    2.0 /* Whether the client is still there, and the job has not ended unheard. */
enum { MAX_KEY_LENGTH = 255 };

typedef struct {
    double wait;
    bool is_async;
} preferences;

/* RFC 7240: a preference that is not understood is ignored. */
static void read_preference(preferences *p, const char *item) {
    size_t length = strcspn(item, " \t=;,");
    const char *value = item + length + strspn(item + length, " \t=\"");
    if (length == strlen("respond-async") && strncasecmp(item, "respond-async", length) == 0) {
        p->is_async = true;
    } else if (length == strlen("wait") && strncasecmp(item, "wait", length) == 0 &&
               *value >= '0' && *value <= '9') {
        p->wait = strtod(value, NULL);
    }
}

static enum MHD_Result read_prefer_header(void *p, enum MHD_ValueKind kind, const char *name,
                                          const char *value) {
    (void)kind;
    if (strcasecmp(name, "Prefer") == 0) {
        for (const char *item = value; item; item = strchr(item, ',')) {
            item += strspn(item, ", \t");
            read_preference(p, item);
        }
    }
    return MHD_YES;
}

/* Returns how long the client will wait. */
static double read_preferences(exchange *x, double default_wait) {
    preferences p = {.wait = default_wait};
    MHD_get_connection_values(x->connection->mhd, MHD_HEADER_KIND, read_prefer_header, &p);
    double wait = p.is_async ? 0 : fmin(p.wait, x->server->context.settings->max_wait_seconds);
    x->is_async = p.is_async;
    x->wait_until = rg_now() + wait;
    return wait;
}

static void respond_with_job(exchange *x, unsigned status) {
    if (x->has_no_room) {
        respond_no_room(x);
        return;
    }
    text head = {0};
    render_job_head(&head, &x->job);
    text_add(&head, x->job.result.length > 0 ? ",\"result\":" : ",\"result\":null");
    respond_in_parts(x, status, JSON_TYPE, text_take(&head), bytes_take(&x->job.result), "}\n");
}

static bool client_has_left(const exchange *x) {
    return poll(&(struct pollfd){x->connection->fd, POLLRDHUP, 0}, 1, 0) > 0;
}

/* If so, it has set the time of the next look. */
static bool keeps_waiting(exchange *x, store_status status) {
    double now = rg_now();
    bool is_open = status != STORE_OK || (x->was_found && !job_has_ended(&x->job));
    if (!is_open || now >= x->wait_until || x->server->ends_waits ||
        (x->look_at > 0 && client_has_left(x))) {
        return false;
    }
    x->look_at = fmin(x->wait_until, now + RECHECK_SECONDS);
    return true;
}

static void answer_get(exchange *x, store_status status) {
    if (respond_if_store_failed(x, status)) {
        return;
    }
    if (x->was_found) {
        respond_with_job(x, MHD_HTTP_OK);
    } else {
        respond_no_such_job(x);
    }
}

static void look_for_get(exchange *x, store_status status) {
    if (!keeps_waiting(x, status)) {
        answer_get(x, status);
    }
}

void serve_job(exchange *x) {
    read_preferences(x, 0);
    x->wants_result = true;
    watch_start(x, look_for_get);
    watch_look(x);
}

static void look_for_post(exchange *x, store_status status) {
    job_record *job = &x->job;
    if (keeps_waiting(x, status) || (!job->id[0] && respond_if_store_failed(x, status))) {
        return;
    }
    if (status == STORE_OK && (!x->was_found || (job->status == JOB_CANCELLED && !x->is_async))) {
        respond_problem(x, MHD_HTTP_CONFLICT, "cancelled", "the job was %s before it ended",
                        x->was_found ? "cancelled" : "deleted");
    } else if (x->is_async || !job_has_ended(job)) {
        char location[sizeof "/v1/jobs/" + NAME_SIZE];
        snprintf(location, sizeof location, "/v1/jobs/%s", job->id);
        respond_with_job(x, MHD_HTTP_ACCEPTED);
        add_header(x, "Location", location);
    } else if (job->status == JOB_FAILED) {
        respond_in_parts(x, (unsigned)job->error_status, PROBLEM_TYPE, bytes_take(&job->error),
                         (api_bytes){0}, "\n");
    } else {
        respond_with_job(x, MHD_HTTP_OK);
    }
}

static void on_stored(void *user, store_status status, store_addition addition, job_record *job) {
    exchange *x = user;
    exchange_hold_bytes(x, 0);
    if (respond_if_store_failed(x, status)) {
        return;
    }
    if (addition == STORE_QUEUE_FULL) {
        respond_problem(x, MHD_HTTP_TOO_MANY_REQUESTS, "queue_full",
                        "%s is full; wait for some jobs to end, or cancel some, and try again",
                        x->owner[0] ? "this token's share of the queue" : "the queue");
        add_header(x, "Retry-After", "5");
    } else if (addition == STORE_KEY_REUSED) {
        respond_problem(x, MHD_HTTP_UNPROCESSABLE_CONTENT, "invalid_request",
                        "this Idempotency-Key came before with another route, query or body; use a "
                        "new key for a new request");
    } else {
        copy_string(x->watcher.id, sizeof x->watcher.id, job->id);
        watch_start(x, look_for_post);
        if (addition == STORE_REPEATED) {
            watch_look(x);
        } else {
            watch_take_job(x, job);
            look_for_post(x, STORE_OK);
        }
    }
}

void serve_task(exchange *x) {
    const http_context *context = &x->server->context;
    const char *key = request_header(x, "Idempotency-Key");
    char key_digest[DIGEST_SIZE];
    api_bytes query = {0};
    if (key && (!key[0] || strlen(key) > MAX_KEY_LENGTH)) {
        respond_problem(x, MHD_HTTP_UNPROCESSABLE_CONTENT, "invalid_request",
                        "an Idempotency-Key has 1 to %d characters", MAX_KEY_LENGTH);
    } else if (x->server->is_draining) {
        respond_unavailable(x, "this node is shutting down");
    } else if (x->query && !bytes_append(&query, x->query, strlen(x->query))) {
        respond_no_room(x);
    } else {
        digest_string(key_digest, key ? key : "");
        x->wants_result = true;
        scheduler_submit(
            context->scheduler,
            &(submission){.owner = x->owner,
                          .task = x->task,
                          .query = query,
                          .body = bytes_take(&x->body),
                          .key = key ? key_digest : NULL,
                          .client_waits = read_preferences(x, DEFAULT_WAIT_SECONDS) > 0,
                          .has_rivals = x->has_rivals,
                          .on_stored = on_stored,
                          .user = x});
    }
}

static void cancel(store *s, void *user) {
    exchange *x = user;
    x->was_changed = store_cancel(s, x->owner, x->watcher.id);
    watch_fetch(s, x);
}

static void take_cancelled(exchange *x, store_status status) {
    const node_services *services = x->server->context.services;
    watch_take_fetched(x, status);
    if (status == STORE_OK && x->was_changed) {
        report_ended_job(services->log, services->counts, &x->job, NULL);
    }
}

static void after_cancel(void *user, store_status status) {
    take_cancelled(user, status);
    answer_get(user, status);
}

void serve_cancel(exchange *x) {
    x->wants_result = true;
    exchange_ask_store(x, cancel, after_cancel);
}

static void forget(store *s, void *user) {
    exchange *x = user;
    cancel(s, x);
    store_delete(s, x->owner, x->watcher.id);
}

static void after_forget(void *user, store_status status) {
    exchange *x = user;
    take_cancelled(x, status);
    if (respond_if_store_failed(x, status)) {
        return;
    }
    if (x->was_found) {
        respond_empty(x, MHD_HTTP_NO_CONTENT);
    } else {
        respond_no_such_job(x);
    }
}

void serve_delete(exchange *x) {
    exchange_ask_store(x, forget, after_forget);
}

/* The terms take the place of the result. */
static void read_terms(store *s, void *user) {
    exchange *x = user;
    watch_fetch(s, x);
    if (x->was_found) {
        store_read_terms(s, &x->fetched.result, x->watcher.id);
        watch_hold_fetched(x);
    }
}

static void after_read_terms(void *user, store_status status) {
    exchange *x = user;
    watch_take_fetched(x, status);
    if (status != STORE_OK || !x->was_found || x->has_no_room) {
        answer_get(x, status);
        return;
    }
    text head = {0};
    text_add(&head, "{\"entries\":[");
    respond_in_parts(x, MHD_HTTP_OK, JSON_TYPE, text_take(&head), bytes_take(&x->job.result),
                     "]}\n");
}

void serve_terms(exchange *x) {
    exchange_ask_store(x, read_terms, after_read_terms);
}
