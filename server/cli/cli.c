/* One command is one job, or a short chain of them: a guess that finds nothing goes on to
 * polynomial coefficients, and `extend` on bare terms guesses their relations first. */
#include "server/cli/cli.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "api/read/request.h"
#include "api/render/render.h"
#include "server/cli/command.h"
#include "server/cli/deadline.h"
#include "server/cli/report.h"
#include "server/oracle/client.h"

/* For a search that nobody asked for. */
#define UNASKED_SECONDS 5.0
#define CLEAR_LINE "\r\033[K"

typedef struct {
    api_outcome outcome;
    const api_value *result; /* NULL if it failed. */
} finished_job;

typedef struct {
    rg_pool *pool;
    int argc;
    char **argv;
    cli_command command;
    api_span body;
    bool shows_progress, is_line_dirty;
    bool is_unasked; /* The job in hand only adds to an answer that has been printed. */
    double seconds;  /* The time limit. */
    const finished_job *earlier;
    int exit_code;
} session;

static void close_file(void *file) {
    fclose(file);
}

static api_span read_input(const session *s) {
    enum { CHUNK = 1 << 16 };
    const char *path =
        s->command.path && strcmp(s->command.path, "-") != 0 ? s->command.path : NULL;
    const char *name = path ? rg_format(s->pool, "\"%s\"", path) : "standard input";
    FILE *file = path ? fopen(path, "rb") : stdin;
    if (!file) {
        rg_fail(RG_INVALID_REQUEST, NULL, "cannot open %s: %s", name, strerror(errno));
    }
    if (path) {
        rg_pool_defer(s->pool, close_file, file);
    } else if (isatty(STDIN_FILENO)) {
        fputs("Reading standard input; end it with Ctrl-D.\n", stderr);
    }
    api_writer *body = api_writer_new(s->pool);
    while (!feof(file)) {
        size_t length = fread(api_writer_room(body, CHUNK), 1, CHUNK, file);
        body->length += length;
        if (ferror(file)) {
            rg_fail(RG_INVALID_REQUEST, NULL, "cannot read %s: %s", name, strerror(errno));
        }
        if (body->length > s->command.limits.body_bytes) {
            rg_fail(RG_LIMIT_EXCEEDED, NULL,
                    "%s is longer than %" PRIu64 " bytes; raise --max-body", name,
                    s->command.limits.body_bytes);
        }
    }
    return (api_span){api_writer_text(body), body->length};
}

/* The text, which lasts as long as the pool. */
static const char *keep(rg_pool *pool, api_bytes bytes) {
    rg_pool_defer(pool, free, bytes.data);
    return bytes.data ? bytes.data : "null";
}

static api_bytes render_problem(const rg_error *error) {
    return api_render_problem(api_problem_code(error->status), api_problem_status(error->status),
                              error->message, error->pointer, NULL);
}

static void show_progress(void *user, const rg_progress *progress) {
    session *s = user;
    s->is_line_dirty = true;
    fprintf(stderr, CLEAR_LINE "%s: %" PRIu64 " terms",
            progress->phase ? progress->phase : "working", progress->queries);
    if (progress->staircase_size + progress->relations > 0) {
        fprintf(stderr, ", staircase %" PRIu64 ", relations %" PRIu64, progress->staircase_size,
                progress->relations);
    }
}

static void start_clock(void *user, double seconds) {
    session *s = user;
    const char *clear = s->shows_progress ? CLEAR_LINE : "";
    s->seconds = s->seconds > 0 && s->seconds < seconds ? s->seconds : seconds;
    if (s->is_unasked) {
        seconds = s->seconds < UNASKED_SECONDS ? s->seconds : UNASKED_SECONDS;
        const char *note =
            rg_format(s->pool,
                      "%sThe search for polynomial coefficients was stopped after %g "
                      "s; \"relguess holonomic\" runs it in full.\n",
                      clear, seconds);
        cli_set_deadline(seconds,
                         (cli_last_words){s->command.wants_json ? "}\n" : "", note, s->exit_code});
        return;
    }
    rg_error error;
    rg_error_set(&error, RG_TIME_LIMIT, NULL,
                 "the job did not end within %g s; raise --time-limit or --max-time", s->seconds);
    const char *problem = rg_format(s->pool, "%s\n", keep(s->pool, render_problem(&error)));
    cli_set_deadline(s->seconds,
                     (cli_last_words){s->command.wants_json ? problem : "",
                                      rg_format(s->pool, "%srelguess: %s\n", clear, error.message),
                                      CLI_ERROR});
}

static bool load_earlier(void *user, const char *id, api_stored_job *job) {
    const api_outcome *earlier = &((const session *)user)->earlier->outcome;
    (void)id;
    *job = (api_stored_job){{strdup(earlier->result.data), earlier->result.length},
                            {strdup(earlier->sequel.data), earlier->sequel.length}};
    return job->result.data && job->sequel.data;
}

static void clear_outcome(void *outcome) {
    api_outcome_clear(outcome);
}

/* Fills in the request's limits and host. */
static const finished_job *run(session *s, api_request request) {
    oracle_settings settings = {.policy.allows_all = true, .ca_file = s->command.oracle_ca_file};
    api_transport transport = oracle_transport(&settings);
    request.limits = s->command.limits;
    request.threads = (int)s->command.threads;
    request.host = (api_host){.user = s,
                              .on_progress = s->shows_progress ? show_progress : NULL,
                              .on_time_limit = start_clock,
                              .load_job = s->earlier ? load_earlier : NULL,
                              .transport = &transport};
    finished_job *job = RG_NEW(s->pool, finished_job, 1);
    rg_pool_defer(s->pool, clear_outcome, &job->outcome);
    api_run(&job->outcome, &request);
    cli_clear_deadline();
    fputs(s->is_line_dirty ? CLEAR_LINE : "", stderr);
    s->is_line_dirty = false;
    if (job->outcome.error.status == RG_OK) {
        const api_bytes *result = &job->outcome.result;
        job->result = api_parse_json(s->pool, result->data, result->length, UINT64_MAX);
    }
    return job;
}

