/* One suite for both back ends, then what is particular to each. */
#include <sqlite3.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "server/store/sql.h"
#include "tests/http/postgres.h"

static bool uses_postgres;

static const store_admission roomy = {.max_queued = 1000};

static store_settings new_place(void) {
    return (store_settings){.location = uses_postgres ? postgres_fresh()->url
                                                      : formatted("%s/jobs.db", new_folder()),
                            .lease_seconds = 1000};
}

static void close_store(void *s) {
    store_close(*(store **)s);
    free(s);
}

/* The test may close it early, and then sets the pointer to NULL. */
static store **open_at(store_settings settings) {
    store **s = must_allocate(sizeof *s);
    at_tear_down(close_store, s);
    char message[STORE_MESSAGE_SIZE];
    if (store_open(s, &settings, message) != STORE_OK) {
        fail_msg("%s", message);
    }
    store_begin(*s);
    return s;
}

/* Commits and begins again. */
static void commit(store *s) {
    if (store_commit(s) != STORE_OK) {
        fail_msg("%s", store_message(s));
    }
    store_begin(s);
}

static void free_record(void *job) {
    job_clear(job);
    free(job);
}

static job_record *new_record(void) {
    job_record *job = must_allocate(sizeof *job);
    at_tear_down(free_record, job);
    return job;
}

static api_bytes bytes_of(const char *string) {
    api_bytes bytes = {0};
    assert_true(bytes_append(&bytes, string, strlen(string)));
    return bytes;
}

static job_record *new_job(const char *owner) {
    static int64_t clock = 1000000;
    job_record *job = new_record();
    *job = (job_record){.task = "guess", .created_at = ++clock, .body = bytes_of("1 2 4")};
    copy_string(job->owner, sizeof job->owner, owner);
    job_draw_id(job);
    job_put_back(job);
    return job;
}

static job_record *add(store *s, job_record *job) {
    assert_int_equal(store_add(s, job, &roomy, (char[NAME_SIZE]){0}), STORE_ADDED);
    return job;
}

static job_record *get(store *s, const job_record *job) {
    job_record *found = new_record();
    return store_get(s, found, job->owner, job->id, STORE_WITH_RESULT | STORE_WITH_SEQUEL) ? found
                                                                                           : NULL;
}

static job_record *claim_by(store *s, store_claim_rule rule) {
    job_record *job = new_record();
    rule.last_owner = rule.last_owner ? rule.last_owner : "";
    rule.excluded_owners = rule.excluded_owners ? rule.excluded_owners : "";
    return store_claim(s, job, &rule) ? job : NULL;
}

static job_record *claim(store *s) {
    return claim_by(s, (store_claim_rule){0});
}

static void assert_same(const job_record *found, const job_record *expected) {
    assert_non_null(found);
    assert_string_equal(found ? found->id : "", expected->id);
}

static job_record *succeed(job_record *job, const char *result) {
    job->result = bytes_of(result);
    job_end(job, JOB_SUCCEEDED);
    return job;
}

static void a_job_goes_through_its_life(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    job_record *job = new_job("ann");
    job->query = bytes_of("field=GF(7)");
    assert_true(bytes_append(&job->body, "\0\xff'", 3));
    add(s, job);
    commit(s);
    assert_int_equal(get(s, job)->status, JOB_QUEUED);

    job_record *run = claim(s);
    assert_same(run, job);
    assert_null(claim(s));
    assert_int_equal(run->body.length, job->body.length);
    assert_memory_equal(run->body.data, job->body.data, job->body.length);
    assert_string_equal(run->query.data, "field=GF(7)");
    run->progress = (job_progress){"eliminating", 5, 2, (uint64_t)1 << 40};
    assert_true(store_update(s, run));
    assert_int_equal(get(s, job)->status, JOB_RUNNING);
    assert_int_equal(get(s, job)->progress.queries, (uint64_t)1 << 40);
    assert_string_equal(get(s, job)->progress.phase, "eliminating");

    run->sequel = bytes_of("sequel");
    run->stats = bytes_of("{\"queries\":3}");
    assert_true(store_update(s, succeed(run, "{\"basis\":[]}")));
    assert_false(store_update(s, run));
    commit(s);
    const job_record *done = get(s, job);
    assert_int_equal(done->status, JOB_SUCCEEDED);
    assert_int_equal(done->finished_at, run->finished_at);
    assert_string_equal(done->result.data, "{\"basis\":[]}");
    assert_string_equal(done->sequel.data, "sequel");
    assert_string_equal(done->stats.data, "{\"queries\":3}");
    assert_int_equal(sql_number(s, "SELECT count(*) FROM requests", NULL), 0);

    job_record *light = new_record();
    assert_true(store_get(s, light, "ann", job->id, 0));
    assert_int_equal(light->result.length + light->sequel.length, 0);
}

