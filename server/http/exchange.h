/* One request and its response, and what the files of the HTTP service share.
 *
 * A route's function either responds or leaves the connection suspended, having arranged to respond
 * later. libmicrohttpd never closes a suspended connection, which gives the rule that keeps all
 * this safe: the clerk and the scheduler hold an exchange only while it is suspended. */
#ifndef SERVER_HTTP_EXCHANGE_H
#define SERVER_HTTP_EXCHANGE_H

#include <microhttpd.h>
#include <stdatomic.h>

#include "server/http/server.h"

#define JSON_TYPE "application/json"
#define PROBLEM_TYPE "application/problem+json"

enum { OWNER_BUCKETS = 256 };

struct http_server {
    http_context context;
    struct MHD_Daemon *daemon;
    loop_watch watch;
    text certificate, key;
    list_link connections; /* The one that has been quiet longest first. */
    size_t connection_count;
    atomic_size_t buffered_bytes;
    atomic_size_t buffered_by_owner[OWNER_BUCKETS]; /* By the start of the owner's digest. */
    bool is_draining, ends_waits;
};

typedef struct exchange exchange;

typedef struct {
    const char *method;
    const char *pattern; /* With {id}, {task} or {asset}. */
    void (*serve)(exchange *x);
    enum { ROUTE_API, ROUTE_PAGE, ROUTE_METRICS, ROUTE_PROBE } kind;
} route;

typedef struct {
    list_link link;
    struct MHD_Connection *mhd;
    int fd;
    char peer[INET6_ADDRSTRLEN];
    double deadline; /* For the client to do its part; 0 while it is the service's turn. */
    bool is_cut;
    exchange *current;
} connection;

struct exchange {
    http_server *server;
    connection *connection;
    double started_at;
    size_t buffered_bytes; /* Its share of the server's. */
    enum { READING_HEAD, READING_BODY, SERVING, SENDING } stage;
    bool is_suspended;

    /* The request. */
    bool has_rivals; /* There are other tokens than the owner's. */
    char owner[NAME_SIZE];
    char method[16];
    char *path;
    const char *query; /* In the allocation of `path`, still encoded; or NULL. */
    const route *route;
    const char *task;
    const char *cors_origin; /* Set if the request's origin is one of those allowed. */
    api_bytes body;
    size_t body_capacity;
    uint64_t bytes_in;

    /* The response. */
    struct MHD_Response *response;
    const char *code;
    uint64_t bytes_out;
    text out; /* A body in the making, or the events that have yet to be sent. */
    size_t out_sent;
    unsigned status; /* 0 until there is a response. */
    bool is_stream, is_last_event;

    /* Following a job. watcher.id is the job that the request is about. */
    watcher watcher;
    job_record job; /* The latest that is known. Its id is empty if nothing is. */
    void (*on_look)(exchange *x, store_status status);
    double wait_until, look_at;
    bool wants_result, is_async;
    bool is_busy;  /* A fetch is under way. */
    bool is_stale; /* The job has changed since the last fetch began. */

    /* An errand, and what it reads and writes on the clerk's thread. */
    job_status page_status;
    store_page page;
    errand errand;
    job_record fetched;
    int64_t queued_count, running_count;
    bool was_found, was_changed, has_no_room;
};

/* ---- respond.c ---- */

const char *request_header(const exchange *x, const char *name);
/* Sets the exchange's share of the memory for bodies; false if there is no room. On any thread. */
bool exchange_hold_bytes(exchange *x, size_t bytes);
void exchange_suspend(exchange *x);
void exchange_resume(exchange *x);
/* Runs an errand with the exchange as its `user`. */
void exchange_ask_store(exchange *x, void (*run)(store *s, void *user),
                        void (*on_done)(void *user, store_status status));

/* Headers may be added after any of these, in the same turn of the loop. */
void respond_with(exchange *x, unsigned status, const char *type, struct MHD_Response *response);
/* The body is head, bulk and tail. It takes the first two, and `tail` is static. */
void respond_in_parts(exchange *x, unsigned status, const char *type, api_bytes head,
                      api_bytes bulk, const char *tail);
void respond_text(exchange *x, unsigned status, const char *type, text *body);
void respond_empty(exchange *x, unsigned status);
void respond_problem(exchange *x, unsigned status, const char *code, const char *format, ...)
    RG_FORMAT(4, 5);
/* 503, with Retry-After. */
void respond_unavailable(exchange *x, const char *detail);
void respond_no_room(exchange *x);
void respond_no_such_job(exchange *x);
/* Returns whether `status` was a fault, and so has been answered. */
bool respond_if_store_failed(exchange *x, store_status status);
void add_header(exchange *x, const char *name, const char *value);

/* ---- routes.c, access.c: each answers the request if it cannot go on ---- */

/* Finds the route and checks that the client may use it. */
void route_request(exchange *x);
bool access_check_site(exchange *x);
bool access_check_token(exchange *x);
void access_answer_options(exchange *x, const char *methods);

/* ---- watch.c ---- */

/* Calls on_look with x->job brought up to date: whenever the job changes, at x->look_at, and when
 * watch_look is called. x->was_found says whether it exists. */
void watch_start(exchange *x, void (*on_look)(exchange *x, store_status status));
void watch_look(exchange *x);
void watch_tick(exchange *x, double now);
/* On the clerk's thread: reads the job into x->fetched. */
void watch_fetch(store *s, void *user);
/* There too: counts its result against the memory for bodies, or drops it and sets has_no_room. */
void watch_hold_fetched(exchange *x);
/* Back on the loop's: moves it to x->job. */
void watch_take_fetched(exchange *x, store_status status);
/* Moves a job that this node has just stored to x->job. */
void watch_take_job(exchange *x, job_record *job);

/* ---- The routes ---- */

void serve_task(exchange *x);
void serve_job(exchange *x);
void serve_cancel(exchange *x);
void serve_delete(exchange *x);
void serve_terms(exchange *x);
void serve_list(exchange *x);
void serve_events(exchange *x);
void serve_health(exchange *x);
void serve_readiness(exchange *x);
void serve_metrics(exchange *x);
void serve_limits(exchange *x);
void serve_algorithms(exchange *x);
void serve_asset(exchange *x);

#endif
