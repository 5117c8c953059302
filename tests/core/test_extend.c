#include "tests/core/ideals.h"

static rg_extend_request request_for(rg_context *context, const test_ideal *ideal) {
    int n = ideal->dimension;
    rg_extend_request request = {ideal->numbers.domain, .order = test_random_order(context, n)};
    const rg_polynomial *basis;
    request.basis_count = test_ideal_basis(ideal, &basis, &request.order);
    request.basis = basis;
    rg_monomials staircase, leading = {0};
    for (size_t i = 0; i < request.basis_count; i++) {
        rg_monomials_push(context->pool, &leading, request.basis[i].exponents, n);
    }
    rg_staircase_below(context->pool, rg_ordering_new(context->pool, &request.order, n, NULL),
                       &staircase, &leading);
    request.terms = test_ideal_table(ideal, staircase);
    return request;
}

static void fills_boxes(rg_context *context) {
    for (size_t round = 0; round < 6 * TEST_DOMAIN_COUNT; round++) {
        int n = 1 + (int)(round % 3);
        test_ideal ideal =
            test_ideal_new(context, test_domain(context, round % TEST_DOMAIN_COUNT), n, 5, 4);
        rg_extend_request request = request_for(context, &ideal);
        rg_monomial sides;
        for (int k = 0; k < n; k++) {
            sides[k] = 1 + (rg_exponent)rg_random_below(&context->random, 30 / (n * n) + 3);
        }
        request.box = sides;
        rg_values values;
        assert_succeeds(context, rg_extend(context, &values, &request));
        rg_monomials box = test_box(context, n, sides);
        rg_monomials_sort(context->pool,
                          rg_ordering_new(context->pool, &(rg_order){.kind = RG_LEX}, n, NULL),
                          &box);
        rg_terms expected = test_ideal_table(&ideal, box);
        assert_int_equal(values.count, box.count);
        for (size_t i = 0; i < box.count; i++) {
            assert_true(fmpq_equal(values.values + i, expected.values + i));
        }
    }
}

/* Near indices and far ones, and a neighbour after each. */
static void assert_reaches(rg_context *context, const test_ideal *ideal, size_t bits) {
    enum { COUNT = 8 };
    size_t n = (size_t)ideal->dimension;
    rg_extend_request request = request_for(context, ideal);
    fmpz *indices = rg_integers_new(context->pool, COUNT * n);
    for (size_t i = 0; i < COUNT * n; i++) {
        if (i / n % 2) {
            fmpz_add_ui(indices + i, indices + i - n, rg_random_below(&context->random, 5));
            continue;
        }
        size_t length = rg_random_below(&context->random, 3) ? bits : 3;
        for (size_t bit = 0; bit < length; bit++) {
            fmpz_mul_ui(indices + i, indices + i, 2);
            fmpz_add_ui(indices + i, indices + i, rg_random_below(&context->random, 2));
        }
    }
    request.index_count = COUNT;
    request.indices = indices;
    rg_values values;
    assert_succeeds(context, rg_extend(context, &values, &request));
    fmpq *expected = rg_rationals_new(context->pool, 1);
    for (size_t i = 0; i < COUNT; i++) {
        test_ideal_term(ideal, expected, indices + i * n);
        assert_true(fmpq_equal(values.values + i, expected));
    }
}

static void reaches_far_terms(rg_context *context) {
    for (size_t round = 0; round < 3 * TEST_DOMAIN_COUNT; round++) {
        size_t position = round % TEST_DOMAIN_COUNT;
        test_ideal ideal =
            test_ideal_new(context, test_domain(context, position), 1 + (int)(round % 3), 5, 4);
        assert_reaches(context, &ideal, position == 0 ? 12 : round % 2 ? 90 : 11);
    }
}

static void reaches_far_rational_terms_that_stay_small(rg_context *context) {
    for (int round = 0; round < 30; round++) {
        test_ideal ideal =
            test_ideal_new(context, (rg_domain){0}, 1 + round % 3, 4, 1 + 3 * (round % 2));
        assert_reaches(context, &ideal, round % 2 ? 9 : round % 4 ? 70 : 400);
    }
}

static rg_extend_request line(rg_context *context, const char *basis, const char *terms,
                              const char *index) {
    rg_extend_request request = {.terms = test_parse_list(context, terms),
                                 .index_count = 1,
                                 .indices = fmpq_numref(test_number(context, index))};
    request.basis_count = test_parse_basis(context, &request.basis, basis, 1);
    return request;
}

static void assert_term(rg_context *context, rg_extend_request request, const char *expected) {
    rg_values values;
    assert_succeeds(context, rg_extend(context, &values, &request));
    assert_true(fmpq_equal(values.values, test_number(context, expected)));
}

static void assert_no_term(rg_context *context, rg_extend_request request, rg_status status,
                           const char *words) {
    rg_values values;
    assert_fails(context, rg_extend(context, &values, &request), status, words);
}

#define FAR "1000000000000000000"

