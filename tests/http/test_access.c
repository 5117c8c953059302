/* Tokens, other sites' pages, TLS, and what the service refuses to start with. */
#include <signal.h>
#include <string.h>

#include "tests/http/faulty.h"
#include "tests/http/wire.h"

static void tokens_keep_jobs_apart(void **state) {
    (void)state;
    const char *tokens = new_file("\xef\xbb\xbf# The team\r\n token-of-ann \r\n\r\ntoken-of-bob");
    service *s = service_start(WORDS("--token-file", tokens));
    for (const char *const *path = WORDS("/", "/healthz", "/readyz", "/openapi.yaml"); *path;
         path++) {
        assert_int_not_equal(service_get(s, *path)->status, 401);
    }
    for (const char *const *path = WORDS("/metrics", "/v1/limits", "/v1/jobs", "/x"); *path;
         path++) {
        assert_problem(service_get(s, *path), 401, "unauthorized");
    }
    for (const char *const *token = WORDS("", "token-of-an", "token-of-anne", "# The team"); *token;
         token++) {
        s->token = *token;
        const reply *refusal = service_run(s, "/v1/guess", POWERS);
        assert_problem(refusal, 401, "unauthorized");
        assert_true(reply_has_header(refusal, "WWW-Authenticate: Bearer"));
    }
    s->token = "token-of-ann";
    const char *job = service_submit(s, "/v1/guess", POWERS);
    service_await(s, job, "succeeded");
    const char *extension = formatted("{\"job\": \"%s\", \"box\": [8]}", strrchr(job, '/') + 1);
    assert_string_equal(reply_string(service_run(s, "/v1/extend", extension), "result/terms/7"),
                        "128");

    s->token = "token-of-bob";
    for (const char *const *suffix = WORDS("", "/events", "/terms"); *suffix; suffix++) {
        assert_problem(service_get(s, formatted("%s%s", job, *suffix)), 404, "not_found");
    }
    assert_status(service_call(s, "POST", formatted("%s/cancel", job), "", NULL), 404);
    assert_status(service_call(s, "DELETE", job, NULL, NULL), 404);
    assert_null(json_at(service_get(s, "/v1/jobs")->json, "jobs/0"));
    assert_problem(service_run(s, "/v1/extend", extension), 404, "not_found");

    s->token = "token-of-ann";
    assert_powers(service_get(s, job));
    service_stop(s);
    assert_false(file_holds(s->log, "token-of") || file_holds(s->settings.store, "token-of"));
}

static void reload(service *s, const char *path, const char *tokens, const char *outcome) {
    write_file(path, (api_bytes){(char *)tokens, strlen(tokens)});
    kill(s->pid, SIGHUP);
    for (patience p = {0}; !file_holds(s->log, outcome);) {
        keep_waiting(&p, outcome);
    }
}

static void sighup_reads_the_tokens_again(void **state) {
    (void)state;
    const char *tokens = new_file("old\n");
    service *s = service_start(WORDS("--token-file", tokens));
    reload(s, tokens, "new\n", "was read again");
    reload(s, tokens, "\n", "stay as they were");
    assert_status(service_get(s, "/v1/jobs"), 401);
    s->token = "old";
    assert_status(service_get(s, "/v1/jobs"), 401);
    s->token = "new";
    assert_status(service_get(s, "/v1/jobs"), 200);
}

static void one_token_cannot_take_every_connection(void **state) {
    (void)state;
    service *s =
        faulty_start(WORDS("--token-file", new_file("ann\nbob\n"), "--max-connections", "6"));
    s->token = "ann";
    const char *events = formatted("%s/events", submit_with_fault(s, "hold", new_gate()));
    for (int i = 0; i < 3; i++) {
        wire_expect(wire_request(s, "GET", events, "", ""), "event: progress");
    }
    assert_problem(service_get(s, "/v1/jobs"), 503, "unavailable");
    s->token = "bob";
    assert_powers(service_run(s, "/v1/guess", POWERS));
}

static void one_token_cannot_take_all_memory_for_bodies(void **state) {
    (void)state;
    service *s = service_start(WORDS("--token-file", new_file("ann\nbob\n"), "--max-buffered", "1M",
                                     "--client-timeout", "1h"));
    const char *large = formatted("%400000s", POWERS);
    s->token = "ann";
    wire_send(wire_open(s), formatted("POST /v1/guess HTTP/1.1\r\nAuthorization: Bearer ann\r\n"
                                      "Content-Length: 500000\r\n\r\n%s",
                                      large));
    await_metric(s, "relguess_http_buffered_bytes", 400000);
    assert_problem(service_run(s, "/v1/guess", large), 503, "unavailable");
    s->token = "bob";
    assert_powers(service_run(s, "/v1/guess", large));
}

static long status_with(service *s, const char *header) {
    return service_call(s, "POST", "/v1/guess", POWERS, WORDS(header))->status;
}

