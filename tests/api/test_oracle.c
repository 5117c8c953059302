/* The oracle protocol, over a transport that answers from a list and writes down what it is sent.
 */
#include <stdio.h>
#include <string.h>

#include "api/api.h"
#include "api/transport.h"
#include "tests/core/harness.h"

enum { TEXT_BYTES = 4096 };

#define ANSWERS(...)                                                                               \
    .answers = (const char *[]) {                                                                  \
        __VA_ARGS__, NULL                                                                          \
    }

struct api_link {
    const char *const *answers; /* After the last, requests fail. */
    char sent[TEXT_BYTES];      /* Each request's body, or its URL, and a space. */
    char saved[TEXT_BYTES];
    char result[TEXT_BYTES];
    rg_error error;
    uint64_t round_trips, terms_reported;
    bool is_waiting;
    int open_links;
};

static void append(char *text, const char *more, const char *ending) {
    snprintf(text + strlen(text), TEXT_BYTES - strlen(text), "%s%s", more, ending);
}

static api_link *open_link(const void *settings, const api_endpoint *endpoint, rg_error *error) {
    (void)endpoint, (void)error;
    api_link *link = (api_link *)settings;
    link->open_links++;
    return link;
}

static void close_link(api_link *link) {
    link->open_links--;
}

static void answer_from_list(api_link *link, api_exchange_report *report,
                             const api_exchange *exchange) {
    assert_true(link->is_waiting);
    for (size_t i = 0; i < exchange->count; i++) {
        const api_message *message = &exchange->messages[i];
        append(link->sent, message->body ? message->body : message->url, " ");
        report->requests++;
        if (!link->answers || !*link->answers) {
            report->position = i;
            rg_error_set(&report->error, RG_ORACLE_FAILED, NULL, "it is gone");
            return;
        }
        const char *answer = *link->answers++;
        if (!exchange->on_answer(exchange->user, i, answer, strlen(answer))) {
            return;
        }
    }
}

static void on_waiting(void *user, bool is_waiting) {
    api_link *link = user;
    assert_int_not_equal(link->is_waiting, is_waiting);
    link->is_waiting = is_waiting;
}

static void on_progress(void *user, const rg_progress *progress) {
    api_link *link = user;
    link->terms_reported = progress->queries;
}

static void save_terms(void *user, const char *entries, size_t length) {
    api_link *link = user;
    assert_int_equal(strlen(entries), length);
    append(link->saved, link->saved[0] ? "," : "", entries);
}

static api_bytes load_terms(void *user) {
    api_link *link = user;
    return (api_bytes){strdup(link->saved), strlen(link->saved)};
}

/* Runs a job that asks for its first four terms. */
static void run(api_link *link, const char *members) {
    char body[TEXT_BYTES];
    snprintf(body, sizeof body,
             "{\"algorithm\":\"berlekamp-massey\",\"options\":{\"stop\":3,\"verify\":false},%s}",
             members);
    api_transport transport = {open_link, answer_from_list, close_link, link};
    api_request request = {
        .task = "guess", .body = body, .body_length = strlen(body), .limits = API_DEFAULT_LIMITS};
    request.limits.digits = 50;
    request.host = (api_host){.user = link,
                              .on_progress = on_progress,
                              .on_waiting = on_waiting,
                              .save_terms = save_terms,
                              .load_terms = load_terms,
                              .transport = &transport};
    api_outcome outcome;
    api_run(&outcome, &request);
    snprintf(link->result, TEXT_BYTES, "%s", outcome.result.data ? outcome.result.data : "");
    link->error = outcome.error;
    link->round_trips = outcome.round_trips;
    api_outcome_clear(&outcome);
    assert_false(link->is_waiting);
    assert_int_equal(link->open_links, 0);
}

static void assert_holds(const char *text, const char *words) {
    if (!strstr(text, words)) {
        fail_msg("\"%s\" is not in \"%s\"", words, text);
    }
}

