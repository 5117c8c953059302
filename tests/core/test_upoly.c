/* Polynomial arithmetic against plain code, over every kind of field. */
#include "core/field/cpu.h"
#include "core/poly/upoly.h"
#include "tests/core/harness.h"

typedef struct {
    rg_pool *pool;
    const rg_field *field;
    rg_random *random;
    size_t longest; /* Lengths that plain code handles quickly in this field. */
} fixture;

static void for_each_field(rg_context *context, int rounds, void (*check)(const fixture *f)) {
    for (size_t i = 1; i < TEST_DOMAIN_COUNT; i++) {
        rg_domain domain = test_domain(context, i);
        const rg_field *field = rg_field_new(context->pool, &domain);
        bool is_word = field->kind == RG_FIELD_SMALL || field->kind == RG_FIELD_WORD;
        for (int round = 0; round < rounds; round++) {
            size_t longest = round % 2 == 0 ? 12 : is_word ? 1500 : 300;
            fixture f = {rg_pool_new(context->pool), field, &context->random, longest};
            check(&f);
            rg_pool_free(f.pool);
        }
    }
}

static size_t up_to(const fixture *f, size_t bound) {
    return rg_random_below(f->random, bound + 1);
}

/* Dense, with a run of zeros, or all -1, which makes the largest sums. */
static rg_upoly random_upoly(const fixture *f, size_t length) {
    rg_upoly a = {rg_vec_new(f->pool, f->field, length), length};
    rg_vec_random(f->field, a.coefficients, length, f->random);
    size_t kind = up_to(f, 5), from = up_to(f, length);
    if (kind == 0) {
        rg_vec_zero(f->field, rg_at(f->field, a.coefficients, from), up_to(f, length - from));
    }
    for (size_t i = 0; kind == 1 && i < length; i++) {
        rg_set_integer(f->field, rg_at(f->field, a.coefficients, i), -1);
    }
    return a;
}

static rg_upoly random_monic(const fixture *f, size_t degree) {
    rg_upoly a = random_upoly(f, degree + 1);
    rg_set(f->field, rg_at(f->field, a.coefficients, degree), f->field->one);
    return a;
}

static rg_upoly plain_product(const fixture *f, rg_upoly a, rg_upoly b) {
    rg_upoly c = {rg_vec_new(f->pool, f->field, a.length + b.length), a.length + b.length};
    for (size_t i = 0; i < a.length; i++) {
        rg_vec_addmul(f->field, rg_at(f->field, c.coefficients, i),
                      rg_at(f->field, a.coefficients, i), b.coefficients, b.length);
    }
    return rg_upoly_trimmed(f->field, c);
}

static rg_upoly plain_remainder(const fixture *f, rg_upoly a, rg_upoly b) {
    a = rg_upoly_copy(f->pool, f->field, a);
    b = rg_upoly_monic(f->pool, f->field, b);
    for (; a.length >= b.length; a = rg_upoly_trimmed(f->field, a)) {
        rg_vec_submul(f->field, rg_at(f->field, a.coefficients, a.length - b.length),
                      rg_at(f->field, a.coefficients, a.length - 1), b.coefficients, b.length);
    }
    return a;
}

static rg_upoly slice(const fixture *f, rg_upoly a, size_t start, size_t count) {
    start = rg_min(start, a.length);
    rg_upoly part = {rg_at(f->field, a.coefficients, start), rg_min(count, a.length - start)};
    return rg_upoly_trimmed(f->field, part);
}

static void assert_same(const fixture *f, rg_upoly actual, rg_upoly expected) {
    assert_int_equal(actual.length, expected.length);
    assert_memory_equal(actual.coefficients, expected.coefficients, actual.length * f->field->size);
}

