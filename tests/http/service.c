#include "tests/http/service.h"

#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { MAX_WORDS = 48 };

typedef struct {
    const char *words[MAX_WORDS];
    size_t count;
} word_list;

static void add_words(word_list *list, const char *const *words) {
    for (; words && *words; words++) {
        assert_true(list->count + 1 < MAX_WORDS);
        list->words[list->count++] = *words;
    }
}

static const char *program(void) {
    const char *path = getenv("RELGUESS_PROGRAM");
    return path ? path : "build/relguess";
}

static void read_address(service *s, off_t log_offset) {
    static const char mark[] = "\"event\":\"started\",\"url\":\"";
    for (patience p = {0};; keep_waiting(&p, "the service to start")) {
        bool is_alive = process_state(s->pid);
        char log[4096] = "";
        int fd = open(s->log, O_RDONLY | O_CLOEXEC);
        assert_true(pread(fd, log, sizeof log - 1, log_offset) >= 0);
        close(fd);
        const char *url = strstr(log, mark);
        if (url && strchr(url, '\n')) {
            url += strlen(mark);
            s->url = formatted("%.*s", (int)strcspn(url, "\"") - 1, url);
            s->port = (unsigned)strtoul(strrchr(s->url, ':') + 1, NULL, 10);
            return;
        }
        if (!is_alive) {
            fail_msg("the service did not start: %s", log);
        }
    }
}

void service_restart(service *s) {
    const service_settings *settings = &s->settings;
    word_list command = {0};
    add_words(&command, WORDS(formatted("%s%s", program(), settings->takes_faults ? "-faulty" : ""),
                              settings->is_worker_node ? "worker" : "serve", "--listen",
                              "127.0.0.1:0", "--store", settings->store, "--workers", "2"));
    add_words(&command, settings->flags);
    struct stat log;
    off_t log_offset = stat(s->log, &log) == 0 ? log.st_size : 0;
    s->pid = child_start(&(child_settings){
        .arguments = command.words, .log = s->log, .max_file_bytes = settings->max_file_bytes});
    read_address(s, log_offset);
}

static void stop_if_running(void *s) {
    if (((service *)s)->pid) {
        service_stop(s);
    }
}

service *service_start_with(service_settings settings) {
    const char *folder = new_folder();
    service *s = must_allocate(sizeof *s);
    at_tear_down(free, s);
    s->settings = settings;
    s->settings.store = settings.store ? settings.store : formatted("%s/jobs.db", folder);
    s->log = formatted("%s/log", folder);
    at_tear_down(stop_if_running, s);
    service_restart(s);
    return s;
}

service *service_start(const char *const *flags) {
    return service_start_with((service_settings){.flags = flags});
}

void service_stop(service *s) {
    pid_t pid = s->pid;
    s->pid = 0;
    kill(pid, SIGCONT);
    kill(pid, SIGTERM);
    kill(pid, SIGINT); /* Two of the same kind might arrive as one. */
    int status = child_wait(pid);
    if (status != 0 || file_holds(s->log, "Sanitizer") || file_holds(s->log, "runtime error")) {
        api_bytes log = read_file(s->log);
        fwrite(log.data, 1, log.length, stderr);
        fail_msg("the service ended with status %d and the log above", status);
    }
}

void service_kill(service *s) {
    assert_true(s->pid > 0);
    kill(s->pid, SIGKILL);
    child_wait(s->pid);
    s->pid = 0;
}

static void free_reply(void *answer) {
    reply_clear(answer);
    free(answer);
}

const reply *service_call(service *s, const char *method, const char *path, const char *body,
                          const char *const *headers) {
    word_list all = {0};
    add_words(&all, headers);
    add_words(&all, WORDS(s->token ? formatted("Authorization: Bearer %s", s->token) : NULL));
    reply *answer = must_allocate(sizeof *answer);
    at_tear_down(free_reply, answer);
    client_call(answer, &(client_request){.method = method,
                                          .url = formatted("%s%s", s->url, path),
                                          .body = body,
                                          .headers = all.words,
                                          .ca_file = s->ca_file});
    if (answer->status == 0) {
        fail_msg("no answer to %s %s", method, path);
    }
    return answer;
}

const reply *service_get(service *s, const char *path) {
    return service_call(s, "GET", path, NULL, NULL);
}

const reply *service_run(service *s, const char *path, const char *body) {
    return service_call(s, "POST", path, body, WORDS("Prefer: wait=90"));
}

const char *service_submit(service *s, const char *path, const char *body) {
    const reply *answer = service_call(s, "POST", path, body, WORDS("Prefer: respond-async"));
    assert_status(answer, 202);
    const char *job_path = formatted("/v1/jobs/%s", reply_string(answer, "id"));
    assert_true(reply_has_header(answer, formatted("Location: %s\r", job_path)));
    return job_path;
}

const reply *service_await(service *s, const char *job_path, const char *status) {
    bool is_final = strcmp(status, "queued") != 0 && strcmp(status, "running") != 0;
    for (patience p = {0};; keep_waiting(&p, status)) {
        const reply *job =
            service_call(s, "GET", job_path, NULL, WORDS(is_final ? "Prefer: wait=5" : NULL));
        if (strcmp(reply_string(job, "status"), status) == 0) {
            return job;
        }
        if (job->status == 404 || reply_string(job, "finished_at")[0]) {
            fail_msg("the job will never be %s: %.900s", status, job->body.data);
        }
    }
}

double service_metric(service *s, const char *name) {
    const char *line = strstr(service_get(s, "/metrics")->body.data, formatted("\n%s ", name));
    return line ? strtod(line + 1 + strlen(name), NULL) : -1;
}

void assert_status(const reply *answer, long status) {
    if (answer->status != status) {
        fail_msg("expected %ld and got %ld: %.900s", status, answer->status, answer->body.data);
    }
}

void assert_problem(const reply *answer, long status, const char *code) {
    assert_status(answer, status);
    assert_true(reply_has_header(answer, "Content-Type: application/problem+json"));
    assert_string_equal(reply_string(answer, "code"), code);
    assert_true(reply_number(answer, "status") == (double)status);
    assert_true(reply_string(answer, "detail")[0] && reply_string(answer, "title")[0]);
}

int program_run(const char *const *arguments, const char **output) {
    word_list command = {0};
    add_words(&command, WORDS(program()));
    add_words(&command, arguments);
    const char *log = new_file("");
    int status = child_wait(child_start(&(child_settings){.arguments = command.words, .log = log}));
    *output = read_file(log).data;
    return status;
}
