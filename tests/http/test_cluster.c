/* API nodes and worker nodes on one PostgreSQL. */
#include <signal.h>
#include <string.h>

#include "tests/http/faulty.h"
#include "tests/http/postgres.h"
#include "tests/http/wire.h"

#define ORACLE_JOBS "relguess_node_jobs{place=\"oracle\"}"

static const char *const no_workers[] = {"--workers", "0", NULL};
/* On a loaded machine a lease this short may lapse by itself, which must not fail the job. */
static const char *const short_lease[] = {"--lease", "1", "--max-attempts", "100", NULL};

static service *start_api(const postgres *database, const char *const *flags) {
    return service_start_with((service_settings){flags, database->url, .takes_faults = true});
}

static service *start_worker(const postgres *database, const char *const *flags) {
    return service_start_with((service_settings){flags, database->url, true, .takes_faults = true});
}

static void any_node_answers_for_any_job(void **state) {
    (void)state;
    postgres *database = postgres_fresh();
    service *first = start_api(database, no_workers), *second = start_api(database, no_workers);
    const char *gate = new_gate(), *job = submit_with_fault(first, "hold", gate);
    wire *stream = wire_request(second, "GET", formatted("%s/events", job), "", "");
    wire *waiter = wire_request(second, "GET", job, "Prefer: wait=900\r\n", "");
    wire_expect(stream, "\"status\":\"queued\"");
    service *worker = start_worker(database, NULL);
    wire_expect(stream, "\"phase\":\"testing\"");
    open_gate(gate);
    wire_expect(stream, "event: done");
    wire_expect(waiter, "x - 2");

    job = submit_with_fault(first, "oracle", new_gate());
    await_terms(second, job, 3);
    service_call(second, "POST", formatted("%s/cancel", job), "", NULL);
    await_metric(worker, ORACLE_JOBS, 0);
    service_await(first, job, "cancelled");
    assert_int_equal(postgres_execute(database, "SELECT count(*) FROM relguess.requests"), 0);

    const char *const *key = WORDS("Idempotency-Key: once");
    const reply *answer = service_call(first, "POST", "/v1/guess", POWERS, key);
    assert_powers(answer);
    assert_string_equal(service_call(second, "POST", "/v1/guess", POWERS, key)->body.data,
                        answer->body.data);
    assert_problem(service_get(worker, "/v1/jobs"), 404, "not_found");
    assert_false(file_holds(first->log, POSTGRES_PASSWORD));
}

/* The oracle is the test's own API node, which answers 404: so the job fails if it may go there. */
static void leave_to_use_loopback_travels_with_the_job(void **state) {
    (void)state;
    postgres *database = postgres_fresh();
    service *api = start_api(database, no_workers);
    const char *request =
        formatted("{\"oracle\": {\"url\": \"%s/x\", \"dimension\": 1}}", api->url);
    const char *from_afar = service_submit(api, "/v1/guess", request);
    postgres_execute(database, "UPDATE relguess.requests SET is_local = 0");
    start_worker(database, NULL);
    assert_string_equal(reply_string(service_await(api, from_afar, "failed"), "error/code"),
                        "oracle_forbidden");
    assert_problem(service_run(api, "/v1/guess", request), 502, "oracle_failed");
}

static void each_job_runs_once(void **state) {
    (void)state;
    enum { COUNT = 40 };
    postgres *database = postgres_fresh();
    service *nodes[] = {start_api(database, NULL), start_api(database, NULL),
                        start_worker(database, NULL)};
    const char *jobs[COUNT];
    for (int i = 0; i < COUNT; i++) {
        jobs[i] = service_submit(nodes[i % 2], "/v1/guess",
                                 formatted("1 %d %d", i + 1, (i + 1) * (i + 1)));
    }
    for (int i = 0; i < COUNT; i++) {
        const reply *job = service_await(nodes[1 - i % 2], jobs[i], "succeeded");
        assert_string_equal(reply_string(job, "result/basis/0/polynomial"),
                            formatted("x - %d", i + 1));
    }
    double ended = 0;
    for (int i = 0; i < 3; i++) {
        ended += service_metric(nodes[i], "relguess_jobs_ended_total{status=\"succeeded\"}");
    }
    assert_true(ended == COUNT);
}

static void a_lost_nodes_job_moves_and_its_late_result_is_ignored(void **state) {
    (void)state;
    postgres *database = postgres_fresh();
    service *frozen = start_worker(database, short_lease), *api = start_api(database, no_workers);
    const char *gate = new_gate(), *job = submit_with_fault(api, "oracle", gate);
    await_terms(api, job, 3);
    /* Frozen inside a transaction, it would hold its locks until the database gives up on it. */
    kill(frozen->pid, SIGSTOP);
    postgres_execute(database, "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
                               " WHERE state LIKE 'idle in%' AND application_name = 'relguess'");
    open_gate(gate);
    start_worker(database, NULL);
    const reply *done = service_await(api, job, "succeeded");
    kill(frozen->pid, SIGCONT);
    await_metric(frozen, ORACLE_JOBS, 0);
    service_stop(frozen);
    assert_false(file_holds(frozen->log, "\"event\":\"job\""));
    assert_string_equal(service_get(api, job)->body.data, done->body.data);
    assert_string_equal(
        reply_string(service_get(api, formatted("%s/terms", job)), "entries/3/value"), "3");
}

static void a_job_that_keeps_losing_nodes_fails_for_good(void **state) {
    (void)state;
    postgres *database = postgres_fresh();
    service *api = start_api(database, WORDS("--workers", "0", "--max-attempts", "1"));
    service *worker = start_worker(database, short_lease);
    const char *job = submit_with_fault(api, "hold", new_gate());
    service_await(api, job, "running");
    service_kill(worker);
    assert_string_equal(reply_string(service_await(api, job, "failed"), "error/code"),
                        "worker_lost");
}

static void nodes_ride_out_a_restart_of_the_database(void **state) {
    (void)state;
    postgres *database = postgres_fresh();
    service *api = start_api(database, no_workers), *worker = start_worker(database, NULL);
    const char *gate = new_gate(), *job = submit_with_fault(api, "oracle", gate);
    await_terms(api, job, 3);
    wire *waiter = wire_request(api, "GET", job, "Prefer: wait=900\r\n", "");

    postgres_crash(database);
    open_gate(gate);
    await_metric(worker, ORACLE_JOBS, 0);
    assert_problem(service_get(api, "/readyz"), 503, "unavailable");
    assert_problem(service_run(api, "/v1/guess", POWERS), 503, "unavailable");
    assert_status(service_get(api, "/healthz"), 200);
    assert_true(service_metric(api, "relguess_store_up") == 0);

    postgres_start(database);
    wire_expect(waiter, "x - 2");
    await_terms(api, job, 3); /* It was not run again. */
    assert_powers(service_run(api, "/v1/guess", POWERS));
    assert_false(file_holds(api->log, POSTGRES_PASSWORD));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(any_node_answers_for_any_job),
        HTTP_TEST(leave_to_use_loopback_travels_with_the_job),
        HTTP_TEST(each_job_runs_once),
        HTTP_TEST(a_lost_nodes_job_moves_and_its_late_result_is_ignored),
        HTTP_TEST(a_job_that_keeps_losing_nodes_fails_for_good),
        HTTP_TEST(nodes_ride_out_a_restart_of_the_database),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
