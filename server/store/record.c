#include "server/store/record.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "server/base/text.h"

static const char *const status_names[] = {"queued", "running", "succeeded", "failed", "cancelled"};

const char *job_status_name(job_status status) {
    return status_names[status];
}

bool job_status_named(job_status *status, const char *name) {
    for (job_status each = JOB_QUEUED; each <= JOB_CANCELLED; each++) {
        if (strcmp(name, status_names[each]) == 0) {
            *status = each;
            return true;
        }
    }
    return false;
}

/* Going on without the kernel's randomness would hand out ids that can be guessed. */
static void draw(void *bytes, size_t count) {
    while (getrandom(bytes, count, 0) != (ssize_t)count) {
        if (errno != EINTR) {
            perror("relguess: getrandom");
            abort();
        }
    }
}

void job_draw_id(job_record *job) {
    uint8_t bytes[NAME_BYTES];
    draw(bytes, sizeof bytes);
    write_hex(job->id, bytes, sizeof bytes);
}

void job_draw_lease(job_record *job) {
    draw(&job->lease, sizeof job->lease);
}

bool job_id_is_well_formed(const char *id, size_t length) {
    return length == NAME_SIZE - 1 && strspn(id, "0123456789abcdef") >= length;
}

static void set_phase(job_record *job, const char *phase) {
    copy_string(job->progress.phase, sizeof job->progress.phase, phase);
}

/* The clocks of a cluster's nodes differ a little, and a job's times must still be in order. */
static int64_t now_or_later(int64_t earliest) {
    int64_t now = wall_clock();
    return now > earliest ? now : earliest;
}

void job_start(job_record *job) {
    job->status = JOB_RUNNING;
    job->started_at = now_or_later(job->created_at);
    set_phase(job, "starting");
}

void job_put_back(job_record *job) {
    job->status = JOB_QUEUED;
    job->started_at = 0;
    job->progress = (job_progress){.phase = "queued", .queries = job->progress.queries};
}

void job_end(job_record *job, job_status status) {
    job->status = status;
    job->finished_at = now_or_later(job->started_at ? job->started_at : job->created_at);
    if (status == JOB_SUCCEEDED) {
        set_phase(job, "done");
    }
}

void job_fail(job_record *job, const char *code, int http_status, const char *detail) {
    bytes_clear(&job->result);
    bytes_clear(&job->sequel);
    bytes_clear(&job->error);
    job->error = api_render_problem(code, http_status, detail, NULL, job->id);
    job->error_status = http_status;
    job_end(job, JOB_FAILED);
}

void job_lose(job_record *job, int64_t max_attempts, const char *cause) {
    if (++job->losses < max_attempts) {
        job_put_back(job);
        return;
    }
    char detail[320];
    snprintf(detail, sizeof detail,
             "the job lost its worker on each of %" PRId64 " run%s and will not be run again; the "
             "last time, %s. The service's log has more",
             job->losses, job->losses == 1 ? "" : "s", cause);
    job_fail(job, JOB_LOST_CODE, 500, detail);
}

void job_clear(job_record *job) {
    api_bytes *parts[] = {&job->stats,  &job->error, &job->result,
                          &job->sequel, &job->query, &job->body};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++) {
        bytes_clear(parts[i]);
    }
}
