/* A job as clients and the log see it. Neither ever sees its request, its sequel or its lease. */
#ifndef SERVER_JOBS_RENDER_H
#define SERVER_JOBS_RENDER_H

#include "server/base/log.h"
#include "server/base/metrics.h"
#include "server/store/record.h"

/* The job's object without `result` and without the closing brace, so that a result can follow from
 * where it lies. It has no line break. */
void render_job_head(text *out, const job_record *job);

/* Logs and counts a job that has ended. `code` is its problem's, or NULL. */
void report_ended_job(logger *log, metrics *counts, const job_record *job, const char *code);

/* Enough of an owner to tell tokens apart in a log. */
void log_owner(logger *log, const char *owner);

#endif
