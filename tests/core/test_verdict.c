/* The check and the rule, against their definitions. */
#include "core/guess/guess.h"
#include "core/guess/verdict/rule.h"
#include "tests/core/random_orders.h"
#include "tests/core/sequences.h"

static bool chance(rg_context *context, uint64_t in_a_thousand) {
    return rg_random_below(&context->random, 1000) < in_a_thousand;
}

static rg_monomials thinned(rg_context *context, rg_monomials all, int n, uint64_t dropped) {
    rg_monomials kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        if (i + 1 == all.count || !chance(context, dropped)) {
            rg_monomials_push(context->pool, &kept, rg_monomial_at(all.exponents, i, n), n);
        }
    }
    return kept;
}

typedef struct {
    rg_monoset *shifts;
    const rg_exponent *fails_at;
} plain_scan;

static plain_scan check_plainly(rg_pool *pool, rg_ring ring, rg_sequence *sequence,
                                const rg_mpoly *f) {
    int n = ring.order->dimension;
    rg_monomials known = rg_monomials_copy(pool, rg_source_known(rg_sequence_source(sequence)), n);
    rg_monomials_sort(pool, ring.order, &known);
    plain_scan scan = {rg_monoset_new(pool, n), NULL};
    rg_elt *terms = rg_vec_new(pool, ring.field, f->length);
    for (size_t i = 0; i < known.count; i++) {
        rg_exponent *shift = rg_monomial_at(known.exponents, i, n);
        if (!rg_monomial_divides(f->exponents, shift, n)) {
            continue;
        }
        rg_monomial_div(shift, shift, f->exponents, n);
        if (rg_sequence_gather_known(sequence, terms, shift, f->exponents, f->length)) {
            rg_monoset_add(scan.shifts, shift);
            rg_vec_dot(ring.field, terms, terms, f->coefficients, f->length);
            scan.fails_at = scan.fails_at || rg_is_zero(ring.field, terms) ? scan.fails_at : shift;
        }
    }
    return scan;
}

/* A table of ones with perhaps one slip, and a relation whose coefficients add up to zero. */
static void compare_checks(rg_context *context, int n, rg_monomials shape, rg_monomials support) {
    rg_pool *pool = context->pool;
    rg_order order = test_random_order(context, n);
    rg_ring ring = {rg_field_new_prime(pool, 2147483647), rg_ordering_new(pool, &order, n, NULL)};
    fmpq *values = rg_rationals_new(pool, shape.count);
    size_t slip = rg_random_below(&context->random, shape.count * 3 / 2);
    for (size_t i = 0; i < shape.count; i++) {
        fmpq_set_si(values + i, 1 + (i == slip), 3);
    }
    rg_polynomial exact = {support.count, support.exponents, rg_rationals_new(pool, support.count)};
    for (size_t i = 1; i < support.count; i++) {
        fmpq_set_si(exact.coefficients + i, 1 + (slong)rg_random_below(&context->random, 99), 1);
        fmpq_sub(exact.coefficients, exact.coefficients, exact.coefficients + i);
    }
    fmpq_add_si(exact.coefficients, exact.coefficients, support.count == 1);
    rg_mpoly f = rg_mpoly_import(pool, ring, &exact);
    exact = rg_mpoly_export(pool, ring.field, n, &f);
    for (size_t i = 0; i < exact.length; i++) {
        fmpz_smod(fmpq_numref(exact.coefficients + i), fmpq_numref(exact.coefficients + i),
                  ring.field->cardinality);
    }
    rg_source *source = rg_source_new(context, pool, &(rg_terms){n, shape, values, NULL});
    rg_sequence *sequence = rg_sequence_new(pool, source, ring.field);
    rg_checker *checker = rg_checker_new(pool, source, ring.order);
    plain_scan expected = check_plainly(pool, ring, sequence, &f);
    const rg_scan scans[] = {rg_check(pool, checker, sequence, ring.field, &f),
                             rg_check_rational(pool, checker, &exact)};
    for (size_t i = 0; i < 2; i++) {
        assert_int_equal(scans[i].count, expected.shifts->list.count);
        assert_int_equal(scans[i].fails_at != NULL, expected.fails_at != NULL);
        if (expected.fails_at && scans[i].fails_at) {
            assert_memory_equal(scans[i].fails_at, expected.fails_at, n * sizeof(rg_exponent));
        }
    }
}

static void the_fast_check_is_the_plain_one(rg_context *context) {
    static const rg_exponent TABLES[][4] = {{1200}, {60, 60}, {3, 4, 400}, {3, 2, 400, 3}};
    static const rg_exponent SUPPORTS[][4] = {{500}, {27, 28}, {2, 2, 150}, {2, 1, 180, 2}};
    for (int trial = 0; trial < 48; trial++) {
        int n = 1 + trial % 4;
        rg_monomials shape = n == 2 && chance(context, 500) ? test_simplex(context, 2, 70)
                                                            : test_box(context, n, TABLES[n - 1]);
        compare_checks(context, n, thinned(context, shape, n, trial % 3),
                       thinned(context, test_box(context, n, SUPPORTS[n - 1]), n,
                               chance(context, 300) ? 990 : 100));
    }
}

