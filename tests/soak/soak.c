/* `soak JOBS SEED`: mixed jobs on each back end, while workers, nodes and the database are killed
 * and the disk fills. Every job that was acknowledged must end once, with the right answer.
 *
 * Blows are dealt by the count of jobs and not by the clock, so a run has the same number on any
 * machine. The first node is spared in the second half, which is where its memory is measured. */
#include <curl/curl.h>
#include <inttypes.h>
#include <microhttpd.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#include "core/base/context.h"
#include "tests/http/faulty.h"
#include "tests/http/postgres.h"
#include "tests/soak/work.h"

enum { CLIENTS = 12, JOBS_PER_BLOW = 40, MAX_NODES = 4, MAX_WORKERS = 64 };
enum { FULL_DISK_MICROSECONDS = 300000 };
/* In a shorter run, SQLite's cache and malloc's reserve are still filling. */
enum { LONG_RUN_JOBS = 5000, LONG_RUN_GROWTH_KIB = 4 << 10, SHORT_RUN_GROWTH_KIB = 32 << 10 };

typedef enum { KILL_WORKERS, KILL_NODE, STOP_NODE, BREAK_STORE, BLOW_KINDS } blow;

static size_t job_count;
static uint64_t seed;

typedef struct {
    workload work;
    rg_random random;
    postgres *database;        /* NULL on SQLite. */
    service *nodes[MAX_NODES]; /* Those that take requests come first. */
    size_t node_count;
    size_t blows[BLOW_KINDS];
    long early_kib, late_kib; /* The least seen in each of the last two fifths of the run. */
} trial;

static size_t draw(trial *t, size_t bound) {
    return rg_random_below(&t->random, bound);
}

static void restart(trial *t, size_t position) {
    service_restart(t->nodes[position]);
    if (position < t->work.front_count) {
        t->work.ports[position] = t->nodes[position]->port;
    }
}

static void kill_workers(trial *t, const service *node) {
    pid_t workers[MAX_WORKERS];
    for (size_t count = children_of(node->pid, workers, MAX_WORKERS); count > 0; count--) {
        if (draw(t, 3) > 0) {
            kill(workers[count - 1], SIGKILL);
        }
    }
}

static void break_store(trial *t) {
    if (t->database) {
        postgres_crash(t->database);
        postgres_start(t->database);
        return;
    }
    t->work.has_filled_disk = true;
    struct rlimit before, tight = {draw(t, 1 << 20), RLIM_INFINITY};
    assert_int_equal(prlimit(t->nodes[0]->pid, RLIMIT_FSIZE, &tight, &before), 0);
    usleep(FULL_DISK_MICROSECONDS);
    assert_int_equal(prlimit(t->nodes[0]->pid, RLIMIT_FSIZE, &before, NULL), 0);
}

static void deal(trial *t, blow kind, bool spares_first) {
    size_t target = draw(t, t->node_count);
    service *node = t->nodes[target];
    if ((kind == KILL_NODE || kind == STOP_NODE) && target == 0 && spares_first) {
        kind = KILL_WORKERS;
    }
    t->blows[kind]++;
    if (kind == KILL_WORKERS) {
        kill_workers(t, node);
    } else if (kind == BREAK_STORE) {
        break_store(t);
    } else {
        (kind == KILL_NODE ? service_kill : service_stop)(node);
        restart(t, target);
    }
}

static long resident_kib(const service *node) {
    const char *line = strstr(read_file(formatted("/proc/%d/status", node->pid)).data, "RssAnon:");
    assert_non_null(line);
    return line ? strtol(line + strlen("RssAnon:"), NULL, 10) : 0;
}

static void deal_blows(trial *t) {
    static const blow round[] = {KILL_NODE, KILL_WORKERS, BREAK_STORE, KILL_WORKERS,
                                 STOP_NODE, KILL_WORKERS, KILL_NODE};
    for (size_t start = 0, turn = 0; start < job_count; start += JOBS_PER_BLOW, turn++) {
        t->work.allowed = start + 2 * (size_t)JOBS_PER_BLOW;
        size_t moment = rg_min(start + CLIENTS + draw(t, JOBS_PER_BLOW), job_count);
        for (patience p = {0}; t->work.next < moment;) {
            keep_waiting(&p, "the clients to get on");
        }
        deal(t, round[turn % (sizeof round / sizeof *round)], 2 * start >= job_count);
        if (10 * start >= 6 * job_count) {
            long *least = 10 * start < 8 * job_count ? &t->early_kib : &t->late_kib;
            long now = resident_kib(t->nodes[0]);
            *least = *least == 0 || now < *least ? now : *least;
        }
    }
}

static void run_clients(trial *t, void *(*client)(void *work), void (*meanwhile)(trial *t)) {
    pthread_t threads[CLIENTS];
    t->work.next = 0;
    for (size_t i = 0; i < CLIENTS; i++) {
        assert_int_equal(pthread_create(&threads[i], NULL, client, &t->work), 0);
    }
    if (meanwhile) {
        meanwhile(t);
    }
    for (size_t i = 0; i < CLIENTS; i++) {
        pthread_join(threads[i], NULL);
    }
}

