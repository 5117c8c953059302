/* The job routes, as a client sees them. */
#include <string.h>

#include "tests/http/faulty.h"
#include "tests/http/wire.h"

static const char *path_of(const reply *job) {
    return formatted("/v1/jobs/%s", reply_string(job, "id"));
}

static void a_job_is_answered_and_kept(void **state) {
    (void)state;
    service *s = service_start(NULL);
    const reply *job = service_run(s, "/v1/guess", POWERS);
    assert_powers(job);
    assert_true(reply_has_header(job, "Content-Type: application/json"));
    assert_string_equal(reply_string(job, "task"), "guess");
    assert_string_equal(reply_string(job, "status"), "succeeded");
    assert_int_equal(strlen(reply_string(job, "id")), 32);
    assert_int_equal(strlen(reply_string(job, "created_at")),
                     strlen("2000-01-01T00:00:00.000000Z"));
    assert_true(strcmp(reply_string(job, "created_at"), reply_string(job, "started_at")) <= 0);
    assert_true(strcmp(reply_string(job, "started_at"), reply_string(job, "finished_at")) <= 0);
    assert_true(reply_number(job, "progress/queries") == 6);
    assert_true(reply_number(job, "stats/peak_memory_bytes") > 0);
    assert_true(json_is_null(json_at(job->json, "error")));
    assert_int_equal(json_object_size(job->json), 10);
    assert_string_equal(service_get(s, path_of(job))->body.data, job->body.data);
    assert_string_equal(service_get(s, formatted("%s/terms", path_of(job)))->body.data,
                        "{\"entries\":[]}\n");

    job = service_run(s, "/v1/guess?field=GF%287%29", "1 3 2 6 4 5");
    assert_string_equal(reply_string(job, "result/basis/0/polynomial"), "x + 4");
    assert_true(file_holds(s->log, "\"event\":\"job\""));
}

static void a_failed_job_is_a_problem_that_names_it(void **state) {
    (void)state;
    service *s = service_start(NULL);
    const reply *problem = service_run(s, "/v1/guess", "{\"terms\": [1, \"two\"]}");
    assert_problem(problem, 422, "invalid_request");
    assert_string_equal(reply_string(problem, "pointer"), "/terms/1");
    const reply *job = service_get(s, formatted("/v1/jobs/%s", reply_string(problem, "job")));
    assert_string_equal(reply_string(job, "status"), "failed");
    assert_true(json_equal(json_at(job->json, "error"), problem->json));
    assert_problem(service_run(s, "/v1/guess", "{\"terms\": [1,"), 400, "malformed_request");
    assert_in_range(service_run(s, "/v1/guess", "")->status, 400, 422);
    service_await(s, service_submit(s, "/v1/guess", "{}"), "failed");
}

static void a_client_waits_as_long_as_it_prefers(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *gate = new_gate();
    const reply *job = NULL;
    for (const char *const *prefer = WORDS("Prefer: wait=0", "Prefer: x, WAIT = \"0.2\"; y",
                                           "Prefer: wait=900, respond-async");
         *prefer; prefer++) {
        job = service_call(s, "POST", with_fault("oracle", gate), POWERS, WORDS(*prefer));
        assert_status(job, 202);
        assert_true(reply_has_header(job, formatted("Location: %s\r", path_of(job))));
        assert_true(json_is_null(json_at(job->json, "result")));
    }
    assert_status(service_call(s, "GET", path_of(job), NULL, WORDS("Prefer: wait=0.1")), 200);
    wire *waiting[2];
    for (int i = 0; i < 2; i++) {
        waiting[i] = wire_request(s, "GET", path_of(job), "Prefer: wait=900\r\n", "");
    }
    service_await(s, path_of(job), "running");
    open_gate(gate);
    for (int i = 0; i < 2; i++) {
        wire_expect(waiting[i], "x - 2");
    }
}

static const char *await_only_running_job(service *s) {
    for (patience p = {0};; keep_waiting(&p, "a running job")) {
        const char *id = reply_string(service_get(s, "/v1/jobs?status=running"), "jobs/0/id");
        if (id[0]) {
            return formatted("/v1/jobs/%s", id);
        }
    }
}