static void a_job_is_its_owners_alone(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    const job_record *job = add(s, new_job("ann"));
    for (const char *const *other = WORDS("bob", "", "ann' OR '1'='1"); *other; other++) {
        assert_false(store_get(s, new_record(), *other, job->id, 0));
        assert_false(store_cancel(s, *other, job->id));
        assert_false(store_delete(s, *other, job->id));
        assert_int_equal(store_list(s, new_record(), &(store_page){.owner = *other, .limit = 1}),
                         0);
    }
    assert_int_equal(get(s, job)->status, JOB_QUEUED);
    commit(s);
}

static void a_cancelled_or_deleted_job_takes_no_result(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    add(s, new_job(""));
    add(s, new_job(""));
    job_record *cancelled = claim(s), *deleted = claim(s);
    assert_true(store_add_terms(s, deleted, (api_bytes){"{}", 2}));
    assert_true(store_cancel(s, "", cancelled->id));
    assert_false(store_cancel(s, "", cancelled->id));
    assert_true(store_delete(s, "", deleted->id));
    assert_false(store_update(s, succeed(cancelled, "{}")));
    assert_false(store_update(s, succeed(deleted, "{}")));
    assert_int_equal(get(s, cancelled)->status, JOB_CANCELLED);
    assert_null(get(s, deleted));
    assert_int_equal(sql_number(s, "SELECT count(*) FROM terms", NULL), 0);
    assert_int_equal(sql_number(s, "SELECT count(*) FROM requests", NULL), 0);
    commit(s);
}

static void a_lapsed_lease_is_taken_back_until_the_job_fails(void **state) {
    (void)state;
    store_settings settings = new_place();
    settings.lease_seconds = -1;
    store *s = *open_at(settings);
    const job_record *job = add(s, new_job(""));
    job_record *first = claim(s);
    assert_true(store_add_terms(s, first, (api_bytes){"{1}", 3}));
    assert_true(store_add_terms(s, first, (api_bytes){"{1}", 3}));
    assert_int_equal(store_reap(s, new_record(), 1, 2), 1);
    assert_int_equal(get(s, job)->status, JOB_QUEUED);

    job_record *second = claim(s);
    assert_string_equal(second->body.data, "1 2 4");
    assert_int_equal(second->term_batches, 1);
    first->term_batches++;
    assert_false(store_add_terms(s, first, (api_bytes){"{late}", 6}));
    assert_false(store_update(s, succeed(first, "{\"late\":1}")));
    assert_true(store_add_terms(s, second, (api_bytes){"{2},{3}", 7}));
    assert_int_equal(store_reap(s, new_record(), 1, 2), 1);
    commit(s);

    job_record *failed = get(s, job);
    assert_int_equal(failed->status, JOB_FAILED);
    assert_non_null(strstr(failed->error.data, "worker_lost"));
    store_read_terms(s, &failed->result, job->id);
    assert_string_equal(failed->result.data, "{1},{2},{3}");
}

static void a_live_lease_is_left_alone(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    add(s, new_job(""));
    assert_non_null(claim(s));
    assert_int_equal(store_reap(s, new_record(), 1, 2), 0);
    assert_int_equal(store_count(s, JOB_RUNNING), 1);
    assert_int_equal(store_count(s, JOB_QUEUED), 0);
}

static void claims_follow_lanes_and_share_between_owners(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    job_record *ann[4], *slow = new_job("ann");
    for (int i = 0; i < 4; i++) {
        ann[i] = add(s, new_job("ann"));
    }
    const job_record *bob = add(s, new_job("bob")), *cyd = add(s, new_job("cyd"));
    slow->lane = LANE_LONG;
    add(s, slow);
    assert_same(claim_by(s, (store_claim_rule){.last_owner = "bob"}), cyd);
    assert_same(claim(s), ann[0]);
    assert_same(claim(s), bob);
    assert_null(claim_by(s, (store_claim_rule){.excluded_owners = "bob,ann,"}));
    assert_same(claim_by(s, (store_claim_rule){.takes_newest = true}), ann[3]);
    assert_same(claim_by(s, (store_claim_rule){.excluded_owners = "anna,"}), ann[1]);
    assert_null(claim_by(s, (store_claim_rule){.lane = LANE_ORACLE}));
    assert_same(claim_by(s, (store_claim_rule){.lane = LANE_LONG}), slow);
    commit(s);
}

