#include "core/ideal/logarithm.h"
#include "tests/core/ideals.h"

static rg_decompose_result components_of(rg_context *context, rg_domain domain, rg_terms terms,
                                         const fmpq *generator) {
    rg_decompose_result result;
    assert_succeeds(
        context, rg_decompose(context, &result, &(rg_decompose_request){domain, terms, generator}));
    return result;
}

static void assert_components(const test_sequence *sequence, const rg_decompose_result *result) {
    size_t n = (size_t)sequence->dimension;
    assert_int_equal(result->count, sequence->staircase.count);
    for (size_t i = 0; i < result->count; i++) {
        size_t matches = 0;
        for (size_t j = 0; j < result->count; j++) {
            bool is_same = fmpq_equal(sequence->weights + i, result->weights + j);
            for (size_t k = 0; k < n; k++) {
                is_same &= fmpq_equal(sequence->points + i * n + k, result->points + j * n + k);
            }
            matches += is_same;
        }
        assert_int_equal(matches, 1);
    }
}

static void recovers_random_sums(rg_context *context) {
    for (size_t round = 0; round < 4 * TEST_DOMAIN_COUNT; round++) {
        int n = 1 + (int)(round % 3);
        rg_domain domain = test_domain(context, round % TEST_DOMAIN_COUNT);
        rg_monomials staircase =
            test_random_staircase(context, domain, n, 1 + rg_random_below(&context->random, 12));
        test_sequence *sequence = test_exponentials(context, domain, n, staircase, NULL);
        rg_monomials closed = test_closed_staircase(sequence);
        rg_terms table = test_table(sequence, test_products(context, n, closed, closed));
        rg_decompose_result result = components_of(context, domain, table, NULL);
        assert_components(sequence, &result);
        result = components_of(context, domain, test_oracle(sequence), NULL);
        assert_components(sequence, &result);
        assert_int_equal(result.verdict, RG_CONFIRMED);
    }
}

static void splits_when_no_linear_form_separates_the_points(rg_context *context) {
    rg_domain domain = test_finite_domain(context, "2", 1);
    rg_monomials staircase = test_box(context, 4, (rg_exponent[]){2, 2, 2, 2});
    test_sequence *sequence = test_exponentials(context, domain, 4, staircase, NULL);
    rg_terms table = test_table(sequence, test_box(context, 4, (rg_exponent[]){5, 5, 5, 5}));
    rg_decompose_result result = components_of(context, domain, table, NULL);
    assert_components(sequence, &result);
}

static void reads_a_table_of_three_long_rows(rg_context *context) {
    rg_domain domain = test_domain(context, 4);
    rg_monomials staircase = test_staircase(context, TEST_SHAPE_POSITION, 2, 20);
    test_sequence *sequence =
        test_exponentials(context, domain, 2, staircase, &(rg_order){.kind = RG_LEX});
    rg_terms table = test_table(sequence, test_box(context, 2, (rg_exponent[]){3, 44}));
    rg_decompose_result result = components_of(context, domain, table, NULL);
    assert_components(sequence, &result);
    assert_int_equal(result.verdict, RG_CONFIRMED);
}

/* The sequence of a random ideal splits exactly when the ideal is radical. */
static void refuses_multiple_points(rg_context *context) {
    for (size_t round = 0; round < 2 * TEST_DOMAIN_COUNT; round++) {
        int n = 1 + (int)(round % 2);
        test_ideal ideal = test_ideal_new(context, test_domain(context, round / 2), n, 3, 4);
        bool is_radical = true;
        for (size_t i = 0; i < ideal.orders.count * n; i++) {
            is_radical &= ideal.orders.exponents[i] == 0;
        }
        rg_decompose_request request = {
            ideal.numbers.domain,
            test_ideal_table(&ideal, test_simplex(context, n, 2 * ideal.orders.count)), NULL};
        rg_decompose_result result;
        rg_status status = rg_decompose(context, &result, &request);
        if (is_radical) {
            assert_succeeds(context, status);
            assert_int_equal(result.count, ideal.orders.count);
        } else {
            assert_fails(context, status, RG_NOT_SPLIT, "multiple");
        }
    }
}

static rg_status decompose_list(rg_context *context, rg_decompose_result *result, const char *p,
                                const char *terms, const char *generator) {
    rg_decompose_request request = {p ? test_finite_domain(context, p, 1) : (rg_domain){0},
                                    test_parse_list(context, terms),
                                    generator ? test_number(context, generator) : NULL};
    return rg_decompose(context, result, &request);
}

