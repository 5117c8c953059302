/* Linked around api_run, this makes `relguess-faulty`: the real service, whose jobs misbehave on
 * demand. Tests of limits and scheduling then do not depend on how fast an algorithm is.
 *
 * A query string "fault=NAME:ARGUMENT" names the fault. The job then runs as it would without it.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/context.h"
#include "server/base/text.h"

void __real_api_run(api_outcome *outcome, const api_request *request);
void __wrap_api_run(api_outcome *outcome, const api_request *request);

enum { PAUSE_MICROSECONDS = 5000, MIB = 1 << 20, ORACLE_TERMS = 3 };

/* Until the file `gate` exists, computes or sleeps, and reports a growing staircase. */
static void pass_time(const api_host *host, const char *gate, bool computes) {
    for (uint64_t step = 1; access(gate, F_OK) != 0; step++) {
        host->on_progress(host->user, &(rg_progress){"testing", step, 0, 0});
        for (double end = rg_now() + 1e-6 * PAUSE_MICROSECONDS; computes && rg_now() < end;) {
        }
        usleep(computes ? 0 : PAUSE_MICROSECONDS);
    }
}

static void spin(const api_request *request, const char *gate) {
    pass_time(&request->host, gate, true);
}

static void hold(const api_request *request, const char *gate) {
    pass_time(&request->host, gate, false);
}

static void overrun(const api_request *request, const char *seconds) {
    request->host.on_time_limit(request->host.user, strtod(seconds, NULL));
    pass_time(&request->host, "", false);
}

static void crash(const api_request *request, const char *unused) {
    (void)request, (void)unused;
    abort();
}

static void exhaust(const api_request *request, const char *library) {
    (void)request;
    void *(*gmp_allocate)(size_t);
    mp_get_memory_functions(&gmp_allocate, NULL, NULL);
    for (;;) {
        explicit_bzero(strcmp(library, "gmp") == 0 ? gmp_allocate(MIB) : flint_malloc(MIB), MIB);
    }
}

static void use_memory(const api_request *request, const char *mebibytes) {
    (void)request;
    size_t size = strtoul(mebibytes, NULL, 10) * MIB;
    void *block = must_allocate(size);
    explicit_bzero(block, size);
    free(block);
}

/* Gets terms as if from an oracle, which then hangs until `gate` exists. A term's value is how many
 * were given back at the start of the run that got it. */
static void consult(const api_request *request, const char *gate) {
    const api_host *host = &request->host;
    api_bytes saved = host->load_terms(host->user);
    int known = 0;
    for (size_t i = 0; i < saved.length; i++) {
        known += saved.data[i] == '{';
    }
    bytes_clear(&saved);
    host->on_waiting(host->user, true);
    for (int i = known; i < known + ORACLE_TERMS; i++) {
        char entry[64];
        int length = snprintf(entry, sizeof entry, "{\"index\":[%d],\"value\":\"%d\"}", i, known);
        host->save_terms(host->user, entry, (size_t)length);
    }
    while (access(gate, F_OK) != 0) {
        usleep(PAUSE_MICROSECONDS);
    }
    host->on_waiting(host->user, false);
}

static const struct {
    const char *prefix;
    void (*cause)(const api_request *request, const char *argument);
} faults[] = {
    {"fault=spin:", spin},      {"fault=hold:", hold},       {"fault=overrun:", overrun},
    {"fault=crash:", crash},    {"fault=exhaust:", exhaust}, {"fault=use:", use_memory},
    {"fault=oracle:", consult},
};

/* "fault=pad:BYTES" gives a result of about that size, which also says what the job was given. */
static void pad(api_outcome *outcome, const api_request *request, const char *bytes) {
    text result = {0};
    text_format(&result, "{\"threads\":%d,\"body_length\":%zu,\"pad\":\"%0*d\"}", request->threads,
                request->body_length, (int)strtol(bytes, NULL, 10), 0);
    *outcome = (api_outcome){.result = text_take(&result)};
}

void __wrap_api_run(api_outcome *outcome, const api_request *request) {
    const char *query = request->query ? request->query : "";
    api_request plain = *request;
    if (strncmp(query, "fault=pad:", strlen("fault=pad:")) == 0) {
        pad(outcome, request, query + strlen("fault=pad:"));
        return;
    }
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        if (strncmp(query, faults[i].prefix, strlen(faults[i].prefix)) == 0) {
            faults[i].cause(request, query + strlen(faults[i].prefix));
            plain.query = NULL;
        }
    }
    __real_api_run(outcome, &plain);
}