static int count_admitted(store *s, const char *owner, const store_admission *admission) {
    int count = 0;
    while (count < 100 &&
           store_add(s, new_job(owner), admission, (char[NAME_SIZE]){0}) == STORE_ADDED) {
        count++;
    }
    return count;
}

static void no_owner_can_fill_the_queue(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    store_admission shared = {.max_queued = 16, .keeps_room_for_others = true};
    assert_int_equal(count_admitted(s, "ann", &shared), 8);
    assert_int_equal(count_admitted(s, "bob", &shared), 4);
    assert_int_equal(count_admitted(s, "ann", &(store_admission){.max_queued = 16}), 4);
    assert_int_equal(store_add(s, succeed(new_job("ann"), "{}"), &shared, (char[NAME_SIZE]){0}),
                     STORE_ADDED);
    commit(s);
}

static void a_key_names_one_job_of_one_owner(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    store_admission keyed = {.max_queued = 2, .key = "key", .request_digest = "one"};
    const job_record *first = new_job("ann");
    char earlier[NAME_SIZE];
    assert_int_equal(store_add(s, first, &keyed, earlier), STORE_ADDED);
    assert_int_equal(store_add(s, new_job("bob"), &keyed, earlier), STORE_ADDED);
    assert_int_equal(store_add(s, new_job("ann"), &keyed, earlier), STORE_REPEATED);
    assert_string_equal(earlier, first->id);
    keyed.request_digest = "two";
    assert_int_equal(store_add(s, new_job("ann"), &keyed, earlier), STORE_KEY_REUSED);
    add(s, (job_record *)first); /* As after a commit whose answer was lost. */
    assert_int_equal(store_count(s, JOB_QUEUED), 2);
    commit(s);
}

static void pages_hold_each_job_once_newest_first(void **state) {
    (void)state;
    enum { COUNT = 23, LIMIT = 4 };
    store *s = *open_at(new_place());
    for (int i = 0; i < COUNT; i++) {
        job_record *job = new_job("ann");
        job->created_at = 1 + i / 3;
        job->status = (job_status)(i % 5);
        job->finished_at = job_has_ended(job);
        add(s, job);
    }
    job_record jobs[LIMIT] = {0}, last = {.created_at = INT64_MAX};
    store_page page = {.owner = "ann", .limit = LIMIT};
    size_t total = 0;
    for (size_t count; (count = store_list(s, jobs, &page)) > 0; total += count) {
        for (size_t i = 0; i < count; i++) {
            assert_true(jobs[i].created_at < last.created_at ||
                        (jobs[i].created_at == last.created_at && strcmp(jobs[i].id, last.id) < 0));
            last = jobs[i];
        }
        page.before_time = last.created_at;
        page.before_id = last.id;
    }
    assert_int_equal(total, COUNT);
    page = (store_page){.owner = "ann", .status = &(job_status){JOB_CANCELLED}, .limit = LIMIT};
    assert_int_equal(store_list(s, jobs, &page), LIMIT);
    assert_int_equal(jobs[LIMIT - 1].status, JOB_CANCELLED);
    commit(s);
}

static void only_old_finished_jobs_expire(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    const job_record *queued = add(s, new_job("")), *recent = add(s, succeed(new_job(""), "{}"));
    for (int i = 0; i < 3; i++) {
        job_record *old = succeed(new_job(""), "{}");
        old->finished_at -= (int64_t)7200e6;
        add(s, old);
    }
    assert_int_equal(store_expire(s, 3600, 2), 2);
    assert_int_equal(store_expire(s, 3600, 2), 1);
    assert_true(get(s, queued) && get(s, recent));
    commit(s);
}

