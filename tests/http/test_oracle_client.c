/* Whole jobs, through libcurl, against oracles on loopback ports of this test's own. */
#include <microhttpd.h>
#include <netinet/in.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "api/api.h"
#include "server/oracle/client.h"
#include "tests/core/harness.h"
#include "tests/http/scripted_oracle.h"

#define SECRET "hush-hush"
#define SCRIPT(...)                                                                                \
    .script = (oracle_step[]){__VA_ARGS__},                                                        \
    .steps = sizeof(oracle_step[]){__VA_ARGS__} / sizeof(oracle_step)

typedef struct {
    const oracle_step *script;
    size_t steps;
    const char *origin; /* Up to the port. By default http, with credentials, on 127.0.0.1. */
    const char *path;
    const char *members; /* More of the oracle object. */
    const char *headers;
    double time_limit;
    const oracle_settings *settings;
} trial;

typedef struct {
    rg_error error;
    uint64_t round_trips;
    double seconds;
    bool found_the_relation;
    oracle_record seen;
} outcome;

static const oracle_settings LOCAL = {.policy.allows_loopback = true};

static outcome run_body(const char *body, const oracle_settings *settings, const char *relation) {
    api_transport transport = oracle_transport(settings ? settings : &LOCAL);
    api_request request = {.task = "guess",
                           .body = body,
                           .body_length = strlen(body),
                           .limits = API_DEFAULT_LIMITS,
                           .host.transport = &transport};
    api_outcome job;
    double start = rg_now();
    api_run(&job, &request);
    outcome result = {
        .error = job.error, .round_trips = job.round_trips, .seconds = rg_now() - start};
    result.found_the_relation = job.result.data && strstr(job.result.data, relation);
    assert_null(strstr(job.result.data ? job.result.data : job.error.message, SECRET));
    assert_null(strstr(job.error.pointer, SECRET));
    api_outcome_clear(&job);
    return result;
}

/* The job asks for u(0) to u(7), and for nothing else. */
static outcome run_on_port(trial t, unsigned port) {
    char body[1024];
    snprintf(body, sizeof body,
             "{\"algorithm\":\"berlekamp-massey\",\"options\":{\"stop\":7,\"verify\":false,"
             "\"time_limit\":%g},\"oracle\":{\"url\":\"%s:%u/%s?key=" SECRET "\",\"dimension\":1,"
             "\"headers\":{%s}%s}}",
             t.time_limit > 0 ? t.time_limit : 60,
             t.origin ? t.origin : "http://user:" SECRET "@127.0.0.1", port, t.path ? t.path : "",
             t.headers ? t.headers : "\"X-Key\":\"" SECRET "\"", t.members ? t.members : "");
    return run_body(body, t.settings, "x^3 - 4*x^2 + 5*x - 2");
}

static outcome run(trial t) {
    static const oracle_step behave = {.act = ORACLE_ANSWERS};
    scripted_oracle *oracle =
        scripted_oracle_start(t.script ? t.script : &behave, rg_max(t.steps, 1));
    outcome result = run_on_port(t, scripted_oracle_port(oracle));
    result.seen = scripted_oracle_stop(oracle);
    return result;
}

static void assert_solved(outcome result, size_t requests) {
    if (!result.found_the_relation) {
        fail_msg("no relation: %s", result.error.message);
    }
    assert_int_equal(result.round_trips, requests);
    assert_int_equal(result.seen.requests, requests);
}

static void assert_failed(outcome result, rg_status status, const char *words, size_t requests) {
    if (result.error.status != status || !strstr(result.error.message, words)) {
        fail_msg("expected \"%s\", got %d: %s", words, result.error.status, result.error.message);
    }
    assert_int_equal(result.seen.requests, requests);
}