/* A node logs a job once the store has taken its end, so no id may be in the logs twice. */
static void assert_logged_at_most_once(const trial *t) {
    static const char mark[] = "\"event\":\"job\",\"job\":\"";
    json_t *seen = json_object();
    for (size_t i = 0; i < t->node_count; i++) {
        for (const char *at = read_file(t->nodes[i]->log).data; (at = strstr(at, mark));) {
            at += strlen(mark);
            if (job_id_is_well_formed(at, strcspn(at, "\""))) { /* A full disk cuts lines short. */
                assert_null(json_object_getn(seen, at, NAME_SIZE - 1));
                json_object_setn(seen, at, NAME_SIZE - 1, json_null());
            }
        }
    }
    assert_true(json_object_size(seen) > 0);
    json_decref(seen);
}

static void report(const trial *t, double seconds) {
    const workload *work = &t->work;
    printf("%s: %zu jobs in %.0f s, seed %" PRIu64
           ": %zu wrong or lost, %zu cancelled, %zu failed for "
           "a full disk, %zu requests sent again\n",
           t->database ? "PostgreSQL" : "SQLite", job_count, seconds, seed, work->wrong,
           work->cancelled, work->refused_for_room, work->retries);
    printf("  workers killed %zu times, nodes killed %zu and stopped %zu, %s %zu\n",
           t->blows[KILL_WORKERS], t->blows[KILL_NODE], t->blows[STOP_NODE],
           t->database ? "database crashed" : "disk filled", t->blows[BREAK_STORE]);
    printf("  a node's memory: %ld KiB in the fourth fifth of the run, %ld KiB in the last\n",
           t->early_kib, t->late_kib);
}

static void start_nodes(trial *t, const char *const *flags) {
    t->node_count = t->database ? MAX_NODES : 1;
    t->work.front_count = t->database ? MAX_FRONTS : 1;
    for (size_t i = 0; i < t->node_count; i++) {
        t->nodes[i] =
            service_start_with((service_settings){.flags = flags,
                                                  .store = t->database ? t->database->url : NULL,
                                                  .is_worker_node = i >= MAX_FRONTS});
        if (i < MAX_FRONTS) {
            t->work.ports[i] = t->nodes[i]->port;
        }
    }
}

static void soak(postgres *database) {
    static trial t; /* The clients go on using it if an assertion unwinds this function. */
    double started_at = rg_now();
    t = (trial){.work = {.seed = seed, .count = job_count}, .random = {seed}, .database = database};
    struct MHD_Daemon *oracle = line_oracle_start(&t.work.oracle_port);
    assert_non_null(oracle);
    t.work.receipts = must_allocate(job_count * sizeof(receipt));
    start_nodes(&t, WORDS("--oracle-allow", formatted("127.0.0.1:%u", t.work.oracle_port),
                          "--lease", "1", "--max-attempts", "1000", "--store-wait", "60"));
    run_clients(&t, client_send_jobs, deal_blows);
    for (int pass = 0; pass < 2; pass++) {
        run_clients(&t, client_check_jobs, NULL);
        await_metric(t.nodes[0], "relguess_jobs_queued", 0);
        await_metric(t.nodes[0], "relguess_jobs_running", 0);
        service_stop(t.nodes[0]);
        restart(&t, 0);
    }
    MHD_stop_daemon(oracle);
    free(t.work.receipts);
    report(&t, rg_now() - started_at);
    assert_int_equal(t.work.wrong, 0);
    assert_logged_at_most_once(&t);
#if !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__) /* They keep freed memory. */
    assert_true(t.late_kib - t.early_kib <
                (job_count < LONG_RUN_JOBS ? SHORT_RUN_GROWTH_KIB : LONG_RUN_GROWTH_KIB));
#endif
}

static void on_sqlite(void **state) {
    (void)state;
    soak(NULL);
}

static void on_postgres(void **state) {
    (void)state;
    soak(postgres_fresh());
}

int main(int argc, char **argv) {
    job_count = argc == 3 ? strtoul(argv[1], NULL, 10) : 0;
    if (job_count < 10 * (size_t)JOBS_PER_BLOW) {
        fprintf(stderr, "usage: soak JOBS SEED, with at least %d jobs\n", 10 * JOBS_PER_BLOW);
        return EXIT_FAILURE;
    }
    seed = strtoull(argv[2], NULL, 10);
    curl_global_init(CURL_GLOBAL_DEFAULT);
    json_object_seed(0);
    const struct CMUnitTest on_one_node[] = {HTTP_TEST(on_sqlite)};
    const struct CMUnitTest on_a_cluster[] = {HTTP_TEST(on_postgres)};
    return cmocka_run_group_tests(on_one_node, NULL, NULL) ||
           cmocka_run_group_tests(on_a_cluster, NULL, NULL);
}
