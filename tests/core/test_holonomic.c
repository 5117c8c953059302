/* Relations with polynomial coefficients: what must be found, and what must not be believed. */
#include <flint/arith.h>
#include <flint/ulong_extras.h>

#include "core/linalg/matrix.h"
#include "core/poly/monomial.h"
#include "tests/core/harness.h"

typedef void term_function(fmpz *out, ulong n, ulong k);

static void catalan(fmpz *out, ulong n, ulong k) {
    (void)k;
    fmpz_bin_uiui(out, 2 * n, n);
    fmpz_divexact_ui(out, out, n + 1);
}

static void apery(fmpz *out, ulong n, ulong k) {
    fmpz_t a, b;
    fmpz_init(a);
    fmpz_init(b);
    for (fmpz_zero(out), k = 0; k <= n; k++) {
        fmpz_bin_uiui(a, n, k);
        fmpz_bin_uiui(b, n + k, k);
        fmpz_mul(a, a, b);
        fmpz_addmul(out, a, a);
    }
    fmpz_clear(a);
    fmpz_clear(b);
}

static void late_catalan(fmpz *out, ulong n, ulong k) {
    catalan(out, n < 25 ? 0 : n - 25, k);
    fmpz_mul_ui(out, out, n >= 25);
}

static void interlaced_catalan(fmpz *out, ulong n, ulong k) {
    catalan(out, n / 3, k);
    fmpz_mul_ui(out, out, n % 3 == 0);
}

static void mistyped_catalan(fmpz *out, ulong n, ulong k) {
    catalan(out, n, k);
    fmpz_add_ui(out, out, n == 9);
}

/* These are tables, and with k = 0 sequences. */

static void prime_count(fmpz *out, ulong n, ulong k) {
    fmpz_set_ui(out, n_prime_pi(n + 1) * (k + 1));
}

static void nth_prime(fmpz *out, ulong n, ulong k) {
    fmpz_set_ui(out, n_nth_prime(n + 1) * n_nth_prime(k + 1));
}

static void is_square(fmpz *out, ulong n, ulong k) {
    fmpz_set_ui(out, n_is_square(n + 100 * k));
}

static void square_root(fmpz *out, ulong n, ulong k) {
    fmpz_set_ui(out, n_sqrt((n + 1) * (k + 1)));
}

static void partitions(fmpz *out, ulong n, ulong k) {
    arith_number_of_partitions(out, n * (k + 1));
}

static void bell(fmpz *out, ulong n, ulong k) {
    arith_bell_number(out, n * (k + 1));
}

static void quotient(fmpz *out, ulong n, ulong k) {
    fmpz_set_ui(out, (n + 1) / (k + 1));
}

static void common_divisor(fmpz *out, ulong n, ulong k) {
    fmpz_set_ui(out, n_gcd(n + 1, k + 1));
}

static void stirling(fmpz *out, ulong n, ulong k) {
    arith_stirling_number_2(out, (slong)n, (slong)k);
}

static void binomial(fmpz *out, ulong n, ulong k) {
    fmpz_bin_uiui(out, n, k);
}

/* One dimension if `columns` is 0. */
static rg_terms tabulate(rg_context *context, term_function *term, size_t rows, size_t columns) {
    int n = columns == 0 ? 1 : 2;
    size_t width = rg_max(columns, 1);
    fmpq *values = rg_rationals_new(context->pool, rows * width);
    rg_terms terms = {n, .values = values};
    for (size_t i = 0; i < rows * width; i++) {
        rg_exponent index[] = {(rg_exponent)(i / width), (rg_exponent)(i % width)};
        rg_monomials_push(context->pool, &terms.indices, index, n);
        term(fmpq_numref(values + i), index[0], index[1]);
    }
    return terms;
}

static rg_holonomic_result find(rg_context *context, rg_holonomic_request request) {
    rg_holonomic_result result;
    assert_succeeds(context, rg_holonomic(context, &result, &request));
    return result;
}

