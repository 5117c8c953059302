/* JSON, numbers, fields, orders, queries and limits, and the problems that name their faults. */
#include <stdlib.h>

#include <flint/ulong_extras.h>

#include "api/json/writer.h"
#include "api/text/number.h"
#include "tests/api/support.h"

typedef struct {
    const char *json, *pointer, *words;
} refusal;

static void check_refusals(rg_context *context, rg_status status, const refusal *cases) {
    for (; cases->json; cases++) {
        assert_refused(run_json(context, "guess", cases->json), status, cases->pointer,
                       cases->words);
    }
}

static const char *repeated(rg_context *context, const char *text, size_t count) {
    api_writer *out = api_writer_new(context->pool);
    for (size_t i = 0; i < count; i++) {
        api_append(out, text);
    }
    return api_writer_text(out);
}

static void malformed_json_is_located(rg_context *context) {
    check_refusals(
        context, RG_MALFORMED_REQUEST,
        (refusal[]){
            {"{'terms': [1, 2", "/terms",
             "line 1, column 16: expected \",\" or \"]\", found the end"},
            {"{'terms':\n [[1], [2, x]]}", "/terms/1/1", "line 2, column 12"},
            {"{'terms': [1, 2,]}", "/terms", "comma"},
            {"{'terms': [01]}", "/terms", "found \"1\""},
            {"{'terms': [1.]}", "/terms/0", "a digit"},
            {"{'terms': [1]} {}", "", "nothing more"},
            {"{'terms': [1], 'terms': [2]}", "/terms", "twice"},
            {"{'options': {'s/~': 1, '\\u0073/~': 2}}", "/options/s~1~0", "twice"},
            {"{'entries': [{'index': 0, 'value': 1, 'value': 2}]}", "/entries/0/value", "twice"},
            {"{'field': '\xff'}", "/field", "UTF-8"},
            {"{'terms': [1, '\xed\xa0\x80']}", "/terms/1", "UTF-8"},
            {"{'terms': ['1\\u0000']}", "/terms/0", "escape"},
            {"{'field': '\\ud800'}", "/field", "escape"},
            {"{'field': 'Q\\", "/field", "closing quote"},
            {"{", "", "a name"},
            {rg_format(context->pool, "{'terms': %s", repeated(context, "[", 100000)), "/terms",
             "deep"},
            {0},
        });
    static const char with_nul[] = "{\"terms\": [1,\0 2]}";
    assert_refused(
        run_request(context, (api_request){"guess", with_nul, .body_length = sizeof with_nul - 1}),
        RG_MALFORMED_REQUEST, "/terms/1", "\\x00");
}

static void wrong_values_are_pointed_at(rg_context *context) {
    check_refusals(
        context, RG_INVALID_REQUEST,
        (refusal[]){
            {"{}", "/terms", "no sequence"},
            {"{'terms': [1], 'entries': []}", "/entries", "one way"},
            {"{'terms': [1], 'algoritm': 'bms'}", "/algoritm", "did you mean \"algorithm\""},
            {"{'terms': [1], 'seed': 1}", "/seed", "move it"},
            {"{'terms': [1], 'format': 'list'}", "/format", "file"},
            {"{'terms': [1], 'options': {'sead': 1}}", "/options/sead", "\"seed\""},
            {"{'terms': [1], 'options': {'seed': -1}}", "/options/seed", "2^64"},
            {"{'terms': [1], 'options': {'trace': 1}}", "/options/trace", "true or false"},
            {"{'terms': [1], 'options': {'time_limit': 0}}", "/options/time_limit", "positive"},
            {"{'terms': [1], 'options': {'close': true}}", "/options/close", "scalar-fglm"},
            {"{'terms': [1], 'algorithm': 'best'}", "/algorithm", "\"best\""},
            {"{'terms': [1], 'forms': ['tex']}", "/forms/0", "latex"},
            {"{'terms': '1, 2'}", "/terms", "an array"},
            {"{'terms': [1, 2, 'three']}", "/terms/2", "\"three\""},
            {"{'terms': ['1 2']}", "/terms/0", "not a number"},
            {"{'terms': ['1/0']}", "/terms/0", "zero"},
            {"{'terms': [1, true]}", "/terms/1", "not true"},
            {"{'terms': [1, [2]]}", "/terms/1", "a number"},
            {"{'terms': [[1], 2]}", "/terms/1", "an array"},
            {"{'terms': [[1], [2, 3, 4]], 'layout': 'triangle'}", "/terms", "row 1"},
            {"{'terms': [[1]], 'offset': [1]}", "/offset", "2 of them"},
            {"{'entries': [{'index': [-1], 'value': 1}]}", "/entries/0/index/0", "offset"},
            {"{'entries': [{'index': [0.5], 'value': 1}]}", "/entries/0/index/0", "integer"},
            {"{'entries': [{'index': [0]}]}", "/entries/0/value", "required"},
            {"{'entries': [{'index': 0, 'value': 1, 'x': 1}]}", "/entries/0/x", "known"},
            {"{'entries': [{'index': 0, 'value': 1}, {'index': 0, 'value': 2}]}", "/entries/1",
             "earlier"},
            {"{'oracle': 'http://me:secret@host/'}", "/oracle", "with url and dimension"},
            {0},
        });
}

