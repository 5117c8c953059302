#include "tests/core/ideals.h"

static const char *const ALGORITHMS[] = {"auto", "elimination", "projection"};

static rg_series_result series_of(rg_context *context, rg_domain domain, rg_terms terms,
                                  const char *algorithm) {
    rg_series_result result;
    assert_succeeds(context,
                    rg_series(context, &result, &(rg_series_request){domain, terms, algorithm}));
    return result;
}

static rg_monomials cube(rg_context *context, int dimension, size_t side) {
    rg_monomial sides;
    for (int k = 0; k < dimension; k++) {
        sides[k] = (rg_exponent)side;
    }
    return test_box(context, dimension, sides);
}

/* The table times the denominators must be the numerator, on every term of the table. */
static void assert_expands_to(const test_numbers *numbers, const rg_series_result *series,
                              rg_terms table) {
    rg_pool *pool = numbers->context->pool;
    int n = table.dimension;
    const rg_monoset *known = rg_monoset_from(pool, &table.indices, n);
    const fmpq *values = table.values;
    for (const rg_polynomial *f = series->denominators; f < series->denominators + n; f++) {
        fmpq *product = rg_rationals_new(pool, known->list.count);
        for (size_t i = 0; i < known->list.count * f->length; i++) {
            rg_monomial index;
            rg_monomial_mul(index, rg_monoset_at(known, i / f->length),
                            rg_monomial_at(f->exponents, i % f->length, n), n);
            size_t at = rg_monoset_find(known, index);
            if (at != RG_ABSENT) {
                test_addmul(numbers, product + at, values + i / f->length,
                            f->coefficients + i % f->length);
            }
        }
        values = product;
    }
    const rg_polynomial *numerator = &series->numerator;
    const rg_monoset *support =
        rg_monoset_from(pool, &(rg_monomials){numerator->length, numerator->exponents}, n);
    for (size_t i = 0; i < known->list.count; i++) {
        size_t at = rg_monoset_find(support, rg_monoset_at(known, i));
        assert_true(at == RG_ABSENT ? fmpq_is_zero(values + i)
                                    : fmpq_equal(values + i, numerator->coefficients + at));
    }
}

/* The least recurrence is the first dependency among the columns x^j of a Hankel matrix. */
static void assert_least(const test_ideal *ideal, const rg_polynomial *denominator, rg_terms table,
                         int variable) {
    rg_context *context = ideal->numbers.context;
    int n = ideal->dimension;
    size_t size = ideal->orders.count;
    const rg_monoset *known = rg_monoset_from(context->pool, &table.indices, n);
    rg_monomials rows = test_simplex(context, n, (uint32_t)size - 1);
    fmpq *matrix = rg_rationals_new(context->pool, rows.count * (size + 1));
    for (size_t i = 0; i < rows.count * (size + 1); i++) {
        rg_monomial index;
        rg_monomial_set(index, rg_monomial_at(rows.exponents, i / (size + 1), n), n);
        index[variable] += i % (size + 1);
        fmpq_set(matrix + i, table.values + rg_monoset_find(known, index));
    }
    const rg_polynomial *least;
    test_column_relations(&ideal->numbers, &least, matrix, rows.count, cube(context, 1, size + 1),
                          1);
    assert_int_equal(denominator->length, least->length);
    for (size_t i = 0; i < least->length; i++) {
        size_t mirror = least->length - 1 - i;
        const rg_exponent *monomial = rg_monomial_at(denominator->exponents, mirror, n);
        assert_int_equal(monomial[variable], least->exponents[0] - least->exponents[i]);
        assert_int_equal(rg_monomial_degree(monomial, n), monomial[variable]);
        assert_true(fmpq_equal(denominator->coefficients + mirror, least->coefficients + i));
    }
}

static void agrees_with_linear_algebra(rg_context *context) {
    for (size_t round = 0; round < 3 * TEST_DOMAIN_COUNT; round++) {
        int n = 1 + (int)(round % 3);
        size_t position = round % TEST_DOMAIN_COUNT;
        test_ideal ideal =
            test_ideal_new(context, test_domain(context, position), n, n == 3 ? 2 : 4, 3);
        bool has_room_to_confirm = n < 3 || position > 2;
        size_t spare = position == 1 && n < 3 ? 24 : position > 2 && n == 3 ? 4 : 9;
        rg_terms table = test_ideal_table(&ideal, cube(context, n, 2 * ideal.orders.count + spare));
        for (size_t i = 0; i < 3; i++) {
            rg_series_result result =
                series_of(context, ideal.numbers.domain, table, ALGORITHMS[i]);
            assert_true(i == 0 || strcmp(result.algorithm, ALGORITHMS[i]) == 0);
            assert_true(result.verdict == RG_CONFIRMED || !has_room_to_confirm);
            assert_expands_to(&ideal.numbers, &result, table);
            for (int k = 0; k < n; k++) {
                assert_least(&ideal, &result.denominators[k], table, k);
            }
        }
    }
}

