/* One suite for every field: against plain arithmetic, and each kernel against the portable one. */
#include "core/field/ops.h"
#include "tests/core/plain_field.h"

static rg_elt *new_vector(rg_context *context, const rg_field *field, size_t length, filling how) {
    rg_elt *vector = rg_vec_new(field->pool, field, length);
    fill_vector(field, vector, length, how, &context->random);
    return vector;
}

static fmpq *numbers_of(const rg_field *field, const rg_elt *vector, size_t length) {
    fmpq *numbers = rg_rationals_new(field->pool, length);
    rg_vec_export(field, numbers, vector, length);
    return numbers;
}

/* Asserts got[i] = a[i] + sign * b[i] * c[i * c_step]. A NULL `a` is zero. */
static void assert_addmul(const rg_field *field, const rg_elt *got, const rg_elt *a, int sign,
                          const rg_elt *b, const rg_elt *c, size_t c_step, size_t length) {
    rg_elt *expected = rg_vec_new(field->pool, field, length);
    fmpq *sums = numbers_of(field, a ? a : expected, length), *x = numbers_of(field, b, length);
    fmpq *y = numbers_of(field, c, c_step ? length : 1), *result = rg_rationals_new(field->pool, 1);
    for (size_t i = 0; i < length; i++) {
        plain_addmul(field, fmpq_numref(result), fmpq_numref(sums + i), sign, fmpq_numref(x + i),
                     fmpq_numref(y + i * c_step));
        rg_vec_import(field, rg_at(field, expected, i), result, 1);
    }
    assert_same_vectors(field, got, expected, length);
}

static void check_vectors(rg_context *context, const rg_field *field, size_t n) {
    rg_elt *a = new_vector(context, field, n, MIXED), *b = new_vector(context, field, n, MIXED);
    rg_elt *c = new_vector(context, field, 1, RANDOM), *out = rg_vec_new(field->pool, field, n);
    rg_vec_add(field, out, a, b, n);
    assert_addmul(field, out, a, 1, b, field->one, 0, n);
    rg_vec_sub(field, out, a, b, n);
    assert_addmul(field, out, a, -1, b, field->one, 0, n);
    rg_vec_neg(field, out, b, n);
    assert_addmul(field, out, NULL, -1, b, field->one, 0, n);
    rg_vec_scale(field, out, c, a, n);
    assert_addmul(field, out, NULL, 1, a, c, 0, n);
    rg_vec_copy(field, out, a, n);
    rg_vec_submul(field, out, c, b, n);
    assert_addmul(field, out, a, -1, b, c, 0, n);
    rg_vec_addmul(field, out, c, b, n);
    assert_same_vectors(field, out, a, n);
    rg_vec_mul(field, out, out, b, n);
    assert_addmul(field, out, NULL, 1, a, b, 1, n);
    rg_vec_dot(field, c, a, b, n);
    for (size_t i = 0; i < n; i++) {
        rg_sub(field, c, c, rg_at(field, out, i));
    }
    assert_true(rg_is_zero(field, c));
}

static void check_scalars(rg_context *context, const rg_field *field) {
    rg_elt *a = new_vector(context, field, 2, MIXED), *b = rg_at(field, a, 1);
    RG_SCALAR(field, out);
    rg_add(field, out, a, b);
    assert_addmul(field, out, a, 1, b, field->one, 0, 1);
    rg_sub(field, out, a, b);
    assert_addmul(field, out, a, -1, b, field->one, 0, 1);
    rg_neg(field, out, b);
    assert_addmul(field, out, NULL, -1, b, field->one, 0, 1);
    rg_mul(field, out, a, b);
    assert_addmul(field, out, NULL, 1, a, b, 0, 1);
    rg_set(field, out, a);
    rg_mul(field, out, out, out);
    assert_addmul(field, out, NULL, 1, a, a, 0, 1);
}

static void check_arithmetic(rg_context *context, const rg_field *field) {
    check_vectors(context, field, 2);
    check_vectors(context, field, field->domain.degree > 64 ? 5 : 37);
    for (int round = 0; round < 6; round++) {
        check_scalars(context, field);
    }
}

static void arithmetic_agrees_with_plain_polynomials(rg_context *context) {
    check_every_field(context, check_arithmetic);
}

