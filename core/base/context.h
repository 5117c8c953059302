/* What one job shares: its memory, settings, statistics and warnings. */
#ifndef RG_BASE_CONTEXT_H
#define RG_BASE_CONTEXT_H

#include "core/base/pool.h"
#include "core/base/random.h"

struct rg_context {
    rg_pool *pool; /* Results live here. */
    rg_settings settings;
    rg_random random;
    rg_error error;
    rg_stats stats;
    char **warnings;
    size_t warning_count;
    rg_progress progress;
    double progress_sent_at;
    double clock_read_at; /* See rg_clock_switch. */
    double *clock;
};

typedef void rg_task(rg_context *context, rg_pool *scratch, void *result, const void *request);

/* The body of every public call: runs `task` under rg_try, on the compute clock, with a scratch
 * pool that is freed afterwards. One task may call another's body directly. */
rg_status rg_context_run(rg_context *context, rg_task *task, void *result, const void *request);

/* A warning that is already there is not repeated. */
void rg_warn(rg_context *context, const char *format, ...) RG_FORMAT(2, 3);

/* Records progress and passes it on when it is due. Costs one reading of the clock. */
void rg_report(rg_context *context, const char *phase, size_t staircase_size, size_t relations);

/* Monotonic seconds. */
double rg_now(void);

/* Time accrues to one field of the statistics at a time. Makes that `clock` (or none, if NULL) and
 * returns the one before, for switching back. */
double *rg_clock_switch(rg_context *context, double *clock);

void rg_operations_add(rg_operations *total, const rg_operations *more);

#endif
