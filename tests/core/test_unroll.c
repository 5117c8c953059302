/* Running a recurrence with polynomial coefficients, against doing so one plain step at a time. */
#include "core/field/field.h"
#include "tests/core/harness.h"

enum { MOST_ORDER = 3, LENGTH = 3 };

/* Row k has the coefficients of 1, n and n^2 at shift order - k. */
static const rg_holonomic_relation *recurrence_of(rg_pool *pool, size_t order,
                                                  const int64_t rows[][LENGTH]) {
    rg_holonomic_relation *relation = RG_NEW(pool, rg_holonomic_relation, 1);
    relation->exponents = (rg_monomials){order + 1, RG_NEW(pool, rg_exponent, order + 1)};
    relation->coefficients = RG_NEW(pool, rg_polynomial, order + 1);
    for (size_t k = 0; k <= order; k++) {
        rg_polynomial *f = &relation->coefficients[k];
        *f = (rg_polynomial){0, RG_NEW(pool, rg_exponent, LENGTH), rg_rationals_new(pool, LENGTH)};
        relation->exponents.exponents[k] = (rg_exponent)(order - k);
        for (rg_exponent e = LENGTH; e-- > 0;) {
            if (rows[k][e] != 0) {
                f->exponents[f->length] = e;
                fmpq_set_si(f->coefficients + f->length++, rows[k][e], 1);
            }
        }
    }
    return relation;
}

static rg_unroll_request request_for(rg_context *context, size_t order,
                                     const int64_t rows[][LENGTH], size_t count,
                                     const fmpz *indices) {
    fmpq *ones = rg_rationals_new(context->pool, order);
    for (size_t k = 0; k < order; k++) {
        fmpq_one(ones + k);
    }
    return (rg_unroll_request){.recurrence = recurrence_of(context->pool, order, rows),
                               .known_terms = {order, ones},
                               .index_count = count,
                               .indices = indices};
}

static fmpq *run_plainly(rg_context *context, size_t order, const int64_t rows[][LENGTH],
                         int64_t offset, size_t count) {
    fmpq *terms = rg_rationals_new(context->pool, count + 1), *product = terms + count;
    for (size_t t = 0; t < count; t++) {
        fmpq_set_si(terms + t, t < order, 1);
        int64_t n = offset + (int64_t)t - (int64_t)order;
        for (size_t k = order + 1; t >= order && k-- > 0;) {
            fmpz weight = rows[k][0] + n * (rows[k][1] + n * rows[k][2]);
            if (k > 0) {
                fmpq_mul_fmpz(product, terms + t - k, &weight);
                fmpq_sub(terms + t, terms + t, product);
            } else {
                fmpq_div_fmpz(terms + t, terms + t, &weight);
            }
        }
    }
    return terms;
}

static void agrees_with_plain_steps_in_every_domain(rg_context *context) {
    enum { COUNT = 1600 };
    const fmpz indices[] = {COUNT - 1, 0, 700, 701, 700, 5};
    for (size_t order = 1; order <= MOST_ORDER; order++) {
        /* With an odd order the terms are integers, which have an image in every field. */
        int64_t rows[MOST_ORDER + 1][LENGTH] = {{1, 0, order % 2 == 0}};
        for (size_t i = LENGTH; i < (order + 1) * LENGTH; i++) {
            rows[i / LENGTH][i % LENGTH] = (int64_t)rg_random_below(&context->random, 2);
        }
        rows[order][0] = rows[order][2] = 1;
        const fmpq *terms = run_plainly(context, order, rows, -7, COUNT);
        rg_unroll_request request = request_for(context, order, rows, 6, indices);
        request.offset = -7;
        fmpq *expected = rg_rationals_new(context->pool, 1);
        for (size_t d = 0; d < (order % 2 ? TEST_DOMAIN_COUNT : 1); d++) {
            rg_values values;
            request.domain = test_domain(context, d);
            assert_succeeds(context, rg_unroll(context, &values, &request));
            for (size_t i = 0; i < values.count; i++) {
                fmpq_set(expected, terms + indices[i]);
                if (d > 0) {
                    fmpz_mod(fmpq_numref(expected), fmpq_numref(expected),
                             request.domain.characteristic);
                }
                assert_true(fmpq_equal(values.values + i, expected));
            }
        }
    }
}

static void reaches_far_where_the_coefficients_are_periodic(rg_context *context) {
    const int64_t fibonacci[][LENGTH] = {{1}, {-1}, {-1}};
    rg_unroll_request request = request_for(context, 2, fibonacci, 1, &(fmpz){999999999999999999});
    request.domain = test_finite_domain(context, "1000000007", 1);
    rg_values values;
    assert_succeeds(context, rg_unroll(context, &values, &request));
    assert_true(fmpq_equal_si(values.values, 209783453));
}

static void assert_fails(rg_context *context, const rg_unroll_request *request, rg_status status,
                         const char *words) {
    rg_values values;
    assert_int_equal(rg_unroll(context, &values, request), status);
    assert_non_null(strstr(context->error.message, words));
}

static void names_the_index_that_it_cannot_pass(rg_context *context) {
    const int64_t rows[][LENGTH] = {{-600, 1}, {1}};
    rg_unroll_request request = request_for(context, 1, rows, 1, &(fmpz){700});
    request.offset = 10;
    assert_fails(context, &request, RG_NOT_ENOUGH_TERMS, "index 601,");
    request.domain = test_finite_domain(context, "101", 1);
    request.indices = &(fmpz){1000000000000};
    assert_fails(context, &request, RG_NOT_ENOUGH_TERMS, "vanishes at n = 95;");
    request.indices = &(fmpz){-1};
    assert_fails(context, &request, RG_INVALID_REQUEST, "index 9 ");
}

static void refuses_hopeless_indices(rg_context *context) {
    const int64_t factorial[][LENGTH] = {{1}, {-1, -1}};
    rg_unroll_request request = request_for(context, 1, factorial, 1, &(fmpz){5000000});
    assert_fails(context, &request, RG_LIMIT_EXCEEDED, "digits");
    request.indices = &(fmpz){1000000000000};
    assert_fails(context, &request, RG_LIMIT_EXCEEDED, "out of reach");
    request.domain = test_finite_domain(context, "2305843009213693951", 1);
    assert_fails(context, &request, RG_LIMIT_EXCEEDED, "out of reach");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(agrees_with_plain_steps_in_every_domain),
        CORE_TEST(reaches_far_where_the_coefficients_are_periodic),
        CORE_TEST(names_the_index_that_it_cannot_pass),
        CORE_TEST(refuses_hopeless_indices),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