static void wrong_rings_are_pointed_at(rg_context *context) {
    check_refusals(
        context, RG_INVALID_REQUEST,
        (refusal[]){
            {"{'terms': [1], 'field': 'GF(6)'}", "/field", "prime"},
            {"{'terms': [1], 'field': 'GF(0)'}", "/field", "two elements"},
            {"{'terms': [1], 'field': 'GF(2^0)'}", "/field", "two elements"},
            {"{'terms': [1], 'field': 'R'}", "/field", "GF(p)"},
            {"{'terms': [1], 'field': 'GF(7)x'}", "/field", "GF(p)"},
            {"{'terms': [1, '1/7'], 'field': 'GF(7)'}", "/terms/1", "denominator"},
            {"{'terms': [8, 9], 'field': 'GF(3^2)'}", "/terms/1", "not in the field"},
            {"{'terms': [-1], 'field': 'GF(3^2)'}", "/terms/0", "not in the field"},
            {"{'terms': [1], 'modulus': 'a'}", "/modulus", "GF(p^k)"},
            {"{'terms': [1], 'field': 'GF(2^4)', 'modulus': 'a^3+a+1'}", "/modulus", "a^4"},
            {"{'terms': [1], 'field': 'GF(2^4)', 'modulus': 'a^4+1'}", "/modulus", "reducible"},
            {"{'terms': [[1]], 'variables': ['x']}", "/variables", "2 of them"},
            {"{'terms': [[1]], 'variables': ['x', 'x']}", "/variables/1", "repeats"},
            {"{'terms': [1], 'variables': ['x+1']}", "/variables/0", "letter"},
            {"{'terms': [1], 'variables': ['<b>']}", "/variables/0", "letter"},
            {"{'terms': [1], 'variables': ['a'], 'field': 'GF(4)'}", "/variables/0", "generator"},
            {"{'terms': [1], 'order': 'dp'}", "/order", "drl"},
            {"{'terms': [[1]], 'order': {'variables': ['x', 't']}}", "/order/variables/1", "not a"},
            {"{'terms': [[1]], 'order': {'variables': ['x', 'x']}}", "/order/variables/1", "twice"},
            {"{'terms': [[1]], 'order': {'weights': [1, 0]}}", "/order/weights/1", "from 1"},
            {"{'terms': [1], 'order': {'name': 'lex', 'weights': [1]}}", "/order/name", "weights"},
            {0},
        });
}