static void batches_share_a_connection_and_carry_the_headers(void **state) {
    (void)state;
    outcome result =
        run((trial){.members = ",\"batch\":3", .headers = "\"X-Key\":\"k\",\"X-None\":\"\""});
    assert_solved(result, 3);
    assert_int_equal(result.seen.connections, 1);
    const char *expected[] = {"POST /?key=",
                              "\r\nX-Key: k\r\n",
                              "\r\nX-None:\r\n",
                              "\r\nAuthorization: Basic ",
                              "\r\nContent-Type: application/json\r\n",
                              "\r\n\r\n{\"field\":\"Q\",\"indices\":[[6],[7]]}"};
    for (size_t i = 0; i < sizeof expected / sizeof *expected; i++) {
        assert_non_null(strstr(result.seen.last_request, expected[i]));
    }
}

static void gets_run_several_at_once(void **state) {
    (void)state;
    outcome result =
        run((trial){SCRIPT({.act = ORACLE_GATHERS}), .path = "{0}", .members = ",\"batch\":3"});
    assert_solved(result, 8);
    assert_in_range(result.seen.most_at_once, 2, 3);
    assert_in_range(result.seen.connections, 2, 3);
}

static void passing_faults_are_retried(void **state) {
    (void)state;
    const oracle_step faults[] = {
        {.act = ORACLE_REPLIES, .status = 408},
        {.act = ORACLE_REPLIES, .status = 429},
        {.act = ORACLE_REPLIES, .status = 500},
        {.act = ORACLE_REPLIES, .status = 503, .header = "Retry-After: -5"},
        {.act = ORACLE_REPLIES,
         .status = 503,
         .header = "Retry-After: Sun, 06 Nov 1994 08:49:37 GMT"},
        {.act = ORACLE_DROPS},
        {.act = ORACLE_CUTS_OFF},
    };
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        assert_solved(run((trial){SCRIPT(faults[i], {0})}), 2);
        assert_solved(
            run((trial){SCRIPT({0}, faults[i], {0}), .path = "{0}", .members = ",\"batch\":1"}), 9);
    }
    assert_solved(run((trial){SCRIPT({.act = ORACLE_HANGS}, {0}), .members = ",\"timeout\":1"}), 2);
}

static void retries_back_off_and_end(void **state) {
    (void)state;
    outcome result =
        run((trial){SCRIPT({.act = ORACLE_REPLIES, .status = 502}), .members = ",\"retries\":3"});
    assert_failed(result, RG_ORACLE_FAILED,
                  "8 indices from [0] to [7]: it answered HTTP 502, on the last of 4 attempts", 4);
    assert_true(result.seconds >= 0.75 * (0.1 + 0.2 + 0.4));

    unsigned port;
    int deaf = bind_loopback(&port);
    result = run_on_port((trial){.members = ",\"retries\":1"}, port);
    close(deaf);
    assert_failed(result, RG_ORACLE_FAILED, "no connection to it could be made", 0);
    assert_int_equal(result.round_trips, 0);
}

static void retry_after_is_obeyed_within_the_time_limit(void **state) {
    (void)state;
    oracle_step soon = {.act = ORACLE_REPLIES, .status = 429, .header = "Retry-After: 1"};
    outcome result = run((trial){SCRIPT(soon, {0}), .members = ",\"retries\":0"});
    assert_solved(result, 2);
    assert_true(result.seconds >= 1);
    oracle_step late = {.act = ORACLE_REPLIES, .status = 429, .header = "Retry-After: 999999999"};
    assert_failed(run((trial){SCRIPT(late)}), RG_ORACLE_FAILED, "would pass the job's time limit",
                  1);
}

static void a_hanging_oracle_meets_the_time_limit(void **state) {
    (void)state;
    assert_failed(run((trial){SCRIPT({.act = ORACLE_HANGS}), .time_limit = 1}), RG_TIME_LIMIT,
                  "from [0] to [7]", 1);
}

