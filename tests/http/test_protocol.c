/* HTTP itself: methods, bodies, and clients that are slow, greedy or broken. */
#include <string.h>

#include "tests/http/faulty.h"
#include "tests/http/wire.h"

#define POST_HEAD "POST /v1/guess HTTP/1.1\r\nHost: localhost\r\n"
#define HEALTH "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"

static const char *spaces(int count) {
    return formatted("%*s", count, "");
}

static void methods_and_paths_are_checked(void **state) {
    (void)state;
    service *s = service_start(NULL);
    const reply *answer = service_get(s, "/v1/guess");
    assert_problem(answer, 405, "method_not_allowed");
    assert_true(reply_has_header(answer, "Allow: POST, OPTIONS\r"));
    answer = service_call(s, "PUT", "/v1/jobs/x", "", NULL);
    assert_true(reply_has_header(answer, "Allow: GET, HEAD, DELETE, OPTIONS\r"));
    assert_status(service_call(s, "OPTIONS", "/healthz", NULL, NULL), 204);
    for (const char *const *path =
             WORDS("/v1", "/v1/", "/v1/nothing", "/v1/jobs/", "/v1/jobs/none", "/v1/jobs//events",
                   "/healthz%00", "/assets/../../etc/passwd", formatted("/v1/jobs/%032d", 0),
                   formatted("/v1/jobs/%033d", 0), formatted("/v1/jobs/%032d/terms", 0),
                   formatted("/v1/jobs/%032d/events", 0));
         *path; path++) {
        assert_problem(service_get(s, *path), 404, "not_found");
    }
}

static void one_connection_carries_many_requests(void **state) {
    (void)state;
    service *s = service_start(NULL);
    const char *job = service_submit(s, "/v1/guess", POWERS);
    wire *w = wire_request(s, "POST", "/v1/nothing", "", POWERS);
    wire_send(w, "HEAD /v1/limits HTTP/1.1\r\n\r\n");
    wire_send(w, formatted("HEAD %s/events HTTP/1.1\r\n\r\n", job));
    wire_send(w,
              POST_HEAD "Transfer-Encoding: chunked\r\n\r\n4\r\n1 3 \r\n7\r\n9 27 81\r\n0\r\n\r\n");
    wire_send(w, "GET http://localhost/healthz HTTP/1.1\r\nConnection: close\r\n\r\n");
    wire_expect(w, "404 Not Found");
    assert_null(strstr(wire_expect(w, "x - 3"), "body_bytes"));
    assert_non_null(strstr(wire_expect_end(w), "\"status\":\"ok\""));
}

static void expect_is_honoured(void **state) {
    (void)state;
    service *s = service_start(WORDS("--max-body", "1K"));
    wire *w = wire_open(s);
    wire_send(w, POST_HEAD "Expect: 100-continue\r\nContent-Length: 8\r\n\r\n");
    wire_expect(w, "100 Continue");
    wire_send(w, "1 5 25 ");
    wire_send(w, "\n" POST_HEAD "Expect: 100-continue\r\nContent-Length: 1025\r\n\r\n");
    wire_expect(w, "x - 5");
    assert_null(strstr(wire_expect(w, "too_large"), "100 Continue"));
}

static void a_body_past_the_limit_is_read_and_refused(void **state) {
    (void)state;
    service *s = service_start(WORDS("--max-body", "1K"));
    assert_powers(service_run(s, "/v1/guess", formatted("%1024s", POWERS)));
    assert_problem(service_run(s, "/v1/guess", formatted("%1025s", POWERS)), 413, "too_large");
    wire *w = wire_request(s, "POST", "/v1/guess", "", spaces(8 << 20));
    wire_expect(w, "too_large");
    wire_send(w, formatted(POST_HEAD
                           "Transfer-Encoding: chunked\r\n\r\n400\r\n%s\r\n1\r\n \r\n0\r\n\r\n",
                           spaces(1024)));
    wire_expect(w, "too_large");
    wire_send(w, POST_HEAD "Content-Length: 99999999999999\r\n\r\n");
    wire_expect(w, "too_large");
    assert_problem(service_call(s, "POST", "/v1/guess", POWERS, WORDS("Content-Encoding: gzip")),
                   400, "malformed_request");
}

static void large_bodies_pass_whole_in_both_directions(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *path = with_fault("pad", "7000000"), *body = spaces(5000000);
    const reply *direct = service_call(s, "POST", path, body, WORDS("Transfer-Encoding: chunked"));
    const reply *stored = service_await(s, service_submit(s, path, body), "succeeded");
    assert_true(reply_number(direct, "result/body_length") == 5000000);
    assert_true(reply_number(stored, "result/body_length") == 5000000);
    assert_int_equal(strspn(reply_string(direct, "result/pad"), "0"), 7000000);
    assert_int_equal(strspn(reply_string(stored, "result/pad"), "0"), 7000000);
    await_metric(s, "relguess_http_buffered_bytes", 0);
}

