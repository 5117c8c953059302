/* What a guess's result holds, and what later jobs can do with it. */
#include <string.h>

#include "tests/api/support.h"

#define TALK "'terms': [[1,0,0,0], [1,1,0], [1,2], [1]]"

static const test_job *guess(rg_context *context, const char *json) {
    return run_json(context, "guess", json);
}

static void a_relation_has_every_form(rg_context *context) {
    const test_job *job = guess(context, "{" TALK ", 'algorithm': 'bms'}");
    assert_result(
        job, "basis/1",
        "{'polynomial': 'x*y - y - 1', 'terms': [['1',[1,1]], ['-1',[0,1]], ['-1',[0,0]]],"
        "'recurrence': 'u(i+1,j+1) = u(i,j+1) + u(i,j)', 'leading': [1,1],"
        "'shift': {'count': 3, 'corners': [[0,1],[1,0]]},"
        "'verdict': 'unconfirmed', 'spare': 0}");
    assert_result(job, "staircase", "[[0,0], [0,1], [1,0]]");
    assert_result(job, "input", "{'format': 'terms', 'shape': [4, 4]}");
    assert_int_equal(json_array_size(result_at(job, "terms_read/corners")), 4);
    assert_true(json_integer_value(result_at(job, "terms_needed")) > 0);
    assert_true(has_warning(job, "/v1/holonomic"));
    assert_null(result_at(job, "border_basis"));

    job = guess(context, "{'terms': [8, -4, 2, -1], 'forms': ['latex']}");
    assert_result(job, "basis/0/latex", "'u_{i+1} = -\\\\frac{1}{2} u_{i}'");
    assert_null(result_at(job, "basis/0/polynomial"));
    assert_result(job, "warnings", "[]");
}

