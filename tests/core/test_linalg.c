/* Products against dot products on the portable kernels, and eliminations against the schoolbook.
 */
#include "core/linalg/product.h"
#include "tests/core/plain_field.h"

static size_t below(rg_context *context, size_t bound) {
    return rg_random_below(&context->random, bound);
}

/* Slow fields get smaller matrices. */
static size_t side_for(const rg_field *field, size_t side) {
    if (field->kind == RG_FIELD_SMALL || field->kind == RG_FIELD_WORD) {
        return side;
    }
    return field->size <= 16 ? side / 3 : field->size <= 64 ? side / 6 : side / 16;
}

/* Its rows are set apart by a gap, which is filled too. */
static rg_matrix new_matrix(rg_context *context, const rg_field *field, size_t rows, size_t columns,
                            filling how) {
    rg_matrix a = rg_matrix_new(field->pool, field, rows, columns + below(context, 3));
    fill_vector(field, a.entries, a.rows * a.stride, how, &context->random);
    a.columns = columns;
    return a;
}

static rg_matrix copy_of(const rg_field *field, rg_matrix a) {
    a.entries = rg_duplicate(field->pool, a.entries, a.rows * a.stride, field->size);
    return a;
}

static void assert_same_matrices(const rg_field *field, rg_matrix a, rg_matrix b) {
    assert_int_equal(a.stride, b.stride);
    assert_same_vectors(field, a.entries, b.entries, a.rows * a.stride);
}

static rg_matrix transpose_of(const rg_field *field, rg_matrix a) {
    rg_matrix turned = rg_matrix_new(field->pool, field, a.columns, a.rows);
    rg_matrix_transpose(field, turned, a);
    return turned;
}

static void plain_product(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                          rg_matrix b) {
    const rg_field *twin = portable_twin(field);
    rg_elt *column = rg_vec_new(field->pool, field, b.rows);
    RG_SCALAR(field, sum);
    if (update == RG_ASSIGN) {
        rg_matrix_zero(field, out);
    }
    for (size_t j = 0; j < out.columns; j++) {
        for (size_t k = 0; k < b.rows; k++) {
            rg_set(field, rg_at(field, column, k), rg_matrix_at(field, b, k, j));
        }
        for (size_t i = 0; i < out.rows; i++) {
            rg_elt *entry = rg_matrix_at(field, out, i, j);
            rg_vec_dot(twin, sum, rg_matrix_at(field, a, i, 0), column, b.rows);
            (update == RG_SUBTRACT ? rg_sub : rg_add)(twin, entry, entry, sum);
        }
    }
}

static void check_product(rg_context *context, rg_matrix a, rg_matrix b, const rg_field *field) {
    rg_update update = (rg_update)below(context, 3);
    rg_matrix expected = new_matrix(context, field, a.rows, b.columns, MIXED);
    rg_matrix got = copy_of(field, expected), again = copy_of(field, expected);
    plain_product(field, expected, update, a, b);
    uint64_t before = field->counts->multiplications;
    rg_matrix_mul(field, got, update, a, b);
    assert_int_equal(field->counts->multiplications - before, a.rows * a.columns * b.columns);
    assert_same_matrices(field, got, expected);
    rg_matrix_mul_transposed(field, again, update, a, transpose_of(field, b));
    assert_same_matrices(field, again, expected);
}

static void check_shapes(rg_context *context, const rg_field *field) {
    for (int round = 0; round < 24; round++) {
        size_t sides[3];
        for (int i = 0; i < 3; i++) {
            sides[i] = below(context, round % 8 >> i & 1 ? side_for(field, 90) : 6);
        }
        check_product(context, new_matrix(context, field, sides[0], sides[1], MIXED),
                      new_matrix(context, field, sides[1], sides[2], MIXED), field);
    }
    size_t n = side_for(field, 40);
    rg_matrix hankel = {new_matrix(context, field, 1, 2 * n, RANDOM).entries, n, n, 1};
    check_product(context, hankel, hankel, field);
}

static void products_of_every_shape_are_right(rg_context *context) {
    check_every_field(context, check_shapes);
}