/* The coefficients of every term, in the result's order. */
static void assert_coefficients(rg_context *context, const rg_holonomic_relation *relation,
                                const char *expected) {
    const char *text = "";
    for (size_t k = 0; k < relation->exponents.count; k++) {
        const rg_polynomial *f = &relation->coefficients[k];
        for (size_t i = 0; i < f->length; i++) {
            assert_true(fmpz_is_one(fmpq_denref(f->coefficients + i)));
            text = rg_format(context->pool, "%s%s%ld", text,
                             i > 0   ? " "
                             : k > 0 ? " | "
                                     : "",
                             fmpz_get_si(fmpq_numref(f->coefficients + i)));
        }
    }
    assert_string_equal(text, expected);
}

static void assert_finds(rg_context *context, rg_holonomic_request request, const char *expected) {
    rg_holonomic_result result = find(context, request);
    assert_int_equal(result.verdict, RG_CONFIRMED);
    assert_int_equal(result.count, 1);
    assert_coefficients(context, result.relations, expected);
}

static void finds_classical_relations(rg_context *context) {
    rg_holonomic_request request = {.terms = tabulate(context, apery, 20, 0)};
    assert_finds(context, request, "1 6 12 8 | -34 -153 -231 -117 | 1 3 3 1");
    request.terms = tabulate(context, catalan, 30, 0);
    assert_finds(context, request, "1 2 | -4 -2");
    request.kind = RG_DIFFERENTIAL;
    assert_finds(context, request, "4 -1 | 10 -2 | 2");
    request.kind = RG_ALGEBRAIC;
    assert_finds(context, request, "1 | -1 | 1");
    request.domain = test_finite_domain(context, "7", 1);
    request.terms = tabulate(context, catalan, 80, 0);
    assert_finds(context, request, "1 | 6 | 1");
}

static void takes_offsets_zeros_holes_and_fractions(rg_context *context) {
    rg_holonomic_request request = {.terms = tabulate(context, catalan, 30, 0)};
    request.offset = &(int64_t){-3};
    assert_finds(context, request, "1 5 | -4 -14");
    request.kind = RG_DIFFERENTIAL;
    assert_finds(context, request, "4 -1 | 34 -8 | 56 -12");
    request.kind = RG_ALGEBRAIC;
    assert_int_equal(find(context, request).relations->degree, 7);
    request.offset = &(int64_t){1000};
    assert_int_equal(find(context, request).relations->degree, 1999);

    request = (rg_holonomic_request){.terms = tabulate(context, late_catalan, 40, 0)};
    assert_finds(context, request, "1 -47 552 | -4 194 -2352");
    request.terms = tabulate(context, interlaced_catalan, 40, 0);
    assert_finds(context, request, "1 6 | -4 -6");

    request.terms = tabulate(context, catalan, 30, 0);
    fmpq *values = (fmpq *)request.terms.values;
    for (size_t n = 0; n < 30; n++) {
        fmpq_inv(values + n, values + n);
    }
    request.terms.indices.exponents[12] = 29;
    fmpq_set(values + 12, values + 29);
    request.terms.indices.count = 29;
    assert_finds(context, request, "4 2 | -1 -2");
    fmpq_add_si(values + 12, values + 12, 1);
    assert_int_equal(find(context, request).count, 0);
}

/* One wrong term breaks the recurrence at three indices, which become the roots of a factor. */
static void excuses_the_first_terms(rg_context *context) {
    rg_holonomic_request request = {.terms = tabulate(context, apery, 25, 0)};
    fmpq_set_ui((fmpq *)request.terms.values + 2, 4, 1);
    rg_holonomic_result result = find(context, request);
    assert_int_equal(result.verdict, RG_CONFIRMED);
    assert_int_equal(result.relations->order, 2);
    assert_int_equal(result.relations->degree, 6);
}