static void cancelling_and_deleting_stop_the_worker(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    wire *client = wire_request(s, "POST", with_fault("hold", new_gate()), "", POWERS);
    const char *path = await_only_running_job(s), *cancel = formatted("%s/cancel", path);
    for (int i = 0; i < 2; i++) {
        assert_string_equal(reply_string(service_call(s, "POST", cancel, "", NULL), "status"),
                            "cancelled");
    }
    wire_expect(client, "409 Conflict");
    await_metric(s, "relguess_node_jobs{place=\"long\"}", 0);
    assert_true(service_metric(s, "relguess_jobs_ended_total{status=\"cancelled\"}") == 1);

    path = submit_with_fault(s, "hold", new_gate());
    await_metric(s, "relguess_node_jobs{place=\"long\"}", 1);
    assert_status(service_call(s, "DELETE", path, NULL, NULL), 204);
    await_metric(s, "relguess_node_jobs{place=\"long\"}", 0);
    assert_problem(service_get(s, path), 404, "not_found");
    assert_problem(service_call(s, "DELETE", path, NULL, NULL), 404, "not_found");

    path = path_of(service_run(s, "/v1/guess", POWERS));
    assert_powers(service_call(s, "POST", formatted("%s/cancel", path), "", NULL));
}

static void events_show_progress_and_then_the_end(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *gate = new_gate();
    const char *events = formatted("%s/events", submit_with_fault(s, "hold", gate));
    wire *stream = wire_request(s, "GET", events, "", "");
    wire *leaver = wire_request(s, "GET", events, "", "");
    wire_expect(stream, "Content-Type: text/event-stream");
    for (int i = 0; i < 3; i++) {
        wire_expect(stream, "event: progress\ndata: {");
        wire_expect(stream, "\"phase\":\"testing\"");
    }
    wire_close(leaver);
    open_gate(gate);
    wire_expect(stream, "event: done\ndata: ");
    json_t *job = json_loads(wire_expect(stream, "\n\n"), 0, NULL);
    assert_string_equal(json_string_value(json_at(job, "status")), "succeeded");
    assert_null(json_at(job, "result"));
    json_decref(job);
    wire_expect(stream, "0\r\n\r\n");
    assert_memory_equal(service_get(s, events)->body.data, "event: done\n",
                        strlen("event: done\n"));

    const char *doomed = submit_with_fault(s, "hold", new_gate());
    stream = wire_request(s, "GET", formatted("%s/events", doomed), "", "");
    wire_expect(stream, "event: progress");
    service_call(s, "DELETE", doomed, NULL, NULL);
    wire_expect(stream, "event: done");
    wire_expect(stream, "\"status\":\"cancelled\"");
}

static void jobs_are_listed_in_pages(void **state) {
    (void)state;
    service *s = service_start(NULL);
    const char *ids[5];
    for (int i = 0; i < 5; i++) {
        ids[i] = reply_string(service_run(s, "/v1/guess", POWERS), "id");
    }
    const reply *page = service_get(s, "/v1/jobs?limit=3");
    assert_string_equal(reply_string(page, "jobs/0/id"), ids[4]);
    assert_null(json_at(page->json, "jobs/0/result"));
    page =
        service_get(s, formatted("/v1/jobs?status=&limit=2&cursor=%s", reply_string(page, "next")));
    assert_string_equal(reply_string(page, "jobs/0/id"), ids[1]);
    assert_string_equal(reply_string(page, "jobs/1/id"), ids[0]);
    assert_true(json_is_null(json_at(page->json, "next")));
    assert_string_equal(service_get(s, "/v1/jobs?status=failed")->body.data,
                        "{\"jobs\":[],\"next\":null}\n");
    for (const char *const *query = WORDS("limit=0", "limit=1001", "limit=2x", "limit=-1",
                                          "status=done", "cursor=1", "cursor=1-'", "page=2");
         *query; query++) {
        assert_problem(service_get(s, formatted("/v1/jobs?%s", *query)), 422, "invalid_request");
    }
}

