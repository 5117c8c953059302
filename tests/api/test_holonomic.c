#include "tests/api/support.h"

#define CATALAN                                                                                    \
    "[1,1,2,5,14,42,132,429,1430,4862,16796,58786,208012,742900,2674440,9694845,35357670,"         \
    "129644790]"

static void writes_each_kind_as_mathematics(rg_context *context) {
    const test_job *job = run_json(context, "holonomic", "{'terms':" CATALAN "}");
    assert_result(job, "relations",
                  "[{'equation':'(n+2)*u(n+1) = (4*n+2)*u(n)','terms':[['n + 2',[1]],"
                  "['-4*n - 2',[0]]],'order':1,'degree':1,'spare':14,'verdict':'confirmed'}]");
    assert_result(job, "variables", "['n']");
    job = run_file(context, "holonomic", CATALAN, "kind=algebraic&variables=t");
    assert_result(job, "relations/0/equation", "'t*F(t)^2 - F(t) + 1 = 0'");
    job = run_file(context, "holonomic", CATALAN, "kind=differential");
    assert_string_equal(json_string_value(result_at(job, "relations/0/equation")),
                        "(4*x^2-x)*F''(x) + (10*x-2)*F'(x) + 2*F(x) = 0");
    job = run_file(context, "holonomic", CATALAN, "field=GF(101)&offset=1");
    assert_result(job, "relations/0/equation", "'(n+1)*u(n+1) = (4*n+99)*u(n)'");
    job = run_json(context, "holonomic", "{'field':'GF(2^8)','terms':[1,2,4,8,16,32,64,128,29]}");
    assert_result(job, "relations/0/equation", "'u(n+1) = a*u(n)'");
}

static void reads_a_triangle(rg_context *context) {
    const test_job *job =
        run_json(context, "holonomic",
                 "{'layout':'triangle','offset':1,'terms':[1,1,1,1,3,1,1,7,6,1,1,15,"
                 "25,10,1,1,31,90,65,15,1,1,63,301,350,140,21,1,1,127,966,1701,"
                 "1050,266,28,1]}");
    assert_result(job, "relations/0/equation", "'u(n+1,k+1) = (k+1)*u(n,k+1) + u(n,k)'");
    assert_null(result_at(job, "relations/1"));
}

static void says_what_it_could_not_confirm(rg_context *context) {
    const test_job *job =
        run_json(context, "holonomic", "{'terms':[1,1,2,5,15,52,203,877,4140,21147,115975]}");
    assert_result(job, "relations", "[]");
    assert_result(job, "verdict", "'unconfirmed'");
    assert_result(job, "ruled_out/1", "{'order':1,'degree':4}");
    assert_true(has_warning(job, "order <= 1 with degree <= 4"));
    job = run_json(context, "holonomic", "{'terms':[1,1,2,5,14,42]}");
    assert_result(job, "relations/0/verdict", "'unconfirmed'");
    assert_true(has_warning(job, "2 of the 3 spare equations"));
    job = run_json(context, "holonomic",
                   "{'kind':'algebraic','terms':[1,2,4,8,16,32,64,128,256,null,7]}");
    assert_result(job, "verdict", "'partial'");
    assert_true(has_warning(job, "index 9 is unknown"));
}

static void refuses_bad_requests(rg_context *context) {
    assert_refused(run_json(context, "holonomic", "{'terms':[1,2],'kind':'integral'}"),
                   RG_INVALID_REQUEST, "/kind", "recurrence");
    assert_refused(run_json(context, "holonomic", "{'terms':[[1,2],[3,4]],'kind':'algebraic'}"),
                   RG_INVALID_REQUEST, "/kind", "one dimension");
    assert_refused(run_json(context, "holonomic", "{'terms':[1,2],'max_order':-1}"),
                   RG_INVALID_REQUEST, "/max_order", "max_order");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(writes_each_kind_as_mathematics),
        CORE_TEST(reads_a_triangle),
        CORE_TEST(says_what_it_could_not_confirm),
        CORE_TEST(refuses_bad_requests),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
