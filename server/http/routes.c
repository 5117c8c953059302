/* Paths are matched as they were sent: no name of ours needs an escape. */
#include <stdio.h>
#include <string.h>

#include "server/http/exchange.h"
#include "server/web/assets.h"

static const route routes[] = {
    {"GET", "/healthz", serve_health, ROUTE_PROBE},
    {"GET", "/readyz", serve_readiness, ROUTE_PROBE},
    {"GET", "/metrics", serve_metrics, ROUTE_METRICS},
    {"POST", "/v1/{task}", serve_task, ROUTE_API},
    {"GET", "/v1/jobs", serve_list, ROUTE_API},
    {"GET", "/v1/jobs/{id}", serve_job, ROUTE_API},
    {"DELETE", "/v1/jobs/{id}", serve_delete, ROUTE_API},
    {"POST", "/v1/jobs/{id}/cancel", serve_cancel, ROUTE_API},
    {"GET", "/v1/jobs/{id}/events", serve_events, ROUTE_API},
    {"GET", "/v1/jobs/{id}/terms", serve_terms, ROUTE_API},
    {"GET", "/v1/algorithms", serve_algorithms, ROUTE_API},
    {"GET", "/v1/limits", serve_limits, ROUTE_API},
    {"GET", "{asset}", serve_asset, ROUTE_PAGE},
};

enum { METHODS_SIZE = 64 };

static const char *find_task(const char *name) {
    const char *task;
    for (size_t i = 0; (task = api_task_name(i)) && strcmp(task, name) != 0; i++) {
    }
    return task;
}

static bool matches(exchange *x, const char *pattern) {
    size_t fixed = strcspn(pattern, "{");
    if (strncmp(x->path, pattern, fixed) != 0) {
        return false;
    }
    const char *rest = x->path + fixed;
    pattern += fixed;
    if (strcmp(pattern, "{asset}") == 0) {
        return web_find_asset(&(web_asset){0}, rest);
    }
    if (strcmp(pattern, "{task}") == 0) {
        x->task = find_task(rest);
        return x->task != NULL;
    }
    if (!*pattern) {
        return !*rest;
    }
    size_t length = strcspn(rest, "/");
    if (job_id_is_well_formed(rest, length)) {
        copy_string(x->watcher.id, sizeof x->watcher.id, rest);
    }
    return length > 0 && strcmp(rest + length, pattern + strlen("{id}")) == 0;
}

static bool is_offered(const exchange *x, const route *r) {
    return !x->server->context.settings->only_monitors || r->kind == ROUTE_PROBE ||
           r->kind == ROUTE_METRICS;
}

/* Sets x->route. Failing that, lists the methods that the path does take. */
static void find_route(exchange *x, char methods[METHODS_SIZE]) {
    const char *method = strcmp(x->method, "HEAD") == 0 ? "GET" : x->method;
    size_t length = 0;
    for (const route *r = routes; r < routes + sizeof routes / sizeof *routes; r++) {
        if (!is_offered(x, r) || !matches(x, r->pattern)) {
            continue;
        }
        if (strcmp(r->method, method) == 0) {
            x->route = r;
            return;
        }
        length += (size_t)snprintf(methods + length, METHODS_SIZE - length, "%s, ",
                                   strcmp(r->method, "GET") == 0 ? "GET, HEAD" : r->method);
    }
    snprintf(methods + length, METHODS_SIZE - length, "%s", length > 0 ? "OPTIONS" : "");
}

static void refuse_route(exchange *x, const char *methods) {
    if (methods[0]) {
        respond_problem(x, MHD_HTTP_METHOD_NOT_ALLOWED, "method_not_allowed",
                        "this route takes only %s", methods);
        add_header(x, "Allow", methods);
        return;
    }
    text tasks = {0};
    text_add(&tasks, "");
    for (size_t i = 0; api_task_name(i); i++) {
        text_format(&tasks, "/v1/%s, ", api_task_name(i));
    }
    respond_problem(
        x, MHD_HTTP_NOT_FOUND, "not_found",
        x->server->context.settings->only_monitors
            ? "this is a worker node; %sand the other routes are on the API nodes"
            : "there is no such route; the tasks are %sand /openapi.yaml lists the rest",
        tasks.data);
    text_clear(&tasks);
}

void route_request(exchange *x) {
    char methods[METHODS_SIZE] = "";
    find_route(x, methods);
    if (!access_check_site(x)) {
        return;
    }
    if (!x->route && methods[0] && strcmp(x->method, "OPTIONS") == 0) {
        access_answer_options(x, methods); /* A browser's preflight carries no token. */
        return;
    }
    bool is_public = x->route && (x->route->kind == ROUTE_PROBE || x->route->kind == ROUTE_PAGE);
    if (!is_public && !access_check_token(x)) {
        return;
    }
    if (!x->route) {
        refuse_route(x, methods);
    } else if (strstr(x->route->pattern, "{id}") && !x->watcher.id[0]) {
        respond_no_such_job(x);
    }
}
