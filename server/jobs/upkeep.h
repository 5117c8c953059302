/* What every node does now and then for all: taking back lost jobs and forgetting old ones. */
#ifndef SERVER_JOBS_UPKEEP_H
#define SERVER_JOBS_UPKEEP_H

#include "server/jobs/scheduler.h"

enum { REAPED_AT_ONCE = 64 };

typedef struct {
    const node_services *services;
    const scheduler_settings *settings;
    double due_at;
    bool is_busy;
    errand errand;
    job_record reaped[REAPED_AT_ONCE];
    size_t reaped_count, expired_count;
} upkeep;

void upkeep_tick(upkeep *u, double now);

#endif
