#include "server/jobs/scheduler.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/context.h"
#include "server/jobs/run.h"
#include "server/jobs/upkeep.h"

#define TRIAL_CPU_SECONDS 0.2
#define FIRST_LOOK_SECONDS 0.025
#define READY_SECONDS                                                                              \
    0.1 /* The longest that a job waits for a place outside the store's fair queue. */
#define UNSTORED_SECONDS 0.25 /* The longest that a job lives in memory alone. */
#define POLL_SECONDS 1.0      /* In case a notice was lost. */
#define PAUSE_SECONDS 1.0     /* After a worker could not be started. */
enum { MAX_CLAIMS = 4, MAX_UNSTORED = 512 };

struct scheduler {
    const node_services *services;
    const scheduler_settings *settings;
    process_pool pool;
    upkeep upkeep;
    list_link runs; /* Oldest first. */
    size_t run_count;
    bool may_have_work[LANE_COUNT];
    char last_owner[LANE_COUNT][NAME_SIZE];
    bool is_turn_of_store, is_turn_of_newest;
    bool is_draining;
    size_t seats_taken;
    double poll_at, paused_until;
};

static run *run_at(list_link *link) {
    return CONTAINER_OF(link, run, link);
}

scheduler *scheduler_new(const node_services *services, const scheduler_settings *settings) {
    scheduler *s = must_allocate(sizeof *s);
    s->services = s->upkeep.services = services;
    s->settings = s->upkeep.settings = settings;
    list_init(&s->runs);
    process_pool_init(&s->pool, services->events, services->log,
                      settings->workers > 0 ? settings->workers + 1 : 0, &settings->oracles);
    return s;
}

void scheduler_free(scheduler *s) {
    FOR_EACH_LINK(link, &s->runs) {
        run_free(run_at(link));
    }
    process_pool_clear(&s->pool);
    free(s);
}

static run *add_run(scheduler *s, run_state state) {
    run *r = must_allocate(sizeof *r);
    r->scheduler = s;
    r->services = s->services;
    r->settings = s->settings;
    r->state = state;
    r->arrived_at = rg_now();
    list_append(&s->runs, &r->link);
    s->run_count++;
    return r;
}

void scheduler_submit(scheduler *s, const submission *request) {
    bool starts_from_memory = request->client_waits && !request->key && s->settings->workers > 0 &&
                              s->run_count < MAX_UNSTORED + s->seats_taken;
    run *r = add_run(s, starts_from_memory ? RUN_READY : RUN_SETTLING);
    r->request = *request;
    r->job = (job_record){.created_at = wall_clock(),
                          .query = request->query,
                          .body = request->body,
                          .is_local = s->settings->is_local};
    copy_string(r->job.owner, sizeof r->job.owner, request->owner);
    copy_string(r->job.task, sizeof r->job.task, request->task);
    copy_string(r->key, sizeof r->key, request->key);
    job_draw_id(&r->job);
    job_draw_lease(&r->job);
    job_put_back(&r->job);
    ledger_advance(r);
}

/* ---- Who holds which places ---- */

typedef struct {
    size_t places[LANE_COUNT]; /* Those held for claims too. */
    size_t claims[LANE_COUNT];
    size_t competing; /* Jobs that compute, or are about to. */
} census;

static census take_census(const scheduler *s) {
    census c = {0};
    double now = rg_now();
    FOR_EACH_LINK(link, &s->runs) {
        const run *r = run_at(link);
        if (r->state == RUN_CLAIMING) {
            c.places[r->claim_lane]++;
            c.claims[r->claim_lane]++;
        } else if (r->state == RUN_ACTIVE) {
            bool is_computing = r->computing_since > 0;
            c.places[r->job.lane]++;
            c.places[LANE_LONG] +=
                r->has_seat && is_computing && now - r->computing_since > TRIAL_CPU_SECONDS;
            c.competing += is_computing;
        }
        c.competing += r->state == RUN_READY;
    }
    return c;
}

static size_t places_of_owner(const scheduler *s, const char *owner, job_lane lane) {
    size_t count = 0;
    FOR_EACH_LINK(link, &s->runs) {
        const run *r = run_at(link);
        count += r->state == RUN_ACTIVE && r->job.lane == lane && strcmp(r->job.owner, owner) == 0;
    }
    return count;
}

/* As in the queue, a token may hold only as many seats as are still free. */
static bool has_seat_for(const scheduler *s, const char *owner, size_t taken) {
    size_t seats = s->settings->max_oracle_jobs;
    return taken < seats && (!owner[0] || places_of_owner(s, owner, LANE_ORACLE) < seats - taken);
}

