/* The routes about the service itself, and the page's files. */
#include <inttypes.h>
#include <string.h>

#include "server/http/exchange.h"
#include "server/web/assets.h"

void serve_health(exchange *x) {
    text_add(&x->out, "{\"status\":\"ok\"}\n");
    respond_text(x, MHD_HTTP_OK, JSON_TYPE, &x->out);
}

static void touch_store(store *s, void *user) {
    (void)user;
    store_count(s, JOB_RUNNING);
}

static void after_touch(void *user, store_status status) {
    if (status == STORE_OK) {
        serve_health(user);
    } else {
        respond_if_store_failed(user, STORE_UNAVAILABLE);
    }
}

void serve_readiness(exchange *x) {
    if (x->server->is_draining) {
        respond_unavailable(x, "this node is shutting down");
    } else {
        exchange_ask_store(x, touch_store, after_touch);
    }
}

static void count_jobs(store *s, void *user) {
    exchange *x = user;
    x->queued_count = store_count(s, JOB_QUEUED);
    x->running_count = store_count(s, JOB_RUNNING);
}

static void write_node_gauges(text *out, const http_server *server) {
    scheduler_load load = scheduler_measure(server->context.scheduler);
    metric_declare(out, "build_info", "gauge", "The release that is running.");
    text_add(out, "relguess_build_info{version=\"" RG_VERSION "\"} 1\n");
    metric_declare(out, "node_jobs", "gauge", "Jobs that this node is running, by their place.");
    text_format(out,
                "relguess_node_jobs{place=\"trial\"} %zu\nrelguess_node_jobs{place=\"long\"} %zu\n"
                "relguess_node_jobs{place=\"oracle\"} %zu\n",
                load.on_trial, load.running_long, load.with_oracle);
    metric_write(out, "worker_processes", "gauge", "Worker processes, busy or idle.",
                 load.processes);
    metric_write(out, "http_connections", "gauge", "Open connections.", server->connection_count);
    metric_write(out, "http_buffered_bytes", "gauge", "Memory that holds large bodies.",
                 server->buffered_bytes);
}

static void after_count(void *user, store_status status) {
    exchange *x = user;
    write_node_gauges(&x->out, x->server);
    metric_write(&x->out, "store_up", "gauge", "Whether the store answered.", status == STORE_OK);
    if (status == STORE_OK) {
        metric_write(&x->out, "jobs_queued", "gauge", "Jobs in the queue, which all nodes share.",
                     (uint64_t)x->queued_count);
        metric_write(&x->out, "jobs_running", "gauge", "Jobs running on any node.",
                     (uint64_t)x->running_count);
    }
    metrics_write(&x->out, x->server->context.services->counts);
    respond_text(x, MHD_HTTP_OK, "text/plain; version=0.0.4; charset=utf-8", &x->out);
}

void serve_metrics(exchange *x) {
    exchange_ask_store(x, count_jobs, after_count);
}

void serve_limits(exchange *x) {
    const scheduler_settings *jobs = x->server->context.jobs;
    const api_limits *limits = &jobs->limits;
    text_format(&x->out,
                "{\"body_bytes\":%" PRIu64 ",\"dimensions\":%" PRIu64 ",\"digits\":%" PRIu64
                ",\"field_bits\":%" PRIu64 ",\"seconds\":%.15g,\"memory_bytes\":%" PRIu64
                ",\"oracle_queries\":%" PRIu64 ",\"queued_jobs\":%" PRIu64
                ",\"retention_seconds\":%.15g,\"wait_seconds\":%.15g}\n",
                limits->body_bytes, limits->dimensions, limits->digits, limits->field_bits,
                limits->seconds, limits->memory_bytes, limits->oracle_queries, jobs->max_queued,
                jobs->keep_seconds, x->server->context.settings->max_wait_seconds);
    respond_text(x, MHD_HTTP_OK, JSON_TYPE, &x->out);
}

void serve_algorithms(exchange *x) {
    respond_in_parts(x, MHD_HTTP_OK, JSON_TYPE, api_render_algorithms(), (api_bytes){0}, "\n");
}

void serve_asset(exchange *x) {
    web_asset asset = {0};
    web_find_asset(&asset, x->path);
    const char *known = request_header(x, "If-None-Match");
    bool is_known = known && strstr(known, asset.etag);
    /* A 304 is given the bytes too, so that its Content-Length is right; they are not sent. */
    x->bytes_out = is_known ? 0 : asset.length;
    respond_with(
        x, is_known ? MHD_HTTP_NOT_MODIFIED : MHD_HTTP_OK, asset.content_type,
        MHD_create_response_from_buffer(asset.length, (void *)asset.bytes, MHD_RESPMEM_PERSISTENT));
    add_header(x, "ETag", asset.etag);
    add_header(x, "Content-Security-Policy", WEB_CONTENT_SECURITY_POLICY);
    add_header(x, "Referrer-Policy", "no-referrer");
}
