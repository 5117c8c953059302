/* The requests and results of extend, series, decompose and change-order. */
#include "tests/api/support.h"

static void extends_from_a_basis(rg_context *context) {
    const test_job *job = run_json(
        context, "extend", "{'basis':['x^2-x*y+y','y^2-4'],'terms':[[1,2],[3,-1]],'box':[3,3]}");
    assert_result(job, "terms", "[['1','2','4'],['3','-1','12'],['-3','8','-12']]");
    job = run_json(context, "extend",
                   "{'basis':['b^2-2','a-b^3'],'variables':['a','b'],'order':'lex','offset':[5,-1],"
                   "'terms':[[1,'1/2']],'indices':[[6,-1],[5,4]]}");
    assert_result(job, "values", "['1','2']");
    job = run_json(context, "extend",
                   "{'field':'GF(2^2)','basis':['x+a'],'terms':[1],'indices':[1,[1e30],'5']}");
    assert_result(job, "values", "['2','2','3']");
}

static void extends_a_job_at_absolute_indices(rg_context *context) {
    const test_job *guess =
        run_json(context, "guess", "{'field':'GF(1000003)','terms':[1,1,2,3,5,8,13],'offset':1}");
    const test_job *job = run_after(context, guess, "extend", "{'job':'a','indices':[10,1]}");
    assert_result(job, "values", "['55','1']");
    assert_result(job, "field", "'GF(1000003)'");
    assert_result(job, "warnings", "[]");
    assert_refused(run_after(context, guess, "extend", "{'job':'a','indices':[1,[0]]}"),
                   RG_INVALID_REQUEST, "/indices/1/0", "before the first term");
    assert_refused(run_after(context, guess, "extend", "{'job':'a','field':'Q','box':2}"),
                   RG_INVALID_REQUEST, "/field", "GF(1000003)");
    assert_refused(run_after(context, guess, "extend", "{'job':'a','basis':['x'],'box':2}"),
                   RG_INVALID_REQUEST, "/basis", "job");

    guess = run_json(context, "guess", "{'terms':[0,0,0,0]}");
    assert_result(run_after(context, guess, "extend", "{'job':'a','box':[2]}"), "terms",
                  "['0','0']");
}

static void says_when_a_job_cannot_be_trusted(rg_context *context) {
    const test_job *guess = run_json(context, "guess", "{'terms':[1,2,4,9]}");
    assert_true(
        has_warning(run_after(context, guess, "extend", "{'job':'a','box':6}"), "not confirmed"));
    guess = run_json(context, "guess",
                     "{'layout':'triangle','terms':[1,1,1,1,2,1,1,3,3,1,1,4,6,4,1,1,5,10,10,5,1]}");
    assert_refused(run_after(context, guess, "extend", "{'job':'a','box':[9,9]}"),
                   RG_NOT_ZERO_DIMENSIONAL, "/job", "staircase");
}

static void extends_a_recurrence_with_polynomial_coefficients(rg_context *context) {
    const test_job *found =
        run_json(context, "holonomic",
                 "{'offset':1,'terms':[1,2,5,14,42,132,429,1430,4862,16796,58786,208012,742900]}");
    assert_result(run_after(context, found, "extend", "{'job':'a','indices':[20]}"), "values",
                  "['6564120420']");
    assert_result(run_after(context, found, "extend", "{'job':'a','box':3}"), "terms",
                  "['1','2','5']");
}

static void refuses_a_wrong_extension(rg_context *context) {
    static const struct {
        const char *fields, *pointer, *words;
        rg_status status;
    } CASES[] = {
        {"'terms':[0,1]", "/indices", "box", RG_INVALID_REQUEST},
        {"'terms':[0,1],'box':1,'indices':[]", "/box", "not both", RG_INVALID_REQUEST},
        {"'terms':[0,1],'box':[0]", "/box/0", "at least 1", RG_INVALID_REQUEST},
        {"'terms':[0,1],'box':[1e18]", "/box/0", "indices", RG_LIMIT_EXCEEDED},
        {"'terms':[0,1],'indices':[[1,2]]", "/indices/0", "1", RG_INVALID_REQUEST},
        {"'terms':[0,1],'indices':[1e18]", "/indices", "digits", RG_LIMIT_EXCEEDED},
        {"'terms':[0,null,1],'offset':3,'box':1", "/terms", "[4] is missing", RG_NOT_ENOUGH_TERMS},
        {"'entries':[{'index':[0],'value':0},{'index':[1],'value':1},{'index':[9],'value':35}],'"
         "box':1",
         "/entries", "[9] contradicts", RG_INVALID_REQUEST},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        const char *request = rg_format(context->pool, "{'basis':['x^2-x-1'],%s}", CASES[i].fields);
        assert_refused(run_json(context, "extend", request), CASES[i].status, CASES[i].pointer,
                       CASES[i].words);
    }
}

static void gives_a_series(rg_context *context) {
    const test_job *job = run_file(context, "series", "0 1 1 2 3 5 8", "algorithm=elimination");
    assert_result(job, "algorithm", "'elimination'");
    assert_result(job, "numerator", "'x'");
    assert_result(job, "denominators", "['-x^2 - x + 1']");
    assert_result(job, "verdict", "'confirmed'");
    job = run_json(context, "series", "{'terms':[0,0,0]}");
    assert_result(job, "numerator", "'0'");
    assert_result(job, "denominators", "['1']");
}

static void decomposes(rg_context *context) {
    const test_job *job =
        run_json(context, "decompose", "{'terms':[2,7,47,367,2927,23407],'generator':2}");
    assert_result(job, "components",
                  "[{'point':['1'],'weight':'9/7','exponents':['0']},"
                  "{'point':['8'],'weight':'5/7','exponents':['3']}]");
    assert_result(job, "verdict", "'confirmed'");
    assert_refused(
        run_json(context, "decompose", "{'field':'GF(2^4)','terms':[1,1],'generator':16}"),
        RG_INVALID_REQUEST, "/generator", "");
}

static void changes_order(rg_context *context) {
    const test_job *job = run_json(context, "change-order",
                                   "{'variables':['x','y'],'basis':['y^2+x-y','x^2-1'],'from':'drl'"
                                   ",'to':'lex','forms':['polynomial']}");
    assert_result(job, "basis",
                  "[{'polynomial':'y^4 - 2*y^3 + y^2 - 1','leading':[0,4]},"
                  "{'polynomial':'x + y^2 - y','leading':[1,0]}]");
    assert_result(job, "staircase", "[[0,0],[0,1],[0,2],[0,3]]");
    assert_result(job, "algorithm", "'sparse-fglm'");
    assert_true(job->outcome.stats.primes > 0 && job->outcome.stats.operations.multiplications > 0);
    assert_refused(run_json(context, "change-order", "{'variables':['x'],'basis':['x']}"),
                   RG_INVALID_REQUEST, NULL, "to");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(extends_from_a_basis),
        CORE_TEST(extends_a_job_at_absolute_indices),
        CORE_TEST(says_when_a_job_cannot_be_trusted),
        CORE_TEST(extends_a_recurrence_with_polynomial_coefficients),
        CORE_TEST(refuses_a_wrong_extension),
        CORE_TEST(gives_a_series),
        CORE_TEST(decomposes),
        CORE_TEST(changes_order),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
