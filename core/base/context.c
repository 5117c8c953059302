#include "core/base/context.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#define DEFAULT_MEMORY_LIMIT ((size_t)2 << 30)
#define PROGRESS_INTERVAL 0.1

rg_context *rg_context_new(const rg_settings *settings) {
    rg_context *context = calloc(1, sizeof *context);
    if (!context) {
        return NULL;
    }
    if (settings) {
        context->settings = *settings;
    }
    if (context->settings.threads < 1) {
        context->settings.threads = 1;
    }
    if (context->settings.memory_limit == 0) {
        context->settings.memory_limit = DEFAULT_MEMORY_LIMIT;
    }
    context->random.state = context->settings.seed;
    context->progress_sent_at = rg_now();
    context->pool = rg_pool_new_root(context->settings.memory_limit);
    if (!context->pool) {
        free(context);
        return NULL;
    }
    return context;
}

void rg_context_free(rg_context *context) {
    if (context) {
        rg_pool_free(context->pool);
        free(context);
    }
}

const rg_error *rg_context_error(const rg_context *context) {
    return &context->error;
}

const rg_stats *rg_context_stats(const rg_context *context) {
    return &context->stats;
}

const char *rg_context_warning(const rg_context *context, size_t position) {
    return position < context->warning_count ? context->warnings[position] : NULL;
}

typedef struct {
    rg_context *context;
    rg_task *task;
    void *result;
    const void *request;
    rg_pool *scratch;
} call;

static void run_call(void *argument) {
    call *c = argument;
    c->scratch = rg_pool_new(c->context->pool);
    c->task(c->context, c->scratch, c->result, c->request);
}

rg_status rg_context_run(rg_context *context, rg_task *task, void *result, const void *request) {
    call c = {context, task, result, request, NULL};
    double *outer = rg_clock_switch(context, &context->stats.compute_seconds);
    rg_status status = rg_try(run_call, &c, &context->error);
    rg_clock_switch(context, outer);
    rg_pool_free(c.scratch);
    return status;
}

void rg_warn(rg_context *context, const char *format, ...) {
    char text[sizeof context->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    for (size_t i = 0; i < context->warning_count; i++) {
        if (strcmp(context->warnings[i], text) == 0) {
            return;
        }
    }
    char *kept = rg_format(context->pool, "%s", text);
    context->warnings =
        rg_reserve(context->pool, context->warnings, context->warning_count + 1, sizeof(char *));
    context->warnings[context->warning_count++] = kept;
}

void rg_report(rg_context *context, const char *phase, size_t staircase_size, size_t relations) {
    uint64_t queries = context->stats.queries + context->stats.verification_queries;
    context->progress = (rg_progress){phase, staircase_size, relations, queries};
    if (!context->settings.on_progress) {
        return;
    }
    double now = rg_now();
    if (now - context->progress_sent_at >= PROGRESS_INTERVAL) {
        context->progress_sent_at = now;
        context->settings.on_progress(context->settings.user, &context->progress);
    }
}

double rg_now(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

double *rg_clock_switch(rg_context *context, double *clock) {
    double now = rg_now();
    double *before = context->clock;
    if (before) {
        *before += now - context->clock_read_at;
    }
    context->clock = clock;
    context->clock_read_at = now;
    return before;
}

void rg_operations_add(rg_operations *total, const rg_operations *more) {
    total->additions += more->additions;
    total->multiplications += more->multiplications;
    total->inversions += more->inversions;
}
