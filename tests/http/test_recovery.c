/* One node, when its workers die, it is killed or stopped, or its disk fills. */
#include <signal.h>
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "tests/http/faulty.h"
#include "tests/http/wire.h"

static void a_job_that_kills_workers_fails_alone(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *gate = new_gate(), *bystander = submit_with_fault(s, "hold", gate);
    const reply *problem = service_run(s, with_fault("crash", ""), POWERS);
    assert_problem(problem, 500, "worker_lost");
    assert_non_null(strstr(reply_string(problem, "detail"), "3 runs"));
    assert_true(service_metric(s, "relguess_workers_lost_total") == 3);
    open_gate(gate);
    assert_powers(service_await(s, bystander, "succeeded"));
    await_metric(s, "relguess_worker_processes", 3);
}

/* The node finds them all dead at once, the idle ones too, which must not cost the job a run. */
static void kill_workers(const service *s) {
    pid_t workers[8];
    kill(s->pid, SIGSTOP);
    for (patience p = {0}; process_state(s->pid) != 'T';) {
        keep_waiting(&p, "the node to pause");
    }
    for (size_t count = children_of(s->pid, workers, 8); count > 0; count--) {
        kill(workers[count - 1], SIGKILL);
    }
    kill(s->pid, SIGCONT);
}

static void a_lost_job_runs_again_with_its_terms(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *gate = new_gate(), *job = submit_with_fault(s, "oracle", gate);
    await_terms(s, job, 3);
    kill_workers(s);
    await_terms(s, job, 6);
    service_kill(s);
    service_restart(s);
    await_terms(s, job, 9);
    assert_true(reply_number(service_get(s, job), "progress/queries") == 9);
    assert_true(file_holds(s->log, "worker_lost"));
    service_call(s, "POST", formatted("%s/cancel", job), "", NULL);
    const reply *terms = service_get(s, formatted("%s/terms", job));
    assert_true(reply_number(terms, "entries/8/index/0") == 8);
    assert_string_equal(reply_string(terms, "entries/8/value"), "6");
}

static void workers_hold_nothing_of_the_node_and_die_with_it(void **state) {
    (void)state;
    service *s = faulty_start(NULL);
    const char *gate = new_gate(), *job = submit_with_fault(s, "spin", gate);
    const reply *finished = service_run(s, "/v1/guess", POWERS);
    service_await(s, job, "running");
    pid_t workers[8];
    size_t count = children_of(s->pid, workers, 8);
    assert_true(count >= 2);
    for (size_t i = 0; i < count; i++) {
        for (int fd = 4; fd < 64; fd++) {
            char target[256] = "";
            if (readlink(formatted("/proc/%d/fd/%d", workers[i], fd), target, sizeof target - 1) >
                0) {
                assert_false(strstr(target, "socket:") || strstr(target, "jobs.db"));
            }
        }
    }
    service_kill(s);
    for (size_t i = 0; i < count; i++) {
        for (patience p = {0}; process_state(workers[i]);) {
            keep_waiting(&p, "the workers to end");
        }
    }
    open_gate(gate);
    service_restart(s);
    assert_powers(service_await(s, job, "succeeded"));
    assert_powers(service_get(s, formatted("/v1/jobs/%s", reply_string(finished, "id"))));
}

static void sigterm_lets_jobs_finish(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--drain", "1h"));
    const char *gate = new_gate();
    wire *client =
        wire_request(s, "POST", with_fault("hold", gate), "Prefer: wait=900\r\n", POWERS);
    await_metric(s, "relguess_jobs_running", 1);
    kill(s->pid, SIGTERM);
    for (patience p = {0}; service_get(s, "/readyz")->status != 503;) {
        keep_waiting(&p, "the drain to start");
    }
    assert_status(service_get(s, "/healthz"), 200);
    assert_problem(service_run(s, "/v1/guess", POWERS), 503, "unavailable");
    open_gate(gate);
    wire_expect(client, "x - 2");
    assert_int_equal(child_wait(s->pid), 0);
    s->pid = 0;
}

