#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/context.h"
#include "tests/http/client.h"
#include "tests/soak/work.h"

#define GIVE_UP_SECONDS 600.0
enum { PAUSE_MICROSECONDS = 20000, LINE_SIZE = 192, CANCEL_ONE_IN = 23 };

/* How a client goes about a job, by its number. */
typedef enum { WAITS, WAITS_WITH_KEY, POLLS, LOOKS_AT_THE_END, MANNER_COUNT } manner;

static void complain(workload *work, size_t number, const char *what, const reply *answer) {
    fprintf(stderr, "job %zu %s: %ld %.900s\n", number, what, answer->status, answer->body.data);
    work->wrong++;
}

static bool is_passing_fault(const reply *answer) {
    return answer->status == 0 || answer->status == 503 ||
           (answer->status == 507 && !reply_string(answer, "job")[0]);
}

/* Tries the nodes in turn until one gives a real answer. */
static void call(workload *work, reply *answer, size_t turn, const char *path,
                 client_request request) {
    char url[2 * LINE_SIZE];
    request.url = url;
    for (double gives_up_at = rg_now() + GIVE_UP_SECONDS;; turn++) {
        snprintf(url, sizeof url, "http://127.0.0.1:%u%s", work->ports[turn % work->front_count],
                 path);
        client_call(answer, &request);
        if (!is_passing_fault(answer) || rg_now() > gives_up_at) {
            return;
        }
        reply_clear(answer);
        work->retries++;
        usleep(PAUSE_MICROSECONDS);
    }
}

static void judge(workload *work, size_t number, const job_sheet *sheet, const reply *job) {
    receipt *kept = &work->receipts[number];
    char ending[DIGEST_SIZE];
    digest_string(ending, job->body.data);
    if (kept->ending[0]) {
        if (strcmp(ending, kept->ending) != 0) {
            complain(work, number, "changed after it had ended", job);
        }
        return;
    }
    copy_string(kept->ending, sizeof kept->ending, ending);
    if (kept->was_cancelled && strcmp(reply_string(job, "status"), "cancelled") == 0) {
        work->cancelled++;
    } else if (work->has_filled_disk &&
               strcmp(reply_string(job, "error/code"), "store_full") == 0) {
        work->refused_for_room++;
    } else if (strcmp(reply_string(job, sheet->place), sheet->expected) != 0) {
        complain(work, number, "has the wrong answer", job);
    }
}

static void await(workload *work, size_t number, const job_sheet *sheet) {
    static const char *const headers[] = {"Prefer: wait=10", NULL};
    char path[LINE_SIZE];
    snprintf(path, sizeof path, "/v1/jobs/%s", work->receipts[number].id);
    double gives_up_at = rg_now() + GIVE_UP_SECONDS;
    for (bool is_over = false; !is_over;) {
        reply job;
        call(work, &job, number + 1, path, (client_request){.method = "GET", .headers = headers});
        is_over = true;
        if (reply_string(&job, "finished_at")[0]) {
            judge(work, number, sheet, &job);
        } else if (job.status != 200 || rg_now() > gives_up_at) {
            complain(work, number, "was acknowledged and then lost", &job);
        } else {
            is_over = false;
        }
        reply_clear(&job);
    }
}

static const char *id_in(const reply *answer) {
    return reply_string(answer, answer->status < 300 ? "id" : "job");
}

static void post(workload *work, size_t number, const job_sheet *sheet, manner way) {
    receipt *kept = &work->receipts[number];
    char key[LINE_SIZE];
    snprintf(key, sizeof key, "Idempotency-Key: %zu", number);
    const char *const headers[] = {way < POLLS ? "Prefer: wait=10" : "Prefer: respond-async",
                                   way == WAITS_WITH_KEY ? key : NULL, NULL};
    reply answer;
    call(work, &answer, number / MANNER_COUNT + (kept->id[0] != 0), sheet->path,
         (client_request){.method = "POST", .body = sheet->body, .headers = headers});
    if (!id_in(&answer)[0]) {
        complain(work, number, "was refused", &answer);
    } else if (kept->id[0] && strcmp(kept->id, id_in(&answer)) != 0) {
        complain(work, number, "got a second id for one key", &answer);
    } else if (answer.status == 200) {
        judge(work, number, sheet, &answer);
    }
    copy_string(kept->id, sizeof kept->id, id_in(&answer));
    reply_clear(&answer);
}

static void cancel(workload *work, size_t number) {
    char path[LINE_SIZE];
    snprintf(path, sizeof path, "/v1/jobs/%s/cancel", work->receipts[number].id);
    reply job;
    call(work, &job, number, path, (client_request){.method = "POST", .body = ""});
    if (!reply_string(&job, "finished_at")[0]) {
        complain(work, number, "went on after it was cancelled", &job);
    }
    reply_clear(&job);
    work->receipts[number].was_cancelled = true;
}

void *client_send_jobs(void *work) {
    workload *load = work;
    for (size_t number; (number = load->next++) < load->count;) {
        while (number >= load->allowed) {
            usleep(PAUSE_MICROSECONDS / 10);
        }
        job_sheet sheet;
        manner way = (manner)(number % MANNER_COUNT);
        sheet_make(&sheet, load->seed, number, load->oracle_port);
        post(load, number, &sheet, way);
        if (way == WAITS_WITH_KEY) {
            post(load, number, &sheet, way);
        }
        if (number % CANCEL_ONE_IN == 0) {
            cancel(load, number);
        }
        if (way != LOOKS_AT_THE_END && !load->receipts[number].ending[0]) {
            await(load, number, &sheet);
        }
        free(sheet.body);
    }
    return NULL;
}

void *client_check_jobs(void *work) {
    workload *load = work;
    for (size_t number; (number = load->next++) < load->count;) {
        job_sheet sheet;
        sheet_make(&sheet, load->seed, number, load->oracle_port);
        await(load, number, &sheet);
        free(sheet.body);
    }
    return NULL;
}
