#include "server/base/log.h"

#include <stdio.h>
#include <string.h>

static const char *const level_names[] = {"info", "warning", "error"};

bool log_level_named(log_level *level, const char *name) {
    for (log_level each = LOG_INFO; each <= LOG_ERROR; each++) {
        if (strcmp(name, level_names[each]) == 0) {
            *level = each;
            return true;
        }
    }
    return false;
}

bool log_begin(logger *log, log_level level, const char *event) {
    if (level < log->threshold) {
        return false;
    }
    text_add(&log->pending, "{\"time\":");
    text_add_time(&log->pending, wall_clock());
    log_string(log, "level", level_names[level]);
    log_string(log, "event", event);
    return true;
}

static void add_key(logger *log, const char *key) {
    text_add(&log->pending, ",\"");
    text_add(&log->pending, key);
    text_add(&log->pending, "\":");
}

void log_string(logger *log, const char *key, const char *value) {
    if (value && *value) {
        add_key(log, key);
        text_add_quoted(&log->pending, value);
    }
}

void log_count(logger *log, const char *key, uint64_t value) {
    add_key(log, key);
    text_add_count(&log->pending, value);
}

void log_seconds(logger *log, const char *key, double value) {
    add_key(log, key);
    text_format(&log->pending, "%.6f", value);
}

void log_end(logger *log) {
    text_add(&log->pending, "}\n");
}

void log_message(logger *log, log_level level, const char *event, const char *message) {
    if (log_begin(log, level, event)) {
        log_string(log, "message", message);
        log_end(log);
    }
}

void log_flush(logger *log) {
    if (log->pending.length > 0) {
        fwrite(log->pending.data, 1, log->pending.length, stderr);
        log->pending.length = 0;
    }
}
