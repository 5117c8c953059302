#include "core/ideal/quotient.h"
#include "core/poly/mpoly.h"
#include "tests/core/ideals.h"

static const char *const ALGORITHMS[] = {"auto", "fglm", "sparse-fglm"};

static rg_change_order_request random_request(rg_context *context, const test_ideal *ideal) {
    rg_change_order_request request = {.domain = ideal->numbers.domain,
                                       .dimension = ideal->dimension,
                                       .from = test_random_order(context, ideal->dimension),
                                       .to = test_random_order(context, ideal->dimension)};
    const rg_polynomial *basis;
    request.basis_count = test_ideal_basis(ideal, &basis, &request.from);
    request.basis = basis;
    return request;
}

static void assert_converts(rg_context *context, const test_ideal *ideal,
                            rg_change_order_request request) {
    const rg_polynomial *expected;
    size_t count = test_ideal_basis(ideal, &expected, &request.to);
    for (size_t i = 0; i < 3; i++) {
        request.algorithm = ALGORITHMS[i];
        rg_change_order_result result;
        rg_status status = rg_change_order(context, &result, &request);
        if (i == 2 && !ideal->is_gorenstein) {
            assert_fails(context, status, RG_NOT_GORENSTEIN, "fglm");
            continue;
        }
        assert_succeeds(context, status);
        assert_int_equal(result.staircase.count, ideal->orders.count);
        assert_int_equal(result.count, count);
        for (size_t j = 0; j < count; j++) {
            assert_same_polynomial(context, &result.basis[j], &expected[j], ideal->dimension);
        }
    }
}

static void agrees_with_linear_algebra(rg_context *context) {
    for (size_t round = 0; round < 12 * TEST_DOMAIN_COUNT; round++) {
        rg_domain domain =
            test_domain(context, round % 3 ? round / 3 % TEST_DOMAIN_COUNT : round % 2);
        test_ideal ideal = test_ideal_new(context, domain, 1 + (int)(round % 4), 7, 4);
        assert_converts(context, &ideal, random_request(context, &ideal));
    }
}

/* c * f + d * x^shift * g, for random c and d that are not zero. */
static rg_polynomial mix(const test_ideal *ideal, const rg_polynomial *f, const rg_polynomial *g,
                         const rg_exponent *shift) {
    const test_numbers *numbers = &ideal->numbers;
    rg_pool *pool = numbers->context->pool;
    int n = ideal->dimension;
    rg_monoset *support = rg_monoset_new(pool, n);
    fmpq *coefficients = rg_rationals_new(pool, f->length + g->length);
    fmpq *factor = rg_rationals_new(pool, 1);
    test_draw_nonzero(numbers, factor);
    for (size_t i = 0; i < f->length; i++) {
        size_t at = rg_monoset_add(support, rg_monomial_at(f->exponents, i, n));
        test_addmul(numbers, coefficients + at, factor, f->coefficients + i);
    }
    test_draw_nonzero(numbers, factor);
    for (size_t i = 0; i < g->length; i++) {
        rg_monomial product;
        rg_monomial_mul(product, shift, rg_monomial_at(g->exponents, i, n), n);
        test_addmul(numbers, coefficients + rg_monoset_add(support, product), factor,
                    g->coefficients + i);
    }
    return (rg_polynomial){support->list.count, support->list.exponents, coefficients};
}

/* Adds to each polynomial a multiple of another. Where that would change its leading monomial, the
 * sum joins the basis instead. */
static void spoil(const test_ideal *ideal, rg_change_order_request *request, uint64_t reach) {
    rg_context *context = ideal->numbers.context;
    int n = ideal->dimension;
    const rg_ordering *order = rg_ordering_new(context->pool, &request->from, n, NULL);
    size_t count = request->basis_count;
    rg_polynomial *spoilt = RG_NEW(context->pool, rg_polynomial, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const rg_polynomial *f = &request->basis[i];
        const rg_polynomial *g = &request->basis[rg_random_below(&context->random, i + 1)];
        rg_monomial shift = {0}, lead;
        shift[order->ranking[n - 1]] = (rg_exponent)rg_random_below(&context->random, reach);
        shift[rg_random_below(&context->random, n)] += rg_random_below(&context->random, 2);
        rg_monomial_mul(lead, shift, g->exponents, n);
        spoilt[i] = mix(ideal, f, g, shift);
        if (rg_compare(order, lead, f->exponents) >= 0) {
            spoilt[request->basis_count++] = *f;
        }
    }
    request->basis = spoilt;
}

