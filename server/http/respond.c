#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/http/exchange.h"

/* Bodies up to this size are bounded by the number of connections instead, so that large ones can
 * never shut them out. */
enum { SMALL_BODY = 64 << 10, DETAIL_SIZE = 640 };

const char *request_header(const exchange *x, const char *name) {
    return MHD_lookup_connection_value(x->connection->mhd, MHD_HEADER_KIND, name);
}

/* One body is let through whatever its size, or a very large result could never be read. */
static bool change_share(atomic_size_t *total, size_t held, size_t wanted, size_t most) {
    size_t others = atomic_fetch_add(total, wanted - held) - held;
    if (wanted > held && others > 0 && others + wanted > most) {
        atomic_fetch_sub(total, wanted - held);
        return false;
    }
    return true;
}

/* A token that has rivals may use half of the memory. */
bool exchange_hold_bytes(exchange *x, size_t bytes) {
    http_server *server = x->server;
    size_t held = x->buffered_bytes, wanted = bytes > SMALL_BODY ? bytes : 0;
    if (wanted == held) {
        return true;
    }
    size_t most = server->context.settings->max_buffered_bytes;
    size_t bucket = strtoul((char[]){x->owner[0], x->owner[1], '\0'}, NULL, 16) % OWNER_BUCKETS;
    atomic_size_t *own = &server->buffered_by_owner[bucket];
    if (!change_share(own, held, wanted, x->has_rivals ? most / 2 : most)) {
        return false;
    }
    if (!change_share(&server->buffered_bytes, held, wanted, most)) {
        atomic_fetch_sub(own, wanted - held);
        return false;
    }
    x->buffered_bytes = wanted;
    return true;
}

void exchange_suspend(exchange *x) {
    x->is_suspended = true;
    MHD_suspend_connection(x->connection->mhd);
}

void exchange_resume(exchange *x) {
    if (x->is_suspended) {
        x->is_suspended = false;
        MHD_resume_connection(x->connection->mhd);
    }
}

void exchange_ask_store(exchange *x, void (*run)(store *s, void *user),
                        void (*on_done)(void *user, store_status status)) {
    clerk_send(x->server->context.services->clerk, &x->errand, run, on_done, x);
}

void add_header(exchange *x, const char *name, const char *value) {
    if (x->response) {
        MHD_add_response_header(x->response, name, value);
    }
}

void respond_with(exchange *x, unsigned status, const char *type, struct MHD_Response *response) {
    x->status = status;
    x->response = response; /* If it is NULL, for want of memory, the connection is closed. */
    list_remove(&x->watcher.link);
    if (type) {
        add_header(x, "Content-Type", type);
    }
    bool is_static = x->route && x->route->kind == ROUTE_PAGE;
    add_header(x, "Cache-Control", is_static ? "no-cache" : "no-store");
    add_header(x, "X-Content-Type-Options", "nosniff");
    if (x->server->context.settings->cors_origins.count > 0) {
        add_header(x, "Vary", "Origin");
    }
    if (x->cors_origin) {
        add_header(x, "Access-Control-Allow-Origin", x->cors_origin);
        add_header(x, "Access-Control-Expose-Headers", "Location, Retry-After, WWW-Authenticate");
    }
    if (x->server->is_draining) {
        add_header(x, "Connection", "close");
    }
    exchange_resume(x);
}

static void free_parts(void *memory) {
    api_bytes *parts = memory;
    bytes_clear(&parts[0]);
    bytes_clear(&parts[1]);
    free(parts);
}

void respond_in_parts(exchange *x, unsigned status, const char *type, api_bytes head,
                      api_bytes bulk, const char *tail) {
    x->bytes_out = head.length + bulk.length + strlen(tail);
    if (x->bytes_out <= SMALL_BODY) {
        /* In one piece, it leaves in the same packet as the headers. */
        text whole = {head.data, head.length, head.length};
        text_add_bytes(&whole, bulk.data, bulk.length);
        text_add(&whole, tail);
        bytes_clear(&bulk);
        respond_text(x, status, type, &whole);
        return;
    }
    api_bytes *parts = must_allocate(2 * sizeof *parts);
    parts[0] = head;
    parts[1] = bulk;
    const struct MHD_IoVec pieces[] = {
        {head.data, head.length}, {bulk.data, bulk.length}, {tail, strlen(tail)}};
    struct MHD_Response *response = MHD_create_response_from_iovec(pieces, 3, free_parts, parts);
    if (!response) {
        free_parts(parts);
    }
    respond_with(x, status, type, response);
}

void respond_text(exchange *x, unsigned status, const char *type, text *body) {
    api_bytes bytes = text_take(body);
    x->bytes_out = bytes.length;
    struct MHD_Response *response =
        MHD_create_response_from_buffer_with_free_callback(bytes.length, bytes.data, free);
    if (!response) {
        bytes_clear(&bytes);
    }
    respond_with(x, status, type, response);
}

void respond_empty(exchange *x, unsigned status) {
    respond_text(x, status, NULL, &(text){0});
}

void respond_problem(exchange *x, unsigned status, const char *code, const char *format, ...) {
    char detail[DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    x->code = code;
    respond_in_parts(x, status, PROBLEM_TYPE,
                     api_render_problem(code, (int)status, detail, NULL, x->job.id), (api_bytes){0},
                     "\n");
}

void respond_unavailable(exchange *x, const char *detail) {
    respond_problem(x, MHD_HTTP_SERVICE_UNAVAILABLE, "unavailable", "%s; try again shortly",
                    detail);
    add_header(x, "Retry-After", "1");
}

void respond_no_room(exchange *x) {
    respond_unavailable(x, "other large requests and results fill the memory set aside for them");
}

void respond_no_such_job(exchange *x) {
    x->job.id[0] = '\0';
    respond_problem(x, MHD_HTTP_NOT_FOUND, "not_found",
                    "there is no job with this id%s; it may have been deleted, or have expired",
                    x->owner[0] ? " for this token" : "");
}

bool respond_if_store_failed(exchange *x, store_status status) {
    if (status == STORE_FULL) {
        respond_problem(x, MHD_HTTP_INSUFFICIENT_STORAGE, "store_full",
                        "the service's store is full, so nothing was changed; delete some jobs, or "
                        "have the operator make room");
    } else if (status != STORE_OK) {
        respond_unavailable(x, "the service cannot reach its store");
    }
    return status != STORE_OK;
}