static void lasting_faults_name_the_index_and_the_cause(void **state) {
    (void)state;
    static const struct {
        oracle_step step;
        const char *words;
    } cases[] = {
        {{ORACLE_REPLIES, 404, NULL, SECRET}, "index [1]: it answered HTTP 404"},
        {{ORACLE_REPLIES, 401, NULL, SECRET}, "index [1]: it answered HTTP 401; check the"},
        {{ORACLE_REPLIES, 302, "Location: /1", ""}, "redirects are not followed"},
        {{ORACLE_REPLIES, 200, NULL, "{\"values\":[1,2]}"},
         "index [1]: its answer has the wrong count"},
        {{ORACLE_REPLIES, 200, NULL, "{\"values\":[null]}"}, "index [1]: its value is null"},
        {{ORACLE_REPLIES, 200, NULL, "{\"values\":[\"" SECRET "\"]}"},
         "index [1]: its value is not a number"},
        {{ORACLE_REPLIES, 200, NULL, "<p>" SECRET}, "index [1]: its answer is not JSON"},
        {{ORACLE_FLOODS, 0, NULL, NULL}, "index [1]: its answer is too large"},
        {{ORACLE_BABBLES, 0, NULL, SECRET " ready\r\n"}, "index [1]: its answer is not HTTP"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        outcome result = run((trial){SCRIPT({0}, cases[i].step), .members = ",\"batch\":1"});
        assert_failed(result, RG_ORACLE_FAILED, cases[i].words, 2);
    }
}

static void bad_urls_and_headers_send_nothing(void **state) {
    (void)state;
    static const struct {
        const char *origin, *headers, *words;
    } cases[] = {
        {"ftp://127.0.0.1", NULL, "must start with http"},
        {"127.0.0.1", NULL, "must start with http"},
        {"http://" SECRET "\\r\\n@127.0.0.1", NULL, "is not valid"},
        {NULL, "\"X-Key\":\"" SECRET "\\r\\nX-Other: 1\"", "line break"},
        {NULL, "\"X-Key: " SECRET "\":\"\"", "not an HTTP token"},
        {NULL, "\"X-Key\":[\"" SECRET "\"]", "must hold strings"},
        {NULL, "\"content-length\":\"0\"", "controls the header Content-Length"},
        {NULL, "\"Host\":\"other\"", "controls the header Host"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        outcome result = run((trial){.origin = cases[i].origin, .headers = cases[i].headers});
        assert_failed(result, RG_INVALID_REQUEST, cases[i].words, 0);
        assert_int_equal(result.seen.connections, 0);
    }
}

static void the_policy_judges_the_resolved_address(void **state) {
    (void)state;
    const char *origins[] = {"http://127.0.0.1", "http://localhost", "http://2130706433",
                             "http://[::ffff:127.0.0.1]"};
    oracle_settings settings = {0};
    for (size_t i = 0; i < sizeof origins / sizeof *origins; i++) {
        outcome result = run((trial){.origin = origins[i], .settings = &settings});
        assert_failed(result, RG_ORACLE_FORBIDDEN, "is not public", 0);
        assert_int_equal(result.seen.connections, 0);
    }
    rg_error error;
    assert_true(oracle_policy_add(&settings.policy, "127.0.0.2", &error));
    assert_failed(run((trial){.settings = &settings}), RG_ORACLE_FORBIDDEN, "not on the list", 0);
    assert_true(oracle_policy_add(&settings.policy, "127.0.0.0/31", &error));
    assert_solved(run((trial){.origin = "http://localhost", .settings = &settings}), 1);
    oracle_policy_clear(&settings.policy);
}

static void the_environments_proxy_is_not_used(void **state) {
    (void)state;
    scripted_oracle *proxy = scripted_oracle_start(&(oracle_step){0}, 1);
    char url[64];
    snprintf(url, sizeof url, "http://127.0.0.1:%u", scripted_oracle_port(proxy));
    setenv("http_proxy", url, 1);
    unsetenv("no_proxy");
    unsetenv("NO_PROXY");
    outcome result = run((trial){0});
    unsetenv("http_proxy");
    assert_int_equal(scripted_oracle_stop(proxy).connections, 0);
    assert_solved(result, 1);
}

static enum MHD_Result answer_over_tls(void *user, struct MHD_Connection *connection,
                                       const char *path, const char *method, const char *version,
                                       const char *data, size_t *size, void **request) {
    (void)user, (void)method, (void)version, (void)data, (void)size, (void)request;
    long index = strtol(path + 1, NULL, 10);
    char body[48];
    int length = snprintf(body, sizeof body, "{\"value\": %ld}", (1L << index) + index);
    struct MHD_Response *response =
        MHD_create_response_from_buffer((size_t)length, body, MHD_RESPMEM_MUST_COPY);
    enum MHD_Result result = MHD_queue_response(connection, MHD_HTTP_OK, response);
    MHD_destroy_response(response);
    return result;
}

static void https_needs_a_trusted_certificate_for_the_host(void **state) {
    (void)state;
    char pem[8192] = "", path[] = "/tmp/relguess-authority-XXXXXX";
    FILE *openssl =
        popen("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 "
              "-subj /CN=test -addext subjectAltName=IP:127.0.0.1 -keyout - 2>/dev/null",
              "r");
    size_t length = fread(pem, 1, sizeof pem - 1, openssl);
    assert_int_equal(pclose(openssl), 0);
    int file = mkstemp(path);
    assert_int_equal(write(file, pem, length), length);
    close(file);

    unsigned port;
    int listener = bind_loopback(&port);
    assert_int_equal(listen(listener, 8), 0);
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_TLS | MHD_USE_INTERNAL_POLLING_THREAD, 0, NULL, NULL, answer_over_tls, NULL,
        MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_HTTPS_MEM_KEY, pem,
        MHD_OPTION_HTTPS_MEM_CERT, pem, MHD_OPTION_END);
    assert_non_null(daemon);
    oracle_settings trusting = {.policy.allows_loopback = true, .ca_file = path};
    trial t = {.origin = "https://127.0.0.1", .path = "{0}", .members = ",\"batch\":1"};
    outcome untrusted = run_on_port(t, port);
    t.settings = &trusting;
    outcome trusted = run_on_port(t, port);
    t.origin = "https://localhost";
    outcome misnamed = run_on_port(t, port);
    MHD_stop_daemon(daemon);
    unlink(path);
    assert_failed(untrusted, RG_ORACLE_FAILED, "certificate is not trusted", 0);
    assert_failed(misnamed, RG_ORACLE_FAILED, "certificate is not trusted", 0);
    assert_true(trusted.found_the_relation);
}

static void the_example_oracle_works(void **state) {
    (void)state;
    FILE *example = popen("echo $$; exec python3 examples/oracle.py 0 2>/dev/null", "r");
    char id[32], url[64], body[256];
    assert_int_equal(fscanf(example, "%31s %63s", id, url), 2);
    snprintf(body, sizeof body, "{\"oracle\":{\"url\":\"%s\",\"dimension\":2},\"offset\":[-2,0]}",
             url);
    outcome result = run_body(body, NULL, "\"verdict\":\"confirmed\",\"basis\"");
    kill((pid_t)strtol(id, NULL, 10), SIGTERM);
    pclose(example);
    assert_string_equal(result.error.message, "");
    assert_true(result.found_the_relation);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_share_a_connection_and_carry_the_headers),
        cmocka_unit_test(gets_run_several_at_once),
        cmocka_unit_test(passing_faults_are_retried),
        cmocka_unit_test(retries_back_off_and_end),
        cmocka_unit_test(retry_after_is_obeyed_within_the_time_limit),
        cmocka_unit_test(a_hanging_oracle_meets_the_time_limit),
        cmocka_unit_test(lasting_faults_name_the_index_and_the_cause),
        cmocka_unit_test(bad_urls_and_headers_send_nothing),
        cmocka_unit_test(the_policy_judges_the_resolved_address),
        cmocka_unit_test(the_environments_proxy_is_not_used),
        cmocka_unit_test(https_needs_a_trusted_certificate_for_the_host),
        cmocka_unit_test(the_example_oracle_works),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