static void takes_a_basis_that_is_not_reduced(rg_context *context) {
    for (size_t round = 0; round < 8 * TEST_DOMAIN_COUNT; round++) {
        rg_domain domain = test_domain(context, round % TEST_DOMAIN_COUNT);
        test_ideal ideal = test_ideal_new(context, domain, 1 + (int)(round % 3), 6, 4);
        rg_change_order_request request = random_request(context, &ideal);
        uint64_t far = rg_domain_is_rational(&domain) ? 60 : 1000000000;
        spoil(&ideal, &request, rg_random_below(&context->random, 2) ? 3 : far);
        assert_converts(context, &ideal, request);
    }
}

static bool is_groebner(const test_ideal *ideal, const rg_change_order_request *request) {
    rg_context *context = ideal->numbers.context;
    int n = ideal->dimension;
    rg_ring ring = {ideal->numbers.field, rg_ordering_new(context->pool, &request->from, n, NULL)};
    size_t count = request->basis_count;
    rg_mpoly *basis = RG_NEW(context->pool, rg_mpoly, count);
    for (size_t i = 0; i < count; i++) {
        basis[i] = rg_mpoly_import(context->pool, ring, &request->basis[i]);
    }
    return rg_mpoly_is_groebner(ring, basis, count, &context->random);
}

static void notices_a_changed_coefficient(rg_context *context) {
    size_t refusals = 0;
    for (size_t round = 0; round < 120; round++) {
        test_ideal ideal = test_ideal_new(context, test_domain(context, 1 + round % 3),
                                          2 + (int)(round % 2), 8, 4);
        rg_change_order_request request = random_request(context, &ideal);
        const rg_polynomial *f =
            &request.basis[rg_random_below(&context->random, request.basis_count)];
        if (f->length > 1) {
            const fmpq *one = test_number(context, "1");
            test_addmul(&ideal.numbers, f->coefficients + f->length - 1, one, one);
        }
        rg_change_order_result result;
        rg_status status = rg_change_order(context, &result, &request);
        assert_int_equal(status, is_groebner(&ideal, &request) ? RG_OK : RG_NOT_A_GROEBNER_BASIS);
        refusals += status != RG_OK;
    }
    assert_true(refusals > 0);
}

static rg_status convert(rg_context *context, rg_change_order_result *result, const char *p,
                         const char *text, int dimension, const char *algorithm) {
    rg_change_order_request request = {
        .dimension = dimension, .to.kind = RG_LEX, .algorithm = algorithm};
    if (p) {
        request.domain = test_finite_domain(context, p, 1);
    }
    request.basis_count = test_parse_basis(context, &request.basis, text, dimension);
    return rg_change_order(context, result, &request);
}

static void assert_lex(rg_context *context, const char *p, const char *text, int dimension,
                       const char *expected) {
    for (size_t i = 0; i < 3; i++) {
        rg_change_order_result result;
        assert_succeeds(context, convert(context, &result, p, text, dimension, ALGORITHMS[i]));
        const char *found = "";
        for (size_t j = 0; j < result.count; j++) {
            found = rg_format(context->pool, "%s%s%s", found, j ? "; " : "",
                              test_polynomial_text(context, &result.basis[j], dimension));
        }
        assert_string_equal(found, expected);
    }
}

static void converts_known_bases(rg_context *context) {
    assert_lex(context, NULL, "y^2+x-y;x^2-1", 2, "y^4 - 2*y^3 + y^2 - 1; x + y^2 - y");
    assert_lex(context, NULL, "x+y+z;y^2+y*z+z^2;z^3-1", 3, "z^3 - 1; y^2 + y*z + z^2; x + y + z");
    assert_lex(context, NULL, "x*y;0;3", 2, "1");
    assert_lex(context, "7", "7*x^5+2*x-1;y^2;14", 2, "y^2; x + 3");
    /* Every point of the field, which hardly any sequence over GF(2) sees at once. */
    assert_lex(context, "2", "x^2+x;y^2+y;z^2+z", 3, "z^2 + z; y^2 + y; x^2 + x");
    assert_lex(context, "2", "x^4+x^2;y^6+1", 2, "y^6 + 1; x^4 + x^2");
}