static const finished_job *run_on_input(session *s, const char *task) {
    return run(s, (api_request){task, s->body.start, s->body.length, s->command.query,
                                .is_borrowed = strcmp(task, s->command.task->name) != 0});
}

static const finished_job *require_success(const finished_job *job) {
    if (!job->result) {
        rg_rethrow(&job->outcome.error);
    }
    return job;
}

/* A result without a verdict is as good as confirmed, and a failure as unconfirmed. */
static rg_verdict verdict_of(const finished_job *job) {
    const api_value *verdict = api_member(job->result, "verdict");
    return verdict       ? (rg_verdict)api_read_choice(verdict, api_verdict_names)
           : job->result ? RG_CONFIRMED
                         : RG_UNCONFIRMED;
}

/* Leaves the object open. */
static void print_job(const session *s, const char *task, const finished_job *job) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("{\"task\":\"%s\",\"status\":\"succeeded\",\"result\":%s,\"stats\":%s", task,
           job->outcome.result.data,
           keep(s->pool, api_render_stats(&job->outcome, 0, (uint64_t)usage.ru_maxrss * 1024)));
}

static void try_holonomic(session *s) {
    s->is_unasked = true;
    const finished_job *job = run_on_input(s, "holonomic");
    bool is_found = verdict_of(job) == RG_CONFIRMED || verdict_of(job) == RG_PARTIAL;
    if (s->command.wants_json && job->result) {
        fputs(",\"holonomic\":", stdout);
        print_job(s, "holonomic", job);
        putchar('}');
    } else if (!s->command.wants_json && is_found) {
        puts("\nWith coefficients that are polynomials in the index (relguess holonomic):");
        cli_report("holonomic", job->result);
    } else if (!s->command.wants_json && job->result) {
        puts("Nor was a recurrence with polynomial coefficients found.");
    }
}

static const finished_job *guess_and_extend(session *s) {
    const finished_job *guess = require_success(run_on_input(s, "guess"));
    if (verdict_of(guess) == RG_UNCONFIRMED && !s->command.skips_holonomic) {
        guess = run_on_input(s, "holonomic");
    }
    if (verdict_of(guess) != RG_CONFIRMED) {
        s->exit_code = verdict_of(guess) == RG_PARTIAL ? CLI_PARTIAL : CLI_UNCONFIRMED;
        rg_fail(RG_NOT_ENOUGH_TERMS, NULL,
                "the terms confirm no relations that determine the rest; give more, or --basis");
    }
    cli_report_warnings(guess->result);
    s->earlier = guess;
    static const char request[] = "{\"job\":\"earlier\"}";
    static const char *const wanted[] = {"indices", "box", "seed", "time_limit", NULL};
    return run(s, (api_request){"extend", request, strlen(request),
                                .query = cli_filter_query(s->pool, s->command.query, wanted)});
}

static void run_command(void *argument) {
    session *s = argument;
    const cli_command *command = &s->command;
    if (!cli_read_command(&s->command, s->pool, s->argc, s->argv)) {
        s->exit_code = CLI_CONFIRMED;
        return;
    }
    const char *task = command->task->name;
    s->shows_progress = !command->is_quiet && isatty(STDERR_FILENO);
    s->body = command->is_complete && !command->path ? (api_span){"", 0} : read_input(s);
    bool needs_guess = strcmp(task, "extend") == 0 && !command->has_basis &&
                       !api_is_json_request(api_decode_body(s->pool, s->body));
    const finished_job *job =
        require_success(needs_guess ? guess_and_extend(s) : run_on_input(s, task));
    rg_verdict verdict = verdict_of(job);
    s->exit_code = verdict == RG_CONFIRMED ? CLI_CONFIRMED
                   : verdict == RG_PARTIAL ? CLI_PARTIAL
                                           : CLI_UNCONFIRMED;
    if (command->wants_json) {
        print_job(s, task, job);
    } else {
        cli_report(task, job->result);
        if (command->wants_stats) {
            cli_report_stats(&job->outcome);
        }
        cli_report_warnings(job->result);
    }
    if (strcmp(task, "guess") == 0 && verdict == RG_UNCONFIRMED && !command->skips_holonomic &&
        job->outcome.round_trips == 0) {
        try_holonomic(s);
    }
    fputs(command->wants_json ? "}\n" : "", stdout);
}

static void print_failure(const session *s, const rg_error *error) {
    fprintf(stderr, "relguess: %s\n", error->message);
    if (s->command.wants_json) {
        api_bytes problem = render_problem(error);
        puts(problem.data ? problem.data : "null");
        free(problem.data);
    }
}

int cli_run_task(int argc, char **argv) {
    session s = {rg_pool_new_root(SIZE_MAX), argc, argv, .exit_code = CLI_ERROR};
    rg_error error = {RG_MEMORY_LIMIT, .message = "there is no memory"};
    if (!s.pool || rg_try(run_command, &s, &error) != RG_OK) {
        print_failure(&s, &error);
        s.exit_code = error.status == RG_NOT_ENOUGH_TERMS ? s.exit_code : CLI_ERROR;
    }
    rg_pool_free(s.pool);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        fprintf(stderr, "relguess: cannot write the result: %s\n", strerror(errno));
        return CLI_ERROR;
    }
    return s.exit_code;
}