static void a_drain_that_runs_out_puts_jobs_back(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--drain", "0.1", "--max-attempts", "1"));
    const char *gate = new_gate(), *job = submit_with_fault(s, "hold", gate);
    wire *client =
        wire_request(s, "POST", with_fault("hold", gate), "Prefer: wait=900\r\n", POWERS);
    wire *stream = wire_request(s, "GET", formatted("%s/events", job), "", "");
    wire_expect(stream, "event: progress");
    await_metric(s, "relguess_jobs_running", 2);
    kill(s->pid, SIGTERM);
    wire_expect(client, "202 Accepted");
    assert_null(strstr(wire_expect_end(stream), "event: done"));
    assert_int_equal(child_wait(s->pid), 0);
    open_gate(gate);
    service_restart(s);
    assert_powers(service_await(s, job, "succeeded"));
}

static void assert_sound(const char *path) {
    sqlite3 *db;
    sqlite3_stmt *check;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    assert_int_equal(sqlite3_prepare_v2(db, "PRAGMA integrity_check", -1, &check, NULL), SQLITE_OK);
    assert_int_equal(sqlite3_step(check), SQLITE_ROW);
    const char *verdict = formatted("%s", sqlite3_column_text(check, 0));
    sqlite3_finalize(check);
    sqlite3_close(db);
    assert_string_equal(verdict, "ok");
}

/* The store has room for a megabyte. */
static void fill(service *s) {
    const char *kept = service_submit(s, "/v1/guess", POWERS),
               *large = with_fault("pad", "3000000");
    assert_problem(service_call(s, "POST", "/v1/guess", formatted("%3000000s", POWERS),
                                WORDS("Prefer: respond-async")),
                   507, "store_full");
    assert_problem(service_run(s, large, POWERS), 507, "store_full");
    const reply *failed = service_await(s, service_submit(s, large, POWERS), "failed");
    assert_string_equal(reply_string(failed, "error/code"), "store_full");
    assert_powers(service_await(s, kept, "succeeded"));
    for (patience p = {0}; service_run(s, with_fault("pad", "50000"), "")->status == 200;) {
        keep_waiting(&p, "the store to fill");
    }
    assert_powers(service_get(s, kept));
    assert_true(file_holds(s->log, "\"event\":\"store\""));
}

static void a_full_disk_gives_a_clear_error_and_damages_nothing(void **state) {
    (void)state;
    service *s =
        service_start_with((service_settings){.takes_faults = true, .max_file_bytes = 1 << 20});
    fill(s);
    struct rlimit none = {RLIM_INFINITY, RLIM_INFINITY};
    assert_int_equal(prlimit(s->pid, RLIMIT_FSIZE, &none, NULL), 0);
    assert_status(service_run(s, with_fault("pad", "3000000"), ""), 200);
    service_kill(s);
    assert_sound(s->settings.store);
}

static void deleting_makes_room_under_max_store(void **state) {
    (void)state;
    service *s = faulty_start(WORDS("--max-store", "1M"));
    fill(s);
    const reply *list = service_get(s, "/v1/jobs?status=succeeded");
    for (int i = 0; i < 3; i++) {
        const char *id = reply_string(list, formatted("jobs/%d/id", i));
        assert_status(service_call(s, "DELETE", formatted("/v1/jobs/%s", id), NULL, NULL), 204);
    }
    assert_status(service_run(s, with_fault("pad", "50000"), ""), 200);
    service_stop(s);
    assert_sound(s->settings.store);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(a_job_that_kills_workers_fails_alone),
        HTTP_TEST(a_lost_job_runs_again_with_its_terms),
        HTTP_TEST(workers_hold_nothing_of_the_node_and_die_with_it),
        HTTP_TEST(sigterm_lets_jobs_finish),
        HTTP_TEST(a_drain_that_runs_out_puts_jobs_back),
        HTTP_TEST(a_full_disk_gives_a_clear_error_and_damages_nothing),
        HTTP_TEST(deleting_makes_room_under_max_store),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