static void keeps_to_bounds(rg_context *context) {
    rg_holonomic_request request = {.terms = tabulate(context, apery, 40, 0)};
    request.has_max_order = request.has_max_degree = true;
    request.max_order = 2;
    request.max_degree = 2;
    rg_holonomic_result result = find(context, request);
    assert_int_equal(result.count, 0);
    assert_int_equal(result.ruled_out_count, 1);
    assert_int_equal(result.ruled_out->order, 2);
    assert_int_equal(result.ruled_out->degree, 2);
    request.max_order = request.max_degree = RG_MAX_EXPONENT;
    assert_int_equal(find(context, request).relations->degree, 3);
}

/* The equations of a recurrence with this order and degree. */
static rg_matrix plain_system(rg_pool *pool, const rg_field *field, const rg_elt *terms,
                              size_t count, size_t order, size_t degree) {
    rg_matrix system = rg_matrix_new(pool, field, count - order, (order + 1) * (degree + 1));
    RG_SCALAR(field, n);
    for (size_t t = 0; t < system.rows; t++) {
        rg_set_integer(field, n, (int64_t)t);
        for (size_t j = 0; j < system.columns; j++) {
            rg_elt *entry = rg_matrix_at(field, system, t, j);
            if (j % (degree + 1) == 0) {
                rg_set(field, entry, rg_at(field, terms, t + j / (degree + 1)));
            } else {
                rg_mul(field, entry, rg_matrix_at(field, system, t, j - 1), n);
            }
        }
    }
    return system;
}

/* Terms of a random recurrence whose leading coefficient is 1. */
static rg_elt *plant(rg_context *context, const rg_field *field, size_t count, size_t order,
                     size_t degree) {
    size_t unknowns = order * (degree + 1);
    rg_elt *terms = rg_vec_new(context->pool, field, count);
    rg_elt *weights = rg_vec_new(context->pool, field, unknowns);
    rg_vec_random(field, terms, order, &context->random);
    rg_vec_random(field, weights, unknowns, &context->random);
    for (size_t t = order; t < count; t++) {
        rg_matrix system = plain_system(context->pool, field, terms, t + 1, order, degree);
        rg_vec_dot(field, rg_at(field, terms, t), weights,
                   rg_matrix_at(field, system, t - order, 0), unknowns);
        rg_release(system.entries);
    }
    return terms;
}

static void finds_planted_recurrences_and_rules_out_less(rg_context *context) {
    enum { KNOWN = 56, COUNT = 70 };
    for (size_t d = 3; d < TEST_DOMAIN_COUNT; d++) {
        rg_domain domain = test_domain(context, d);
        const rg_field *field = rg_field_new(context->pool, &domain);
        size_t order = 3 + d % 3, degree = field->prime == 2 ? 1 : 2;
        const rg_elt *terms = plant(context, field, COUNT, order, degree);
        fmpq *values = rg_rationals_new(context->pool, COUNT);
        rg_vec_export(field, values, terms, COUNT);
        rg_holonomic_result result =
            find(context, (rg_holonomic_request){domain, .terms = {1, {KNOWN, NULL}, values}});
        assert_int_equal(result.verdict, RG_CONFIRMED);
        for (size_t i = 0; i < result.ruled_out_count; i++) {
            rg_matrix system = plain_system(context->pool, field, terms, KNOWN,
                                            result.ruled_out[i].order, result.ruled_out[i].degree);
            assert_int_equal(rg_matrix_nullspace(context->pool, field, system).rows, 0);
        }
        /* In a small characteristic, a random recurrence is often not the least. */
        if (field->prime > COUNT) {
            assert_int_equal(result.relations->order, order);
            assert_int_equal(result.relations->degree, degree);
            assert_int_equal(result.relations->spare,
                             KNOWN - order - (order + 1) * (degree + 1) + 1);
            rg_values last;
            rg_unroll_request further = {
                domain, result.relations, 0, result.known_terms, 1, .indices = &(fmpz){COUNT - 1}};
            assert_succeeds(context, rg_unroll(context, &last, &further));
            assert_true(fmpq_equal(last.values, values + COUNT - 1));
        }
    }
}

