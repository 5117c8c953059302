/* The program at $RELGUESS_PROGRAM, serving on a free loopback port with a store of its own.
 * Services and replies last until the end of the test, which must be an HTTP_TEST. */
#ifndef TESTS_HTTP_SERVICE_H
#define TESTS_HTTP_SERVICE_H

#include "tests/http/client.h"
#include "tests/http/support.h"

typedef struct {
    const char *const *flags; /* WORDS(...), or NULL. */
    const char *store;        /* Default: a new SQLite file. */
    bool is_worker_node;
    bool takes_faults; /* Runs the program that tests/faults builds. */
    uint64_t max_file_bytes;
} service_settings;

typedef struct {
    service_settings settings;
    pid_t pid; /* 0 while it is not running. */
    unsigned port;
    const char *url;     /* As in "http://127.0.0.1:4711". */
    const char *log;     /* The path of all that it has printed. */
    const char *token;   /* If set, every call sends it. */
    const char *ca_file; /* For HTTPS. */
} service;

/* `flags` must last as long as the service. */
service *service_start(const char *const *flags);
service *service_start_with(service_settings settings);
/* Sends SIGTERM twice, and asserts a clean exit with no sanitizer's report. */
void service_stop(service *s);
void service_kill(service *s);
/* With the same store, on a new port. */
void service_restart(service *s);

/* `headers` is WORDS(...) or NULL. These assert that there was an answer. */
const reply *service_call(service *s, const char *method, const char *path, const char *body,
                          const char *const *headers);
const reply *service_get(service *s, const char *path);
/* Posts a request to a path such as "/v1/guess" and waits for its outcome, good or bad. */
const reply *service_run(service *s, const char *path, const char *body);
/* Posts without waiting, and returns the job's path: "/v1/jobs/...". */
const char *service_submit(service *s, const char *path, const char *body);
/* Waits until the job has this status; fails at once if it ends with another. */
const reply *service_await(service *s, const char *job_path, const char *status);
/* The value on the line of /metrics that starts with `name`; -1 if there is none. */
double service_metric(service *s, const char *name);

void assert_status(const reply *answer, long status);
void assert_problem(const reply *answer, long status, const char *code);

/* Runs the program to its end. Returns the exit status, and sets `output` to all that it printed.
 */
int program_run(const char *const *arguments, const char **output);

#endif