static void handles_the_edges(rg_context *context) {
    const char *fibonacci = "0 1 1 2 3 5 8 13";
    rg_decompose_result r;
    assert_fails(context, decompose_list(context, &r, NULL, fibonacci, NULL), RG_NOT_SPLIT,
                 "outside");
    assert_fails(context, decompose_list(context, &r, "7", fibonacci, NULL), RG_NOT_SPLIT,
                 "outside");
    assert_succeeds(context, decompose_list(context, &r, "11", fibonacci, "2"));
    assert_true(r.count == 2 && r.exponents[0] == 2 && r.exponents[1] == 3);
    assert_int_equal(r.verdict, RG_UNCONFIRMED);
    assert_fails(context, decompose_list(context, &r, "11", fibonacci, "3"), RG_INVALID_REQUEST,
                 "coordinate 8");
    assert_fails(context, decompose_list(context, &r, "11", fibonacci, "22"), RG_INVALID_REQUEST,
                 "zero");

    assert_succeeds(context, decompose_list(context, &r, NULL, "0 0 0 0", "2"));
    assert_int_equal(r.count, 0);
    assert_succeeds(context, decompose_list(context, &r, NULL, "6 2 4 8 16 32", NULL));
    assert_true(r.count == 2 && fmpq_is_zero(r.points) && fmpq_equal_si(r.weights, 5));
    assert_fails(context, decompose_list(context, &r, NULL, "6 2 4 8 16 32", "2"),
                 RG_INVALID_REQUEST, "coordinate 0");
    assert_succeeds(context, decompose_list(context, &r, NULL, "2 7/2 65/4 511/8 4097/16", "-2"));
    assert_true(r.count == 2 && r.exponents[0] == -1 && r.exponents[1] == 2);
}

static void takes_least_logarithms_to_every_base(rg_context *context) {
    enum { SIZE = 81 };
    test_numbers numbers = test_numbers_in(context, test_finite_domain(context, "3", 4));
    fmpq *all = rg_rationals_new(context->pool, SIZE + 1), *power = all + SIZE;
    fmpz *found = rg_integers_new(context->pool, 1);
    for (slong i = 0; i < SIZE; i++) {
        fmpq_set_si(all + i, i, 1);
    }
    for (size_t base = 1; base < SIZE; base++) {
        slong least[SIZE] = {0};
        for (fmpz exponent = SIZE; exponent-- > 0;) {
            test_power(&numbers, power, all + base, &exponent);
            least[fmpz_get_ui(fmpq_numref(power))] = exponent + 1;
        }
        for (size_t target = base % 5 + 1; target < SIZE; target += 5) {
            size_t done = rg_logarithms(context, context->pool, &numbers.domain, found,
                                        all + target, 1, all + base);
            assert_int_equal(done ? *found + 1 : 0, least[target]);
        }
    }
}

/* Small exponents are in reach in every field, even where the group's order is not smooth. */
static void takes_logarithms_in_every_field(rg_context *context) {
    enum { COUNT = 3 };
    for (size_t position = 0; position < TEST_DOMAIN_COUNT; position++) {
        test_numbers numbers = test_numbers_in(context, test_domain(context, position));
        fmpq *powers = rg_rationals_new(context->pool, COUNT + 2), *base = powers + COUNT;
        fmpz *exponents = rg_integers_new(context->pool, 2 * COUNT), *found = exponents + COUNT;
        test_draw_nonzero(&numbers, base);
        for (size_t i = 0; i < COUNT; i++) {
            fmpz_set_ui(exponents + i,
                        rg_random_below(&context->random, position ? 100000000 : 1000));
            test_power(&numbers, powers + i, base, exponents + i);
        }
        assert_int_equal(
            rg_logarithms(context, context->pool, &numbers.domain, found, powers, COUNT, base),
            COUNT);
        for (size_t i = 0; i < COUNT; i++) {
            test_power(&numbers, base + 1, base, found + i);
            assert_true(fmpq_equal(base + 1, powers + i) &&
                        fmpz_cmp(found + i, exponents + i) <= 0);
        }
    }
}

static void refuses_a_hopeless_logarithm(rg_context *context) {
    fmpz *prime = rg_integers_new(context->pool, 1);
    fmpz_setbit(prime, 1279);
    fmpz_sub_ui(prime, prime, 1);
    rg_decompose_request request = {
        {prime, 1, NULL}, test_parse_list(context, "1 25 625 15625"), test_number(context, "5")};
    rg_decompose_result result;
    assert_succeeds(context, rg_decompose(context, &result, &request));
    assert_int_equal(result.exponents[0], 2);
    request.terms = test_parse_list(context, "1 7 49 343");
    rg_status status = rg_decompose(context, &result, &request);
    assert_fails(context, status, RG_LIMIT_EXCEEDED, "out of reach");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(recovers_random_sums),
        CORE_TEST(splits_when_no_linear_form_separates_the_points),
        CORE_TEST(reads_a_table_of_three_long_rows),
        CORE_TEST(refuses_multiple_points),
        CORE_TEST(handles_the_edges),
        CORE_TEST(takes_least_logarithms_to_every_base),
        CORE_TEST(takes_logarithms_in_every_field),
        CORE_TEST(refuses_a_hopeless_logarithm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