static rg_verdict plain_verdict(rg_pool *pool, rg_ring ring, const plain_scan *scan,
                                const rg_guess_result *result, const rg_relation *relation) {
    int n = ring.order->dimension;
    rg_monoset *below = rg_monoset_new(pool, n);
    for (size_t i = 0; i < result->staircase.count; i++) {
        const rg_exponent *a = rg_monomial_at(result->staircase.exponents, i, n);
        if (rg_compare(ring.order, a, relation->polynomial.exponents) < 0) {
            rg_monoset_add(below, a);
        }
    }
    int64_t spare = (int64_t)scan->shifts->list.count - (int64_t)below->list.count;
    assert_int_equal(relation->spare, spare);
    rg_monomials outside = rg_staircase_leading(pool, ring.order, below);
    bool is_covered = true;
    for (size_t i = 0; i < outside.count; i++) {
        rg_monoset_add(below, rg_monomial_at(outside.exponents, i, n));
    }
    for (size_t i = 0; i < below->list.count; i++) {
        is_covered &= rg_monoset_has(scan->shifts, rg_monoset_at(below, i));
    }
    assert_null(scan->fails_at); /* `auto` never returns what the table refutes. */
    return is_covered && spare >= rg_confirmation_margin(&ring.field->domain) ? RG_CONFIRMED
                                                                              : RG_UNCONFIRMED;
}

static void verdicts_on_random_tables_follow_the_rule(rg_context *context) {
    static const char *const PRIMES[] = {"2", "5", "65521"};
    rg_pool *pool = context->pool;
    size_t tally[RG_REFUTED + 1] = {0};
    for (int trial = 0; trial < 900; trial++) {
        int n = 1 + trial % 3;
        rg_domain domain = test_finite_domain(context, PRIMES[trial / 3 % 3], 1);
        rg_monomials shape = test_simplex(context, n, (uint32_t[]){40, 10, 6}[n - 1]);
        shape = thinned(context, shape, n, chance(context, 500) ? 0 : 60);
        fmpq *values = rg_rationals_new(pool, shape.count);
        uint64_t density = (uint64_t[]){1000, 100, 20}[trial / 9 % 3];
        for (size_t i = 0; i < shape.count; i++) {
            fmpq_set_si(values + i, chance(context, density) * (slong)(i * i % 65521 + 1), 1);
        }
        rg_guess_request request = {.domain = domain,
                                    .terms = {n, shape, values, NULL},
                                    .order = test_random_order(context, n)};
        rg_guess_result result;
        assert_succeeds(context, rg_guess(context, &result, &request));
        rg_ring ring = {rg_field_new(pool, &domain),
                        rg_ordering_new(pool, &request.order, n, NULL)};
        rg_sequence *sequence =
            rg_sequence_new(pool, rg_source_new(context, pool, &request.terms), ring.field);
        for (size_t i = 0; i < result.count; i++) {
            rg_mpoly f = rg_mpoly_import(pool, ring, &result.basis[i].polynomial);
            plain_scan scan = check_plainly(pool, ring, sequence, &f);
            assert_int_equal(result.basis[i].verdict,
                             plain_verdict(pool, ring, &scan, &result, &result.basis[i]));
        }
        tally[result.verdict]++;
    }
    assert_true(tally[RG_CONFIRMED] > 0 && tally[RG_PARTIAL] > 0 && tally[RG_UNCONFIRMED] > 0);
}

static void margins_are_24_bits(rg_context *context) {
    const struct {
        const char *p;
        int degree;
        int64_t margin;
    } cases[] = {{"2", 1, 24}, {"3", 1, 16}, {"7", 1, 9},    {"2", 8, 3},
                 {"2", 11, 3}, {"2", 12, 2}, {"4093", 1, 3}, {"4099", 1, 2}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        rg_domain domain = test_finite_domain(context, cases[i].p, cases[i].degree);
        assert_int_equal(rg_confirmation_margin(&domain), cases[i].margin);
    }
}

static int64_t fibonacci(const rg_exponent *index) {
    int64_t a = 0, b = 1;
    for (rg_exponent i = 0; i < index[0]; i++) {
        b += a;
        a = b - a;
    }
    return a;
}

static void it_says_how_many_terms_would_confirm(rg_context *context) {
    test_sequence *u = test_sequence_of(context, (rg_domain){0}, 1, fibonacci);
    for (uint32_t count = 4; count <= 7; count++) {
        rg_guess_request request = {.terms = test_table(u, test_simplex(context, 1, count - 1))};
        rg_guess_result result;
        assert_succeeds(context, rg_guess(context, &result, &request));
        assert_string_equal(test_basis_text(context, &result, 1), "x^2 - x - 1");
        assert_int_equal(result.verdict, count < 6 ? RG_UNCONFIRMED : RG_CONFIRMED);
        assert_int_equal(result.terms_needed, count < 6 ? 6 - count : 0);
        assert_int_equal(result.basis[0].shift.count, count - 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(the_fast_check_is_the_plain_one),
        CORE_TEST(verdicts_on_random_tables_follow_the_rule),
        CORE_TEST(margins_are_24_bits),
        CORE_TEST(it_says_how_many_terms_would_confirm),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
