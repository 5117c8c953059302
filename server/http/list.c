/* GET /v1/jobs. A cursor is the creation time and the id of the last job shown, so paging neither
 * skips nor repeats a job while others come and go. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "server/http/exchange.h"
#include "server/jobs/render.h"

enum { DEFAULT_LIMIT = 50, MAX_LIMIT = 1000, MAX_DIGITS = 18 };

/* The number that `string` starts with, and in `rest` what follows; 0 if there is none. */
static int64_t read_digits(const char *string, const char **rest) {
    size_t digits = strspn(string, "0123456789");
    *rest = string + digits;
    return digits > 0 && digits <= MAX_DIGITS ? strtoll(string, NULL, 10) : 0;
}

/* Returns what is wrong with it, or NULL. */
static const char *read_parameter(exchange *x, const char *name, const char *value) {
    const char *rest;
    if (strcmp(name, "status") == 0) {
        x->page.status = *value ? &x->page_status : NULL;
        return !*value || job_status_named(&x->page_status, value)
                   ? NULL
                   : "status is one of queued, running, succeeded, failed and cancelled";
    }
    if (strcmp(name, "limit") == 0) {
        int64_t limit = read_digits(value, &rest);
        x->page.limit = *value ? (size_t)limit : DEFAULT_LIMIT;
        return !*value || (limit >= 1 && limit <= MAX_LIMIT && !*rest)
                   ? NULL
                   : "limit is a whole number from 1 to 1000";
    }
    if (strcmp(name, "cursor") == 0) {
        x->page.before_time = read_digits(value, &rest);
        x->page.before_id = *rest == '-' ? rest + 1 : "";
        return !*value || (x->page.before_time > 0 &&
                           job_id_is_well_formed(x->page.before_id, strlen(x->page.before_id)))
                   ? NULL
                   : "cursor is the `next` of the page before, unchanged";
    }
    return *name ? "this route takes only the parameters status, limit and cursor" : NULL;
}

static enum MHD_Result check_parameter(void *user, enum MHD_ValueKind kind, const char *name,
                                       const char *value) {
    (void)kind;
    const char *fault = read_parameter(user, name, value ? value : "");
    if (fault) {
        respond_problem(user, MHD_HTTP_UNPROCESSABLE_CONTENT, "invalid_request", "%s", fault);
    }
    return fault ? MHD_NO : MHD_YES;
}

static void read_page(store *s, void *user) {
    exchange *x = user;
    store_page page = x->page;
    size_t shown = page.limit++; /* One more tells whether there is a next page. */
    job_record *jobs = must_allocate(page.limit * sizeof *jobs);
    size_t count = store_list(s, jobs, &page);
    x->out.length = 0;
    text_add(&x->out, "{\"jobs\":[");
    for (size_t i = 0; i < count; i++) {
        if (i < shown) {
            text_add(&x->out, i > 0 ? "," : "");
            render_job_head(&x->out, &jobs[i]);
            text_add(&x->out, "}");
        }
        job_clear(&jobs[i]);
    }
    if (count > shown) {
        text_format(&x->out, "],\"next\":\"%" PRId64 "-%s\"}\n", jobs[shown - 1].created_at,
                    jobs[shown - 1].id);
    } else {
        text_add(&x->out, "],\"next\":null}\n");
    }
    free(jobs);
    x->has_no_room = !exchange_hold_bytes(x, x->out.length);
    if (x->has_no_room) {
        text_clear(&x->out);
    }
}

static void after_read_page(void *user, store_status status) {
    exchange *x = user;
    if (respond_if_store_failed(x, status)) {
        return;
    }
    if (x->has_no_room) {
        respond_no_room(x);
    } else {
        respond_text(x, MHD_HTTP_OK, JSON_TYPE, &x->out);
    }
}

void serve_list(exchange *x) {
    x->page = (store_page){.owner = x->owner, .limit = DEFAULT_LIMIT};
    MHD_get_connection_values(x->connection->mhd, MHD_GET_ARGUMENT_KIND, check_parameter, x);
    if (x->status == 0) {
        exchange_ask_store(x, read_page, after_read_page);
    }
}
