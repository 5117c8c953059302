/* What a node has done since it started, and the Prometheus text format. */
#ifndef SERVER_BASE_METRICS_H
#define SERVER_BASE_METRICS_H

#include "server/base/text.h"

enum { HISTOGRAM_BUCKETS = 10, HTTP_STATUS_LIMIT = 600 };

typedef struct {
    uint64_t buckets[HISTOGRAM_BUCKETS];
    uint64_t count;
    double sum;
} histogram;

typedef struct {
    uint64_t requests[HTTP_STATUS_LIMIT]; /* By status. */
    histogram request_seconds;
    uint64_t connections_cut;
    uint64_t jobs_succeeded, jobs_failed, jobs_cancelled;
    histogram queued_seconds, run_seconds;
    uint64_t jobs_put_back, workers_lost, store_faults;
} metrics;

void histogram_add(histogram *h, double seconds);

/* Names are given without their "relguess_". */
void metric_declare(text *out, const char *name, const char *type, const char *help);
void metric_write(text *out, const char *name, const char *type, const char *help, uint64_t value);
void metrics_write(text *out, const metrics *counts);

#endif