static void bodies_in_flight_are_bounded_together(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--max-buffered", "1M", "--client-timeout", "1h"));
    const char *large_job = service_submit(s, with_fault("pad", "2000000"), POWERS);
    service_await(s, large_job, "succeeded");
    wire *hog = wire_open(s);
    wire_send(hog, formatted(POST_HEAD "Content-Length: 2000000\r\n\r\n%s", spaces(900000)));
    await_metric(s, "relguess_http_buffered_bytes", 900000);

    const char *large_request = formatted("%500000s", POWERS);
    const reply *refusal = service_run(s, "/v1/guess", large_request);
    assert_problem(refusal, 503, "unavailable");
    assert_true(reply_has_header(refusal, "Retry-After: "));
    assert_problem(service_get(s, large_job), 503, "unavailable");
    assert_powers(service_run(s, "/v1/guess", POWERS));

    wire_close(hog);
    await_metric(s, "relguess_http_buffered_bytes", 0);
    assert_powers(service_run(s, "/v1/guess", large_request));
}

static void slow_clients_are_cut_off_but_waiting_ones_are_not(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--client-timeout", "1.5", "--min-rate", "1G"));
    const char *gate = new_gate();
    wire *patient =
        wire_request(s, "POST", with_fault("hold", gate), "Prefer: wait=900\r\n", POWERS);
    wire *deaf = wire_request(s, "POST", with_fault("pad", "30000000"), "", POWERS);
    wire *silent = wire_open(s), *in_head = wire_open(s), *in_body = wire_open(s);
    wire_send(in_head, "GET /healthz HTTP/1.1\r\nX: ");
    wire_send(in_body, POST_HEAD "Content-Length: 1000000\r\n\r\n");
    for (patience p = {0}; wire_send(in_head, "a") + wire_send(in_body, "1") > 0;) {
        keep_waiting(&p, "trickling clients to be cut off");
    }
    assert_string_equal(wire_expect_end(silent), "");
    for (patience p = {0}; !file_holds(s->log, "\"bytes_out\":30000");) {
        keep_waiting(&p, "a client that does not read to be cut off");
    }
    assert_true(strlen(wire_expect_end(deaf)) < 30000000);
    open_gate(gate);
    wire_expect(patient, "x - 2");
}

static void idle_connections_make_way_and_busy_ones_are_limited(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--max-connections", "4", "--client-timeout", "1h"));
    wire *oldest = wire_open(s);
    for (int i = 0; i < 100; i++) {
        wire_send(wire_open(s), "GET /");
    }
    const char *job = submit_with_fault(s, "hold", new_gate());
    wire_expect_end(oldest);

    wire *stream = NULL;
    for (int i = 0; i < 4; i++) {
        stream = wire_request(s, "GET", formatted("%s/events", job), "", "");
        wire_expect(stream, "event: progress");
    }
    assert_problem(service_get(s, job), 503, "unavailable");
    assert_status(service_get(s, "/healthz"), 200);
    wire_close(stream);
    for (patience p = {0}; service_get(s, job)->status != 200;) {
        keep_waiting(&p, "the closed stream to be noticed");
    }
}

static void a_client_that_leaves_is_not_waited_for(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *job = submit_with_fault(s, "hold", new_gate());
    wire_close(wire_request(s, "GET", job, "Prefer: wait=600\r\n", ""));
    for (patience p = {0}; !file_holds(s->log, job);) {
        keep_waiting(&p, "the request to end");
    }
}

static void nonsense_does_not_end_the_service(void **state) {
    (void)state;
    service *s = service_start(NULL);
    for (const char *const *request = WORDS(
             "\x16\x03\x01 not http\r\n\r\n", "GET\r\n\r\n", "GET / HTTP/9.9\r\n\r\n",
             "GET  HTTP/1.1\r\n\r\n", "OPTIONS * HTTP/1.0\r\n\r\n", "GET ? HTTP/1.0\r\n\r\n",
             POST_HEAD "Content-Length: -5\r\n\r\n", POST_HEAD "no colon\r\n\r\n",
             POST_HEAD "Transfer-Encoding: chunked\r\n\r\n2\r\n1 \r\nzz\r\n",
             POST_HEAD
             "Transfer-Encoding: chunked\r\nContent-Length: 1\r\n\r\n3\r\n1 1\r\n0\r\n\r\n",
             POST_HEAD "Content-Length: 9\r\n\r\n1 2", POST_HEAD "Prefer: wait=1e999,,=\r\n\r\n",
             formatted("GET /%0100000d HTTP/1.1\r\n\r\n", 0),
             formatted("%0300d / HTTP/1.1\r\nHost: [%03000d\r\n\r\n", 0, 0));
         *request; request++) {
        wire *w = wire_open(s);
        wire_send(w, *request);
        wire *other = wire_open(s);
        wire_send(other, HEALTH);
        wire_expect(other, "200 OK");
        wire_close(w);
    }
    assert_powers(service_run(s, "/v1/guess", POWERS));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(methods_and_paths_are_checked),
        HTTP_TEST(one_connection_carries_many_requests),
        HTTP_TEST(expect_is_honoured),
        HTTP_TEST(a_body_past_the_limit_is_read_and_refused),
        HTTP_TEST(large_bodies_pass_whole_in_both_directions),
        HTTP_TEST(bodies_in_flight_are_bounded_together),
        HTTP_TEST(slow_clients_are_cut_off_but_waiting_ones_are_not),
        HTTP_TEST(idle_connections_make_way_and_busy_ones_are_limited),
        HTTP_TEST(a_client_that_leaves_is_not_waited_for),
        HTTP_TEST(nonsense_does_not_end_the_service),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
