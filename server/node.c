#include "server/node.h"

#include <malloc.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "core/base/context.h"
#include "server/config.h"

#define TICK_SECONDS 0.05
#define FAREWELL_SECONDS 1.5 /* For the last writes to the store and the last responses. */
enum { STORE_RETRY_MICROSECONDS = 250000, REUSED_BLOCK = 32 << 20 };

typedef struct {
    config config;
    loop events;
    logger log;
    metrics counts;
    board board;
    token_set tokens;
    node_services services;
    scheduler *scheduler;
    http_server *http;
    loop_watch signals;
    enum { NODE_SERVING, NODE_DRAINING, NODE_CLOSING, NODE_STOPPED } stage;
    double stage_ends_at;
} node;

static void reload_tokens(node *n) {
    text error = {0};
    if (!n->config.token_file) {
        return;
    }
    if (tokens_load(&n->tokens, n->config.token_file, &error)) {
        log_message(&n->log, LOG_INFO, "tokens", "the token file was read again");
    } else {
        text_add(&error, "; the tokens stay as they were");
        log_message(&n->log, LOG_ERROR, "tokens", error.data);
    }
    text_clear(&error);
}

static void start_draining(node *n) {
    log_message(&n->log, LOG_INFO, "draining", "taking no more jobs; a second signal hurries this");
    n->stage = NODE_DRAINING;
    n->stage_ends_at = rg_now() + n->config.drain_seconds;
    scheduler_drain(n->scheduler);
    if (n->http) {
        http_drain(n->http);
    }
}

static void on_signal(void *user) {
    node *n = user;
    for (struct signalfd_siginfo info; read(n->signals.fd, &info, sizeof info) == sizeof info;) {
        if (info.ssi_signo == SIGHUP) {
            reload_tokens(n);
        } else if (n->stage == NODE_SERVING) {
            start_draining(n);
        } else if (n->stage == NODE_DRAINING) {
            n->stage_ends_at = 0;
        }
    }
}

/* Before any thread starts, so that all of them have these signals blocked. */
static bool catch_signals(node *n) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGINT);
    if (n->config.token_file) {
        sigaddset(&set, SIGHUP);
    }
    pthread_sigmask(SIG_BLOCK, &set, NULL);
    n->signals = (loop_watch){signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK), on_signal, n, false};
    return loop_add(&n->events, &n->signals);
}

static void on_notice(void *user, const store_notice *notice) {
    node *n = user;
    scheduler_hear(n->scheduler, notice);
    board_post_notice(&n->board, notice);
}

/* A URL may hold a password. */
static const char *store_name(const config *c) {
    return store_is_shared(c->store.location) ? "PostgreSQL" : c->store.location;
}

static store *open_store(node *n, text *error) {
    const config *c = &n->config;
    double gives_up_at = rg_now() + c->store_wait_seconds;
    for (bool is_first = true;; is_first = false) {
        store *s;
        char cause[STORE_MESSAGE_SIZE];
        store_status status = store_open(&s, &c->store, cause);
        if (status == STORE_OK) {
            return s;
        }
        if (status != STORE_UNAVAILABLE || rg_now() >= gives_up_at) {
            text_format(error, "cannot use the store (%s): %s", store_name(c), cause);
            return NULL;
        }
        if (is_first) {
            log_message(&n->log, LOG_WARNING, "waiting_for_store", cause);
            log_flush(&n->log);
        }
        usleep(STORE_RETRY_MICROSECONDS);
    }
}

static void announce(node *n) {
    const config *c = &n->config;
    text url = {0};
    if (n->http) {
        text_format(&url, strchr(c->listener.host, ':') ? "%s://[%s]:%u/" : "%s://%s:%u/",
                    c->http.tls_key ? "https" : "http", c->listener.host, c->listener.port);
    }
    /* At every level: it says where the service is. */
    log_level threshold = n->log.threshold;
    n->log.threshold = LOG_INFO;
    log_begin(&n->log, LOG_INFO, "started");
    log_string(&n->log, "url", url.data);
    log_string(&n->log, "store", store_name(c));
    log_count(&n->log, "workers", c->jobs.workers);
    log_string(&n->log, "version", RG_VERSION);
    log_end(&n->log);
    n->log.threshold = threshold;
    text_clear(&url);
}