static void limits_refuse_at_once(rg_context *context) {
    rg_pool *pool = context->pool;
    check_refusals(
        context, RG_LIMIT_EXCEEDED,
        (refusal[]){
            {"{'terms': [1e999999999]}", "/terms/0", "1000000 digits"},
            {"{'terms': [1, 1e-99999999999999999999999]}", "/terms/1", "1000000 digits"},
            {rg_format(pool, "{'terms': [%s]}", repeated(context, "7", 1000001)), "/terms/0",
             "1000000 digits"},
            {"{'terms': [1], 'field': 'GF(2^4096)'}", "/field", "4096 bits"},
            {"{'terms': [1], 'field': 'GF(3^99999999999999999999)'}", "/field", "4096 bits"},
            {rg_format(pool, "{'terms': %s1%s}", repeated(context, "[", 65),
                       repeated(context, "]", 65)),
             "/terms", "65 dimensions"},
            {"{'oracle': {'url': 'http://host/', 'dimension': 65}}", "/oracle", "65 dimensions"},
            {"{'entries': [{'index': [5000000000], 'value': 1}]}", "/entries/0/index/0", "offset"},
            {0},
        });
    api_limits limits = API_DEFAULT_LIMITS;
    limits.digits = 100;
    limits.body_bytes = 200;
    const char *body = repeated(context, "1e99 ", 41);
    assert_refused(run_request(context, (api_request){"guess", body, 200, .limits = limits}),
                   RG_LIMIT_EXCEEDED, "", "all exponents together");
    assert_refused(run_request(context, (api_request){"guess", body, 201, .limits = limits}),
                   RG_LIMIT_EXCEEDED, "", "200 bytes");
    assert_refused(run_json(context, "guess", "{'terms': [null]}"), RG_NOT_ENOUGH_TERMS, "/terms",
                   "no terms");
    assert_refused(run_json(context, "divine", "{}"), RG_NOT_FOUND, "", "divine");
}

