/* Limits on a job, and who gets to run. */
#include <string.h>

#include "tests/http/faulty.h"

#define LONG_JOBS "relguess_node_jobs{place=\"long\"}"
#define ORACLE_JOBS "relguess_node_jobs{place=\"oracle\"}"

static void a_job_is_stopped_at_its_time_limit(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--max-time", "0.5"));
    const reply *own = service_run(s, with_fault("overrun", "0.05"), POWERS);
    assert_problem(own, 422, "time_limit");
    const reply *most = service_run(s, with_fault("overrun", "1000"), POWERS);
    assert_problem(most, 422, "time_limit");
    assert_non_null(strstr(reply_string(most, "detail"), "0.5 s"));
    assert_problem(service_run(s, with_fault("oracle", new_gate()), POWERS), 422, "time_limit");
    assert_true(service_metric(s, "relguess_workers_lost_total") == 0);
}

static void running_out_of_memory_fails_only_that_job(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--max-memory", "32M"));
    assert_problem(service_run(s, with_fault("exhaust", "gmp"), POWERS), 422, "memory_limit");
    assert_problem(service_run(s, with_fault("exhaust", "flint"), POWERS), 422, "memory_limit");
    assert_powers(service_run(s, with_fault("use", "24"), POWERS));
}

static void peak_memory_is_the_jobs_own(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    double large =
        reply_number(service_run(s, with_fault("use", "300"), POWERS), "stats/peak_memory_bytes");
    double small = reply_number(service_run(s, "/v1/guess", POWERS), "stats/peak_memory_bytes");
    assert_true(large > 300 << 20 && small > 0 && small < large - (200 << 20));
}

static void idle_cores_become_threads(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--workers", "3", "--max-threads", "8"));
    assert_true(reply_number(service_run(s, with_fault("pad", "1"), ""), "result/threads") == 3);
    submit_with_fault(s, "oracle", new_gate());
    await_terms(s, submit_with_fault(s, "oracle", new_gate()), 3);
    submit_with_fault(s, "hold", new_gate());
    await_metric(s, LONG_JOBS, 1);
    for (patience p = {0};
         reply_number(service_run(s, with_fault("pad", "1"), ""), "result/threads") != 2;) {
        keep_waiting(&p, "only the computing job to hold a core");
    }
}

static void small_jobs_pass_long_ones(void **state) {
    (void)state;
    enum { COUNT = 3 };
    service *s = faulty_start(WORDS("--workers", "1"));
    const char *gate = new_gate(), *jobs[COUNT];
    jobs[0] = submit_with_fault(s, "hold", gate);
    await_metric(s, LONG_JOBS, 1);
    for (int i = 1; i < COUNT; i++) {
        jobs[i] = submit_with_fault(s, "spin", gate);
    }
    assert_powers(service_run(s, "/v1/guess", POWERS));
    service_await(s, service_submit(s, "/v1/guess", POWERS), "succeeded");
    await_metric(s, "relguess_jobs_put_back_total", COUNT - 1);
    assert_true(service_metric(s, LONG_JOBS) == 1);
    open_gate(gate);
    for (int i = 0; i < COUNT; i++) {
        assert_powers(service_await(s, jobs[i], "succeeded"));
    }
}

static void a_token_gives_up_a_long_place_to_another(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--token-file", new_file("ann\nbob\n")));
    const char *gate = new_gate();
    s->token = "ann";
    submit_with_fault(s, "hold", gate);
    await_metric(s, LONG_JOBS, 1);
    const char *younger = submit_with_fault(s, "hold", gate);
    await_metric(s, LONG_JOBS, 2);
    s->token = "bob";
    submit_with_fault(s, "spin", gate);
    s->token = "ann";
    service_await(s, younger, "queued");
    open_gate(gate);
    assert_powers(service_await(s, younger, "succeeded"));
}

static void hanging_oracles_hold_only_their_seats(void **state) {
    (void)state;
    enum { COUNT = 6 };
    service *s = faulty_start(
        WORDS("--workers", "1", "--max-oracle-jobs", "4", "--token-file", new_file("ann\nbob\n")));
    const char *gate = new_gate(), *jobs[COUNT];
    s->token = "ann";
    for (int i = 0; i < COUNT; i++) {
        jobs[i] = submit_with_fault(s, "oracle", gate);
    }
    await_metric(s, "relguess_jobs_put_back_total", COUNT - 2);
    assert_true(service_metric(s, ORACLE_JOBS) == 2);
    assert_powers(service_run(s, "/v1/guess", POWERS));
    s->token = "bob";
    await_terms(s, submit_with_fault(s, "oracle", gate), 3);
    s->token = "ann";
    open_gate(gate);
    for (int i = 0; i < COUNT; i++) {
        assert_powers(service_await(s, jobs[i], "succeeded"));
        await_terms(s, jobs[i], 3);
    }
}

static void a_full_queue_says_when_to_come_back(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--max-oracle-jobs", "1", "--max-queued", "2"));
    const char *gate = new_gate(), *path = with_fault("oracle", gate), *last = NULL;
    await_terms(s, service_submit(s, path, POWERS), 3);
    for (int i = 1; i <= 2; i++) {
        last = service_submit(s, path, POWERS);
        await_metric(s, "relguess_jobs_put_back_total", i);
    }
    for (const char *const *prefer = WORDS("Prefer: respond-async", "Prefer: wait=90"); *prefer;
         prefer++) {
        const reply *refusal = service_call(s, "POST", path, POWERS, WORDS(*prefer));
        assert_problem(refusal, 429, "queue_full");
        assert_true(reply_has_header(refusal, "Retry-After: "));
    }
    service_call(s, "POST", formatted("%s/cancel", last), "", NULL);
    service_submit(s, path, POWERS);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(a_job_is_stopped_at_its_time_limit),
        HTTP_TEST(running_out_of_memory_fails_only_that_job),
        HTTP_TEST(peak_memory_is_the_jobs_own),
        HTTP_TEST(idle_cores_become_threads),
        HTTP_TEST(small_jobs_pass_long_ones),
        HTTP_TEST(a_token_gives_up_a_long_place_to_another),
        HTTP_TEST(hanging_oracles_hold_only_their_seats),
        HTTP_TEST(a_full_queue_says_when_to_come_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
