/* The named algorithms on their papers' examples, their traces, and what they refuse. */
#include "tests/core/sequences.h"

#define MONOMIAL(...) ((const rg_exponent[]){__VA_ARGS__})
#define SIZE(d) .has_staircase_size = true, .staircase_size = (d)
#define DEGREE(d) .has_degree = true, .degree = (d)
#define OPTIONS(...) ((rg_guess_options){__VA_ARGS__})

static const char ALTERNATING[] = "x*y - x + y - 1; x^2 + y^2 - 2*x + 2*y - 2; y^3 + y^2 - y - 1";
static const char SQUARES[] = "x*y - x - y + 1; x^2 - y^2 - 2*x + 2*y; y^3 - 3*y^2 + 3*y - 1";

static int64_t binomial(const rg_exponent *m) {
    int64_t value = 1;
    for (int64_t k = 1; k <= m[1]; k++) {
        value = value * (m[0] + 1 - k) / k;
    }
    return value;
}

static int64_t alternating(const rg_exponent *m) {
    return 2 * m[0] + 1 + (2 * (int64_t)m[1] - 1) * ((m[0] + m[1]) % 2 ? -1 : 1);
}

static int64_t squares(const rg_exponent *m) {
    return (int64_t)m[0] * m[0] + (int64_t)m[1] * m[1] - 1;
}

static int64_t spike(const rg_exponent *m) {
    return m[0] == 4 && m[1] == 1;
}

static int64_t fibonacci(const rg_exponent *m) {
    int64_t before = 0, value = 1;
    for (rg_exponent i = 0; i < m[0]; i++) {
        value += before;
        before = value - before;
    }
    return value;
}

static int64_t example_8(const rg_exponent *m) {
    return m[1] > 0 ? 3 * example_8(MONOMIAL(m[0], m[1] - 1)) : (int64_t)(m[0] + 1) << m[0];
}

/* Over GF(11). */
static int64_t example_9(const rg_exponent *m) {
    int64_t u[] = {1, 3, 3, -1};
    for (rg_exponent i = 0; i < m[0]; i++) {
        int64_t next = (6 * u[3] - 11 * u[2] + 6 * u[1]) % 11;
        memmove(u, u + 1, 3 * sizeof *u);
        u[3] = next;
    }
    return m[1] == 0 ? u[0] : m[0] == 0 ? 2 : 4;
}

static int64_t example_12(const rg_exponent *m) {
    return fibonacci(MONOMIAL(4 * m[0] + m[2]));
}

static int64_t slides(const rg_exponent *m) {
    static const int64_t FIRST[2][2] = {{1, 2}, {3, -1}};
    if (m[1] >= 2) {
        return 4 * slides(MONOMIAL(m[0], m[1] - 2));
    }
    return m[0] < 2 ? FIRST[m[0]][m[1]]
                    : slides(MONOMIAL(m[0] - 1, m[1] + 1)) - slides(MONOMIAL(m[0] - 2, m[1] + 1));
}

typedef struct {
    rg_context *context;
    test_sequence *sequence;
    rg_guess_request request;
    rg_guess_result result;
} example;

/* Over Q. A negative degree stands for the oracle. */
static example start(rg_context *context, int n, test_formula *formula, int degree) {
    example e = {context, test_sequence_of(context, (rg_domain){0}, n, formula), .result = {0}};
    if (degree >= 0) {
        e.request.terms = test_table(e.sequence, test_simplex(context, n, (uint32_t)degree));
    }
    return e;
}

static rg_status run(example *e, const char *algorithm, rg_guess_options options) {
    if (!e->request.terms.values) {
        e->request.terms = test_oracle(e->sequence);
    }
    e->request.algorithm = algorithm;
    e->request.options = options;
    /* The verdict would ask for far terms, which overflow a formula's word. */
    e->request.options.skip_verify = rg_domain_is_rational(&e->request.domain);
    e->context->stats = (rg_stats){0};
    return rg_guess(e->context, &e->result, &e->request);
}

static void expect(example *e, const char *algorithm, rg_guess_options options, const char *basis) {
    assert_succeeds(e->context, run(e, algorithm, options));
    assert_string_equal(test_basis_text(e->context, &e->result, e->sequence->dimension), basis);
}

static void refuses(example *e, const char *algorithm, rg_guess_options options, rg_status status,
                    const char *pointer) {
    assert_int_equal(run(e, algorithm, options), status);
    assert_string_equal(e->context->error.pointer, pointer);
}

static uint64_t shift_count(const example *e, size_t relation) {
    assert_true(relation < e->result.count);
    return e->result.basis ? e->result.basis[relation].shift.count : 0;
}

static size_t count_steps(const example *e, const char *kind) {
    size_t count = 0;
    for (size_t i = 0; i < e->result.trace.count; i++) {
        count += strcmp(e->result.trace.steps[i].kind, kind) == 0;
    }
    return count;
}

