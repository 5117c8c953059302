/* Work that is shared among threads gives what one thread gives. Run under ThreadSanitizer too. */
#include "core/linalg/matrix.h"
#include "tests/core/plain_field.h"

static rg_matrix new_random(rg_context *context, const rg_field *field, size_t rows,
                            size_t columns) {
    rg_matrix a = rg_matrix_new(context->pool, field, rows, columns);
    rg_vec_random(field, a.entries, rows * columns, &context->random);
    return a;
}

/* Both splits, by rows and by columns, with b held either way. */
static void check_products(rg_context *context, rg_field *field, size_t side) {
    for (int variant = 0; variant < 4; variant++) {
        size_t rows = side + (variant & 1 ? 7 : 0), columns = side + 3;
        bool is_transposed = variant & 2;
        rg_matrix a = new_random(context, field, rows, side);
        rg_matrix b = is_transposed ? new_random(context, field, columns, side)
                                    : new_random(context, field, side, columns);
        rg_matrix out = rg_matrix_new(context->pool, field, rows, columns);
        field->threads = 2 + variant;
        (is_transposed ? rg_matrix_mul_transposed : rg_matrix_mul)(field, out, RG_ASSIGN, a, b);
        uint64_t counted = field->counts->multiplications;
        assert_true(rg_vec_trimmed(field, out.entries, rows * columns) > 0);
        field->threads = 1;
        (is_transposed ? rg_matrix_mul_transposed : rg_matrix_mul)(field, out, RG_SUBTRACT, a, b);
        assert_int_equal(rg_vec_trimmed(field, out.entries, rows * columns), 0);
        assert_int_equal(field->counts->multiplications, 2 * counted);
        *field->counts = (rg_operations){0};
    }
}

static void products_are_the_same_on_threads(rg_context *context) {
    static const struct {
        const char *p;
        int degree;
        size_t side;
    } CASES[] = {
        {"65521", 1, 400},
        {"2147483647", 1, 300},
        {"2305843009213693951", 1, 200},
        {"2", 32, 170},
        {"65521", 3, 130},
        {"170141183460469231731687303715884105727", 1, 70},
    };
    for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
        rg_domain domain = test_finite_domain(context, CASES[i].p, CASES[i].degree);
        check_products(context, rg_field_new(context->pool, &domain), CASES[i].side);
    }
}

static void eliminations_are_the_same_on_threads(rg_context *context) {
    enum { N = 700, EXTRA = 5 };
    rg_field *field = rg_field_new_prime(context->pool, 2305843009213693951);
    rg_matrix hankel = {new_random(context, field, 1, 2 * N + EXTRA).entries, N, N + EXTRA, 1};
    rg_matrix reduced = rg_matrix_new(context->pool, field, N, N + EXTRA);
    rg_matrix_copy(field, reduced, hankel);
    field->threads = 3;
    assert_int_equal(rg_matrix_row_reduce(field, reduced, RG_NEW(context->pool, size_t, N)), N);
    rg_ldl *ldl = NULL;
    uint64_t counted[2];
    for (int i = 0; i < 2; i++) {
        field->threads = 1 + 2 * i;
        *field->counts = (rg_operations){0};
        ldl = rg_ldl_new(context->pool, field);
        assert_int_equal(rg_ldl_extend_block(ldl, hankel), N);
        counted[i] = field->counts->multiplications;
    }
    assert_int_equal(counted[0], counted[1]);

    rg_matrix solved = rg_matrix_new(context->pool, field, EXTRA, N);
    rg_matrix expected = rg_matrix_new(context->pool, field, EXTRA, N);
    rg_matrix_transpose(field, solved, rg_matrix_window(field, hankel, 0, N, N, EXTRA));
    rg_ldl_solve(ldl, solved);
    rg_matrix_transpose(field, expected, rg_matrix_window(field, reduced, 0, N, N, EXTRA));
    assert_same_vectors(field, solved.entries, expected.entries, EXTRA * N);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(products_are_the_same_on_threads),
        CORE_TEST(eliminations_are_the_same_on_threads),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
