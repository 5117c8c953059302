#include <stdlib.h>
#include <string.h>

#include "server/flags.h"
#include "tests/http/support.h"

typedef struct {
    bool loud;
    const char *name;
    flag_list peers;
    uint64_t count, size;
    double time;
} options;

static const flag table[] = {
    {"loud", FLAG_SWITCH, offsetof(options, loud), NULL, "Shout.", 0, 0},
    {"name", FLAG_TEXT, offsetof(options, name), "NAME", "A name.", 0, 0},
    {"peer", FLAG_LIST, offsetof(options, peers), "HOST", "A peer.", 0, 0},
    {"some-count", FLAG_COUNT, offsetof(options, count), "N", "A count.", 1, 10},
    {"size", FLAG_BYTES, offsetof(options, size), "SIZE", "A size.", 0, 0},
    {"time", FLAG_SECONDS, offsetof(options, time), "TIME", "A time.", 0, 0},
    {0},
};

static options values;
static const flag_group group = {"Options", table, &values};
static flags_outcome outcome;

static void forget(void *unused) {
    (void)unused;
    flags_clear(&group, 1);
    unsetenv("RELGUESS_SOME_COUNT");
    unsetenv("RELGUESS_PEER");
}

static bool parse(const char *const *words) {
    static char *argv[16];
    int argc = 1;
    for (; words[argc - 1]; argc++) {
        argv[argc] = (char *)words[argc - 1];
    }
    flags_clear(&group, 1);
    values = (options){.count = 3};
    at_tear_down(forget, NULL);
    return flags_parse(&outcome, &group, 1, argc, argv);
}

static void every_kind_is_read(void **state) {
    (void)state;
    assert_true(parse(WORDS("a", "--loud", "--name=x=y", "--peer", "p,q", "--peer=r", "-", "--size",
                            "3MiB", "--time", "1.5m", "--", "--loud")));
    assert_true(values.loud && values.count == 3 && values.size == 3 << 20 && values.time == 90);
    assert_string_equal(values.name, "x=y");
    assert_int_equal(values.peers.count, 3);
    assert_string_equal(values.peers.items[1], "q");
    assert_int_equal(outcome.operand_count, 3);
    assert_string_equal(outcome.operands[2], "--loud");
}

static void the_command_line_wins_over_the_environment(void **state) {
    (void)state;
    setenv("RELGUESS_SOME_COUNT", "7", 1);
    setenv("RELGUESS_PEER", "p, q", 1);
    assert_true(parse(WORDS("-h")));
    assert_true(values.count == 7 && values.peers.count == 2 && outcome.wants_help);
    assert_true(parse(WORDS("--some-count", "8", "--peer", "r")));
    assert_true(values.count == 8 && values.peers.count == 1);
    setenv("RELGUESS_SOME_COUNT", "11", 1);
    assert_false(parse(WORDS("a")));
    assert_string_equal(outcome.error,
                        "RELGUESS_SOME_COUNT takes a whole number, from 1 to 10, not \"11\"");
}

static void a_wrong_flag_is_named(void **state) {
    (void)state;
    for (const char *const *word = WORDS(
             "--some-count=0", "--some-count=-1", "--some-count=2.5", "--some-count=", "--size=1e3",
             "--size=0x10", "--size=99999999999T", "--size=18446744073709551616", "--time=1.2.3",
             "--time=nan", "--time=5y", "--loud=maybe", "--peer=,", "--name", "--nothing", "-x");
         *word; word++) {
        assert_false(parse(WORDS(*word)));
        assert_non_null(strstr(outcome.error, formatted("%.*s", (int)strcspn(*word, "="), *word)));
    }
}

static void help_shows_defaults_in_their_units(void **state) {
    (void)state;
    char *help;
    size_t length;
    FILE *stream = open_memstream(&help, &length);
    values = (options){.size = 64 << 20, .time = 7 * 86400};
    flags_print_help(stream, &group, 1);
    fclose(stream);
    at_tear_down(free, help);
    assert_non_null(strstr(help, "A size. Default: 64MiB.\n"));
    assert_non_null(strstr(help, "A time. Default: 7d.\n"));
    assert_non_null(strstr(help, "A count.\n"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(every_kind_is_read),
        HTTP_TEST(the_command_line_wins_over_the_environment),
        HTTP_TEST(a_wrong_flag_is_named),
        HTTP_TEST(help_shows_defaults_in_their_units),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