static void a_fault_undoes_the_transaction_and_its_notices(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    const job_record *lost = add(s, new_job(""));
    store_cancel(s, "", lost->id);
    sql_change(s, "DELETE FROM no_such_table", NULL);
    assert_int_equal(store_commit(s), STORE_UNAVAILABLE);
    assert_non_null(strstr(store_message(s), "no_such_table"));

    store_begin(s);
    assert_null(get(s, lost));
    const job_record *kept = add(s, new_job(""));
    store_cancel(s, "", kept->id);
    assert_int_equal(store_commit(s), STORE_OK);
    text heard = {0};
    for (patience p = {0}; heard.length < NAME_SIZE; keep_waiting(&p, "notices")) {
        const store_notice *notice;
        for (size_t count = store_take_notices(s, &notice); count > 0; count--, notice++) {
            text_format(&heard, "%c%s ", notice->kind, notice->subject);
        }
    }
    assert_string_equal(heard.data, formatted("q0 e%s ", kept->id));
    text_clear(&heard);
}

static void assert_unusable(store_settings settings, const char *reason) {
    store *s;
    char message[STORE_MESSAGE_SIZE];
    assert_int_equal(store_open(&s, &settings, message), STORE_UNUSABLE);
    assert_null(s);
    assert_non_null(strstr(message, reason));
}

static void jobs_outlive_a_reopening_but_a_newer_schema_is_refused(void **state) {
    (void)state;
    store_settings settings = new_place();
    store **s = open_at(settings);
    const job_record *job = add(*s, new_job(""));
    commit(*s);
    store_close(*s);
    *s = NULL;
    s = open_at(settings);
    assert_same(claim(*s), job);
    sql_change(*s, "INSERT INTO migrations VALUES (999)", NULL);
    commit(*s);
    store_close(*s);
    *s = NULL;
    assert_unusable(settings, "version 999");
}

/* ---- SQLite ---- */

static bool is_on_disk(const char *path, const char *string) {
    return file_holds(path, string) || file_holds(formatted("%s-wal", path), string);
}

static void a_secret_leaves_the_files_when_its_job_ends(void **state) {
    (void)state;
    store_settings settings = new_place();
    store *s = *open_at(settings);
    for (int round = 0; round < 6; round++) {
        job_record *job = new_job("");
        const char *secret = formatted("hush-%d", round);
        const char *request = formatted("%*s oracle %s", round % 2 ? 50000 : 1, "", secret);
        assert_true(bytes_append(round == 0 ? &job->query : &job->body, request, strlen(request)));
        add(s, job);
        commit(s);
        assert_true(is_on_disk(settings.location, secret));
        assert_true(round < 2   ? store_update(s, succeed(claim(s), "{}"))
                    : round < 4 ? store_cancel(s, "", job->id)
                                : store_delete(s, "", job->id));
        commit(s);
        assert_false(is_on_disk(settings.location, secret));
    }
}

static void any_other_request_leaves_soon_after(void **state) {
    (void)state;
    store_settings settings = new_place();
    store *s = *open_at(settings);
    const job_record *job = add(s, new_job(""));
    commit(s);
    store_cancel(s, "", job->id);
    assert_int_equal(store_commit(s), STORE_OK);
    assert_true(is_on_disk(settings.location, job->body.data));
    for (patience p = {0}; is_on_disk(settings.location, job->body.data); store_tidy(s)) {
        keep_waiting(&p, "the log to be truncated");
    }
}

static void refuse_scan(store *s, void *sql, const sql_value *columns) {
    (void)s;
    const char *step = formatted("%.*s", (int)columns[3].length, columns[3].data);
    if (strstr(step, "SCAN jobs") && !strstr(step, "jobs_running")) {
        fail_msg("%s in %s", step, (const char *)sql);
    }
}

/* A week of finished jobs can be millions of rows. */
static void no_query_reads_every_job(void **state) {
    (void)state;
    store *s = *open_at(new_place());
    const job_record *job = new_job("");
    store_add(s, job, &(store_admission){9, true, "key", "digest"}, (char[NAME_SIZE]){0});
    store_add_terms(s, claim(s), (api_bytes){"{}", 2});
    store_list(s, get(s, job), &(store_page){.owner = "none", .limit = 1});
    store_count(s, JOB_RUNNING);
    store_reap(s, new_record(), 1, 1);
    store_expire(s, 1, 1);
    store_delete(s, "", job->id);
    size_t count = 0;
    while (s->statements[count]) {
        count++;
    }
    for (size_t i = 0; i < count; i++) {
        const char *sql = s->statements[i];
        if (strstr(sql, " jobs ")) {
            sql_query(s, formatted("EXPLAIN QUERY PLAN %s", sql), NULL, refuse_scan, (void *)sql);
        }
    }
    commit(s);
}