static void bms_examples(rg_context *context) {
    example e = start(context, 2, binomial, 5);
    expect(&e, "bms", OPTIONS(.stop = MONOMIAL(3, 0)), "y^2; x*y - y - 1; x^2 - 2*x + 1");
    assert_int_equal(context->stats.queries, 10);
    expect(&e, "bms", OPTIONS(.stop = MONOMIAL(4, 0)), "x*y - y - 1; y^3; x^3 - 2*x^2 + x");
    expect(&e, "bms", OPTIONS(.trace = true), "x*y - y - 1; y^3; x^3 - 3*x^2 + 3*x - 1");
    assert_int_equal(count_steps(&e, "test"), context->stats.relation_tests);
    assert_int_equal(count_steps(&e, "staircase"), 3);
    e = start(context, 2, squares, 5);
    expect(&e, "bms", OPTIONS(.stop = MONOMIAL(0, 5)), SQUARES);
}

static void adaptive_bms_examples(rg_context *context) {
    example e = start(context, 2, binomial, -1);
    expect(&e, "adaptive-bms", OPTIONS(SIZE(5), .stop = MONOMIAL(5, 0), .trace = true),
           "x*y - y - 1; y^3; x^3 - 3*x^2 + 3*x - 1");
    assert_int_equal(context->stats.skipped_tests, 6);
    assert_int_equal(count_steps(&e, "skip"), 6);
    e = start(context, 2, spike, -1);
    expect(&e, "adaptive-bms", OPTIONS(SIZE(14), .stop = MONOMIAL(9, 0)), "y^2; x^5");
    assert_int_equal(e.sequence->asked->list.count, 55 - 13);
    assert_false(rg_monoset_has(e.sequence->asked, MONOMIAL(4, 4)));
    assert_true(rg_monoset_has(e.sequence->asked, MONOMIAL(5, 4)));
    e = start(context, 3, example_12, -1);
    e.request.order.kind = RG_LEX;
    expect(&e, "adaptive-bms", OPTIONS(SIZE(2), .stop = MONOMIAL(1, 0, 1)),
           "z^2 - z - 1; y - 1; x - 3*z - 2");
    assert_int_equal(context->stats.queries, 8);
}

static void adaptive_bms_in_lex_ends_with_its_table(rg_context *context) {
    example e = start(context, 2, slides, 5);
    e.request.order.kind = RG_LEX;
    assert_succeeds(context, run(&e, "adaptive-bms", OPTIONS(SIZE(9))));
    assert_non_null(strstr(rg_context_warning(context, 0), "so the stop is [0, 5]"));
    assert_int_equal(shift_count(&e, 0), 5);
    refuses(&e, "adaptive-bms", OPTIONS(SIZE(9), .stop = MONOMIAL(1, 0)), RG_NOT_ENOUGH_TERMS, "");
}

static void scalar_fglm_examples(rg_context *context) {
    example e = start(context, 2, slides, 4);
    expect(&e, "scalar-fglm", OPTIONS(0), "y^2 - 4; x^2 - x*y + y");
    assert_int_equal(shift_count(&e, 0), 6);
    e = start(context, 2, binomial, 5);
    expect(&e, "scalar-fglm", OPTIONS(DEGREE(2)), "x*y - y - 1");
    assert_false(e.result.closed);
    expect(&e, "scalar-fglm", OPTIONS(.close = true), "x*y - y - 1; y^3; x^3 - 3*x^2 + 3*x - 1");
    assert_int_equal(shift_count(&e, 2), 5);
    e = start(context, 2, binomial, 4);
    expect(&e, "scalar-fglm", OPTIONS(.close = true), "x*y - y - 1");
    refuses(&e, "scalar-fglm", OPTIONS(DEGREE(2), .close = true), RG_NOT_ENOUGH_TERMS, "");
}

static void greedy_examples(rg_context *context) {
    static const char *const NAMES[] = {"adaptive-scalar-fglm", "adaptive-polynomial-scalar-fglm"};
    for (size_t i = 0; i < 2; i++) {
        example e = start(context, 2, example_8, -1);
        expect(&e, NAMES[i], OPTIONS(SIZE(2)), "y - 3; x^2 - 4*x + 4");
        assert_int_equal(context->stats.queries, 6);
        assert_int_equal(shift_count(&e, 1), 2);
        expect(&e, NAMES[i], OPTIONS(0), "y - 3; x^2 - 4*x + 4");
        assert_int_equal(context->stats.queries, 7);
        assert_int_equal(shift_count(&e, 1), 3);
        refuses(&e, NAMES[i], OPTIONS(SIZE(3)), RG_STAIRCASE_NOT_REACHED,
                "/options/staircase_size");

        e.request.domain = test_finite_domain(context, "11", 1);
        e.sequence = test_sequence_of(context, e.request.domain, 2, example_9);
        expect(&e, NAMES[i], OPTIONS(0),
               "y^2 + 10*y; x*y + 10*x + 10*y + 1; x^3 + 3*x^2 + 10*x + y + 4");
        assert_int_equal(e.result.verdict, RG_REFUTED);
        e = start(context, 1, fibonacci, 3);
        refuses(&e, NAMES[i], OPTIONS(0), RG_NOT_ENOUGH_TERMS, "");
    }
}