static void only_reduces_a_basis_that_suits_both_orders(rg_context *context) {
    rg_change_order_result result;
    assert_succeeds(context, convert(context, &result, NULL, "2*x^300-y^2;y^2-3", 2, NULL));
    assert_string_equal(result.algorithm, "reduction");
    assert_string_equal(test_polynomial_text(context, &result.basis[1], 2), "x^300 - 3/2");
}

static void refuses_what_it_cannot_convert(rg_context *context) {
    rg_change_order_result result;
    assert_fails(context, convert(context, &result, NULL, "x*y-1;x^2-y;y^2-2", 2, NULL),
                 RG_NOT_A_GROEBNER_BASIS, "order");
    assert_fails(context, convert(context, &result, NULL, "x+y+z;x*y+y*z+z*x;x*y*z-1", 3, NULL),
                 RG_NOT_A_GROEBNER_BASIS, "order");
    assert_fails(context, convert(context, &result, NULL, "x-1;x-2", 1, NULL),
                 RG_NOT_A_GROEBNER_BASIS, "order");
    assert_fails(context, convert(context, &result, NULL, "x^2;x*y", 2, NULL),
                 RG_NOT_ZERO_DIMENSIONAL, "variable 2");
    assert_fails(context, convert(context, &result, NULL, "0", 2, NULL), RG_NOT_ZERO_DIMENSIONAL,
                 "variable 1");
    assert_fails(context, convert(context, &result, "7", "x^100000;y^100000", 2, NULL),
                 RG_LIMIT_EXCEEDED, "MiB");
    assert_fails(context, convert(context, &result, NULL, "x^2-2;x^1000000000-1", 1, NULL),
                 RG_LIMIT_EXCEEDED, "reduced");
    assert_fails(context, convert(context, &result, NULL, "x", 1, "f4"), RG_INVALID_REQUEST,
                 "sparse-fglm");
}

/* Large enough for several blocks of elimination, and for Wiedemann's method. */
static void returns_from_lex_to_the_same_basis(rg_context *context) {
    static const char *const PRIMES[] = {"2", "3", "65521"};
    for (size_t i = 0; i < 3; i++) {
        rg_change_order_request request = {test_finite_domain(context, PRIMES[i], 1), 3,
                                           .to.kind = RG_LEX, .algorithm = ALGORITHMS[2 - i]};
        const rg_polynomial *basis;
        request.basis_count =
            test_parse_basis(context, &basis, "z^4+x*y+y+1;y^5+x*z^2+z;x^6+y^3*z+x", 3);
        request.basis = basis;
        rg_change_order_result lex, back;
        assert_succeeds(context, rg_change_order(context, &lex, &request));

        const rg_ordering *order = rg_ordering_new(context->pool, NULL, 3, NULL);
        const rg_field *field = rg_field_new(context->pool, &request.domain);
        rg_quotient *quotient =
            rg_quotient_new(context->pool, field,
                            rg_ideal_new(context, context->pool, &request.domain, order, basis, 3),
                            &context->random, NULL);
        rg_upoly f = rg_quotient_annihilator(context->pool, quotient, 2,
                                             rg_quotient_one(context->pool, quotient));
        rg_mpoly sparse = rg_mpoly_from_dense(context->pool, field, 3, 2, f.coefficients, f.length);
        rg_polynomial eliminant = rg_mpoly_export(context->pool, field, 3, &sparse);
        assert_same_polynomial(context, &eliminant, &lex.basis[0], 3);

        request =
            (rg_change_order_request){request.domain, 3, lex.count, lex.basis, .from.kind = RG_LEX};
        assert_succeeds(context, rg_change_order(context, &back, &request));
        assert_int_equal(back.count, 3);
        assert_string_equal(test_polynomial_text(context, &back.basis[0], 3), "z^4 + x*y + y + 1");
        assert_string_equal(test_polynomial_text(context, &back.basis[1], 3), "y^5 + x*z^2 + z");
        assert_string_equal(test_polynomial_text(context, &back.basis[2], 3), "x^6 + y^3*z + x");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(agrees_with_linear_algebra),
        CORE_TEST(takes_a_basis_that_is_not_reduced),
        CORE_TEST(notices_a_changed_coefficient),
        CORE_TEST(converts_known_bases),
        CORE_TEST(only_reduces_a_basis_that_suits_both_orders),
        CORE_TEST(refuses_what_it_cannot_convert),
        CORE_TEST(returns_from_lex_to_the_same_basis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
