/* A job as server-sent events. A `progress` event goes out at each change, and once a second
 * regardless: writing is the only way to learn that a suspended connection has been closed. */
#include <string.h>

#include "core/base/context.h"
#include "server/http/exchange.h"
#include "server/jobs/render.h"

#define HEARTBEAT_SECONDS 1.0
enum { BLOCK_SIZE = 4096 };

static void write_event(exchange *x, store_status status) {
    x->look_at = rg_now() + HEARTBEAT_SECONDS;
    if (status != STORE_OK) {
        text_add(&x->out, ": the store is away\n\n");
    } else {
        if (!x->was_found) {
            job_end(&x->job, JOB_CANCELLED); /* It was deleted, which stops it. */
        }
        text_add(&x->out,
                 job_has_ended(&x->job) ? "event: done\ndata: " : "event: progress\ndata: ");
        render_job_head(&x->out, &x->job);
        text_add(&x->out, "}\n\n");
    }
    x->is_last_event = job_has_ended(&x->job) || x->server->ends_waits;
    exchange_resume(x);
}

static ssize_t read_events(void *user, uint64_t position, char *buffer, size_t size) {
    (void)position;
    exchange *x = user;
    size_t count = rg_min(size, x->out.length - x->out_sent);
    if (count > 0) {
        memcpy(buffer, x->out.data + x->out_sent, count);
        x->out_sent += count;
        x->bytes_out += count;
        return (ssize_t)count;
    }
    if (x->is_last_event || x->server->ends_waits) {
        return MHD_CONTENT_READER_END_OF_STREAM;
    }
    x->out.length = x->out_sent = 0;
    exchange_suspend(x);
    if (x->is_stale) {
        watch_look(x);
    }
    return 0;
}

static void open_stream(exchange *x, store_status status) {
    if (respond_if_store_failed(x, status)) {
        return;
    }
    if (!x->was_found) {
        respond_no_such_job(x);
        return;
    }
    x->is_stream = true;
    respond_with(
        x, MHD_HTTP_OK, "text/event-stream",
        MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, BLOCK_SIZE, read_events, x, NULL));
    add_header(x, "X-Accel-Buffering", "no"); /* Or nginx would hold the events back. */
    watch_start(x, write_event);
    write_event(x, status);
}

void serve_events(exchange *x) {
    x->watcher.wants_progress = true;
    watch_start(x, open_stream);
    watch_look(x);
}
