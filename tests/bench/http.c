/* What the service adds to the library. Each run starts RELGUESS_PROGRAM on a free loopback port
 * with an empty SQLite store, and stops it again. */
#include <arpa/inet.h>
#include <curl/curl.h>
#include <jansson.h>
#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "core/field/cpu.h"
#include "tests/bench/bench.h"

enum { START_ATTEMPTS = 500, START_PAUSE_MICROSECONDS = 20000, TIMEOUT_SECONDS = 60, REQUESTS = 4 };

typedef struct {
    rg_pool *pool;
    pid_t process;
    const char *address;
} server;

typedef struct {
    long status;
    double seconds; /* From the first byte sent to the last byte read. */
    char *body;     /* From malloc. */
    size_t length;
} reply;

/* A GET if there is no body. */
static reply request(const server *s, const char *path, const char *body) {
    reply r = {0};
    FILE *sink = open_memstream(&r.body, &r.length);
    CURL *curl = curl_easy_init();
    struct curl_slist *headers = curl_slist_append(NULL, "Expect:");
    headers = curl_slist_append(headers, "Content-Type: application/json");
    curl_easy_setopt(curl, CURLOPT_URL, rg_format(s->pool, "http://%s%s", s->address, path));
    curl_easy_setopt(curl, CURLOPT_PROXY, "");
    curl_easy_setopt(curl, CURLOPT_TIMEOUT, (long)TIMEOUT_SECONDS);
    curl_easy_setopt(curl, CURLOPT_BUFFERSIZE, (long)CURL_MAX_READ_SIZE);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, sink);
    if (body) {
        curl_easy_setopt(curl, CURLOPT_HTTPHEADER, headers);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, body);
    }
    if (curl_easy_perform(curl) == CURLE_OK) {
        double connected;
        curl_easy_getinfo(curl, CURLINFO_RESPONSE_CODE, &r.status);
        curl_easy_getinfo(curl, CURLINFO_CONNECT_TIME, &connected);
        curl_easy_getinfo(curl, CURLINFO_TOTAL_TIME, &r.seconds);
        r.seconds -= connected;
    }
    curl_slist_free_all(headers);
    curl_easy_cleanup(curl);
    fclose(sink);
    return r;
}

static int free_port(void) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int probe = socket(AF_INET, SOCK_STREAM, 0);
    bench_require(bind(probe, (struct sockaddr *)&address, size) == 0 &&
                      getsockname(probe, (struct sockaddr *)&address, &size) == 0,
                  "there is no free port");
    close(probe);
    return ntohs(address.sin_port);
}

static server start_server(rg_pool *pool) {
    const char *program = getenv("RELGUESS_PROGRAM");
    bench_require(program != NULL, "RELGUESS_PROGRAM does not name the server");
    bench_output_of(pool, "rm -rf store && mkdir store");
    server s = {pool, 0, rg_format(pool, "127.0.0.1:%d", free_port())};
    s.process = fork();
    bench_require(s.process >= 0, "the server cannot be started");
    if (s.process == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        setenv("RELGUESS_SIMD", rg_simd_name(rg_cpu_get().simd), 1);
        if (program && freopen("store/log", "w", stderr) &&
            dup2(STDERR_FILENO, STDOUT_FILENO) >= 0) {
            execl(program, program, "serve", "--listen", s.address, "--store", "store/jobs.db",
                  NULL);
        }
        _exit(EXIT_FAILURE);
    }
    for (int attempt = 0; attempt < START_ATTEMPTS && waitpid(s.process, NULL, WNOHANG) == 0;
         attempt++) {
        reply r = request(&s, "/readyz", NULL);
        free(r.body);
        if (r.status == 200) {
            return s;
        }
        usleep(START_PAUSE_MICROSECONDS);
    }
    rg_fail(RG_INTERNAL_ERROR, NULL, "the server did not start; see store/log");
}

static void stop_server(const server *s) {
    kill(s->process, SIGTERM);
    waitpid(s->process, NULL, 0);
}