static void polynomial_scalar_fglm_examples(rg_context *context) {
    const char *name = "polynomial-scalar-fglm";
    example e = start(context, 2, binomial, 3);
    expect(&e, name, OPTIONS(0), "y^2; x*y - y - 1; x^2 - 2*x + 1");
    e = start(context, 2, alternating, 5);
    expect(&e, name, OPTIONS(.stop = MONOMIAL(0, 5)), ALTERNATING);
    e = start(context, 2, squares, 6);
    expect(&e, name, OPTIONS(.stop = MONOMIAL(0, 3), .rows = MONOMIAL(0, 3)), SQUARES);
    expect(&e, name, OPTIONS(.rows = MONOMIAL(3, 0)), SQUARES);
    assert_int_equal(context->stats.queries, 28);
}

static const char *step_texts(const example *e, const char *kind) {
    const char *text = "";
    for (size_t i = 0; i < e->result.trace.count; i++) {
        const rg_step *step = &e->result.trace.steps[i];
        if (strcmp(step->kind, kind) == 0) {
            text = rg_format(e->context->pool, "%s%s; ", text,
                             test_polynomial_text(e->context, step->polynomial, 1));
        }
    }
    return text;
}

/* Example 3.1, modulo 101. Euclid's cofactors alternate in sign, and the pairs' are monic. */
static void one_dimension_is_the_extended_euclidean_algorithm(rg_context *context) {
    example e = start(context, 1, fibonacci, 5);
    e.request.domain = test_finite_domain(context, "101", 1);
    expect(&e, "polynomial-scalar-fglm", OPTIONS(.trace = true), "x^2 + 100*x + 100");
    assert_string_equal(step_texts(&e, "test"), "x^5 + x^4 + 2*x^3 + 3*x^2 + 5*x + 8; "
                                                "x^4 + x^3 + 2*x^2 + 3*x + 93; 88*x + 93; ");
    assert_string_equal(step_texts(&e, "fail"), "1; x + 100; ");
    expect(&e, "berlekamp-massey", OPTIONS(.trace = true), "x^2 + 100*x + 100");
    assert_string_equal(step_texts(&e, "test"),
                        "x^5 + x^4 + 2*x^3 + 3*x^2 + 5*x + 8; "
                        "100*x^4 + 100*x^3 + 99*x^2 + 98*x + 8; 13*x + 8; ");
    assert_string_equal(step_texts(&e, "divide"), "x + 100; 100*x; ");
}

static void border_basis_gets_past_zero_pivots(rg_context *context) {
    example e = start(context, 2, spike, 12);
    expect(&e, "border-basis", OPTIONS(0), "y^2; x^5");
    assert_int_equal(e.result.border_count, 7);
    assert_int_equal(e.result.verdict, RG_CONFIRMED);
}

static void shape_position_examples(rg_context *context) {
    const char *name = "shape-position", *basis = "z^2 - z - 1; y - 1; x - 3*z - 2";
    example e = start(context, 3, example_12, -1);
    e.request.order.kind = RG_LEX;
    expect(&e, name, OPTIONS(SIZE(2)), basis);
    assert_int_equal(context->stats.queries, 8);
    expect(&e, name, OPTIONS(SIZE(3)), basis);
    refuses(&e, name, OPTIONS(SIZE(1), .change_matrix = rg_rationals_new(context->pool, 9)),
            RG_INVALID_REQUEST, "/options/change_variables");
    e = start(context, 3, example_12, 4);
    e.request.order.kind = RG_LEX;
    expect(&e, name, OPTIONS(0), basis);

    e = start(context, 2, slides, 10);
    e.request.order.kind = RG_LEX;
    refuses(&e, name, OPTIONS(0), RG_NOT_SHAPE_POSITION, "");
    fmpq *matrix = rg_rationals_new(context->pool, 4);
    for (int i = 0; i < 4; i++) {
        fmpq_set_si(matrix + i, i < 3 ? 1 : -1, 1);
    }
    expect(&e, name, OPTIONS(SIZE(4), .change_matrix = matrix),
           "y^4 - 4*y^2 - 8*y - 4; x - 2*y^3 + 2*y^2 + 7*y + 8");
    assert_int_equal(e.result.verdict, RG_CONFIRMED);
    assert_int_equal(context->stats.queries, 36);
}