static void check_range(const fixture *f) {
    rg_upoly a = random_upoly(f, up_to(f, f->longest) >> up_to(f, 3));
    rg_upoly b = up_to(f, 4) == 0 ? a : random_upoly(f, up_to(f, 2 * f->longest));
    rg_upoly expected = plain_product(f, a, b);
    assert_same(f, rg_upoly_mul(f->pool, f->field, b, a), expected);
    for (int i = 0; i < 6; i++) {
        size_t start = i == 0 ? 0 : up_to(f, expected.length + 2);
        rg_upoly out = random_upoly(f, up_to(f, expected.length + 2) >> up_to(f, 2));
        rg_upoly_mul_range(f->field, out.coefficients, a, b, start, out.length);
        assert_same(f, rg_upoly_trimmed(f->field, out), slice(f, expected, start, out.length));
    }
}

static void ranges_of_products(rg_context *context) {
    for_each_field(context, 24, check_range);
}

static rg_polymat random_polymat(const fixture *f, size_t rows, size_t columns) {
    rg_polymat a = {rows, columns, RG_NEW(f->pool, rg_upoly, rows * columns)};
    size_t longest = up_to(f, f->longest / 2);
    for (size_t i = 0; i < rows * columns; i++) {
        a.entries[i] = random_upoly(f, up_to(f, 5) == 0 ? 0 : up_to(f, longest));
    }
    return a;
}

static void check_matrix_product(const fixture *f) {
    rg_polymat a = random_polymat(f, 1 + up_to(f, 2), up_to(f, 4));
    rg_polymat b = random_polymat(f, a.columns, 1 + up_to(f, 2));
    size_t start = up_to(f, 1) * up_to(f, f->longest / 3);
    size_t count = up_to(f, 1) ? SIZE_MAX : up_to(f, f->longest / 2);
    rg_polymat c = rg_polymat_mul_range(f->pool, f->field, a, b, start, count);
    for (size_t i = 0; i < a.rows * b.columns; i++) {
        rg_upoly sum = random_upoly(f, 0);
        for (size_t k = 0; k < a.columns; k++) {
            rg_upoly term = plain_product(f, a.entries[i / b.columns * a.columns + k],
                                          b.entries[k * b.columns + i % b.columns]);
            sum = rg_upoly_add(f->pool, f->field, sum, term);
        }
        assert_same(f, c.entries[i], slice(f, sum, start, count));
    }
}

static void products_of_matrices(rg_context *context) {
    for_each_field(context, 20, check_matrix_product);
}

static void check_division(const fixture *f) {
    rg_upoly a = random_upoly(f, up_to(f, 2 * f->longest));
    rg_upoly b = random_upoly(f, 1 + up_to(f, f->longest)), quotient, remainder, alone;
    rg_set_integer(f->field, b.coefficients, -1);
    rg_upoly_divrem(f->pool, f->field, &quotient, &remainder, a, b);
    assert_same(f, remainder, plain_remainder(f, a, b));
    assert_same(f, plain_product(f, quotient, b), rg_upoly_sub(f->pool, f->field, a, remainder));
    rg_upoly_divrem(f->pool, f->field, &alone, NULL, a, b);
    assert_same(f, alone, quotient);

    size_t length = 1 + up_to(f, f->longest);
    rg_upoly inverse = rg_upoly_inverse_series(f->pool, f->field, b, length);
    assert_true(inverse.length <= length);
    assert_same(f, slice(f, plain_product(f, inverse, b), 0, length), random_monic(f, 0));
}

static void division_and_inverse_series(rg_context *context) {
    for_each_field(context, 12, check_division);
}

static void check_gcd(const fixture *f) {
    rg_upoly common = random_monic(f, up_to(f, 1) * up_to(f, f->longest / 4));
    rg_upoly a = plain_product(f, common, random_upoly(f, up_to(f, f->longest)));
    rg_upoly b = plain_product(f, common, random_monic(f, 1 + up_to(f, f->longest)));
    rg_upoly expected = a, inverse;
    for (rg_upoly next = b; next.length > 0;) {
        rg_upoly remainder = plain_remainder(f, expected, next);
        expected = next;
        next = remainder;
    }
    assert_same(f, rg_upoly_gcd(f->pool, f->field, a, b),
                rg_upoly_monic(f->pool, f->field, expected));
    assert_int_equal(rg_upoly_invmod(f->pool, f->field, &inverse, a, b), expected.length == 1);
    if (expected.length == 1) {
        assert_true(inverse.length < b.length);
        assert_same(f, plain_remainder(f, plain_product(f, a, inverse), b), random_monic(f, 0));
    }
}

