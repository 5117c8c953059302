/* Replays the fuzzers' corpus. An input is accepted if, and only if, its name starts with "good".
 * Seeded mutants of each may be either, and must keep the targets' promises. */
#include <glob.h>
#include <stdio.h>
#include <string.h>

#include "tests/core/harness.h"
#include "tests/fuzz/targets.h"

enum { MUTANTS = 600 };

static api_span read_whole(rg_pool *pool, const char *path) {
    char bytes[1 << 16];
    FILE *file = fopen(path, "rb");
    assert_non_null(file);
    size_t length = fread(bytes, 1, sizeof bytes, file);
    fclose(file);
    return (api_span){rg_duplicate(pool, bytes, length, 1), length};
}

/* Replaces a few short stretches, each by a mark or by another stretch of the input. */
static api_span mutate(rg_pool *pool, rg_random *random, api_span input) {
    static const char marks[] = "0019,,;;  \n\n\t\"\\|[]{}()=:#.-+*^/ea?";
    for (uint64_t edits = 1 + rg_random_below(random, 3); edits > 0 && input.length > 0; edits--) {
        size_t at = rg_random_below(random, input.length);
        size_t cut = rg_min(rg_random_below(random, 4), input.length - at);
        size_t from = rg_random_below(random, input.length);
        api_span piece = {input.start + from,
                          rg_min(rg_random_below(random, 9), input.length - from)};
        if (rg_random_below(random, 2)) {
            piece = (api_span){marks + rg_random_below(random, sizeof marks), 1};
        }
        size_t length = input.length - cut + piece.length;
        char *text = rg_alloc_raw(pool, length, 1);
        memcpy(text, input.start, at);
        memcpy(text + at, piece.start, piece.length);
        memcpy(text + at + piece.length, input.start + at + cut, input.length - at - cut);
        input = (api_span){text, length};
    }
    return input;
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
            api_span input = read_whole(context->pool, path);
            if (target->run(input) != is_good) {
                fail_msg("%s was %s", path, is_good ? "refused" : "accepted");
            }
            for (int round = 0; round < MUTANTS; round++) {
                target->run(mutate(context->pool, &context->random, input));
            }
        }
        globfree(&paths);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {CORE_TEST(the_corpus_keeps_its_outcomes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
