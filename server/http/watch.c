/* Following a job. The watch starts before the first fetch, so no change falls between the two. */
#include <string.h>

#include "server/http/exchange.h"

/* At once, since one transaction may be reading a large result for many clients. */
void watch_hold_fetched(exchange *x) {
    x->has_no_room = !exchange_hold_bytes(x, x->fetched.result.length);
    if (x->has_no_room) {
        bytes_clear(&x->fetched.result);
    }
}

void watch_fetch(store *s, void *user) {
    exchange *x = user;
    job_clear(&x->fetched);
    x->was_found =
        store_get(s, &x->fetched, x->owner, x->watcher.id, x->wants_result ? STORE_WITH_RESULT : 0);
    watch_hold_fetched(x);
}

void watch_take_fetched(exchange *x, store_status status) {
    if (status == STORE_OK && x->was_found) {
        job_clear(&x->job);
        x->job = x->fetched;
        x->fetched = (job_record){0};
    }
}

static void after_fetch(void *user, store_status status) {
    exchange *x = user;
    x->is_busy = false;
    watch_take_fetched(x, status);
    x->on_look(x, status);
    if (x->is_stale) {
        watch_look(x);
    }
}

void watch_look(exchange *x) {
    /* In SERVING, a connection that is not yet suspended is about to be. */
    bool is_held = x->is_suspended || (x->stage == SERVING && x->status == 0);
    x->is_stale = x->is_busy || !is_held;
    if (!x->is_stale) {
        x->is_busy = true;
        exchange_ask_store(x, watch_fetch, after_fetch);
    }
}

static bool on_change(watcher *w, job_record *ended) {
    exchange *x = CONTAINER_OF(w, exchange, watcher);
    if (!ended) {
        watch_look(x);
        return false;
    }
    if (x->is_busy || !x->wants_result || strcmp(ended->owner, x->owner) != 0) {
        return false;
    }
    watch_take_job(x, ended);
    x->on_look(x, STORE_OK);
    return true;
}

void watch_take_job(exchange *x, job_record *job) {
    job_clear(&x->job);
    x->job = *job;
    x->job.stats = bytes_take(&job->stats);
    x->job.error = bytes_take(&job->error);
    x->job.result = bytes_take(&job->result);
    x->job.sequel = x->job.query = x->job.body = (api_bytes){0};
    x->was_found = true;
    x->has_no_room = !exchange_hold_bytes(x, x->job.result.length);
}

void watch_start(exchange *x, void (*on_look)(exchange *x, store_status status)) {
    x->on_look = on_look;
    x->watcher.on_change = on_change;
    list_remove(&x->watcher.link);
    board_watch(x->server->context.services->board, &x->watcher);
}

void watch_tick(exchange *x, double now) {
    if (x->on_look && x->is_suspended && !x->is_busy &&
        (now >= x->look_at || x->server->ends_waits)) {
        watch_look(x);
    }
}
