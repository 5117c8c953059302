/* The transform's kernels against the scalar ones, and long products against evaluation. */
#include "core/field/cpu.h"
#include "core/poly/ntt/primes.h"
#include "core/poly/product.h"
#include "tests/core/harness.h"

#include <flint/ulong_extras.h>

enum { SLACK = RG_NTT_MAX_LANES, TERMS = 17 };

typedef enum { RANDOM, LARGEST, EXTREMES, FILLING_COUNT } filling;

static uint32_t *values_below(rg_context *context, size_t count, uint64_t bound, filling how) {
    uint32_t *values = RG_NEW(context->pool, uint32_t, count + 2 * SLACK) + SLACK;
    for (size_t i = 0; i < count; i++) {
        uint64_t value = rg_random_below(&context->random, bound);
        values[i] = (uint32_t)(how == RANDOM ? value : how == LARGEST || value % 2 ? bound - 1 : 0);
    }
    return values;
}

/* TERMS times the cyclic square of `input`, with the rows that the extract kernel leaves. */
static uint32_t *convolved(rg_pool *pool, const rg_ntt_kernels *kernels, const rg_ntt *ntt,
                           const uint32_t *input, size_t size) {
    uint32_t *data = rg_duplicate(pool, input, size, sizeof *input);
    uint32_t *sum = RG_NEW(pool, uint32_t, size + 1), *rows = RG_NEW(pool, uint32_t, 2 * size);
    const uint32_t *factors[TERMS];
    for (size_t i = 0; i < TERMS; i++) {
        factors[i] = data;
    }
    kernels->forward(ntt, data, size);
    kernels->multiply(ntt, sum, factors, factors, TERMS, size);
    kernels->backward(ntt, sum, size);
    sum[size] = sum[0];
    uint64_t inverse_size = ntt->prime - (ntt->prime - 1) / size;
    kernels->extract(ntt, rows, rows + size, sum + size, size,
                     rg_shoup_of((uint32_t)((inverse_size << 32) % ntt->prime), ntt->prime));
    return rows;
}

static void check_convolution(rg_context *context, size_t prime, size_t size, filling how) {
    rg_ntt ntt = rg_ntt_get(prime, size, NULL);
    uint64_t q = ntt.prime;
    const uint32_t *input = values_below(context, size, 4 * q, how);
    const uint32_t *expected = convolved(context->pool, &rg_ntt_scalar, &ntt, input, size);
    size_t spot = rg_random_below(&context->random, size);
    uint64_t sum = 0;
    for (size_t i = 0; i < size; i++) {
        sum += (uint64_t)input[i] * input[(spot - i) % size] % q;
    }
    assert_int_equal(expected[spot], sum * TERMS % q);
    for (int i = 0; rg_cpu_select(i); i++) {
        assert_memory_equal(convolved(context->pool, rg_ntt_kernels_get(), &ntt, input, size),
                            expected, 2 * size * sizeof *expected);
    }
}

static void convolutions_agree(rg_context *context) {
    for (size_t prime = 0; prime < RG_NTT_PRIME_COUNT; prime++) {
        for (size_t size = RG_NTT_MIN_SIZE; size <= 16384; size *= 2) {
            for (filling how = RANDOM; how < FILLING_COUNT; how++) {
                check_convolution(context, prime, size, how);
            }
        }
    }
}

static void check_roots_and_words(rg_context *context, size_t prime, filling how) {
    size_t size = 2 * RG_NTT_SHARED_SIZE, count = 1 + rg_random_below(&context->random, 70);
    rg_ntt ntt = rg_ntt_get(prime, size, RG_NEW(context->pool, uint32_t, size));
    uint64_t q = ntt.prime;
    assert_int_equal((uint32_t)(q * ntt.negated_inverse), UINT32_MAX);
    for (size_t j = 1; j < size / 2; j += 1 + j / 64) {
        uint64_t square = (uint64_t)ntt.roots[j] * ntt.roots[j] % q;
        assert_int_equal(j % 2 ? q - square : square, ntt.roots[j / 2]);
        assert_int_equal(ntt.quotients[j], rg_shoup_of(ntt.roots[j], ntt.prime).quotient);
    }
    const uint32_t *halves = values_below(context, 2 * count, 1ull << 32, how);
    uint32_t *out = values_below(context, count, 1, how);
    rg_ntt_kernels_get()->reduce_words(&ntt, out, halves, count);
    for (size_t i = 0; i < count; i++) {
        assert_true(out[i] < 4 * q);
        assert_int_equal(out[i] % q, ((uint64_t)halves[2 * i + 1] << 32 | halves[2 * i]) % q);
    }
}

