#include "server/base/metrics.h"

#include <inttypes.h>

static const double bucket_bounds[HISTOGRAM_BUCKETS] = {0.001, 0.005, 0.025, 0.1, 0.5,
                                                        1,     5,     30,    120, 600};

void histogram_add(histogram *h, double seconds) {
    for (int i = 0; i < HISTOGRAM_BUCKETS; i++) {
        h->buckets[i] += seconds <= bucket_bounds[i];
    }
    h->count++;
    h->sum += seconds;
}

void metric_declare(text *out, const char *name, const char *type, const char *help) {
    text_format(out, "# HELP relguess_%s %s\n# TYPE relguess_%s %s\n", name, help, name, type);
}

void metric_write(text *out, const char *name, const char *type, const char *help, uint64_t value) {
    metric_declare(out, name, type, help);
    text_format(out, "relguess_%s %" PRIu64 "\n", name, value);
}

static void write_histogram(text *out, const char *name, const char *help, const histogram *h) {
    metric_declare(out, name, "histogram", help);
    for (int i = 0; i < HISTOGRAM_BUCKETS; i++) {
        text_format(out, "relguess_%s_bucket{le=\"%g\"} %" PRIu64 "\n", name, bucket_bounds[i],
                    h->buckets[i]);
    }
    text_format(out, "relguess_%s_bucket{le=\"+Inf\"} %" PRIu64 "\n", name, h->count);
    text_format(out, "relguess_%s_sum %.6f\n", name, h->sum);
    text_format(out, "relguess_%s_count %" PRIu64 "\n", name, h->count);
}

void metrics_write(text *out, const metrics *counts) {
    metric_declare(out, "http_requests_total", "counter", "Requests answered, by status.");
    for (int status = 0; status < HTTP_STATUS_LIMIT; status++) {
        if (counts->requests[status] > 0) {
            text_format(out, "relguess_http_requests_total{status=\"%d\"} %" PRIu64 "\n", status,
                        counts->requests[status]);
        }
    }
    write_histogram(out, "http_request_seconds", "Time from a request's first line to its end.",
                    &counts->request_seconds);
    metric_write(out, "http_connections_cut_total", "counter",
                 "Connections closed for being idle or slow.", counts->connections_cut);
    metric_declare(out, "jobs_ended_total", "counter", "Jobs that this node ended, by status.");
    text_format(out,
                "relguess_jobs_ended_total{status=\"succeeded\"} %" PRIu64 "\n"
                "relguess_jobs_ended_total{status=\"failed\"} %" PRIu64 "\n"
                "relguess_jobs_ended_total{status=\"cancelled\"} %" PRIu64 "\n",
                counts->jobs_succeeded, counts->jobs_failed, counts->jobs_cancelled);
    write_histogram(out, "job_queued_seconds", "Time from creation to the last start.",
                    &counts->queued_seconds);
    write_histogram(out, "job_run_seconds", "Time from the last start to the end.",
                    &counts->run_seconds);
    metric_write(out, "jobs_put_back_total", "counter", "Started jobs that went back to the queue.",
                 counts->jobs_put_back);
    metric_write(out, "workers_lost_total", "counter", "Worker processes that died in a job.",
                 counts->workers_lost);
    metric_write(out, "store_faults_total", "counter", "Store operations that failed.",
                 counts->store_faults);
}