static bool start_http(node *n, text *error) {
    config *c = &n->config;
    int socket = listener_open(&c->listener, error);
    http_context context = {&c->http,     &c->jobs,   &n->services,
                            n->scheduler, &n->tokens, &c->listener};
    n->http = socket < 0 ? NULL : http_start(&context, socket, error);
    return n->http != NULL;
}

static void prepare_process(void) {
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN); /* A write past a limit on file size is then only a full disk. */
    signal(SIGCHLD, SIG_DFL); /* If it came ignored, no worker's exit status could be had. */
    /* Getting fresh pages for a large body costs several times as much as copying it. */
    mallopt(M_MMAP_THRESHOLD, REUSED_BLOCK);
    mallopt(M_TRIM_THRESHOLD, REUSED_BLOCK);
}

static bool start(node *n, text *error) {
    config *c = &n->config;
    log_level_named(&n->log.threshold, c->log_level);
    prepare_process();
    if (c->token_file && !tokens_load(&n->tokens, c->token_file, error)) {
        return false;
    }
    store *s = open_store(n, error);
    if (!s) {
        return false;
    }
    board_init(&n->board);
    n->services = (node_services){&n->events, &n->log, &n->counts, NULL, &n->board};
    n->scheduler = scheduler_new(&n->services, &c->jobs);
    if (loop_open(&n->events) && catch_signals(n)) {
        n->services.clerk =
            clerk_start(s, &(clerk_settings){&n->events, &n->log, &n->counts, on_notice, n});
    } else {
        store_close(s);
    }
    if (!n->services.clerk) {
        text_add(error, "the system has no thread or file descriptor to spare");
        return false;
    }
    return !c->listen || start_http(n, error);
}

static void advance_shutdown(node *n, double now) {
    bool is_idle = scheduler_is_idle(n->scheduler);
    if (n->stage == NODE_DRAINING && (is_idle || now >= n->stage_ends_at)) {
        scheduler_put_all_back(n->scheduler);
        n->stage = NODE_CLOSING;
        n->stage_ends_at = now + FAREWELL_SECONDS;
        if (n->http) {
            http_end_waits(n->http);
        }
    } else if (n->stage == NODE_CLOSING &&
               ((is_idle && (!n->http || http_is_idle(n->http))) || now >= n->stage_ends_at)) {
        n->stage = NODE_STOPPED;
    }
}

static void serve(node *n) {
    announce(n);
    double tick_at = 0;
    while (n->stage != NODE_STOPPED) {
        double now = rg_now();
        if (now >= tick_at) {
            tick_at = now + TICK_SECONDS;
            advance_shutdown(n, now);
            scheduler_tick(n->scheduler);
            if (n->http) {
                http_tick(n->http);
            }
        }
        double rest = n->http ? http_run(n->http) : INFINITY;
        scheduler_dispatch(n->scheduler);
        clerk_flush(n->services.clerk);
        log_flush(&n->log);
        loop_turn(&n->events, fmin(rest, tick_at - rg_now()));
    }
    log_message(&n->log, LOG_INFO, "stopped", NULL);
}

static void stop(node *n) {
    if (n->services.clerk) {
        clerk_stop(n->services.clerk);
    }
    if (n->http) {
        http_stop(n->http);
    }
    if (n->scheduler) {
        scheduler_free(n->scheduler);
        loop_close(&n->events);
    }
    log_flush(&n->log);
    text_clear(&n->log.pending);
    tokens_clear(&n->tokens);
    config_clear(&n->config);
}

int node_main(int argc, char **argv) {
    node *n = must_allocate(sizeof *n);
    text error = {0};
    config_status status = config_read(&n->config, argc, argv, &error);
    int exit_status = status == CONFIG_WRONG ? EXIT_USAGE : EXIT_SUCCESS;
    if (status == CONFIG_READY && start(n, &error)) {
        serve(n);
    } else if (status == CONFIG_READY) {
        exit_status = EXIT_FAILURE;
    }
    stop(n);
    if (error.length > 0) {
        fprintf(stderr, "relguess: %s\n", error.data);
    }
    text_clear(&error);
    free(n);
    return exit_status;
}
