#include "tests/api/support.h"

static void gives_a_pade_approximant(rg_context *context) {
    const test_job *job = run_json(context, "syzygies",
                                   "{'variables':['x'],'matrix':['1+x+x^2/2+x^3/6+x^4/24','-1'],"
                                   "'modulo':{'orders':[5]}}");
    assert_result(job, "basis/0",
                  "{'row':['x^2 - 6*x + 12','x^2 + 6*x + 12'],"
                  "'leading':{'position':1,'monomial':[2]}}");
    assert_result(job, "algorithm", "'divide-and-conquer'");
    assert_result(job, "staircase/4", "{'position':0,'monomial':[2]}");
}

static void ranks_by_position_or_by_shifts(rg_context *context) {
    const test_job *job =
        run_json(context, "syzygies",
                 "{'variables':['x'],'matrix':[['-1'],['x^3']],'module_order':'pot',"
                 "'modulo':{'points':[1,2,3]}}");
    assert_result(job, "basis/1/row", "['6*x^2 - 11*x + 6','1']");
    job = run_json(context, "syzygies",
                   "{'variables':['x'],'matrix':[['-1'],['x^3']],'shifts':[[0],[2]],"
                   "'modulo':{'points':[[1],[2],[3]]}}");
    assert_result(job, "basis/0/row", "['6*x^2 - 11*x + 6','1']");
}

/* The ordinary second derivative of every polynomial is zero here. */
static void counts_multiplicities_in_characteristic_two(rg_context *context) {
    const test_job *job = run_json(context, "syzygies",
                                   "{'field':'GF(2)','variables':['x','y'],'matrix':['1'],"
                                   "'modulo':{'points':[[1,0],[3,2]],'multiplicities':[3,1]}}");
    assert_result(job, "basis/3/row", "['x^3 + x^2 + x + 1']");
    assert_non_null(result_at(job, "staircase/5"));
    assert_null(result_at(job, "staircase/6"));
}

static void assert_rest_refused(rg_context *context, const char *rest, rg_status status,
                                const char *pointer, const char *words) {
    const char *request = rg_format(context->pool, "{'variables':['x','y'],%s}", rest);
    assert_refused(run_json(context, "syzygies", request), status, pointer, words);
}

static void points_at_what_is_wrong(rg_context *context) {
    assert_rest_refused(context, "'matrix':[],'modulo':{'orders':[]}", RG_INVALID_REQUEST,
                        "/matrix", "one row");
    assert_rest_refused(context, "'matrix':[['x','y'],['1']],'modulo':{}", RG_INVALID_REQUEST,
                        "/matrix/1", "first row");
    assert_rest_refused(context, "'matrix':['x'],'modulo':{}", RG_INVALID_REQUEST, "/modulo",
                        "orders or points");
    assert_rest_refused(context, "'matrix':['x'],'modulo':{'orders':[[1,1],[1,1]]}",
                        RG_INVALID_REQUEST, "/modulo/orders", "each column");
    assert_rest_refused(context, "'matrix':['x'],'modulo':{'points':[[1]]}", RG_INVALID_REQUEST,
                        "/modulo/points/0", "2");
    assert_rest_refused(context, "'matrix':['x'],'modulo':{'orders':[[1,1]]},'shifts':[]",
                        RG_INVALID_REQUEST, "/shifts", "each row");
    assert_rest_refused(context,
                        "'matrix':['x'],'modulo':{'points':[[0,0]],'multiplicities':999999}",
                        RG_LIMIT_EXCEEDED, "/modulo", "conditions");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(gives_a_pade_approximant),
        CORE_TEST(ranks_by_position_or_by_shifts),
        CORE_TEST(counts_multiplicities_in_characteristic_two),
        CORE_TEST(points_at_what_is_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
