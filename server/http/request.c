/* A request that is refused on its headers is still read to its end, up to a point, and only then
 * answered: most clients look for an answer only once they have sent everything. */
#include "server/http/request.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/context.h"
#include "server/jobs/render.h"

#define MAX_DISCARDED_BYTES ((uint64_t)1 << 30)
enum { CLIENT_LEFT = 499, LOGGED_PATH_SIZE = 128 };

static const http_settings *settings_of(const exchange *x) {
    return x->server->context.settings;
}

static uint64_t max_body_of(const exchange *x) {
    return x->server->context.jobs->limits.body_bytes;
}

/* A proxy may send http://host/path. */
static const char *skip_authority(const char *target) {
    const char *separator = target[0] == '/' ? NULL : strstr(target, "://");
    const char *path = separator ? strchr(separator + strlen("://"), '/') : NULL;
    return path ? path : target;
}

void *request_begin(void *server, const char *target, struct MHD_Connection *mhd) {
    connection *c =
        MHD_get_connection_info(mhd, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    request_release(c);
    exchange *x = c->current = must_allocate(sizeof *x);
    x->server = server;
    x->connection = c;
    x->started_at = rg_now();
    list_init(&x->watcher.link);
    text path = {0};
    text_add(&path, skip_authority(target ? target : ""));
    x->path = path.data;
    char *mark = strchr(x->path, '?');
    if (mark) {
        *mark = '\0';
        x->query = mark + 1;
    }
    return x;
}

static void refuse_size(exchange *x) {
    respond_problem(x, MHD_HTTP_CONTENT_TOO_LARGE, "too_large",
                    "the body is over the limit of %" PRIu64 " bytes; send fewer terms, give an "
                    "oracle, or have the service's --max-body raised",
                    max_body_of(x));
}

/* As in the queue, a token may tie up only as many connections as are still free. */
static bool has_connection_to_spare(const exchange *x) {
    const http_server *server = x->server;
    size_t most = settings_of(x)->max_connections, in_use = 0, held = 0;
    if (2 * server->connection_count <= most || x->route->kind != ROUTE_API) {
        return true;
    }
    FOR_EACH_LINK(link, &server->connections) {
        const exchange *other = CONTAINER_OF(link, connection, link)->current;
        if (other && other->stage != READING_HEAD && (other->status == 0 || other->is_stream)) {
            in_use++;
            held += x->has_rivals && strcmp(other->owner, x->owner) == 0;
        }
    }
    return in_use + held < most;
}

static void screen(exchange *x, uint64_t announced) {
    route_request(x);
    if (x->status != 0) {
        return;
    }
    const char *encoding = request_header(x, "Content-Encoding");
    if (!has_connection_to_spare(x)) {
        respond_unavailable(x, "too many requests are open at once");
        add_header(x, "Connection", "close");
    } else if (announced > max_body_of(x)) {
        refuse_size(x);
    } else if (x->task && encoding && strcasecmp(encoding, "identity") != 0) {
        respond_problem(x, MHD_HTTP_BAD_REQUEST, "malformed_request",
                        "the body has a Content-Encoding; send it uncompressed");
    } else if (x->task && announced > 0) {
        /* Pages become resident only as the bytes arrive, and they are counted then. */
        x->body.data = malloc(announced + 1);
        x->body_capacity = x->body.data ? announced : 0;
    }
}

static bool keep_upload(exchange *x, const char *upload, size_t size) {
    size_t length = x->body.length + size;
    if (!exchange_hold_bytes(x, length)) {
        return false;
    }
    if (length > x->body_capacity) {
        size_t capacity = rg_min(2 * length, max_body_of(x));
        char *grown = realloc(x->body.data, capacity + 1);
        if (!grown) {
            return false;
        }
        x->body.data = grown;
        x->body_capacity = capacity;
    }
    memcpy(x->body.data + x->body.length, upload, size);
    x->body.data[x->body.length = length] = '\0';
    return true;
}

/* Each byte buys the client a little time, which it cannot save up. */
static bool take_upload(exchange *x, const char *upload, size_t size) {
    const http_settings *settings = settings_of(x);
    connection *c = x->connection;
    c->deadline = fmin(c->deadline + (double)size / (double)settings->min_bytes_per_second,
                       rg_now() + settings->client_seconds);
    x->bytes_in += size;
    if (x->status == 0 && x->bytes_in > max_body_of(x)) {
        refuse_size(x);
    } else if (x->status == 0 && x->task && !keep_upload(x, upload, size)) {
        respond_no_room(x);
    }
    if (x->status != 0) {
        bytes_clear(&x->body);
        exchange_hold_bytes(x, 0);
    }
    return x->bytes_in <= MAX_DISCARDED_BYTES;
}

static enum MHD_Result send_response(exchange *x) {
    const http_settings *settings = settings_of(x);
    double allowed =
        settings->client_seconds + (double)x->bytes_out / (double)settings->min_bytes_per_second;
    x->connection->deadline = x->is_stream ? 0 : rg_now() + allowed;
    x->stage = SENDING;
    return x->response ? MHD_queue_response(x->connection->mhd, x->status, x->response) : MHD_NO;
}

static enum MHD_Result take_head(exchange *x, const char *method) {
    const char *length = request_header(x, "Content-Length");
    uint64_t announced = length ? strtoull(length, NULL, 10) : 0;
    copy_string(x->method, sizeof x->method, method);
    screen(x, announced);
    x->stage = READING_BODY;
    x->connection->deadline = rg_now() + settings_of(x)->client_seconds;
    bool answers_early = request_header(x, "Expect") || announced > MAX_DISCARDED_BYTES;
    return x->status != 0 && answers_early ? send_response(x) : MHD_YES;
}

enum MHD_Result request_step(void *server, struct MHD_Connection *mhd, const char *decoded_path,
                             const char *method, const char *version, const char *upload,
                             size_t *upload_size, void **state) {
    (void)server, (void)mhd, (void)decoded_path, (void)version;
    exchange *x = *state;
    if (x->stage == READING_HEAD) {
        return take_head(x, method);
    }
    if (*upload_size > 0) {
        size_t size = *upload_size;
        *upload_size = 0;
        return take_upload(x, upload, size) ? MHD_YES : MHD_NO;
    }
    if (x->stage == READING_BODY && x->status == 0) {
        x->stage = SERVING;
        x->connection->deadline = 0;
        x->route->serve(x);
        if (x->status == 0) {
            exchange_suspend(x);
            return MHD_YES;
        }
    }
    return send_response(x);
}

/* The query is left out: it may hold terms, or an oracle's secrets. */
static void report(const exchange *x) {
    const node_services *services = x->server->context.services;
    unsigned status =
        x->stage == SENDING && x->status < HTTP_STATUS_LIMIT ? x->status : CLIENT_LEFT;
    double seconds = rg_now() - x->started_at;
    services->counts->requests[status]++;
    histogram_add(&services->counts->request_seconds, seconds);
    logger *log = services->log;
    if (log_begin(log, status >= MHD_HTTP_INTERNAL_SERVER_ERROR ? LOG_WARNING : LOG_INFO,
                  "request")) {
        char path[LOGGED_PATH_SIZE];
        copy_string(path, sizeof path, x->path);
        log_string(log, "method", x->method);
        log_string(log, "path", path);
        log_count(log, "status", status);
        log_string(log, "code", x->code);
        log_string(log, "job", x->watcher.id);
        log_owner(log, x->owner);
        log_string(log, "peer", x->connection->peer);
        log_count(log, "bytes_in", x->bytes_in);
        log_count(log, "bytes_out", x->bytes_out);
        log_seconds(log, "seconds", seconds);
        log_end(log);
    }
}

void request_release(connection *c) {
    exchange *x = c->current;
    if (!x) {
        return;
    }
    c->current = NULL;
    if (x->stage != READING_HEAD) {
        report(x);
    }
    if (x->response) {
        MHD_destroy_response(x->response);
    }
    list_remove(&x->watcher.link);
    exchange_hold_bytes(x, 0);
    bytes_clear(&x->body);
    job_clear(&x->job);
    job_clear(&x->fetched);
    text_clear(&x->out);
    free(x->path);
    free(x);
}

void request_end(void *server, struct MHD_Connection *mhd, void **state,
                 enum MHD_RequestTerminationCode reason) {
    (void)mhd, (void)reason;
    http_server *owner = server;
    exchange *x = *state;
    if (x) {
        connection *c = x->connection;
        c->deadline = rg_now() + settings_of(x)->client_seconds;
        list_remove(&c->link);
        list_append(&owner->connections, &c->link);
        request_release(c);
        *state = NULL;
    }
}
