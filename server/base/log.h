/* One JSON object a line, on standard error. Only the event loop's thread logs. Lines gather until
 * log_flush, so that a busy turn of the loop costs one write. */
#ifndef SERVER_BASE_LOG_H
#define SERVER_BASE_LOG_H

#include "server/base/text.h"

typedef enum { LOG_INFO, LOG_WARNING, LOG_ERROR } log_level;

typedef struct {
    log_level threshold;
    text pending;
} logger;

bool log_level_named(log_level *level, const char *name);

/* Opens a line, unless `level` is below the threshold. Then add fields, and call log_end. */
bool log_begin(logger *log, log_level level, const char *event);
/* An empty or NULL value is left out. */
void log_string(logger *log, const char *key, const char *value);
void log_count(logger *log, const char *key, uint64_t value);
void log_seconds(logger *log, const char *key, double value);
void log_end(logger *log);

/* A whole line with one `message`. */
void log_message(logger *log, log_level level, const char *event, const char *message);
void log_flush(logger *log);

#endif