/* The second term of 1, t is the constant of its relation. */
static void numbers_are_exact(rg_context *context) {
    static const char *const cases[][2] = {
        {"0.1", "-1/10"},
        {"'-0.250'", "1/4"},
        {"1.5E3", "-1500"},
        {"25e-2", "-1/4"},
        {"' +6/4 '", "-3/2"},
        {"'\\u22125'", "5"},
        {"999999999999999999", "-999999999999999999"},
        {"-9223372036854775809", "9223372036854775809"},
        {"'18446744073709551617'", "-18446744073709551617"},
        {"1234567890123456789012345678901234567890.5",
         "-2469135780246913578024691357802469135781/2"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const test_job *job =
            run_json(context, "guess", rg_format(context->pool, "{'terms': [1, %s]}", cases[i][0]));
        assert_string_equal(json_string_value(result_at(job, "basis/0/terms/1/0")), cases[i][1]);
    }
    assert_true(
        has_warning(run_json(context, "guess", "{'terms': [1, 0.3333333333333333]}"), "rounded"));
}

static void integers_of_every_length_are_written_and_read(rg_context *context) {
    fmpq *number = rg_rationals_new(context->pool, 2);
    api_digit_limit limit = api_digit_limit_of(100);
    for (int round = 0; round < 20000; round++) {
        uint64_t value = rg_random_word(&context->random) >> round % 64;
        value = round < 60 ? n_pow(10, (ulong)round / 3) + (uint64_t)round % 3 - 1 : value;
        rg_pool *pool = rg_pool_new(context->pool);
        api_writer *out = api_writer_new(pool);
        api_append_count(out, value);
        assert_string_equal(api_writer_text(out),
                            rg_format(pool, "%llu", (unsigned long long)value));
        assert_int_equal(api_parse_number(number, NULL, (api_span){out->data, out->length}, &limit),
                         API_NUMBER_READ);
        assert_true(fmpq_equal_ui(number, value));
        rg_pool_free(pool);
    }
}

static void fields_have_several_spellings(rg_context *context) {
    static const char *const cases[][2] = {
        {"QQ", "'Q'"},
        {"gf( 7 )", "'GF(7)'"},
        {"GF(7^1)", "'GF(7)'"},
        {"GF(256)", "'GF(2^8)'"},
        {"GF(3**4)", "'GF(3^4)'"},
        {"GF(2^31-1)", "'GF(2147483647)'"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_result(
            run_json(context, "guess",
                     rg_format(context->pool, "{'terms': [1], 'field': '%s'}", cases[i][0])),
            "field", cases[i][1]);
    }
    assert_result(run_file(context, "guess", "1 2", "field=GF(2^8)"), "modulus",
                  "'a^8 + a^4 + a^3 + a^2 + 1'");
}

static void query_parameters_are_fields(rg_context *context) {
    const test_job *job =
        run_file(context, "guess", "1 1 1\n1 1 1\n1 1 1",
                 "field=GF%282%5E3)&modulus=a^3+a^2+1&variables=s,+t&offset=4,5&forms=latex&trace&"
                 "&options.reduce=false&order={%22weights%22:[2,3]}");
    assert_result(job, "modulus", "'a^3 + a^2 + 1'");
    assert_result(job, "variables", "['s', 't']");
    assert_result(job, "offset", "[4, 5]");
    assert_result(job, "order", "{'weights': [2, 3]}");
    assert_result(job, "basis/0/latex", "'u_{i+1,j} = u_{i,j}'");
    assert_non_null(result_at(job, "trace"));
    assert_result(run_file(context, "guess", "1 2", "field=GF(3^2)&modulus=a^2+%2B+2*a+-+1"),
                  "modulus", "'a^2 + 2*a + 2'");

    job = run_file(context, "guess", "{\"terms\": [1, 9], \"field\": \"GF(5)\"}", "field=GF(7)");
    assert_result(job, "basis/0/recurrence", "'u(i+1) = 2*u(i)'");
    assert_true(has_warning(job, "field was given twice"));

    assert_refused(run_file(context, "guess", "1 2", "feild=Q"), RG_INVALID_REQUEST, "/feild",
                   "\"field\"");
    assert_refused(run_file(context, "guess", "1 2", "seed=1&options.seed=2"), RG_INVALID_REQUEST,
                   "/options/seed", "twice");
    assert_refused(run_file(context, "guess", "1 2", "field=%0"), RG_MALFORMED_REQUEST, "",
                   "escape");
    assert_refused(run_file(context, "guess", "1 2", "offset=[1],\"x\":[2]"), RG_MALFORMED_REQUEST,
                   "", "parameter \"offset\"");
}

static json_t *parse_and_free(api_bytes bytes) {
    json_t *document = json_loadb(bytes.data, bytes.length, 0, NULL);
    free(bytes.data);
    assert_non_null(document);
    return document;
}

static void documents_are_json(rg_context *context) {
    test_job job = {.result = parse_and_free(
                        api_render_problem("queue_full", 429, "a \"b\"\n\xff", NULL, "id"))};
    assert_result(
        &job, "",
        "{'type': 'urn:relguess:problem:queue_full', 'title': 'Queue full', 'status': 429,"
        "'detail': 'a \\'b\\'\\n\\ufffd', 'code': 'queue_full', 'job': 'id'}");
    json_decref(job.result);

    const api_outcome *outcome = &run_json(context, "guess", "{'terms': [1, 2, 4, 8]}")->outcome;
    job.result = parse_and_free(api_render_stats(outcome, 0.5, 4096));
    assert_result(&job, "queries", "4");
    assert_result(&job, "seconds/queued", "0.5");
    assert_result(&job, "peak_memory_bytes", "4096");
    json_decref(job.result);

    job.result = parse_and_free(api_render_algorithms());
    for (size_t i = 0; rg_guess_algorithm(i); i++) {
        assert_result(&job, rg_format(context->pool, "algorithms/%zu/name", i),
                      rg_format(context->pool, "'%s'", rg_guess_algorithm(i)->name));
    }
    assert_result(&job, "algorithms/0/orders", "['drl', 'deglex', 'lex', 'weighted']");
    assert_result(
        &job, "algorithms/0/options",
        "['staircase_size', 'reduce', 'verify', 'lift_all', 'trace', 'seed', 'time_limit']");
    json_decref(job.result);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(malformed_json_is_located),
        CORE_TEST(wrong_values_are_pointed_at),
        CORE_TEST(wrong_rings_are_pointed_at),
        CORE_TEST(limits_refuse_at_once),
        CORE_TEST(numbers_are_exact),
        CORE_TEST(integers_of_every_length_are_written_and_read),
        CORE_TEST(fields_have_several_spellings),
        CORE_TEST(query_parameters_are_fields),
        CORE_TEST(documents_are_json),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
