/* Every store that a release has written must open whole. stores/record.py made each, with the
 * answers that the release gave from it. Never edit or remake one. */
#include <glob.h>
#include <string.h>

#include "tests/http/faulty.h"

/* A later release may add fields. */
static void assert_keeps(const reply *now, json_t *then) {
    const char *key;
    json_t *value;
    json_object_foreach(then, key, value) {
        if (!json_equal(value, json_object_get(now->json, key))) {
            fail_msg("%s has changed in %s", key, now->body.data);
        }
    }
}

static void check_job(service *s, json_t *recorded) {
    const char *path = formatted("/v1/jobs/%s", json_string_value(json_at(recorded, "job/id")));
    if (json_is_null(json_at(recorded, "job/finished_at"))) {
        const reply *job = service_await(s, path, "succeeded");
        assert_string_equal(reply_string(job, "result/basis/0/polynomial"), "x + 99");
    } else {
        assert_keeps(service_get(s, path), json_at(recorded, "job"));
    }
    assert_keeps(service_get(s, formatted("%s/terms", path)), json_at(recorded, "terms"));
}

static void release_json(void *json) {
    json_decref(json);
}

static void check_store(const char *stem) {
    const char *store = new_file(""), *name;
    write_file(store, read_file(formatted("%s.db", stem)));
    json_t *answers = json_load_file(formatted("%s.json", stem), 0, NULL), *recorded;
    at_tear_down(release_json, answers);
    const char *const *flags = WORDS("--token-file", new_file("fixture-token"), "--keep", "36600d");
    service *s = service_start_with((service_settings){.flags = flags, .store = store});
    s->token = "fixture-token";
    assert_int_equal(json_array_size(json_at(service_get(s, "/v1/jobs")->json, "jobs")),
                     json_object_size(answers));
    json_object_foreach(answers, name, recorded) {
        check_job(s, recorded);
    }
    assert_keeps(service_call(s, "POST", "/v1/guess", POWERS, WORDS("Idempotency-Key: fixture")),
                 json_at(answers, "keyed/job"));
    const char *extension = formatted("{\"job\": \"%s\", \"indices\": [[10, 2]]}",
                                      json_string_value(json_at(answers, "oracle/job/id")));
    assert_string_equal(reply_string(service_run(s, "/v1/extend", extension), "result/values/0"),
                        "9216");
    service_stop(s);
}

static void every_released_store_opens_whole(void **state) {
    (void)state;
    glob_t found;
    assert_int_equal(glob("tests/http/stores/*.db", 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i];
        check_store(formatted("%.*s", (int)(strlen(path) - strlen(".db")), path));
    }
    globfree(&found);
}

int main(void) {
    const struct CMUnitTest tests[] = {HTTP_TEST(every_released_store_opens_whole)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