static void gcd_and_modular_inverse(rg_context *context) {
    for_each_field(context, 10, check_gcd);
}

static void check_power(const fixture *f) {
    size_t degree = 1 + up_to(f, f->longest / 2);
    rg_upoly divisor = random_monic(f, degree), a = random_upoly(f, up_to(f, degree));
    rg_vec_neg(f->field, divisor.coefficients, divisor.coefficients, divisor.length);
    const rg_modulus *modulus = rg_modulus_new(f->pool, f->field, divisor);
    rg_upoly expected = random_monic(f, 0);
    for (fmpz exponent = 0; exponent < 7; exponent++) {
        assert_same(f, rg_upoly_powmod(f->pool, modulus, a, &exponent), expected);
        expected = plain_remainder(f, plain_product(f, expected, a), divisor);
    }
}

static void modular_powers(rg_context *context) {
    for_each_field(context, 6, check_power);
}

/* Massey's algorithm as he gave it, for the order alone. */
static size_t plain_linear_complexity(const fixture *f, rg_upoly terms) {
    const rg_field *field = f->field;
    size_t n = terms.length, order = 0, gap = 1;
    rg_elt *c = rg_vec_new(f->pool, field, 2 * n + 2), *b = rg_vec_new(f->pool, field, n + 1);
    rg_elt *old = rg_vec_new(f->pool, field, n + 1), *reversed = rg_vec_new(f->pool, field, n);
    RG_SCALAR(field, discrepancy);
    rg_vec_reverse(field, reversed, terms.coefficients, n);
    rg_set(field, c, field->one);
    rg_set(field, b, field->one);
    for (size_t k = 0; k < n; k++, gap++) {
        rg_vec_dot(field, discrepancy, c, rg_at(field, reversed, n - 1 - k), order + 1);
        rg_vec_copy(field, old, c, order + 1);
        rg_vec_submul(field, rg_at(field, c, gap), discrepancy, b, k + 2 - order - gap);
        if (!rg_is_zero(field, discrepancy) && 2 * order <= k) {
            rg_inv(field, discrepancy, discrepancy);
            rg_vec_scale(field, b, discrepancy, old, order + 1);
            order = k + 1 - order;
            gap = 0;
        }
    }
    return order;
}

static void assert_minimal(const fixture *f, rg_upoly terms) {
    rg_upoly g = rg_minimal_polynomial(f->pool, f->field, terms.coefficients, terms.length);
    assert_int_equal(g.length, plain_linear_complexity(f, terms) + 1);
    assert_true(rg_equal(f->field, rg_at(f->field, g.coefficients, g.length - 1), f->field->one));
    RG_SCALAR(f->field, sum);
    for (size_t i = 0; i + g.length <= terms.length; i++) {
        rg_vec_dot(f->field, sum, g.coefficients, rg_at(f->field, terms.coefficients, i), g.length);
        assert_true(rg_is_zero(f->field, sum));
    }
}

/* Random terms, of which stretches follow a recurrence, so that the order stalls and jumps. */
static void check_minimal_polynomial(const fixture *f) {
    rg_upoly terms = random_upoly(f, up_to(f, 2 * f->longest));
    assert_minimal(f, terms);
    for (int stretch = 0; stretch < 2; stretch++) {
        size_t end = stretch == 0 ? terms.length : up_to(f, terms.length);
        rg_upoly rule = random_upoly(f, up_to(f, end) >> up_to(f, 5));
        for (size_t i = rule.length; i < end; i++) {
            rg_vec_dot(f->field, rg_at(f->field, terms.coefficients, i), rule.coefficients,
                       rg_at(f->field, terms.coefficients, i - rule.length), rule.length);
        }
        assert_minimal(f, terms);
    }
}

static void minimal_polynomials(rg_context *context) {
    for_each_field(context, 12, check_minimal_polynomial);
}