static void recurrences_change_signs_in_their_field(rg_context *context) {
    static const char *const cases[][2] = {
        {"{'terms': [0, 0, 0]}", "'u(i) = 0'"},
        {"{'terms': [1, 3, 2, 6], 'field': 'GF(7)'}", "'u(i+1) = 3*u(i)'"},
        {"{'terms': [1, 5], 'field': 'GF(3^2)'}", "'u(i+1) = (a + 2)*u(i)'"},
        {"{'terms': [[[[1, 2]]]]}", "'u(i1,i2,i3,i4+1) = 2*u(i1,i2,i3,i4)'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_result(guess(context, cases[i][0]), "basis/0/recurrence", cases[i][1]);
    }
}

static void every_way_to_give_a_table_agrees(rg_context *context) {
    const test_job *nested = guess(context, "{" TALK "}");
    const test_job *diagonals =
        guess(context, "{'terms': [1, 0,1, 0,1,1, 0,0,2,1], 'layout': 'antidiagonals'}");
    assert_true(json_equal(result_at(nested, "basis"), result_at(diagonals, "basis")));
    const test_job *entries =
        guess(context, "{'offset': -1, 'entries': [{'value': '9', 'index': [1]}, {'index': 0, "
                       "'value': 3}, {'index': [-1], 'value': 1}, {'index': [0], 'value': 3.0}, "
                       "{'index': [7], 'value': null}]}");
    assert_result(entries, "basis/0/polynomial", "'x - 3'");
    assert_result(entries, "input", "{'format': 'entries', 'shape': [3]}");
    const test_job *ranked =
        guess(context, "{" TALK ", 'order': {'name': 'grevlex', 'variables': ['y', 'x']}}");
    assert_result(ranked, "order", "{'name': 'drl', 'variables': ['y', 'x']}");
    assert_result(ranked, "staircase", "[[0,0], [1,0], [0,1]]");
}

static void options_reach_the_algorithm(rg_context *context) {
    const test_job *job = guess(context, "{'terms': [1, 2, 4, 9], 'algorithm': 'bms', 'field': "
                                         "'GF(101)', 'options': {'stop': 2, 'trace': true}}");
    assert_result(job, "verdict", "'refuted'");
    assert_result(job, "basis/0/fails_at", "[2]");
    assert_result(job, "terms_read", "{'corners': [[2]]}");
    assert_result(job, "trace/steps/0/monomial", "[0]");
    assert_result(job, "trace/truncated", "false");

    job = guess(context, "{'terms': [[0,0,0,0,0], [0,1,0,0], [0,0,0], [0,0], [0]], "
                         "'algorithm': 'border-basis'}");
    assert_true(json_array_size(result_at(job, "border_basis")) >= 2);

    job = guess(context, "{'terms': [[1,3,9], [2,6,18], [4,12,36]], 'order': 'lex', 'algorithm': "
                         "'shape-position', 'options': {'staircase_size': 1, "
                         "'change_variables': [[1, 1], [1, -1]]}}");
    assert_result(job, "change_of_variables", "[['1', '1'], ['1', '-1']]");
    assert_refused(run_after(context, job, "extend", "{'job': 'id', 'box': [2, 2]}"),
                   RG_INVALID_REQUEST, "/job", "change of variables");
}

typedef struct {
    double seconds;
    rg_progress progress;
} heard;

static void hear_time_limit(void *user, double seconds) {
    ((heard *)user)->seconds = seconds;
}

static void hear_progress(void *user, const rg_progress *progress) {
    ((heard *)user)->progress = *progress;
}

static void the_host_hears_the_limit_and_the_last_progress(rg_context *context) {
    heard h;
    api_request request = {"guess", "1 1 2 3 5", 9, "time_limit=2.5",
                           .host = {&h, hear_progress, .on_time_limit = hear_time_limit}};
    run_request(context, request);
    assert_true(h.seconds == 2.5);
    assert_int_equal(h.progress.staircase_size, 2);
    assert_int_equal(h.progress.queries, 5);
    request.query = "time_limit=1000";
    assert_true(has_warning(run_request(context, request), "300 s"));
    assert_true(h.seconds == 300);
}

static void a_guess_extends_whatever_its_forms(rg_context *context) {
    for (int has_terms = 0; has_terms < 2; has_terms++) {
        const test_job *job = run_file(context, "guess", "3 2\n4 3\n5 5\n6 8\n7 13\n8 21\n9 34",
                                       has_terms ? NULL : "forms=");
        assert_result(run_after(context, job, "extend", "{'job': 'id', 'indices': [[30]]}"),
                      "values", "['832040']");
    }
}

/* Stores hold these bytes, so they must stay readable. */
static void sequels_of_version_1_are_read(rg_context *context) {
    static const char *const stored[][3] = {
        {"{'field':'GF(2^2)','modulus':'a^2 + a + 1','variables':['x'],'offset':[1],'order':'drl',"
         "'verdict':'confirmed','basis':[{'terms':[['1',[1]],['2',[0]]]}],'staircase':[[0]]}",
         "{'version':1,'task':'guess','initial_terms':['3']}", "['2']"},
        {"{'field':'Q','variables':['n'],'offset':[1],'verdict':'confirmed'}",
         "{'version':1,'task':'holonomic','recurrence':[[1,[['1',[0]]]],[0,[['-1',[1]],['-1',[0]]]]"
         "],"
         "'initial_terms':['1','2']}",
         "['720']"},
    };
    for (size_t i = 0; i < sizeof stored / sizeof *stored; i++) {
        test_job job = {0};
        job.outcome.result =
            (api_bytes){(char *)with_double_quotes(context, stored[i][0]), strlen(stored[i][0])};
        job.outcome.sequel =
            (api_bytes){(char *)with_double_quotes(context, stored[i][1]), strlen(stored[i][1])};
        assert_result(run_after(context, &job, "extend", "{'job': 'id', 'indices': [[6]]}"),
                      "values", stored[i][2]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(a_relation_has_every_form),
        CORE_TEST(recurrences_change_signs_in_their_field),
        CORE_TEST(every_way_to_give_a_table_agrees),
        CORE_TEST(options_reach_the_algorithm),
        CORE_TEST(the_host_hears_the_limit_and_the_last_progress),
        CORE_TEST(a_guess_extends_whatever_its_forms),
        CORE_TEST(sequels_of_version_1_are_read),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