static void check_tile_limits(rg_context *context, const rg_field *field) {
    const rg_tile_kernel *kernel = rg_tile_kernel_for(field);
    if (!kernel) {
        return;
    }
    for (int pair = 0; pair < FILLING_COUNT * FILLING_COUNT; pair++) {
        size_t depth = (1 + pair % 2) * kernel->depth;
        check_product(context, new_matrix(context, field, 13, depth, pair / FILLING_COUNT),
                      new_matrix(context, field, depth, 17, pair % FILLING_COUNT), field);
    }
    /* More columns than are packed at once, and a depth in uneven slices. */
    check_product(context, new_matrix(context, field, 12, 501, RANDOM),
                  new_matrix(context, field, 501, 777, RANDOM), field);
    /* Where both pieces of a residue of 16 or of 60 bits are at their largest. */
    rg_matrix b = new_matrix(context, field, kernel->depth, 16, RANDOM);
    for (size_t i = 0; i < b.rows * b.columns; i++) {
        int64_t edge = i & 4 ? (INT64_C(1) << 59) - (1 << 29) : (1 << 15) - (1 << 7);
        rg_set_integer(field, rg_matrix_at(field, b, i / 16, i % 16),
                       (i & 2 ? edge : -edge) - (int64_t)(i & 1));
    }
    check_product(context, new_matrix(context, field, 12, b.rows, HALF_BELOW), b, field);
    check_product(context, transpose_of(field, b), b, field);
}

static void tiles_hold_the_largest_sums(rg_context *context) {
    check_every_field(context, check_tile_limits);
}

static void products_over_extensions_span_blocks(rg_context *context) {
    rg_domain domain = test_finite_domain(context, "3", 13);
    const rg_field *field = rg_field_new(context->pool, &domain);
    check_product(context, new_matrix(context, field, 27, 80, RANDOM),
                  new_matrix(context, field, 80, 77, RANDOM), field);
}

static size_t plain_row_reduce(const rg_field *field, rg_matrix a, size_t *pivots) {
    size_t rank = 0;
    RG_SCALAR(field, c);
    for (size_t j = 0; j < a.columns && rank < a.rows; j++) {
        rg_elt *pivot = rg_matrix_at(field, a, rank, j);
        for (size_t i = rank + 1; i < a.rows && rg_is_zero(field, pivot); i++) {
            rg_vec_add(field, pivot, pivot, rg_matrix_at(field, a, i, j), a.columns - j);
        }
        if (rg_is_zero(field, pivot)) {
            continue;
        }
        rg_inv(field, c, pivot);
        rg_vec_scale(field, pivot, c, pivot, a.columns - j);
        for (size_t i = 0; i < a.rows; i++) {
            rg_elt *row = rg_matrix_at(field, a, i, j);
            if (i != rank) {
                rg_vec_submul(field, row, row, pivot, a.columns - j);
            }
        }
        pivots[rank++] = j;
    }
    return rank;
}

/* The product of two sparse matrices has dependent rows and columns all over. */
static rg_matrix new_singular(rg_context *context, const rg_field *field, size_t side) {
    size_t rows = below(context, side), columns = below(context, side);
    size_t depth = below(context, 2 * side), sparseness = 1 + below(context, side / 2);
    rg_matrix factors[] = {new_matrix(context, field, rows, depth, RANDOM),
                           new_matrix(context, field, depth, columns, RANDOM)};
    for (int f = 0; f < 2; f++) {
        for (size_t i = 0; i < factors[f].rows * factors[f].stride; i++) {
            rg_vec_zero(field, rg_at(field, factors[f].entries, i), below(context, sparseness) > 0);
        }
    }
    rg_matrix a = new_matrix(context, field, rows, columns, RANDOM);
    rg_matrix_mul(field, a, RG_ASSIGN, factors[0], factors[1]);
    return a;
}

static void assert_zero(const rg_field *field, rg_matrix a) {
    for (size_t i = 0; i < a.rows; i++) {
        assert_int_equal(rg_vec_trimmed(field, rg_matrix_at(field, a, i, 0), a.columns), 0);
    }
}

static void check_nullspace(const rg_field *field, rg_matrix a, size_t rank) {
    rg_matrix basis = rg_matrix_nullspace(field->pool, field, copy_of(field, a));
    assert_int_equal(basis.rows, a.columns - rank);
    rg_matrix images = rg_matrix_new(field->pool, field, a.rows, basis.rows);
    rg_matrix_mul_transposed(field, images, RG_ASSIGN, a, basis);
    assert_zero(field, images);
    for (size_t i = 0, before = 0; i < basis.rows; i++) {
        size_t length = rg_vec_trimmed(field, rg_matrix_at(field, basis, i, 0), basis.columns);
        assert_true(length > before);
        assert_true(rg_equal(field, rg_matrix_at(field, basis, i, length - 1), field->one));
        for (size_t later = i + 1; later < basis.rows; later++) {
            assert_true(rg_is_zero(field, rg_matrix_at(field, basis, later, length - 1)));
        }
        before = length;
    }
}