static void check_inverses(rg_context *context, const rg_field *field) {
    enum { COUNT = 60 };
    rg_elt *elements = new_vector(context, field, COUNT, MIXED);
    RG_SCALAR(field, out);
    for (size_t i = 0; i < COUNT; i++) {
        const rg_elt *a = rg_at(field, elements, i);
        rg_set(field, out, a);
        if (rg_is_zero(field, a)) {
            assert_false(field->ops->inv(field, out, out));
        } else {
            rg_inv(field, out, out);
            rg_mul(field, out, out, a);
            assert_same_vectors(field, out, field->one, 1);
        }
    }
    rg_vec_random(field, elements, 1, &context->random);
    rg_pow(field, out, elements, field->cardinality);
    assert_same_vectors(field, out, elements, 1);
    rg_pow(field, out, elements, rg_integers_new(field->pool, 1));
    assert_same_vectors(field, out, field->one, 1);
}

static void inverses_and_powers_are_right(rg_context *context) {
    check_every_field(context, check_inverses);
}

enum { MARGIN = 17 }; /* Elements on either side that a kernel must leave alone. */

/* Runs every kernel in place on a stretch of `memory`, with the factor inside the output. */
static void run_kernels(const rg_field *field, rg_elt *memory, size_t offset, const rg_elt *a,
                        const rg_elt *b, size_t n, int which) {
    rg_elt *out = rg_at(field, memory, offset), *c = rg_at(field, out, n / 2);
    uint32_t third = (uint32_t)n / 3;
    const rg_run runs[] = {{0, third, third}, {third, 0, 0}, {1, 0, (uint32_t)n}, {third, 1, 1}};
    switch (which) {
    case 0:
        rg_vec_addmul(field, out, c, a, n);
        break;
    case 1:
        rg_vec_scale(field, out, c, out, n);
        break;
    case 2:
        rg_vec_add(field, out, out, a, n);
        break;
    case 3:
        rg_vec_sub(field, out, a, out, n);
        break;
    case 4:
        rg_vec_mul(field, out, out, a, n);
        break;
    case 5:
        rg_vec_dot(field, c, out, a, n);
        break;
    case 6:
        rg_vec_dot_runs(field, c, a, b, runs, sizeof runs / sizeof *runs);
        break;
    default:
        rg_combine_uncounted(field, out, b, a, 1, 1 + n % MARGIN, n);
    }
}

static void check_kernels(rg_context *context, const rg_field *field) {
    enum { KERNEL_COUNT = 8, LONGEST = 300 };
    if (field->ops->cpu.simd == RG_SIMD_SCALAR) {
        return;
    }
    const rg_field *twin = portable_twin(field);
    size_t longest = field->size <= 8 ? LONGEST : field->size <= 64 ? 20 : 2;
    size_t room = longest + 2 * MARGIN;
    rg_elt *got = rg_vec_new(field->pool, field, room);
    rg_elt *expected = rg_vec_new(field->pool, field, room);
    for (filling how = 0; how < FILLING_COUNT; how++) {
        rg_elt *a = new_vector(context, field, room, how),
               *b = new_vector(context, field, room, how);
        for (size_t n = 0; n <= longest;
             n += n < 34 ? 1 : 1 + rg_random_below(&context->random, 40)) {
            for (int which = 0; which < KERNEL_COUNT; which++) {
                size_t offset = rg_random_below(&context->random, MARGIN);
                const rg_elt *from = rg_at(field, a, rg_random_below(&context->random, MARGIN));
                rg_vec_copy(field, got, b, room);
                rg_vec_copy(field, expected, b, room);
                run_kernels(field, got, offset, from, b, n, which);
                run_kernels(twin, expected, offset, from, b, n, which);
                assert_same_vectors(field, got, expected, room);
            }
        }
    }
}

static void kernels_agree_with_the_portable_ones(rg_context *context) {
    check_every_field(context, check_kernels);
}

/* Long enough to pass every point where a delayed sum is reduced. */
static void check_long_sums(rg_context *context, const rg_field *field) {
    size_t n = field->size <= 8 ? 70001 : field->size <= 64 ? 2201 : 201;
    rg_elt *a = new_vector(context, field, n, LARGEST), *b = new_vector(context, field, n, LARGEST);
    RG_SCALAR(field, got);
    RG_SCALAR(field, expected);
    RG_SCALAR(field, square);
    rg_mul(field, square, a, a);
    rg_set_integer(field, expected, (int64_t)n);
    rg_mul(field, expected, expected, square);
    rg_vec_dot(field, got, a, b, n);
    assert_same_vectors(field, got, expected, 1);
    rg_vec_scale(field, b, a, b, n);
    rg_vec_submul(field, b, a, a, n);
    assert_int_equal(rg_vec_first_nonzero(field, b, n), n);
}