static void a_repeated_key_gives_the_same_job(void **state) {
    (void)state;
    service *s = service_start(NULL);
    const char *const *key = WORDS("Idempotency-Key: once");
    const reply *first = service_call(s, "POST", "/v1/guess", POWERS, key);
    assert_powers(first);
    service_kill(s);
    service_restart(s);
    assert_string_equal(service_call(s, "POST", "/v1/guess", POWERS, key)->body.data,
                        first->body.data);
    assert_status(
        service_call(s, "POST", "/v1/guess", POWERS, WORDS(key[0], "Prefer: respond-async")), 202);
    assert_problem(service_call(s, "POST", "/v1/guess", "1 2 4", key), 422, "invalid_request");
    assert_problem(service_call(s, "POST", "/v1/guess?order=lex", POWERS, key), 422,
                   "invalid_request");
    assert_problem(service_call(s, "POST", "/v1/guess", POWERS,
                                WORDS(formatted("Idempotency-Key: %0256d", 0))),
                   422, "invalid_request");
    assert_int_equal(json_array_size(json_at(service_get(s, "/v1/jobs")->json, "jobs")), 1);
}

static void old_jobs_expire(void **state) {
    (void)state;
    service *s = service_start(WORDS("--keep", "0.1"));
    const char *path = path_of(service_run(s, "/v1/guess", POWERS));
    for (patience p = {0}; service_get(s, path)->status != 404;) {
        keep_waiting(&p, "the job to expire");
    }
}

static void the_service_describes_itself(void **state) {
    (void)state;
    service *s = service_start(WORDS("--max-body", "1M", "--keep", "2h"));
    assert_status(service_get(s, "/readyz"), 200);
    assert_non_null(strstr(service_get(s, "/v1/algorithms")->body.data, "\"auto\""));
    const reply *limits = service_get(s, "/v1/limits");
    assert_true(reply_number(limits, "body_bytes") == 1 << 20);
    assert_true(reply_number(limits, "retention_seconds") == 7200);
    assert_true(reply_number(limits, "queued_jobs") == 10000);
    service_run(s, "/v1/guess", POWERS);
    assert_true(service_metric(s, "relguess_job_run_seconds_count") == 1);
    assert_true(service_metric(s, "relguess_http_requests_total{status=\"200\"}") == 5);

    const reply *page = service_get(s, "/");
    assert_true(reply_has_header(page, "Content-Security-Policy: default-src 'none'"));
    assert_true(reply_has_header(page, "X-Content-Type-Options: nosniff"));
    const char *tag = strstr(page->head.data, "ETag: ") + strlen("ETag: ");
    const char *known = formatted("If-None-Match: %.*s", (int)strcspn(tag, "\r"), tag);
    assert_status(service_call(s, "GET", "/", NULL, WORDS(known)), 304);
}

static void the_log_is_json_and_keeps_no_secret(void **state) {
    (void)state;
    service *s = service_start(NULL);
    service_run(s, "/v1/guess?hush-query", "{\"oracle\": {\"headers\": {\"Key\": \"hush-body\"}}}");
    wire_expect(wire_request(s, "GET", "/\"\\\x1b[2J\xff", "", ""), "404");
    service_stop(s);
    size_t requests = 0;
    char *rest = read_file(s->log).data;
    for (const char *line; *(line = strsep(&rest, "\n"));) {
        json_t *entry = json_loads(line, 0, NULL);
        assert_non_null(json_at(entry, "time"));
        requests += json_at(entry, "method") != NULL;
        json_decref(entry);
    }
    assert_int_equal(requests, 2);
    assert_false(file_holds(s->log, "hush") || file_holds(s->log, "\x1b"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(a_job_is_answered_and_kept),
        HTTP_TEST(a_failed_job_is_a_problem_that_names_it),
        HTTP_TEST(a_client_waits_as_long_as_it_prefers),
        HTTP_TEST(cancelling_and_deleting_stop_the_worker),
        HTTP_TEST(events_show_progress_and_then_the_end),
        HTTP_TEST(jobs_are_listed_in_pages),
        HTTP_TEST(a_repeated_key_gives_the_same_job),
        HTTP_TEST(old_jobs_expire),
        HTTP_TEST(the_service_describes_itself),
        HTTP_TEST(the_log_is_json_and_keeps_no_secret),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