static void without_tokens_other_sites_are_refused(void **state) {
    (void)state;
    service *s = service_start(WORDS("--allow-host", "relguess.example"));
    for (const char *const *header =
             WORDS("Host: other.example", "Host: localhost.other.example",
                   "Host: 127.0.0.1.other.example", "Origin: https://other.example", "Origin: null",
                   "Origin: http://127.0.0.1:1");
         *header; header++) {
        assert_int_equal(status_with(s, *header), 403);
    }
    assert_null(json_at(service_get(s, "/v1/jobs")->json, "jobs/0"));
    for (const char *const *header =
             WORDS("Host: LOCALHOST:1", "Host: [::1]:1", "Host: relguess.example",
                   formatted("Origin: %s", s->url));
         *header; header++) {
        assert_int_equal(status_with(s, *header), 200);
    }
    assert_status(service_call(s, "GET", "/healthz", NULL, WORDS("Host: other.example")), 200);
}

static void listed_origins_get_cors_headers(void **state) {
    (void)state;
    service *s =
        service_start(WORDS("--token-file", new_file("t"), "--cors-origin", "https://a.example"));
    const char *const *listed = WORDS("Origin: https://a.example");
    const char *allowed = "Access-Control-Allow-Origin: https://a.example\r";
    const reply *preflight = service_call(s, "OPTIONS", "/v1/guess", NULL, listed);
    assert_status(preflight, 204);
    assert_true(reply_has_header(preflight, allowed));
    assert_true(reply_has_header(preflight, "Access-Control-Allow-Headers: Authorization"));
    assert_true(reply_has_header(service_call(s, "GET", "/v1/jobs", NULL, listed), allowed));
    assert_false(reply_has_header(
        service_call(s, "OPTIONS", "/v1/guess", NULL, WORDS("Origin: https://b.example")),
        "Access-"));
}

static void it_serves_tls(void **state) {
    (void)state;
    const char *certificate = new_file(""), *key = new_file("");
    const char *const *openssl =
        WORDS("openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
              "-nodes", "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout",
              key, "-out", certificate);
    assert_int_equal(
        child_wait(child_start(&(child_settings){.arguments = openssl, .log = new_file("")})), 0);
    service *s = faulty_start(WORDS("--tls-cert", certificate, "--tls-key", key));
    s->ca_file = certificate;
    assert_memory_equal(s->url, "https:", strlen("https:"));
    assert_powers(service_run(s, "/v1/guess", POWERS));
    const reply *large = service_run(s, with_fault("pad", "1000000"), formatted("%300000s", ""));
    assert_int_equal(strlen(reply_string(large, "result/pad")), 1000000);
}

static void assert_refuses(const char *reason, const char *const *arguments) {
    const char *output;
    assert_int_not_equal(program_run(arguments, &output), 0);
    if (!strstr(output, reason) || strstr(output, "hush") || strstr(output, "Sanitizer")) {
        fail_msg("expected \"%s\" and got: %s", reason, output);
    }
}

static void it_does_not_start_unsafe_or_broken(void **state) {
    (void)state;
    const char *store = formatted("--store=%s/jobs.db", new_folder()),
               *any = "--listen=127.0.0.1:0";
    const char *junk = new_file("two words\n");
    assert_refuses("--allow-anonymous", WORDS("serve", store, "--listen", "0.0.0.0:0"));
    assert_refuses("HOST:PORT", WORDS("serve", store, "--listen", "127.0.0.1:65536"));
    assert_refuses("holds no token", WORDS("serve", store, any, "--token-file", new_file("\n")));
    assert_refuses("line 1", WORDS("serve", store, any, "--token-file", junk));
    assert_refuses("No such file", WORDS("serve", store, any, "--token-file", "/no/such/file"));
    assert_refuses("both", WORDS("serve", store, any, "--tls-key", junk));
    assert_refuses("PEM", WORDS("serve", store, any, "--tls-key", junk, "--tls-cert", junk));
    assert_refuses("no path", WORDS("serve", store, any, "--cors-origin", "https://a.example/"));
    assert_refuses("/99", WORDS("serve", store, any, "--oracle-allow", "127.0.0.0/99"));
    assert_refuses("API nodes", WORDS("serve", store, any, "--workers", "0"));
    assert_refuses("postgres://", WORDS("worker", store));
    assert_refuses("percent-encoded",
                   WORDS("worker", "--store", "postgres://u:hush%zz@127.0.0.1/d"));
    assert_refuses("No such file", WORDS("serve", any, "--store", "/no/such/jobs.db"));
    assert_refuses("no command", WORDS("serves"));
    service *s = service_start(NULL);
    assert_refuses("already in use",
                   WORDS("serve", store, formatted("--listen=127.0.0.1:%u", s->port)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(tokens_keep_jobs_apart),
        HTTP_TEST(sighup_reads_the_tokens_again),
        HTTP_TEST(one_token_cannot_take_every_connection),
        HTTP_TEST(one_token_cannot_take_all_memory_for_bodies),
        HTTP_TEST(without_tokens_other_sites_are_refused),
        HTTP_TEST(listed_origins_get_cors_headers),
        HTTP_TEST(it_serves_tls),
        HTTP_TEST(it_does_not_start_unsafe_or_broken),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