static void finds_behind_an_oracle_what_a_table_gives(rg_context *context) {
    for (size_t round = 0; round < 2 * TEST_DOMAIN_COUNT; round++) {
        int n = 1 + (int)(round % 3);
        rg_domain domain = test_domain(context, round % TEST_DOMAIN_COUNT);
        rg_monomials staircase = test_random_staircase(context, domain, n, 9 - 2 * n);
        test_sequence *sequence = test_exponentials(context, domain, n, staircase, NULL);
        rg_terms table = test_table(sequence, test_simplex(context, n, 2 * staircase.count + 2));
        rg_series_result expected = series_of(context, domain, table, "elimination");
        for (size_t i = 1; i < 3; i++) {
            rg_stats before = context->stats;
            rg_series_result result =
                series_of(context, domain, test_oracle(sequence), ALGORITHMS[i]);
            assert_int_equal(result.verdict, RG_CONFIRMED);
            assert_int_equal(context->stats.queries + context->stats.verification_queries,
                             before.queries + before.verification_queries +
                                 sequence->asked->list.count);
            assert_same_polynomial(context, &result.numerator, &expected.numerator, n);
            for (int k = 0; k < n; k++) {
                assert_same_polynomial(context, &result.denominators[k], &expected.denominators[k],
                                       n);
            }
        }
    }
}

static int64_t binomial(const rg_exponent *index) {
    int64_t value = 1;
    for (int64_t i = 0; i < index[1]; i++) {
        value = value * (index[0] - i) / (i + 1);
    }
    return value;
}

static int64_t noise(const rg_exponent *index) {
    return (int64_t)(rg_random_word(&(rg_random){index[0]}) >> 44);
}

static int64_t parity_of_product(const rg_exponent *index) {
    return index[0] * index[1] % 2 ? -1 : 1;
}

/* Lines that repeat each other are no evidence, however many they are. */
static void confirms_nothing_that_has_no_such_series(rg_context *context) {
    for (size_t round = 0; round < 24; round++) {
        test_numbers numbers = test_numbers_in(context, test_domain(context, round % 2 * 3));
        int n = round % 3 == 2 ? 1 : 2;
        test_sequence *sequence =
            test_sequence_of(context, numbers.domain, n, round % 3 ? noise : binomial);
        rg_monomials indices = round % 4 < 2 ? cube(context, n, 5 + round / 2)
                                             : test_simplex(context, n, 4 + round / 2);
        rg_terms table = test_table(sequence, indices);
        for (size_t i = 0; i < 3; i++) {
            rg_series_result result = series_of(context, numbers.domain, table, ALGORITHMS[i]);
            assert_int_not_equal(result.verdict, RG_CONFIRMED);
            assert_expands_to(&numbers, &result, table);
        }
    }
    assert_non_null(rg_context_warning(context, 0));
}

static void takes_the_least_common_multiple_of_the_lines(rg_context *context) {
    test_sequence *sequence = test_sequence_of(context, (rg_domain){0}, 2, parity_of_product);
    rg_terms table = test_table(sequence, test_simplex(context, 2, 7));
    for (size_t i = 0; i < 3; i++) {
        rg_series_result result = series_of(context, (rg_domain){0}, table, ALGORITHMS[i]);
        assert_int_equal(result.verdict, RG_CONFIRMED);
        assert_string_equal(test_polynomial_text(context, &result.numerator, 2),
                            "-x*y + x + y + 1");
        assert_string_equal(test_polynomial_text(context, &result.denominators[1], 2), "-y^2 + 1");
    }
}

static void checks_terms_beyond_a_hole(rg_context *context) {
    rg_terms table = test_parse_list(context, "0 1 1 2 3 5 8 13 6765");
    table.indices.exponents = (rg_exponent[]){0, 1, 2, 3, 4, 5, 6, 7, 20};
    for (size_t i = 0; i < 3; i++) {
        assert_int_equal(series_of(context, (rg_domain){0}, table, ALGORITHMS[i]).verdict,
                         RG_CONFIRMED);
    }
    table.indices.exponents[8] = 21;
    for (size_t i = 0; i < 3; i++) {
        assert_int_not_equal(series_of(context, (rg_domain){0}, table, ALGORITHMS[i]).verdict,
                             RG_CONFIRMED);
    }
}

static void stops_at_an_oracles_limit(rg_context *context) {
    test_sequence *sequence = test_sequence_of(context, test_domain(context, 3), 2, noise);
    rg_series_request request = {sequence->domain, test_oracle(sequence), "projection"};
    sequence->oracle.max_queries = 2000;
    rg_series_result result;
    assert_fails(context, rg_series(context, &result, &request), RG_LIMIT_EXCEEDED, "max_queries");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(agrees_with_linear_algebra),
        CORE_TEST(finds_behind_an_oracle_what_a_table_gives),
        CORE_TEST(confirms_nothing_that_has_no_such_series),
        CORE_TEST(takes_the_least_common_multiple_of_the_lines),
        CORE_TEST(checks_terms_beyond_a_hole),
        CORE_TEST(stops_at_an_oracles_limit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
