#include "server/jobs/upkeep.h"

#include "server/jobs/render.h"

enum { EXPIRED_AT_ONCE = 1000 };
#define UPKEEP_SECONDS 1.0

static void forget_reaped(upkeep *u) {
    while (u->reaped_count > 0) {
        job_clear(&u->reaped[--u->reaped_count]);
    }
}

static void sweep(store *s, void *user) {
    upkeep *u = user;
    forget_reaped(u);
    u->reaped_count = store_reap(s, u->reaped, REAPED_AT_ONCE, (int64_t)u->settings->max_attempts);
    u->expired_count = store_expire(s, u->settings->keep_seconds, EXPIRED_AT_ONCE);
}

static void after_sweep(void *user, store_status status) {
    upkeep *u = user;
    logger *log = u->services->log;
    for (size_t i = 0; status == STORE_OK && i < u->reaped_count; i++) {
        if (log_begin(log, LOG_WARNING, "lease_lapsed")) {
            log_string(log, "job", u->reaped[i].id);
            log_end(log);
        }
        if (job_has_ended(&u->reaped[i])) {
            report_ended_job(log, u->services->counts, &u->reaped[i], JOB_LOST_CODE);
        }
    }
    if (status == STORE_OK &&
        (u->reaped_count == REAPED_AT_ONCE || u->expired_count == EXPIRED_AT_ONCE)) {
        u->due_at = 0;
    }
    forget_reaped(u);
    u->is_busy = false;
}

void upkeep_tick(upkeep *u, double now) {
    if (!u->is_busy && now >= u->due_at) {
        u->is_busy = true;
        u->due_at = now + UPKEEP_SECONDS;
        clerk_send(u->services->clerk, &u->errand, sweep, after_sweep, u);
    }
}