static void long_sums_do_not_overflow(rg_context *context) {
    check_every_field(context, check_long_sums);
}

static void check_moves(rg_context *context, const rg_field *field) {
    enum { N = 41 };
    rg_elt *a = new_vector(context, field, N, RANDOM), *out = rg_vec_new(field->pool, field, N);
    rg_elt *back = rg_vec_new(field->pool, field, N);
    assert_int_equal(rg_vec_first_nonzero(field, out, N), N);
    assert_int_equal(rg_vec_trimmed(field, out, N), 0);
    uint32_t positions[N];
    for (size_t i = 0; i < N; i++) {
        uint8_t *byte = (uint8_t *)rg_at(field, out, i) + i % field->size;
        *byte = 1;
        assert_int_equal(rg_vec_first_nonzero(field, out, N), i);
        assert_int_equal(rg_vec_trimmed(field, out, N), i + 1);
        assert_false(rg_is_zero(field, rg_at(field, out, i)));
        assert_false(rg_equal(field, rg_at(field, out, i), back));
        *byte = 0;
        positions[i] = (uint32_t)(i * 7 % N);
    }
    rg_vec_gather(field, out, a, positions, N);
    assert_true(rg_equal(field, rg_at(field, out, 2), rg_at(field, a, 14)));
    rg_vec_scatter(field, back, out, positions, N);
    assert_same_vectors(field, back, a, N);
    for (size_t n = N - 1; n <= N; n++) {
        rg_vec_reverse(field, out, a, n);
        assert_true(rg_equal(field, rg_at(field, out, 3), rg_at(field, a, n - 4)));
        rg_vec_reverse(field, out, out, n);
        assert_same_vectors(field, out, a, n);
    }
}

static void elements_are_found_and_moved(rg_context *context) {
    check_every_field(context, check_moves);
}

static void check_coefficients(rg_context *context, const rg_field *field) {
    const rg_field *base = rg_prime_subfield(field);
    size_t k = (size_t)field->domain.degree, stride = 2 * k;
    if (k == 1) {
        assert_ptr_equal(base, field);
        return;
    }
    rg_elt *a = new_vector(context, field, 2, RANDOM), *out = rg_vec_new(field->pool, field, 2);
    rg_elt *split = rg_vec_new(field->pool, base, 2 * stride);
    rg_elt *product = rg_vec_new(field->pool, base, stride);
    rg_vec_split(field, split, stride, a, 2);
    for (size_t i = 0; i < k; i++) {
        rg_vec_addmul(base, rg_at(base, product, i), rg_at(base, split, i),
                      rg_at(base, split, stride), k);
    }
    rg_vec_join(field, out, product, stride, 1);
    assert_addmul(field, out, NULL, 1, a, rg_at(field, a, 1), 0, 1);
    rg_vec_join(field, out, split, stride, 2);
    assert_same_vectors(field, out, a, 2);
}

static void coefficients_split_and_join(rg_context *context) {
    check_every_field(context, check_coefficients);
}

static void operations_are_counted(rg_context *context) {
    const rg_field *field = rg_field_new_prime(context->pool, 65521);
    rg_elt *a = new_vector(context, field, 10, LARGEST);
    RG_SCALAR(field, c);
    rg_inv(field, c, a);
    rg_vec_dot(field, c, a, a, 10);
    rg_vec_submul(field, a, c, a, 7);
    rg_vec_scale(field, a, c, a, 5);
    rg_vec_add(field, a, a, a, 3);
    rg_vec_dot_runs(field, c, a, a, (const rg_run[]){{0, 1, 2}, {3, 3, 4}}, 2);
    assert_int_equal(field->counts->multiplications, 10 + 7 + 5 + 6);
    assert_int_equal(field->counts->additions, 10 + 7 + 3 + 6);
    assert_int_equal(field->counts->inversions, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(arithmetic_agrees_with_plain_polynomials),
        CORE_TEST(inverses_and_powers_are_right),
        CORE_TEST(kernels_agree_with_the_portable_ones),
        CORE_TEST(long_sums_do_not_overflow),
        CORE_TEST(elements_are_found_and_moved),
        CORE_TEST(coefficients_split_and_join),
        CORE_TEST(operations_are_counted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