#define POSTED "\"oracle\":{\"url\":\"http://o/\",\"dimension\":1"
#define FETCHED "\"oracle\":{\"url\":\"http://o/{0}?n={0}\",\"dimension\":1"

static void batches_carry_the_field_and_absolute_indices(void **state) {
    (void)state;
    api_link link = {ANSWERS("{\"values\":[1,2,\"4\"],\"note\":0}", "{\"values\":[8]}")};
    run(&link, "\"field\":\"GF(2^4)\",\"offset\":-1," POSTED ",\"batch\":3}");
    assert_string_equal(
        link.sent, "{\"field\":\"GF(2^4)\",\"modulus\":\"a^4 + a + 1\",\"indices\":[[-1],[0],[1]]} "
                   "{\"field\":\"GF(2^4)\",\"modulus\":\"a^4 + a + 1\",\"indices\":[[2]]} ");
    assert_holds(link.result, "\"x + a\"");
    assert_int_equal(link.round_trips, 2);
    assert_int_equal(link.terms_reported, 4);
}

static void every_form_of_a_number_is_read_exactly(void **state) {
    (void)state;
    api_link link = {ANSWERS("\357\273\2771/3\r\n", "{\"value\": 0.1}", " \"3e-2\"",
                             "123456789012345678901234567890")};
    run(&link, "\"offset\":5," FETCHED "}");
    assert_string_equal(link.sent, "http://o/5?n=5 http://o/6?n=6 http://o/7?n=7 http://o/8?n=8 ");
    assert_string_equal(link.saved,
                        "{\"index\":[5],\"value\":\"1/3\"},{\"index\":[6],\"value\":\"1/10\"},"
                        "{\"index\":[7],\"value\":\"3/100\"},"
                        "{\"index\":[8],\"value\":\"123456789012345678901234567890\"}");
    assert_null(strstr(link.result, "floating-point"));
}

static void rounded_floats_draw_a_warning(void **state) {
    (void)state;
    api_link posted = {ANSWERS("{\"values\":[1,2,3,1.2345678901234567e+21]}")};
    run(&posted, POSTED "}");
    assert_holds(posted.result, "floating-point");
    api_link fetched = {ANSWERS("1", "2", "3", "{\"value\":0.3333333333333333}")};
    run(&fetched, FETCHED "}");
    assert_holds(fetched.result, "floating-point");
}

static void good_terms_are_saved_and_never_asked_for_again(void **state) {
    (void)state;
    api_link link = {ANSWERS("{\"values\":[-1,null,\"1/2\",false]}", "{\"values\":[5,6]}")};
    const char *members = "\"field\":\"GF(7)\",\"offset\":10," POSTED "}";
    run(&link, members);
    assert_holds(link.error.message, "index [11]: its value is null");
    assert_string_equal(link.saved,
                        "{\"index\":[10],\"value\":\"6\"},{\"index\":[12],\"value\":\"4\"}");

    append(link.saved, ",{\"index\":[10],\"value\":\"6\"}", "");
    link.sent[0] = '\0';
    run(&link, members);
    assert_string_equal(link.sent, "{\"field\":\"GF(7)\",\"indices\":[[11],[13]]} ");
    api_link fresh = {ANSWERS("{\"values\":[6,5,4,6]}")};
    run(&fresh, members);
    assert_holds(link.result, "\"basis\"");
    assert_string_equal(link.result, fresh.result);

    run(&link, members);
    assert_int_equal(link.round_trips, 0);
    assert_string_equal(link.result, fresh.result);
}