/* u(n + 3) = u(n) + u(n + 1) for even n, and u(n) + u(n + 2) for odd n. */
static void joins_the_residues_of_a_tiny_characteristic(rg_context *context) {
    enum { COUNT = 80 };
    ulong u[COUNT] = {1};
    fmpq *values = rg_rationals_new(context->pool, COUNT);
    for (size_t n = 0; n < COUNT; n++) {
        u[n] = n < 3 ? u[n] : u[n - 3] ^ u[n % 2 ? n - 2 : n - 1];
        fmpq_set_ui(values + n, u[n], 1);
    }
    rg_holonomic_request request = {test_finite_domain(context, "2", 1),
                                    .terms = {1, {COUNT, NULL}, values}};
    rg_holonomic_result result = find(context, request);
    assert_int_equal(result.verdict, RG_CONFIRMED);
    assert_true(result.relations->order <= 3);
}

static void believes_no_prefix_of_a_lawless_sequence(rg_context *context) {
    term_function *const lawless[] = {prime_count, nth_prime, is_square,       square_root,
                                      partitions,  bell,      mistyped_catalan};
    for (size_t i = 0; i < sizeof lawless / sizeof *lawless; i++) {
        rg_holonomic_request request = {.terms = tabulate(context, lawless[i], 100, 0)};
        bool is_mistyped = lawless[i] == mistyped_catalan;
        for (size_t count = 12; count <= (is_mistyped ? 24 : 100); count++) {
            request.terms.indices.count = count;
            request.kind = is_mistyped ? RG_RECURRENCE : (rg_holonomic_kind)(count % 4 % 3);
            assert_int_not_equal(find(context, request).verdict, RG_CONFIRMED);
        }
    }
}

static void believes_neither_zeros_nor_random_residues(rg_context *context) {
    fmpq *values = rg_rationals_new(context->pool, 90);
    rg_holonomic_request request = {.terms = {1, {90, NULL}, values}};
    rg_holonomic_result result = find(context, request);
    assert_int_equal(result.count, 1);
    assert_int_equal(result.verdict, RG_UNCONFIRMED);
    for (int round = 0; round < 36; round++) {
        static const char *const PRIMES[] = {"2", "3", "5", "7"};
        request.domain = test_finite_domain(context, PRIMES[round % 4], 1);
        request.kind = (rg_holonomic_kind)(round % 3);
        for (size_t n = 0; n < 90; n++) {
            fmpq_set_ui(values + n, rg_random_below(&context->random, 210), 1);
        }
        assert_int_equal(find(context, request).verdict, RG_UNCONFIRMED);
    }
}

/* The fourth derivative of (1 + x) * F has only every fifth term over GF(5), whatever F is. */
static void discounts_equations_that_hold_for_every_series(rg_context *context) {
    fmpq *values = rg_rationals_new(context->pool, 30);
    for (size_t n = 0; n < 30; n++) {
        fmpq_set_ui(values + n, 1 + rg_random_below(&context->random, 4), 1);
        if (n % 5 == 4) {
            fmpq_neg(values + n, values + n - 1);
        }
    }
    rg_holonomic_request request = {test_finite_domain(context, "5", 1),
                                    .terms = {1, {30, NULL}, values}, .kind = RG_DIFFERENTIAL};
    assert_int_equal(find(context, request).verdict, RG_UNCONFIRMED);
}

static void finds_a_tables_relations_once_each(rg_context *context) {
    rg_holonomic_request request = {.terms = tabulate(context, stirling, 12, 12)};
    assert_finds(context, request, "1 | -1 -1 | -1");
    request.domain = test_finite_domain(context, "101", 1);
    assert_finds(context, request, "1 | 100 100 | 100");
    request = (rg_holonomic_request){.terms = tabulate(context, binomial, 12, 12)};
    request.offset = (int64_t[]){5, -2};
    rg_holonomic_result result = find(context, request);
    assert_int_equal(result.count, 3);
    assert_coefficients(context, &result.relations[0], "1 | -1 | -1");
    assert_coefficients(context, &result.relations[1], "1 -1 -6 | -1 4");
    assert_coefficients(context, &result.relations[2], "1 3 | -1 1 7");
}

