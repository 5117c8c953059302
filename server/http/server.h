/* The HTTP service: libmicrohttpd, driven by the node's event loop. A request that waits, for the
 * store or for a job, suspends its connection and costs no thread. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "server/http/listener.h"
#include "server/http/tokens.h"
#include "server/jobs/scheduler.h"

typedef struct {
    const char *tls_certificate, *tls_key; /* Paths, or NULL. */
    flag_list cors_origins, allowed_hosts;
    uint64_t max_connections, max_buffered_bytes, min_bytes_per_second;
    double client_seconds, max_wait_seconds;
    bool only_monitors; /* A worker node has only /healthz, /readyz and /metrics. */
} http_settings;

/* All that it points to must outlive the server. */
typedef struct {
    const http_settings *settings;
    const scheduler_settings *jobs;
    const node_services *services;
    scheduler *scheduler;
    const token_set *tokens; /* Empty if none is needed. */
    const listener *listener;
} http_context;

typedef struct http_server http_server;

/* Takes the socket over. NULL on failure. */
http_server *http_start(const http_context *context, int socket, text *error);
/* After the clerk has stopped. */
void http_stop(http_server *server);

/* Reads and writes what it can. Returns how long the loop may sleep before calling it again. */
double http_run(http_server *server);
/* Ends waits and cuts off slow clients. Call it some twenty times a second. */
void http_tick(http_server *server);

/* From now on new jobs are refused, and /readyz says so. */
void http_drain(http_server *server);
/* From now on nothing waits for a job: waiting requests are answered, and event streams end. */
void http_end_waits(http_server *server);
bool http_is_idle(const http_server *server);

#endif
