/* The program's tasks, run from a shell as a user runs them. */
#include <stdlib.h>
#include <string.h>

#include <jansson.h>

#include "tests/http/scripted_oracle.h"
#include "tests/http/support.h"

#define CATALAN "1,1,2,5,14,42,132,429,1430,4862,16796,58786"

/* Standard output and standard error together. In the command, `relguess` is the program. */
static const char *run(const char *command, int exit_code) {
    const char *log = new_file("");
    const char *script =
        formatted("relguess() { \"$RELGUESS_PROGRAM\" \"$@\"; }; { %s; } </dev/null", command);
    int status = child_wait(child_start(&(child_settings){WORDS("sh", "-c", script), .log = log}));
    const char *output = read_file(log).data;
    if (status != exit_code) {
        fail_msg("%s\nended with %d, not %d, after: %s", command, status, exit_code, output);
    }
    return output ? output : "";
}

static void expect(const char *command, int exit_code, const char *words) {
    const char *output = run(command, exit_code);
    if (!strstr(output, words)) {
        fail_msg("%s\nprinted: %s\nand not: %s", command, output, words);
    }
}

static void exit_codes_tell_the_verdict(void **state) {
    (void)state;
    expect("echo 1,1,2,3,5,8 | relguess guess", 0, "u(i+2) = u(i+1) + u(i)");
    expect("echo 2,3,5,7,11,13,17,19 | relguess guess -", 1, "More terms needed");
    expect("echo 1,2,4,9 | relguess guess --algorithm bms --stop 2", 1, "refuted at the shift 2");
    expect("echo '1;1,1;1,2,1;1,3,3,1;1,4,6,4,1' | relguess guess", 3, "x*y - y - 1");
    expect("echo 1,2,oops,4 | relguess guess", 2, "\"oops\"");
    expect("relguess guess /no/such/file", 2, "cannot open \"/no/such/file\"");
    expect("relguess guess /", 2, "cannot read");
    expect("relguess guess 1 2 4", 2, "one FILE");
    expect("relguess series --stop 3", 2, "unknown flag --stop");
    expect("seq 100 | relguess guess --max-body 64", 2, "--max-body");
    expect("echo 1 2 4 8 | relguess guess >/dev/full", 2, "cannot write");
}

static void every_task_prints_its_answer(void **state) {
    (void)state;
    assert_string_equal(run("echo 1 1 | relguess extend --basis 'x^2-x-1' --box 6", 0),
                        "1, 1, 2, 3, 5, 8\n");
    assert_string_equal(run("echo '[[1]]' | relguess extend --basis x-2,y+3 --box 2,2", 0),
                        "1, -3\n2, -6\n");
    expect("echo 1,2,4,8,16 | relguess series", 0, "(1) / (-2*x + 1)");
    expect("echo 2,6,20,72,272,1056 | relguess decompose --field 'GF(65521)' --generator 2", 0,
           "weight 1, point 4 = generator^2");
    assert_string_equal(
        run("printf 'G[1]=x2-y\\nG[2]=y2-x' | relguess change-order --variables x,y --from drl "
            "--to lex",
            0),
        "y^4 - y,\nx - y^2\n");
    expect(formatted("relguess syzygies %s",
                     new_file("{\"variables\": [\"x\"], \"matrix\": [[\"1\"], [\"x\"]], "
                              "\"modulo\": {\"orders\": [[3]]}}")),
           0, "[x, -1]\n");
    expect("echo " CATALAN " | relguess holonomic --kind algebraic", 0, "x*F(x)^2");
    expect("echo 1,2,4,8 | relguess guess --algorithm bms --trace --stats", 0,
           "  test  monomial 1");
    expect("relguess guess --help", 0, "adaptive-scalar-fglm");
}

static void polynomial_coefficients_are_tried_unasked(void **state) {
    (void)state;
    expect("echo " CATALAN " | relguess guess", 1, "(n+2)*u(n+1) = (4*n+2)*u(n)");
    expect("echo '{\"terms\": [" CATALAN "], \"variables\": [\"t\"], \"options\": {\"reduce\": "
           "true}}' | relguess guess --algorithm bms",
           1, "(n+2)*u(n+1)");
    assert_null(strstr(run("echo " CATALAN " | relguess guess --no-holonomic", 1), "u(n)"));
    assert_string_equal(run("echo " CATALAN " | relguess extend --indices 12,13", 0),
                        "208012\n742900\n");
    expect("echo 2,3,5,7,11,13 | relguess extend --box 9", 1, "confirm no relations");
}

static void expect_json(const char *command, int exit_code, const char *const *path,
                        const char *expected) {
    json_t *document = json_loads(run(formatted("%s 2>/dev/null", command), exit_code), 0, NULL);
    const json_t *node = document;
    for (; *path; path++) {
        node = json_object_get(node, *path);
    }
    assert_true(json_is_string(node));
    assert_string_equal(json_string_value(node), expected);
    json_decref(document);
}

static void json_is_one_document(void **state) {
    (void)state;
    expect_json("echo 1,2,4,8 | relguess guess --json", 0, WORDS("result", "verdict"), "confirmed");
    expect_json("echo " CATALAN " | relguess guess --json", 1,
                WORDS("holonomic", "result", "verdict"), "confirmed");
    expect_json("echo 1,2 | relguess guess --json --field 'GF(6)'", 2, WORDS("pointer"), "/field");
    expect_json("echo 1,2 | RELGUESS_JSON=1 RELGUESS_FIELD='GF(2^3)' RELGUESS_MODULUS=a^3+a^2+1 "
                "\"$RELGUESS_PROGRAM\" guess",
                1, WORDS("result", "modulus"), "a^3 + a^2 + 1");
}

static void stop_oracle(void *oracle) {
    scripted_oracle_stop(oracle);
}

static const char *guess_from_oracle(oracle_act act) {
    oracle_step *script = calloc(1, sizeof *script);
    at_tear_down(free, script);
    script->act = act;
    scripted_oracle *oracle = scripted_oracle_start(script, 1);
    at_tear_down(stop_oracle, oracle);
    return formatted("relguess guess --oracle http://127.0.0.1:%u/ --dimension 1",
                     scripted_oracle_port(oracle));
}

static void oracles_and_the_time_limit(void **state) {
    (void)state;
    expect(guess_from_oracle(ORACLE_ANSWERS), 0, "x^3 - 4*x^2 + 5*x - 2");
    expect_json(formatted("%s --json --time-limit 0.2", guess_from_oracle(ORACLE_HANGS)), 2,
                WORDS("code"), "time_limit");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        HTTP_TEST(exit_codes_tell_the_verdict),
        HTTP_TEST(every_task_prints_its_answer),
        HTTP_TEST(polynomial_coefficients_are_tried_unasked),
        HTTP_TEST(json_is_one_document),
        HTTP_TEST(oracles_and_the_time_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