static void bad_answers_name_the_index_and_the_cause(void **state) {
    (void)state;
    static const struct {
        const char *members, *answer, *words;
    } cases[] = {
        {POSTED "}", NULL, "4 indices from [0] to [3]: it is gone"},
        {POSTED "}", " \n", "is empty"},
        {POSTED "}", "{\"values\":[1,2,3", "is not JSON"},
        {POSTED "}", "[1,2,3,4]", "array of \"values\""},
        {POSTED "}", "{\"values\":[1,2,3]}", "wrong count of values, 3 for 4"},
        {POSTED "}", "{\"values\":[1,2,\"1/0\",4]}", "index [2]: its value is not a number"},
        {POSTED "}", "{\"values\":[1,2,3,[4]]}", "index [3]: its value is not a number"},
        {POSTED "}", "{\"values\":[1,1e999999999,3,4]}", "index [1]: its value has more digits"},
        {POSTED "},\"field\":\"GF(7)\"", "{\"values\":[1,\"1/7\",3,4]}",
         "index [1]: its value has a denominator"},
        {POSTED "},\"field\":\"GF(2^2)\"", "{\"values\":[1,2,3,4]}", "index [3]: its value"},
        {FETCHED "}", "1 2", "index [0]: its answer is not a number"},
        {FETCHED "}", "NaN", "index [0]: its answer is not a number"},
        {FETCHED "}", "null", "index [0]: its value is null"},
        {FETCHED "}", "{\"term\":1}", "has no \"value\""},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        api_link link = {ANSWERS(cases[i].answer)};
        run(&link, cases[i].members);
        assert_holds(link.error.message, cases[i].words);
        assert_int_equal(link.error.status, RG_ORACLE_FAILED);
        assert_int_equal(link.round_trips, 1);
    }
}

static void bad_oracle_objects_are_refused_before_any_request(void **state) {
    (void)state;
    static const struct {
        const char *members, *pointer;
        rg_status status;
    } cases[] = {
        {"\"oracle\":\"http://u:hush@o/\"", "/oracle", RG_INVALID_REQUEST},
        {"\"oracle\":{\"url\":[\"hush\"],\"dimension\":1}", "/oracle/url", RG_INVALID_REQUEST},
        {"\"oracle\":{\"url\":\"http://o/{1}/hush\",\"dimension\":1}", "/oracle/url",
         RG_INVALID_REQUEST},
        {"\"oracle\":{\"url\":\"http://o/{n}\",\"dimension\":1}", "/oracle/url",
         RG_INVALID_REQUEST},
        {"\"oracle\":{\"url\":\"http://o/{0}\",\"dimension\":2}", "/oracle/url",
         RG_INVALID_REQUEST},
        {"\"oracle\":{\"url\":\"http://o{0}/\",\"dimension\":1}", "/oracle/url",
         RG_INVALID_REQUEST},
        {"\"oracle\":{\"url\":\"http://o/#{0}\",\"dimension\":1}", "/oracle/url",
         RG_INVALID_REQUEST},
        {POSTED ",\"headers\":\"Key: hush\"}", "/oracle/headers", RG_INVALID_REQUEST},
        {POSTED ",\"batch\":0}", "/oracle/batch", RG_INVALID_REQUEST},
        {FETCHED ",\"batch\":65}", "/oracle/batch", RG_INVALID_REQUEST},
        {POSTED ",\"timeout\":-1}", "/oracle/timeout", RG_INVALID_REQUEST},
        {POSTED ",\"timeuot\":1}", "/oracle/timeuot", RG_INVALID_REQUEST},
        {POSTED ",\"max_queries\":1000001}", "/oracle/max_queries", RG_LIMIT_EXCEEDED},
        {POSTED ",\"max_queries\":3}", "/options/stop", RG_LIMIT_EXCEEDED},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        api_link link = {0};
        run(&link, cases[i].members);
        assert_string_equal(link.error.pointer, cases[i].pointer);
        assert_int_equal(link.error.status, cases[i].status);
        assert_null(strstr(link.error.message, "hush"));
        assert_string_equal(link.sent, "");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(batches_carry_the_field_and_absolute_indices),
        cmocka_unit_test(every_form_of_a_number_is_read_exactly),
        cmocka_unit_test(rounded_floats_draw_a_warning),
        cmocka_unit_test(good_terms_are_saved_and_never_asked_for_again),
        cmocka_unit_test(bad_answers_name_the_index_and_the_cause),
        cmocka_unit_test(bad_oracle_objects_are_refused_before_any_request),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
