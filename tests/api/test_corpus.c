/* Replays the fuzzers' corpus. An input is accepted if, and only if, its name starts with "good".
 */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "tests/core/harness.h"
#include "tests/fuzz/targets.h"

static api_span read_whole(rg_pool *pool, const char *path) {
    char bytes[1 << 16];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return (api_span){rg_duplicate(pool, bytes, length, 1), length};
}

static void the_corpus_keeps_its_outcomes(rg_context *context) {
    for (const fuzz_target *target = fuzz_targets; target->name; target++) {
        glob_t paths;
        assert_int_equal(
            glob(rg_format(context->pool, "tests/fuzz/corpus/%s/*", target->name), 0, NULL, &paths),
            0);
        for (size_t i = 0; i < paths.gl_pathc; i++) {
            const char *path = paths.gl_pathv[i];
            bool is_good = strstr(path, "/good") != NULL;
            if (target->run(read_whole(context->pool, path)) != is_good) {
                fail_msg("%s was %s", path, is_good ? "refused" : "accepted");
            }
        }
        globfree(&paths);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CORE_TEST(the_corpus_keeps_its_outcomes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