static void check_solve(rg_context *context, const rg_field *field, rg_matrix a) {
    rg_matrix x = new_matrix(context, field, a.columns, 2, RANDOM);
    rg_matrix b = rg_matrix_new(field->pool, field, a.rows, 2);
    rg_matrix_mul(field, b, RG_ASSIGN, a, x);
    fill_vector(field, x.entries, x.rows * x.stride, RANDOM, &context->random);
    assert_true(rg_matrix_solve(field, x, a, b));
    rg_matrix_mul(field, b, RG_SUBTRACT, a, x);
    assert_zero(field, b);
    if (a.rows >= 2) {
        rg_vec_copy(field, rg_matrix_at(field, a, 1, 0), a.entries, a.columns);
        rg_set(field, rg_matrix_at(field, b, 1, 1), field->one);
        assert_false(rg_matrix_solve(field, x, a, b));
    }
}

static void check_elimination(rg_context *context, const rg_field *field) {
    size_t side = side_for(field, 70);
    size_t *pivots = RG_NEW(field->pool, size_t, side), *plain = RG_NEW(field->pool, size_t, side);
    for (int round = 0; round < 8; round++) {
        rg_matrix a = new_singular(context, field, side);
        rg_matrix got = copy_of(field, a), expected = copy_of(field, a);
        size_t rank = plain_row_reduce(field, expected, plain);
        assert_int_equal(rg_matrix_row_reduce(field, got, pivots), rank);
        assert_memory_equal(pivots, plain, rank * sizeof *pivots);
        assert_same_matrices(field, got, expected);
        check_nullspace(field, a, rank);
        check_solve(context, field, a);
    }
}

static void elimination_agrees_with_the_schoolbook(rg_context *context) {
    check_every_field(context, check_elimination);
}

/* L * D * L^T with D zero at `singular` only, so that just that leading minor and on vanish. */
static rg_matrix new_symmetric(rg_context *context, const rg_field *field, size_t n,
                               size_t singular) {
    rg_matrix upper = new_matrix(context, field, n, n, RANDOM), scaled = copy_of(field, upper);
    RG_SCALAR(field, d);
    for (size_t i = 0; i < n; i++) {
        rg_elt *row = rg_matrix_at(field, upper, i, 0);
        rg_vec_zero(field, row, i);
        rg_set(field, rg_at(field, row, i), field->one);
        do {
            rg_vec_random(field, d, 1, &context->random);
        } while (rg_is_zero(field, d));
        rg_vec_zero(field, d, i == singular);
        rg_vec_scale(field, rg_matrix_at(field, scaled, i, 0), d, row, n);
    }
    rg_matrix a = rg_matrix_new(field->pool, field, n, n);
    rg_matrix_mul(field, a, RG_ASSIGN, transpose_of(field, upper), scaled);
    return a;
}

static void check_ldl_solve(rg_context *context, const rg_field *field, const rg_ldl *ldl,
                            rg_matrix a, size_t count, size_t n) {
    rg_matrix v = new_matrix(context, field, count, n, RANDOM), x = copy_of(field, v);
    rg_ldl_solve(ldl, x);
    rg_matrix_mul(field, v, RG_SUBTRACT, x, rg_matrix_window(field, a, 0, 0, n, n));
    assert_zero(field, v);
}

static void check_ldl_of_size(rg_context *context, const rg_field *field, size_t n) {
    size_t singular = n - 1 - below(context, n / 4), start = below(context, n / 2);
    rg_matrix a = new_symmetric(context, field, n, singular);
    rg_ldl *ldl = rg_ldl_new(field->pool, field);
    for (size_t i = 0; i < start; i++) {
        assert_true(rg_ldl_extend(ldl, rg_matrix_at(field, a, i, 0)));
    }
    rg_matrix rows = rg_matrix_window(field, a, start, 0, n - start, n);
    assert_int_equal(rg_ldl_extend_block(ldl, rows), singular - start);
    rg_elt *row = rg_matrix_at(field, a, singular, 0);
    assert_false(rg_ldl_extend(ldl, row));
    assert_int_equal(rg_ldl_size(ldl), singular);
    rg_add(field, rg_at(field, row, singular), rg_at(field, row, singular), field->one);
    assert_true(rg_ldl_extend(ldl, row));
    check_ldl_solve(context, field, ldl, a, 2, singular + 1);
    check_ldl_solve(context, field, ldl, a, 9, singular + 1);
    check_ldl_solve(context, field, ldl, a, below(context, 12), below(context, singular));
}

static void check_ldl(rg_context *context, const rg_field *field) {
    check_ldl_of_size(context, field, side_for(field, 150));
}

static void ldl_solves_and_stops_at_a_singular_border(rg_context *context) {
    check_every_field(context, check_ldl);
    check_ldl_of_size(context, rg_field_new_prime(context->pool, 65521), 700);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(products_of_every_shape_are_right),
        CORE_TEST(tiles_hold_the_largest_sums),
        CORE_TEST(products_over_extensions_span_blocks),
        CORE_TEST(elimination_agrees_with_the_schoolbook),
        CORE_TEST(ldl_solves_and_stops_at_a_singular_border),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