static void check_lone_term(const fixture *f) {
    size_t zeros = up_to(f, f->longest), count = zeros + 1 + up_to(f, 1) * up_to(f, f->longest);
    rg_elt *terms = rg_vec_new(f->pool, f->field, count);
    assert_same(f, rg_minimal_polynomial(f->pool, f->field, terms, count), random_monic(f, 0));
    rg_set(f->field, rg_at(f->field, terms, zeros), f->field->one);
    rg_upoly g = rg_minimal_polynomial(f->pool, f->field, terms, count);
    assert_int_equal(g.length, zeros + 2);
    assert_int_equal(rg_vec_first_nonzero(f->field, g.coefficients, g.length), zeros + 1);
}

static void a_lone_term_gives_a_power_of_x(rg_context *context) {
    for_each_field(context, 6, check_lone_term);
}

/* A recurrence of some order, then perhaps one wrong term, after which the order is what is left.
 */
static void check_long_sequence(rg_context *context, uint64_t p, size_t order, size_t count) {
    fixture f = {rg_pool_new(context->pool), rg_field_new_prime(context->pool, p), &context->random,
                 0};
    rg_upoly g = {rg_vec_new(f.pool, f.field, order + 1), order + 1};
    rg_vec_random(f.field, g.coefficients, order, f.random);
    rg_set(f.field, g.coefficients, f.field->one);
    rg_set(f.field, rg_at(f.field, g.coefficients, order), f.field->one);
    rg_elt *terms = rg_upoly_inverse_series(f.pool, f.field, g, count).coefficients;
    rg_vec_reverse(f.field, g.coefficients, g.coefficients, g.length);
    for (int i = 0; rg_cpu_select(i); i++) {
        assert_same(&f, rg_minimal_polynomial(f.pool, f.field, terms, count), g);
    }
    rg_elt *last = rg_at(f.field, terms, count - 1);
    rg_add(f.field, last, last, f.field->one);
    assert_int_equal(rg_minimal_polynomial(f.pool, f.field, terms, count).length,
                     count - order + 1);
    rg_pool_free(f.pool);
}

/* Over GF(2) this also holds the packed bits against the general code, which the scalar set uses.
 */
static void long_sequences_with_each_instruction_set(rg_context *context) {
    static const uint64_t PRIMES[] = {2, 2, 2, 3, INT32_MAX, UINT64_MAX - 58};
    for (size_t i = 0; i < sizeof PRIMES / sizeof *PRIMES; i++) {
        size_t order = 2000 + rg_random_below(&context->random, PRIMES[i] == 2 ? 20000 : 3000);
        check_long_sequence(context, PRIMES[i], order, 2 * order + 1);
        check_long_sequence(context, PRIMES[i], order / 100, 10 * order);
    }
}

static uint64_t multiplications_for(rg_context *context, size_t order, size_t count) {
    fixture f = {context->pool, rg_field_new_prime(context->pool, INT32_MAX), &context->random, 0};
    rg_upoly denominator = {rg_vec_new(f.pool, f.field, order + 1), order + 1};
    rg_vec_random(f.field, denominator.coefficients, order + 1, f.random);
    rg_elt *terms = rg_upoly_inverse_series(f.pool, f.field, denominator, count).coefficients;
    *f.field->counts = (rg_operations){0};
    assert_int_equal(rg_minimal_polynomial(f.pool, f.field, terms, count).length, order + 1);
    return f.field->counts->multiplications;
}

static void the_work_grows_almost_linearly(rg_context *context) {
    assert_in_range(multiplications_for(context, 16000, 32000) /
                        multiplications_for(context, 2000, 4000),
                    8, 20);
    assert_in_range(multiplications_for(context, 5, 200000), 5 * 200000, 7 * 200000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(ranges_of_products),
        CORE_TEST(products_of_matrices),
        CORE_TEST(division_and_inverse_series),
        CORE_TEST(gcd_and_modular_inverse),
        CORE_TEST(modular_powers),
        CORE_TEST(minimal_polynomials),
        CORE_TEST(a_lone_term_gives_a_power_of_x),
        CORE_TEST(long_sequences_with_each_instruction_set),
        CORE_TEST(the_work_grows_almost_linearly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