static void the_file_is_private_and_one_nodes_own(void **state) {
    (void)state;
    store_settings settings = new_place();
    open_at(settings);
    struct stat file;
    assert_int_equal(stat(settings.location, &file), 0);
    assert_int_equal(file.st_mode & 077, 0);
    assert_unusable(settings, "another relguess");
}

static void other_files_are_left_as_they_are(void **state) {
    (void)state;
    const char *notes = new_file("These are notes, and not a database of any kind.");
    assert_unusable((store_settings){.location = notes}, "not a database");
    assert_string_equal(read_file(notes).data, "These are notes, and not a database of any kind.");

    store_settings foreign = new_place();
    sqlite3 *db;
    sqlite3_open(foreign.location, &db);
    sqlite3_exec(db, "CREATE TABLE recipes (name)", NULL, NULL, NULL);
    sqlite3_close(db);
    api_bytes before = read_file(foreign.location);
    assert_unusable(foreign, "other program");
    assert_memory_equal(read_file(foreign.location).data, before.data, before.length);
}

/* ---- PostgreSQL ---- */

static void nodes_claim_past_each_others_locks(void **state) {
    (void)state;
    store_settings settings = new_place();
    store **first = open_at(settings);
    const job_record *ann = add(*first, new_job("ann")), *bob = add(*first, new_job("bob"));
    commit(*first);
    store *second = *open_at(settings);
    assert_same(claim(*first), ann);
    assert_same(claim(second), bob);
    assert_null(claim(second));
    commit(*first);
    commit(second);
}

static void a_full_disk_is_told_from_an_outage(void **state) {
    (void)state;
    postgres *database = postgres_fresh();
    store *s = *open_at((store_settings){.location = database->url, .lease_seconds = -1});
    const job_record *job = add(s, new_job(""));
    commit(s);
    sql_change(s, "DO $$ BEGIN RAISE disk_full; END $$", NULL);
    assert_int_equal(store_commit(s), STORE_FULL);

    postgres_crash(database);
    store_begin(s);
    assert_int_equal(store_commit(s), STORE_UNAVAILABLE);
    postgres_start(database);
    for (patience p = {0}; store_begin(s), !claim(s); store_commit(s)) {
        keep_waiting(&p, "a new connection");
    }
    assert_int_equal(get(s, job)->status, JOB_RUNNING);
    commit(s);
}

int main(void) {
    const struct CMUnitTest both[] = {
        HTTP_TEST(a_job_goes_through_its_life),
        HTTP_TEST(a_job_is_its_owners_alone),
        HTTP_TEST(a_cancelled_or_deleted_job_takes_no_result),
        HTTP_TEST(a_lapsed_lease_is_taken_back_until_the_job_fails),
        HTTP_TEST(a_live_lease_is_left_alone),
        HTTP_TEST(claims_follow_lanes_and_share_between_owners),
        HTTP_TEST(no_owner_can_fill_the_queue),
        HTTP_TEST(a_key_names_one_job_of_one_owner),
        HTTP_TEST(pages_hold_each_job_once_newest_first),
        HTTP_TEST(only_old_finished_jobs_expire),
        HTTP_TEST(a_fault_undoes_the_transaction_and_its_notices),
        HTTP_TEST(jobs_outlive_a_reopening_but_a_newer_schema_is_refused),
    };
    const struct CMUnitTest sqlite_only[] = {
        HTTP_TEST(a_secret_leaves_the_files_when_its_job_ends),
        HTTP_TEST(any_other_request_leaves_soon_after),
        HTTP_TEST(no_query_reads_every_job),
        HTTP_TEST(the_file_is_private_and_one_nodes_own),
        HTTP_TEST(other_files_are_left_as_they_are),
    };
    const struct CMUnitTest postgres_only[] = {
        HTTP_TEST(nodes_claim_past_each_others_locks),
        HTTP_TEST(a_full_disk_is_told_from_an_outage),
    };
    int failures = cmocka_run_group_tests_name("SQLite", both, NULL, NULL);
    failures += cmocka_run_group_tests(sqlite_only, NULL, NULL);
    uses_postgres = true;
    failures += cmocka_run_group_tests_name("PostgreSQL", both, NULL, NULL);
    return failures + cmocka_run_group_tests(postgres_only, NULL, NULL);
}