static void every_algorithm_is_traced(rg_context *context) {
    example e = start(context, 1, fibonacci, 9);
    const rg_algorithm *algorithm;
    for (size_t i = 1; (algorithm = rg_guess_algorithm(i)) != NULL; i++) {
        bool has_size = algorithm->options & RG_OPTION_STAIRCASE_SIZE;
        expect(&e, algorithm->name,
               OPTIONS(.has_staircase_size = has_size, .staircase_size = 2, .trace = true),
               "x^2 - x - 1");
        assert_true(count_steps(&e, "test") > 0 && count_steps(&e, "staircase") > 0);
        assert_int_equal(count_steps(&e, "relation"), 1);
    }
}

static void wrong_requests_are_refused(rg_context *context) {
    example e = start(context, 2, squares, 4);
    refuses(&e, "best", OPTIONS(0), RG_INVALID_REQUEST, "/algorithm");
    refuses(&e, "berlekamp-massey", OPTIONS(0), RG_INVALID_REQUEST, "/algorithm");
    refuses(&e, "shape-position", OPTIONS(0), RG_INVALID_REQUEST, "/order");
    refuses(&e, "bms", OPTIONS(DEGREE(1)), RG_INVALID_REQUEST, "/options/degree");
    refuses(&e, "adaptive-bms", OPTIONS(0), RG_INVALID_REQUEST, "/options/staircase_size");
    refuses(&e, "bms", OPTIONS(.stop = MONOMIAL(0, 5)), RG_NOT_ENOUGH_TERMS, "/options/stop");
    refuses(&e, "scalar-fglm", OPTIONS(DEGREE(3)), RG_NOT_ENOUGH_TERMS, "/options/degree");
    refuses(&e, "polynomial-scalar-fglm", OPTIONS(.stop = MONOMIAL(2, 0), .rows = MONOMIAL(3, 0)),
            RG_NOT_ENOUGH_TERMS, "/options/stop");
    e.request.order.kind = RG_LEX;
    refuses(&e, "bms", OPTIONS(0), RG_INVALID_REQUEST, "/order");
    assert_non_null(strstr(context->error.message, "adaptive-bms"));
}

static void huge_jobs_are_refused_before_any_query(rg_context *context) {
    const rg_exponent *far = MONOMIAL(1000000, 1000000);
    example e = start(context, 2, squares, -1);
    refuses(&e, "bms", OPTIONS(0), RG_INVALID_REQUEST, "/options/stop");
    refuses(&e, "border-basis", OPTIONS(0), RG_INVALID_REQUEST, "/options/degree");
    refuses(&e, "bms", OPTIONS(.stop = far), RG_LIMIT_EXCEEDED, "/options/stop");
    refuses(&e, "polynomial-scalar-fglm", OPTIONS(.stop = MONOMIAL(1, 0), .rows = far),
            RG_LIMIT_EXCEEDED, "/options/rows");
    refuses(&e, "adaptive-bms", OPTIONS(SIZE(5), .stop = MONOMIAL(RG_MAX_EXPONENT, 1)),
            RG_LIMIT_EXCEEDED, "/options/stop");
    refuses(&e, "scalar-fglm", OPTIONS(DEGREE(600)), RG_LIMIT_EXCEEDED, "/options/degree");
    assert_int_equal(e.sequence->round_trips, 0);
    refuses(&e, "border-basis", OPTIONS(DEGREE(UINT32_MAX)), RG_LIMIT_EXCEEDED, "/options/degree");
    e.request.order.kind = RG_LEX;
    const rg_algorithm *algorithm;
    for (size_t i = 1; (algorithm = rg_guess_algorithm(i)) != NULL; i++) {
        if (algorithm->options & RG_OPTION_STAIRCASE_SIZE) {
            refuses(&e, algorithm->name, OPTIONS(SIZE(100000000)), RG_LIMIT_EXCEEDED,
                    "/options/staircase_size");
            assert_int_equal(e.sequence->round_trips, 0);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(bms_examples),
        CORE_TEST(adaptive_bms_examples),
        CORE_TEST(adaptive_bms_in_lex_ends_with_its_table),
        CORE_TEST(scalar_fglm_examples),
        CORE_TEST(greedy_examples),
        CORE_TEST(polynomial_scalar_fglm_examples),
        CORE_TEST(one_dimension_is_the_extended_euclidean_algorithm),
        CORE_TEST(border_basis_gets_past_zero_pivots),
        CORE_TEST(shape_position_examples),
        CORE_TEST(every_algorithm_is_traced),
        CORE_TEST(wrong_requests_are_refused),
        CORE_TEST(huge_jobs_are_refused_before_any_query),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