static void prepare_request(bench_case *c) {
    bench_prepare_sequence(c);
    const bench_sequence *sequence = c->input;
    char *body = c->input = rg_alloc(c->pool, sequence->count + 4, sizeof "18446744073709551615,");
    body += sprintf(body, "{\"field\":\"GF(%lu)\",\"terms\":[", (unsigned long)c->field->prime);
    for (size_t i = 0; i < sequence->count; i++) {
        body += sprintf(body, "%lu%s", (unsigned long)sequence->words[i],
                        i + 1 < sequence->count ? "," : "]}");
    }
}

/* Checks the job in a reply, and returns its compute time. */
static double check_job(bench_case *c, reply r) {
    bench_require(r.status == 200, rg_format(c->pool, "status %ld: %.500s", r.status, r.body));
    json_t *job = json_loadb(r.body, r.length, 0, NULL), *terms, *term;
    double seconds;
    bench_require(json_unpack(job, "{s:{s:[{s:o}]},s:{s:{s:F}}}", "result", "basis", "terms",
                              &terms, "stats", "seconds", "compute", &seconds) == 0,
                  "the reply is not a job with a relation");
    uint64_t hash = 0;
    for (size_t i = 0; (term = json_array_get(terms, i)) != NULL; i++) {
        const char *coefficient;
        int power;
        bench_require(json_unpack(term, "[s[i]]", &coefficient, &power) == 0, "a term is odd");
        hash += bench_hash_term(0, &(rg_exponent){(rg_exponent)power}, 1,
                                strtoull(coefficient, NULL, 10));
    }
    json_decref(job);
    free(r.body);
    bench_agree(c, hash);
    return seconds;
}

static double quickest_request(bench_case *c, bool is_end_to_end) {
    server s = start_server(c->pool);
    double least = INFINITY;
    for (int i = 0; i < REQUESTS; i++) {
        reply r = request(&s, "/v1/guess", c->input);
        double compute = check_job(c, r);
        least = fmin(least, is_end_to_end ? r.seconds : compute);
    }
    stop_server(&s);
    return least;
}

static double end_to_end(bench_case *c) {
    return quickest_request(c, true);
}

static double compute_time(bench_case *c) {
    return quickest_request(c, false);
}

/* The reciprocal of the rate that wrk reaches. */
static double seconds_per_request(bench_case *c, const char *options, const char *path) {
    static const char RATE[] = "Requests/sec:";
    server s = start_server(c->pool);
    check_job(c, request(&s, "/v1/guess", c->input));
    const char *report = bench_output_of(
        c->pool, rg_format(c->pool, "wrk -t1 -c32 -d3s %s http://%s%s", options, s.address, path));
    stop_server(&s);
    const char *rate = strstr(report, RATE);
    if (!rate || strstr(report, "Non-2xx") || strstr(report, "Socket errors")) {
        rg_fail(RG_INTERNAL_ERROR, NULL, "some requests failed: %s", report);
    }
    return 1 / strtod(rate + strlen(RATE), NULL);
}

static double small_jobs(bench_case *c) {
    FILE *script = bench_create("post.lua");
    fprintf(script,
            "wrk.method = 'POST'\nwrk.headers['Content-Type'] = 'application/json'\n"
            "wrk.body = '%s'\n",
            (const char *)c->input);
    fclose(script);
    return seconds_per_request(c, "-s post.lua", "/v1/guess");
}

static double health_checks(bench_case *c) {
    return seconds_per_request(c, "", "/healthz");
}

const bench_row BENCH_HTTP_ROWS[] = {
    {"http-large", "Order 100,000 over HTTP, GF(2^31−1), first byte to last", P31, 100000,
     prepare_request, end_to_end,
     .baselines = {{"Its compute time", compute_time, .ceiling = 1.5, .is_ours = true}}},
    {"http-small", "Stored jobs of order 2 on 32 connections, time for each", P16, 2,
     prepare_request, small_jobs, .baselines = {{"Our `/healthz`", health_checks, .ceiling = 20}}},
    {0},
};
