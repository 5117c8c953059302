#include "server/http/server.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/context.h"
#include "server/base/file.h"
#include "server/http/request.h"

/* Past the limit, a few more connections are let in: to replace idle ones, or to be told why not.
 */
enum { SPARE_CONNECTIONS = 64, CONNECTION_MEMORY = 64 << 10 };

static connection *connection_at(list_link *link) {
    return CONTAINER_OF(link, connection, link);
}

/* libmicrohttpd sees the end of the stream and closes the connection in the usual way. */
static void cut(http_server *server, connection *c) {
    shutdown(c->fd, SHUT_RDWR);
    c->is_cut = true;
    server->connection_count--;
    server->context.services->counts->connections_cut++;
}

/* Between requests, still sending headers, or sending the body of a request that was refused. */
static bool is_dispensable(const connection *c) {
    const exchange *x = c->current;
    return !x || x->stage == READING_HEAD || (x->stage == READING_BODY && x->status != 0);
}

static void cut_quietest(http_server *server) {
    FOR_EACH_LINK(link, &server->connections) {
        connection *c = connection_at(link);
        if (!c->is_cut && is_dispensable(c)) {
            cut(server, c);
            return;
        }
    }
}

static connection *open_connection(http_server *server, struct MHD_Connection *mhd) {
    const http_settings *settings = server->context.settings;
    if (server->connection_count >= settings->max_connections) {
        cut_quietest(server);
    }
    connection *c = must_allocate(sizeof *c);
    c->mhd = mhd;
    c->fd = MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    c->deadline = rg_now() + settings->client_seconds;
    const struct sockaddr *peer =
        MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    getnameinfo(peer, server->context.listener->address_size, c->peer, sizeof c->peer, NULL, 0,
                NI_NUMERICHOST);
    list_append(&server->connections, &c->link);
    server->connection_count++;
    return c;
}

static void on_connection(void *user, struct MHD_Connection *mhd, void **state,
                          enum MHD_ConnectionNotificationCode what) {
    http_server *server = user;
    connection *c = *state;
    if (what == MHD_CONNECTION_NOTIFY_STARTED) {
        *state = open_connection(server, mhd);
    } else if (c) {
        request_release(c);
        server->connection_count -= !c->is_cut;
        list_remove(&c->link);
        free(c);
    }
}

static bool start_daemon(http_server *server, int socket) {
    const http_settings *settings = server->context.settings;
    bool has_tls = settings->tls_key != NULL;
    struct MHD_OptionItem tls[] = {
        {has_tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, server->certificate.data},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, server->key.data},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    server->daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (has_tls ? MHD_USE_TLS : 0), 0, NULL, NULL,
        request_step, server,                                                                 //
        MHD_OPTION_LISTEN_SOCKET, socket,                                                     //
        MHD_OPTION_URI_LOG_CALLBACK, request_begin, server,                                   //
        MHD_OPTION_NOTIFY_COMPLETED, request_end, server,                                     //
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, server,                                  //
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)settings->max_connections + SPARE_CONNECTIONS, //
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_MEMORY,                        //
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)ceil(settings->client_seconds) + 1,          //
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,                                                 //
        MHD_OPTION_ARRAY, tls, MHD_OPTION_END);
    if (!server->daemon) {
        return false;
    }
    /* It only has to wake the loop: http_run is called in every turn. */
    server->watch.fd = MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    return loop_add(server->context.services->events, &server->watch);
}

http_server *http_start(const http_context *context, int socket, text *error) {
    const http_settings *settings = context->settings;
    http_server *server = must_allocate(sizeof *server);
    server->context = *context;
    list_init(&server->connections);
    if (settings->tls_key &&
        (!read_small_file(&server->certificate, settings->tls_certificate, error) ||
         !read_small_file(&server->key, settings->tls_key, error))) {
        close(socket);
    } else if (start_daemon(server, socket)) {
        return server;
    } else if (settings->tls_key) {
        text_format(error, "cannot serve TLS: %s and %s must be a PEM certificate and its key",
                    settings->tls_certificate, settings->tls_key);
    } else {
        text_add(error, "libmicrohttpd did not start");
    }
    http_stop(server);
    return NULL;
}

void http_stop(http_server *server) {
    /* libmicrohttpd aborts if it is stopped with a connection suspended. */
    FOR_EACH_LINK(link, &server->connections) {
        if (connection_at(link)->current) {
            exchange_resume(connection_at(link)->current);
        }
    }
    if (server->daemon) {
        loop_forget(server->context.services->events, &server->watch);
        MHD_stop_daemon(server->daemon);
    }
    text_clear(&server->certificate);
    text_clear(&server->key);
    free(server);
}

double http_run(http_server *server) {
    MHD_run(server->daemon);
    MHD_UNSIGNED_LONG_LONG milliseconds;
    return MHD_get_timeout(server->daemon, &milliseconds) == MHD_YES ? 1e-3 * (double)milliseconds
                                                                     : INFINITY;
}

void http_tick(http_server *server) {
    double now = rg_now();
    FOR_EACH_LINK(link, &server->connections) {
        connection *c = connection_at(link);
        if (c->current) {
            watch_tick(c->current, now);
        }
        if (!c->is_cut && c->deadline > 0 && now >= c->deadline) {
            cut(server, c);
        }
    }
}

void http_drain(http_server *server) {
    server->is_draining = true;
}

void http_end_waits(http_server *server) {
    server->ends_waits = true;
}

bool http_is_idle(const http_server *server) {
    FOR_EACH_LINK(link, &server->connections) {
        const exchange *x = connection_at(link)->current;
        if (x && x->stage >= SERVING) {
            return false;
        }
    }
    return true;
}