static void believes_no_lawless_table(rg_context *context) {
    term_function *const lawless[] = {nth_prime, is_square, square_root, quotient, common_divisor};
    for (size_t side = 7; side <= 13; side += 3) {
        for (size_t i = 0; i < sizeof lawless / sizeof *lawless; i++) {
            rg_holonomic_request request = {.terms = tabulate(context, lawless[i], side, side)};
            assert_int_not_equal(find(context, request).verdict, RG_CONFIRMED);
        }
        /* Its columns are multiples of each other, and that is all. */
        rg_holonomic_result result = find(
            context, (rg_holonomic_request){.terms = tabulate(context, prime_count, side, side)});
        assert_int_equal(result.verdict, RG_CONFIRMED);
        for (size_t i = 0; i < result.count; i++) {
            assert_int_equal(result.relations[i].exponents.exponents[0], 0);
        }
    }
}

typedef struct {
    term_function *term;
    int dimension;
    size_t batches, terms;
} counting_oracle;

static bool answer(void *user, fmpq *values, const rg_monomials *indices, rg_error *error) {
    (void)error;
    counting_oracle *oracle = user;
    for (size_t i = 0; i < indices->count; i++) {
        const rg_exponent *index = indices->exponents + i * oracle->dimension;
        oracle->term(fmpq_numref(values + i), index[0], oracle->dimension == 2 ? index[1] : 0);
    }
    oracle->batches++;
    oracle->terms += indices->count;
    return true;
}

static void asks_an_oracle_in_few_bounded_batches(rg_context *context) {
    counting_oracle counter = {catalan, .dimension = 1};
    rg_oracle oracle = {answer, .user = &counter};
    rg_holonomic_request request = {.terms = {1, .oracle = &oracle}};
    assert_finds(context, request, "1 2 | -4 -2");
    assert_int_equal(counter.batches, 2);
    counter = (counting_oracle){nth_prime, .dimension = 1};
    oracle.max_queries = 150;
    assert_int_equal(find(context, request).count, 0);
    assert_int_equal(counter.terms, 150);
    counter = (counting_oracle){stirling, .dimension = 2};
    request.terms.dimension = 2;
    assert_finds(context, request, "1 | -1 -1 | -1");
}

/* The search's prime is the first that the context draws. The terms are 2^n modulo that prime. */
static void survives_a_misleading_prime(rg_context *context) {
    rg_random random = context->random;
    ulong prime;
    do {
        prime = (1u << 30) + rg_random_below(&random, 1u << 30);
    } while (!n_is_prime(prime));
    rg_holonomic_request request = {.terms = tabulate(context, bell, 24, 0)};
    for (size_t n = 0; n < 24; n++) {
        fmpz *term = fmpq_numref((fmpq *)request.terms.values + n);
        fmpz_mul_ui(term, term, prime);
        fmpz_add_ui(term, term, 1u << n);
    }
    assert_int_equal(find(context, request).count, 0);
    assert_true(context->stats.primes > 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(finds_classical_relations),
        CORE_TEST(takes_offsets_zeros_holes_and_fractions),
        CORE_TEST(excuses_the_first_terms),
        CORE_TEST(keeps_to_bounds),
        CORE_TEST(finds_planted_recurrences_and_rules_out_less),
        CORE_TEST(joins_the_residues_of_a_tiny_characteristic),
        CORE_TEST(believes_no_prefix_of_a_lawless_sequence),
        CORE_TEST(believes_neither_zeros_nor_random_residues),
        CORE_TEST(discounts_equations_that_hold_for_every_series),
        CORE_TEST(finds_a_tables_relations_once_each),
        CORE_TEST(believes_no_lawless_table),
        CORE_TEST(asks_an_oracle_in_few_bounded_batches),
        CORE_TEST(survives_a_misleading_prime),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