static void judges_a_far_term_by_the_sequence_and_not_the_basis(rg_context *context) {
    assert_term(context, line(context, "x^2+x+1", "5 7", FAR), "7");
    assert_term(context, line(context, "(x-1)^3", "0 1 4", FAR), FAR "000000000000000000");
    assert_term(context, line(context, "(x-1)*(x-2)", "3 3", FAR), "3");
    assert_term(context, line(context, "(x^2-1)*(x^2-2)", "1/3 1 1/3 2", FAR), "1/3");
    assert_term(context, line(context, "x^2-x-1", "0 0", FAR), "0");
    assert_term(context, line(context, "x^2", "4 4", FAR), "0");
    assert_term(context, line(context, "5", "", FAR), "0");
    assert_no_term(context, line(context, "x^2-x-1", "0 1", FAR), RG_LIMIT_EXCEEDED, "e+17 digits");
    assert_no_term(context, line(context, "2*x-1", "1", FAR), RG_LIMIT_EXCEEDED, "digits");
    /* Roots of modulus 1 that are no roots of unity. */
    assert_no_term(context, line(context, "5*x^2-6*x+5", "0 1", FAR), RG_LIMIT_EXCEEDED, "digits");
}

static void takes_a_very_long_index_over_q(rg_context *context) {
    fmpz *index = rg_integers_new(context->pool, 2), *square = index + 1;
    fmpz_set_ui(index, 6);
    fmpz_pow_ui(index, index, 50000);
    fmpz_mul(square, index, index);
    /* i^2 plus a sequence of period 3, but for the first term. */
    rg_extend_request request = line(context, "x*(x-1)^3*(x^2+x+1)", "77 2 3 9 17 24", "0");
    request.indices = index;
    rg_values values;
    assert_succeeds(context, rg_extend(context, &values, &request));
    assert_true(fmpz_equal(fmpq_numref(values.values), square) &&
                fmpz_is_one(fmpq_denref(values.values)));
    request.max_digits = 50000;
    assert_no_term(context, request, RG_LIMIT_EXCEEDED, "digits");
    request = line(context, "x^2-x-1", "0 1", "0");
    request.indices = index;
    assert_no_term(context, request, RG_LIMIT_EXCEEDED, "digits");
}

static void keeps_to_the_digit_limit_exactly(rg_context *context) {
    rg_extend_request request = line(context, "x-10", "9", "4999");
    request.max_digits = 5000;
    rg_values values;
    assert_succeeds(context, rg_extend(context, &values, &request));
    request.max_digits = 4999;
    assert_no_term(context, request, RG_LIMIT_EXCEEDED, "4999");
}

static void refuses_a_box_that_is_too_large(rg_context *context) {
    rg_extend_request request = line(context, "x-2", "1", "0");
    request.index_count = 0;
    request.box = (rg_exponent[]){1000000};
    assert_no_term(context, request, RG_LIMIT_EXCEEDED, "MiB");
    request.domain = test_finite_domain(context, "7", 1);
    request.box = (rg_exponent[]){RG_MAX_EXPONENT};
    assert_no_term(context, request, RG_LIMIT_EXCEEDED, "MiB");
}

static void names_the_term_at_fault(rg_context *context) {
    rg_extend_request request = line(context, "x^3-1", "1 2", "9");
    request.offset = (int64_t[]){-7};
    assert_no_term(context, request, RG_NOT_ENOUGH_TERMS, "[-5] is missing");
    request.terms = test_parse_list(context, "1 2 3 1 2 10 2");
    assert_no_term(context, request, RG_INVALID_REQUEST, "[-2] contradicts");
    request.domain = test_finite_domain(context, "7", 1);
    assert_no_term(context, request, RG_INVALID_REQUEST, "[-1] contradicts");
    assert_no_term(context, line(context, "x^2-1;x^2-2", "1", "9"), RG_NOT_A_GROEBNER_BASIS, "");
    assert_no_term(context, line(context, "x-1", "1", "-1"), RG_INVALID_REQUEST, "before");
}

/* u(i + order) = u(i + 1) + u(i), with orders on both sides of a block's length. */
static void fills_long_lines(rg_context *context) {
    enum { LENGTH = 5000, P = 65521 };
    for (size_t order = 3; order < 2000; order *= 23) {
        fmpq *terms = rg_rationals_new(context->pool, LENGTH);
        for (size_t i = 0; i < LENGTH; i++) {
            fmpz *term = fmpq_numref(terms + i);
            fmpz_set_ui(term, i < order ? rg_random_below(&context->random, P)
                                        : (fmpz_get_ui(fmpq_numref(terms + i - order)) +
                                           fmpz_get_ui(fmpq_numref(terms + i - order + 1))) %
                                              P);
        }
        rg_extend_request request =
            line(context, rg_format(context->pool, "x^%zu-x-1", order), "", "0");
        request.domain = test_finite_domain(context, "65521", 1);
        request.terms = (rg_terms){1, {order, NULL}, terms, NULL};
        request.index_count = 0;
        request.box = (rg_exponent[]){LENGTH};
        rg_values values;
        assert_succeeds(context, rg_extend(context, &values, &request));
        for (size_t i = 0; i < LENGTH; i++) {
            assert_true(fmpq_equal(values.values + i, terms + i));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(fills_boxes),
        CORE_TEST(fills_long_lines),
        CORE_TEST(reaches_far_terms),
        CORE_TEST(reaches_far_rational_terms_that_stay_small),
        CORE_TEST(judges_a_far_term_by_the_sequence_and_not_the_basis),
        CORE_TEST(takes_a_very_long_index_over_q),
        CORE_TEST(keeps_to_the_digit_limit_exactly),
        CORE_TEST(refuses_a_box_that_is_too_large),
        CORE_TEST(names_the_term_at_fault),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