static void check_field_kernels(rg_context *context, uint32_t p, filling how) {
    size_t count = 1 + rg_random_below(&context->random, 70), stride = rg_whole_lanes(count);
    const uint32_t *rows = values_below(context, 3 * stride, 1ull << 32, how);
    const uint32_t *c = values_below(context, 3 + 2 * stride, p, how), *a = c + 3, *b = a + stride;
    rg_shoup weights[] = {rg_shoup_of(c[0], p), rg_shoup_of(c[1], p), rg_shoup_of(c[2], p)};
    uint32_t *out = values_below(context, count, 1, how);
    rg_ntt_kernels_get()->recombine(out, rows, stride, weights, 3, count, p);
    assert_int_equal(out[count], 0);
    for (size_t i = 0; i < count; i++) {
        uint64_t whole = rows[2 * stride + i] >> RG_NTT_FRACTION_BITS;
        uint64_t sum = (uint64_t)rows[i] * c[0] % p + (uint64_t)rows[stride + i] * c[1] % p;
        assert_int_equal(out[i], (sum + whole * c[2]) % p);
    }
    rg_ntt_kernels_get()->cross(out, c[0], a, c[1], b, count, p, (uint32_t)-rg_odd_inverse(p));
    for (size_t i = 0; i < count; i++) {
        assert_true(out[i] < p);
        assert_int_equal(((uint64_t)out[i] << 32) % p,
                         ((uint64_t)c[0] * a[i] + (uint64_t)c[1] * b[i]) % p);
    }
}

static void other_kernels_are_exact(rg_context *context) {
    for (int i = 0; rg_cpu_select(i); i++) {
        for (filling how = RANDOM; how < FILLING_COUNT; how++) {
            for (size_t prime = 0; prime < RG_NTT_PRIME_COUNT; prime++) {
                check_roots_and_words(context, prime, how);
                check_field_kernels(context, prime % 2 ? 3 : INT32_MAX, how);
            }
        }
    }
}

/* With every coefficient at -1 the integers are as large as they can be, and each coefficient of
 * the cyclic product is the number of its terms. Primes of every length meet each limit on bits. */
static void the_largest_sums_are_recovered(rg_context *context) {
    enum { SIZE = 512 };
    for (int bits = 2; bits <= 64; bits++) {
        uint64_t p = UINT64_MAX >> (64 - bits);
        while (!n_is_prime(p)) {
            p -= 2;
        }
        const rg_field *field = rg_field_new_prime(context->pool, p);
        rg_upoly a = {rg_vec_new(context->pool, field, SIZE), SIZE};
        for (size_t i = 0; i < SIZE; i++) {
            rg_set_integer(field, rg_at(field, a.coefficients, i), -1);
        }
        for (size_t inner = 1; inner <= 2; inner++) {
            rg_upoly entries[] = {a, a};
            rg_product product = {field, rg_factor_of((rg_polymat){1, inner, entries}, NULL),
                                  rg_factor_of((rg_polymat){inner, 1, entries}, NULL),
                                  .count = SIZE,
                                  .out = rg_polymat_new_raw(context->pool, field, 1, 1, SIZE)};
            rg_product_cyclic(&product, SIZE);
            RG_SCALAR(field, expected);
            rg_set_integer(field, expected, (int64_t)(inner * SIZE));
            for (size_t i = 0; i < SIZE; i++) {
                assert_true(
                    rg_equal(field, rg_at(field, rg_product_output(&product, 0), i), expected));
            }
        }
    }
}

static void evaluate(const rg_field *field, rg_elt *value, rg_upoly a, const rg_elt *point) {
    rg_vec_zero(field, value, 1);
    for (size_t i = a.length; i-- > 0;) {
        rg_mul(field, value, value, point);
        rg_add(field, value, value, rg_at(field, a.coefficients, i));
    }
}

static bool product_evaluates_right(rg_pool *pool, const rg_field *field, rg_random *random,
                                    size_t a_length, size_t b_length) {
    rg_elt *all = rg_vec_new(pool, field, a_length + b_length + 4);
    rg_vec_random(field, all, a_length + b_length + 1, random);
    rg_upoly a = {all, a_length}, b = {rg_at(field, all, a_length), b_length};
    rg_elt *point = rg_at(field, all, a_length + b_length), *x = rg_at(field, point, 1);
    rg_elt *y = rg_at(field, x, 1), *z = rg_at(field, y, 1);
    evaluate(field, x, a, point);
    evaluate(field, y, b, point);
    evaluate(field, z, rg_upoly_mul(pool, field, a, b), point);
    rg_mul(field, x, x, y);
    return rg_equal(field, x, z);
}

static void long_products_evaluate_right(rg_context *context) {
    static const struct {
        const char *p;
        int degree;
        size_t a_length, b_length;
    } CASES[] = {
        {"2147483647", 1, 66000, 66000},
        {"2147483647", 1, 3000, 200000},
        {"18446744073709551557", 1, 70000, 60000},
        {"170141183460469231731687303715884105727", 1, 5000, 3000},
        {"170141183460469231731687303715884105727", 2, 700, 900},
        {"2305843009213693951", 3, 700, 900},
        {"2", 32, 9000, 7000},
        {"2", 257, 6200, 6200}, /* Beyond the largest transform. */
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        rg_domain domain = test_finite_domain(context, CASES[i].p, CASES[i].degree);
        const rg_field *field = rg_field_new(context->pool, &domain);
        assert_true(product_evaluates_right(context->pool, field, &context->random,
                                            CASES[i].a_length, CASES[i].b_length));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(convolutions_agree),
        CORE_TEST(other_kernels_are_exact),
        CORE_TEST(the_largest_sums_are_recovered),
        CORE_TEST(long_products_evaluate_right),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