scheduler_load scheduler_measure(const scheduler *s) {
    census c = take_census(s);
    return (scheduler_load){
        c.places[LANE_FRESH] - c.claims[LANE_FRESH], c.places[LANE_LONG] - c.claims[LANE_LONG],
        c.places[LANE_ORACLE] - c.claims[LANE_ORACLE], s->pool.idle_count + s->pool.lent_count};
}

/* ---- Starting jobs ---- */

static void start(scheduler *s, run *r, size_t rivals) {
    const scheduler_settings *settings = s->settings;
    size_t idle_cores = settings->workers > rivals ? settings->workers - rivals : 1;
    r->has_seat = r->job.lane == LANE_ORACLE;
    if (!run_start(r, &s->pool, (int)rg_min(idle_cores, settings->max_threads))) {
        s->paused_until = rg_now() + PAUSE_SECONDS;
    }
}

static void claim(store *s, void *user) {
    run *r = user;
    job_clear(&r->job);
    store_claim_rule rule = {r->claim_lane, r->claim_takes_newest, r->last_owner,
                             r->excluded_owners.data ? r->excluded_owners.data : ""};
    r->holds_lease = store_claim(s, &r->job, &rule);
}

static void after_claim(void *user, store_status status) {
    run *r = user;
    scheduler *s = r->scheduler;
    r->is_busy = false;
    r->is_stored = true;
    if (status != STORE_OK || !r->holds_lease) {
        s->may_have_work[r->claim_lane] = false;
        r->state = RUN_OVER;
    } else if (s->is_draining) {
        run_put_back(r, r->job.lane);
    } else {
        copy_string(s->last_owner[r->claim_lane], NAME_SIZE, r->job.owner);
        start(s, r, take_census(s).competing);
    }
}

static void exclude_seated_owners(const scheduler *s, text *excluded, size_t taken) {
    text_add(excluded, "");
    FOR_EACH_LINK(link, &s->runs) {
        const run *r = run_at(link);
        if (r->state == RUN_ACTIVE && r->has_seat && !strstr(excluded->data, r->job.owner) &&
            !has_seat_for(s, r->job.owner, taken)) {
            text_format(excluded, "%s,", r->job.owner);
        }
    }
}

/* Fresh jobs are taken from both ends in turn: a small job need not wait while every long one ahead
 * of it has its trial, and the oldest is never passed over for good. */
static void send_claim(scheduler *s, census *c, job_lane lane) {
    run *r = add_run(s, RUN_CLAIMING);
    r->claim_lane = lane;
    copy_string(r->last_owner, NAME_SIZE, s->last_owner[lane]);
    if (lane == LANE_FRESH) {
        r->claim_takes_newest = s->is_turn_of_newest;
        s->is_turn_of_newest ^= true;
    } else if (lane == LANE_ORACLE) {
        exclude_seated_owners(s, &r->excluded_owners, c->places[LANE_ORACLE]);
    }
    c->places[lane]++;
    c->claims[lane]++;
    r->is_busy = true;
    clerk_send(s->services->clerk, &r->errand, claim, after_claim, r);
}

static bool may_claim(const scheduler *s, const census *c, job_lane lane) {
    return s->may_have_work[lane] && c->claims[lane] < (lane == LANE_ORACLE ? 1 : MAX_CLAIMS);
}

static run *oldest_ready(const scheduler *s) {
    FOR_EACH_LINK(link, &s->runs) {
        if (run_at(link)->state == RUN_READY) {
            return run_at(link);
        }
    }
    return NULL;
}

/* The jobs in memory and those in the store take turns. */
static void fill_trial_places(scheduler *s, census *c) {
    while (c->places[LANE_FRESH] < s->settings->workers) {
        run *ready = oldest_ready(s);
        if (may_claim(s, c, LANE_FRESH) && (s->is_turn_of_store || !ready)) {
            send_claim(s, c, LANE_FRESH);
            s->is_turn_of_store = false;
        } else if (ready) {
            job_start(&ready->job);
            start(s, ready, c->competing - 1);
            c->places[LANE_FRESH]++;
            s->is_turn_of_store = true;
        } else {
            return;
        }
    }
}

static void decide_on_seat(scheduler *s, run *r) {
    if (has_seat_for(s, r->job.owner, take_census(s).places[LANE_ORACLE])) {
        r->has_seat = r->has_new_progress = true;
        r->job.lane = LANE_ORACLE;
        ledger_advance(r);
    } else {
        run_put_back(r, LANE_ORACLE);
    }
}

void scheduler_dispatch(scheduler *s) {
    FOR_EACH_LINK(link, &s->runs) {
        run *r = run_at(link);
        if (r->state == RUN_OVER && !r->is_busy) {
            run_free(r);
            s->run_count--;
        } else if (r->state == RUN_ACTIVE && r->question.kind == MESSAGE_ASK_SEAT && !r->has_seat) {
            decide_on_seat(s, r);
        }
    }
    if (s->is_draining || s->settings->workers == 0 || rg_now() < s->paused_until) {
        return;
    }
    census c = take_census(s);
    size_t seats_taken = c.places[LANE_ORACLE] - c.claims[LANE_ORACLE];
    s->may_have_work[LANE_ORACLE] |= seats_taken < s->seats_taken;
    s->seats_taken = seats_taken;
    fill_trial_places(s, &c);
    while (c.places[LANE_LONG] < s->settings->workers && may_claim(s, &c, LANE_LONG)) {
        send_claim(s, &c, LANE_LONG);
    }
    if (c.places[LANE_ORACLE] < s->settings->max_oracle_jobs && may_claim(s, &c, LANE_ORACLE)) {
        send_claim(s, &c, LANE_ORACLE);
    }
}

/* ---- The passing of time ---- */

/* The youngest long job of the owner with the most, if that is at least two more than `owner` has.
 */
static run *find_greedy(const scheduler *s, const char *owner) {
    run *found = NULL;
    size_t most = places_of_owner(s, owner, LANE_LONG) + 2;
    FOR_EACH_LINK(link, &s->runs) {
        run *r = run_at(link);
        if (r->state == RUN_ACTIVE && r->job.lane == LANE_LONG) {
            size_t places = places_of_owner(s, r->job.owner, LANE_LONG);
            if (places >= most) {
                most = places;
                found = r;
            }
        }
    }
    return found;
}

/* A trial is measured in CPU time, so that a busy machine does not make small jobs look long. */
static void review_trial(scheduler *s, run *r) {
    if (take_census(s).places[LANE_LONG] >= s->settings->workers) {
        double used = process_cpu_seconds(r->worker);
        r->trial_cpu_mark = r->trial_cpu_mark > 0 ? r->trial_cpu_mark : used;
        if (used - r->trial_cpu_mark < TRIAL_CPU_SECONDS || s->is_draining) {
            return;
        }
        run *greedy = find_greedy(s, r->job.owner);
        run_put_back(greedy ? greedy : r, LANE_LONG);
    }
    r->job.lane = LANE_LONG;
    r->has_new_progress = true;
}

static void review(scheduler *s, run *r, double now) {
    r->should_store |= now - r->arrived_at >= UNSTORED_SECONDS;
    if (r->state == RUN_READY && now - r->arrived_at >= READY_SECONDS) {
        run_put_back(r, LANE_FRESH);
    }
    if (r->state == RUN_ACTIVE) {
        run_check_limits(r, now);
    }
    if (r->state == RUN_ACTIVE && r->job.lane == LANE_FRESH &&
        now - r->started_at >= FIRST_LOOK_SECONDS) {
        review_trial(s, r);
    }
    ledger_advance(r);
}

static void look_at_every_lane(scheduler *s) {
    for (size_t lane = 0; lane < LANE_COUNT; lane++) {
        s->may_have_work[lane] = true;
    }
}

void scheduler_tick(scheduler *s) {
    double now = rg_now();
    FOR_EACH_LINK(link, &s->runs) {
        review(s, run_at(link), now);
    }
    if (s->is_draining) {
        return;
    }
    upkeep_tick(&s->upkeep, now);
    if (now >= s->poll_at) {
        s->poll_at = now + POLL_SECONDS;
        look_at_every_lane(s);
        process_pool_tend(&s->pool);
    }
}

void scheduler_hear(scheduler *s, const store_notice *notice) {
    int lane = notice->subject[0] - '0';
    if (notice->kind == NOTICE_MISSED) {
        look_at_every_lane(s);
    } else if (notice->kind == NOTICE_QUEUED && lane >= 0 && lane < LANE_COUNT) {
        s->may_have_work[lane] = true;
    } else if (notice->kind == NOTICE_ENDED) {
        FOR_EACH_LINK(link, &s->runs) {
            run *r = run_at(link);
            if (r->state == RUN_ACTIVE && strcmp(r->job.id, notice->subject) == 0) {
                run_abandon(r);
            }
        }
    }
}

void scheduler_drain(scheduler *s) {
    s->is_draining = true;
}

void scheduler_put_all_back(scheduler *s) {
    FOR_EACH_LINK(link, &s->runs) {
        run *r = run_at(link);
        if (r->state == RUN_ACTIVE || r->state == RUN_READY) {
            run_put_back(r, r->job.lane);
        }
    }
}

bool scheduler_is_idle(const scheduler *s) {
    return s->run_count == 0;
}
