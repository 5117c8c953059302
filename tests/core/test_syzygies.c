/* Both algorithms against the kernel of a plain matrix: a column for each term of the module, and a
 * row for each condition. */
#include <stdlib.h>

#include <flint/ulong_extras.h>

#include "core/syzygy/approximant.h"
#include "core/syzygy/module.h"
#include "tests/core/harness.h"

enum { MOST_VARIABLES = 3 };
#define IMAGE_PRIME 2305843009213693951u

typedef struct {
    rg_exponent monomial[MOST_VARIABLES];
    size_t position;
} term;

/* The coefficient of `monomial` in one column's expansion at a point; NULL is the origin. */
typedef struct {
    term at;
    const rg_elt *point;
} condition;

typedef struct {
    rg_pool *pool;
    const rg_field *field;
    const rg_syzygies_request *request;
    const rg_ordering *order;
    size_t count;
    condition *conditions;
} reference;

static uint32_t below(rg_context *context, uint64_t bound) {
    return (uint32_t)rg_random_below(&context->random, bound);
}

static const rg_field *field_of(rg_pool *pool, const rg_domain *domain) {
    return rg_domain_is_rational(domain) ? rg_field_new_prime(pool, IMAGE_PRIME)
                                         : rg_field_new(pool, domain);
}

static void add_box(reference *r, const rg_exponent *sides, uint64_t degree_bound, size_t column,
                    const rg_elt *point) {
    int n = FLINT_MIN(r->request->dimension, MOST_VARIABLES);
    size_t volume = 1;
    for (int v = 0; v < n; v++) {
        volume *= sides[v];
    }
    for (size_t i = 0; i < volume; i++) {
        condition c = {.at.position = column, .point = point};
        size_t rest = i;
        for (int v = 0; v < n; rest /= sides[v++]) {
            c.at.monomial[v] = (rg_exponent)(rest % sides[v]);
        }
        if (rg_monomial_degree(c.at.monomial, n) < degree_bound) {
            r->conditions = rg_reserve(r->pool, r->conditions, r->count + 1, sizeof c);
            r->conditions[r->count++] = c;
        }
    }
}

static reference reference_new(rg_pool *pool, const rg_syzygies_request *request) {
    int n = request->dimension;
    reference r = {pool, field_of(pool, &request->domain), request,
                   rg_ordering_new(pool, &request->order, n, NULL), .count = 0};
    rg_elt *points = rg_vec_new(pool, r.field, request->point_count * n);
    rg_vec_import(r.field, points, request->points, request->point_count * n);
    for (size_t j = 0; j < request->columns; j++) {
        if (request->orders) {
            add_box(&r, request->orders + j * n, UINT64_MAX, j, NULL);
        }
        for (size_t p = 0; p < request->point_count; p++) {
            uint32_t k = request->multiplicities[p];
            add_box(&r, (rg_exponent[]){k, k, k}, k, j, rg_at(r.field, points, p * n));
        }
    }
    return r;
}

/* Multiplies `value` by the coefficient of t^j in (a + t)^e. */
static void scale_by_expansion(const rg_field *field, rg_elt *value, const rg_elt *a, uint32_t e,
                               uint32_t j) {
    RG_SCALAR(field, factor);
    if (j > e || (!a && j < e)) {
        rg_vec_zero(field, value, 1);
    } else if (a) {
        int64_t binomial = 1;
        for (uint32_t i = 1; i <= j; i++) {
            binomial = binomial * (e - j + i) / i;
        }
        rg_set_integer(field, factor, binomial);
        rg_mul(field, value, value, factor);
        rg_pow(field, factor, a, &(fmpz){e - j});
        rg_mul(field, value, value, factor);
    }
}

static void evaluate(const reference *r, rg_elt *out, const term *t, const condition *c) {
    const rg_field *field = r->field;
    int n = r->request->dimension;
    const rg_polynomial *f =
        &r->request->matrix[t->position * r->request->columns + c->at.position];
    RG_SCALAR(field, value);
    for (size_t k = 0; k < f->length; k++) {
        rg_vec_import(field, value, f->coefficients + k, 1);
        for (int v = 0; v < n; v++) {
            scale_by_expansion(field, value, c->point ? rg_at(field, c->point, v) : NULL,
                               f->exponents[k * n + v] + t->monomial[v], c->at.monomial[v]);
        }
        rg_add(field, out, out, value);
    }
}

static int compare_terms(const void *left, const void *right, void *argument) {
    const reference *r = argument;
    term a = *(const term *)left, b = *(const term *)right;
    int n = r->request->dimension, by_position = (int)a.position - (int)b.position;
    rg_monomial_mul(a.monomial, a.monomial, r->request->shifts + a.position * n, n);
    rg_monomial_mul(b.monomial, b.monomial, r->request->shifts + b.position * n, n);
    int by_monomial = rg_compare(r->order, a.monomial, b.monomial);
    return (r->request->position_over_term ? by_position != 0 : by_monomial == 0) ? by_position
                                                                                  : by_monomial;
}

static term term_at(const rg_monomials *monomials, const size_t *positions, size_t i, int n) {
    term t = {.position = positions[i]};
    rg_monomial_set(t.monomial, monomials->exponents + i * n, n);
    return t;
}

/* Each term is in the staircase or else a multiple of a leading term, and never both. */
static void assert_is_covered(const rg_syzygies_result *result, term t, int n) {
    size_t in_staircase = 0, divisors = 0;
    for (size_t i = 0; i < result->staircase.count; i++) {
        in_staircase += result->staircase_positions[i] == t.position &&
                        rg_monomial_equal(result->staircase.exponents + i * n, t.monomial, n);
    }
    for (size_t i = 0; i < result->count; i++) {
        divisors += result->leading_positions[i] == t.position &&
                    rg_monomial_divides(result->leading.exponents + i * n, t.monomial, n);
    }
    assert_int_equal(in_staircase + (divisors > 0), 1);
}

static term *sorted_terms(reference *r, const rg_syzygies_result *result) {
    int n = r->request->dimension;
    size_t size = result->staircase.count;
    term *terms = RG_NEW(r->pool, term, size + result->count);
    for (size_t i = 0; i < r->request->rows; i++) {
        assert_is_covered(result, (term){.position = i}, n);
    }
    for (size_t i = 0; i < size; i++) {
        terms[i] = term_at(&result->staircase, result->staircase_positions, i, n);
        assert_true(i == 0 || compare_terms(&terms[i - 1], &terms[i], r) < 0);
        for (int v = 0; v < n; v++) {
            term next = terms[i];
            next.monomial[v]++;
            assert_is_covered(result, next, n);
        }
    }
    for (size_t i = 0; i < result->count; i++) {
        term lead = terms[size + i] = term_at(&result->leading, result->leading_positions, i, n);
        for (size_t j = 0; j < i; j++) {
            assert_false(terms[size + j].position == lead.position &&
                         rg_monomial_divides(terms[size + j].monomial, lead.monomial, n));
        }
    }
    qsort_r(terms, size + result->count, sizeof *terms, compare_terms, r);
    return terms;
}

static void assert_is_kernel(rg_pool *pool, const rg_syzygies_request *request,
                             const rg_syzygies_result *result) {
    reference r = reference_new(pool, request);
    int n = request->dimension;
    size_t width = result->staircase.count + result->count;
    const term *terms = sorted_terms(&r, result);
    rg_matrix system = rg_matrix_new(pool, r.field, r.count, width);
    for (size_t i = 0; i < r.count * width; i++) {
        evaluate(&r, rg_at(r.field, system.entries, i), &terms[i % width],
                 &r.conditions[i / width]);
    }
    rg_matrix kernel = rg_matrix_nullspace(pool, r.field, system);
    assert_int_equal(kernel.rows, result->count);
    rg_matrix found = rg_matrix_new(pool, r.field, result->count, width);
    for (size_t e = 0; e < result->count * request->rows; e++) {
        const rg_polynomial *f = &result->basis[e];
        for (size_t k = 0; k < f->length; k++) {
            size_t column = 0;
            while (column < width &&
                   (terms[column].position != e % request->rows ||
                    !rg_monomial_equal(terms[column].monomial, f->exponents + k * n, n))) {
                column++;
            }
            assert_true(column < width);
            assert_true(k == 0 ||
                        rg_compare(r.order, f->exponents + (k - 1) * n, f->exponents + k * n) > 0);
            rg_vec_import(r.field, rg_matrix_at(r.field, found, e / request->rows, column),
                          f->coefficients + k, 1);
        }
    }
    assert_memory_equal(found.entries, kernel.entries, result->count * width * r.field->size);
}

static fmpq *random_numbers(rg_context *context, const rg_domain *domain, size_t count) {
    fmpq *numbers = rg_rationals_new(context->pool, count);
    if (rg_domain_is_rational(domain)) {
        for (size_t i = 0; i < count; i++) {
            fmpq_set_si(numbers + i, (slong)below(context, 9) - 4, 1 + below(context, 2));
        }
        return numbers;
    }
    const rg_field *field = rg_field_new(context->pool, domain);
    rg_elt *elements = rg_vec_new(context->pool, field, count);
    rg_vec_random(field, elements, count, &context->random);
    rg_vec_export(field, numbers, elements, count);
    return numbers;
}

static rg_polynomial random_polynomial(rg_context *context, const rg_domain *domain, int n,
                                       uint32_t side) {
    size_t tries = below(context, 6);
    rg_monoset *monomials = rg_monoset_new(context->pool, n);
    fmpq *coefficients = random_numbers(context, domain, tries);
    for (size_t k = 0; k < tries && !fmpq_is_zero(coefficients + k); k++) {
        rg_exponent monomial[MOST_VARIABLES];
        for (int v = 0; v < n; v++) {
            monomial[v] = below(context, 1 + below(context, side));
        }
        rg_monoset_add(monomials, monomial);
    }
    return (rg_polynomial){monomials->list.count, monomials->list.exponents, coefficients};
}

static uint32_t *random_words(rg_context *context, size_t count, uint32_t least, uint32_t most) {
    uint32_t *words = RG_NEW(context->pool, uint32_t, count);
    for (size_t i = 0; i < count; i++) {
        words[i] = least + below(context, most - least + 1);
    }
    return words;
}

/* `size` is about the number of conditions in a column. */
static rg_syzygies_request random_request(rg_context *context, rg_domain domain, int n,
                                          bool has_points, uint32_t size) {
    static const int REVERSED[] = {2, 1, 0};
    rg_syzygies_request request = {domain, n, 1 + below(context, 3),
                                   .columns = 1 + below(context, 2)};
    uint32_t side = 1 + (uint32_t)n_root(size, n);
    rg_polynomial *matrix = RG_NEW(context->pool, rg_polynomial, request.rows * request.columns);
    for (size_t e = 0; e < request.rows * request.columns; e++) {
        matrix[e] =
            random_polynomial(context, &domain, n, has_points ? (uint32_t)(40 / n / n) : side);
    }
    request.matrix = matrix;
    request.order = (rg_order){below(context, 4), .weights = random_words(context, n, 1, 3)};
    request.order.ranking = below(context, 2) ? REVERSED + MOST_VARIABLES - n : NULL;
    request.position_over_term = below(context, 3) == 0;
    request.shifts = random_words(context, request.rows * n, 0, below(context, side));
    if (has_points) {
        request.point_count = below(context, size / n + 1);
        request.points = random_numbers(context, &domain, request.point_count * n);
        request.multiplicities = random_words(context, request.point_count, 0, n < 3 ? 3 : 2);
    } else {
        request.orders = random_words(context, request.columns * n, below(context, side), side);
    }
    return request;
}

static void assert_same_polynomial(const rg_polynomial *f, const rg_polynomial *g, int n) {
    assert_int_equal(f->length, g->length);
    for (size_t k = 0; k < f->length; k++) {
        assert_true(rg_monomial_equal(f->exponents + k * n, g->exponents + k * n, n));
        assert_true(fmpq_equal(f->coefficients + k, g->coefficients + k));
    }
}

static rg_syzygies_result solve_both_ways(rg_context *context, rg_syzygies_request request) {
    rg_syzygies_result slow, fast;
    request.algorithm = "iterative";
    assert_succeeds(context, rg_syzygies(context, &slow, &request));
    request.algorithm = "divide-and-conquer";
    assert_succeeds(context, rg_syzygies(context, &fast, &request));
    assert_int_equal(slow.count, fast.count);
    for (size_t e = 0; e < slow.count * request.rows; e++) {
        assert_same_polynomial(&slow.basis[e], &fast.basis[e], request.dimension);
    }
    return fast;
}

static void gives_the_kernel_in_every_domain(rg_context *context) {
    for (size_t d = 0; d < TEST_DOMAIN_COUNT; d++) {
        rg_domain domain = test_domain(context, d);
        for (int round = 0; round < (d < 4 ? 36 : 6); round++) {
            rg_syzygies_request request =
                random_request(context, domain, 1 + round % 3, round % 2, d == 0 ? 20 : 32);
            rg_syzygies_result result = solve_both_ways(context, request);
            rg_pool *pool = rg_pool_new(context->pool);
            assert_is_kernel(pool, &request, &result);
            rg_pool_free(pool);
        }
    }
}

/* Large enough for several levels of halving. */
static void algorithms_agree_on_large_problems(rg_context *context) {
    for (size_t d = 1; d < TEST_DOMAIN_COUNT; d++) {
        rg_domain domain = test_domain(context, d);
        for (int round = 0; round < (d < 4 ? 12 : 2); round++) {
            int n = 1 + round / 2 % 3;
            uint32_t size = d >= 4 ? 130 : n == 1 ? 900 : 150;
            solve_both_ways(context, random_request(context, domain, n, round % 2, size));
        }
    }
}

/* Under LEX the unreduced rows take in much of the cube, so the iterative run starts again. */
static void algorithms_agree_in_many_variables(rg_context *context) {
    enum { VARIABLES = 10, POINTS = 48 };
    rg_domain domain = test_finite_domain(context, "3", 1);
    rg_polynomial one = {1, RG_NEW(context->pool, rg_exponent, VARIABLES), &(fmpq){1, 1}};
    rg_syzygies_request request = {domain, VARIABLES, 1, 1, &one, .point_count = POINTS};
    request.points = random_numbers(context, &domain, VARIABLES * POINTS);
    request.order.kind = RG_LEX;
    assert_in_range(solve_both_ways(context, request).staircase.count, POINTS - 2, POINTS);
}

static rg_rows random_rows(rg_context *context, const rg_field *field, size_t rows,
                           uint32_t positions) {
    rg_monoset *terms = rg_monoset_new(context->pool, 3);
    for (int k = 0; k < 20; k++) {
        rg_monoset_add(terms, (rg_exponent[]){2 + below(context, 4), below(context, 5),
                                              below(context, positions)});
    }
    rg_rows a = {terms->list, rg_matrix_new(context->pool, field, rows, terms->list.count)};
    rg_vec_random(field, a.coefficients.entries, rows * terms->list.count, &context->random);
    return a;
}

static void kronecker_agrees_with_the_product_by_monomials(rg_context *context) {
    for (size_t d = 1; d < TEST_DOMAIN_COUNT; d++) {
        rg_domain domain = test_domain(context, d);
        const rg_field *field = rg_field_new(context->pool, &domain);
        rg_rows a = random_rows(context, field, 4, 3), b = random_rows(context, field, 3, 2);
        const rg_exponent bound[] = {8, 7};
        rg_rows fast = rg_rows_mul(context->pool, field, 2, a, b, bound, RG_PRODUCT_KRONECKER);
        rg_rows slow = rg_rows_mul(context->pool, field, 2, a, b, bound, RG_PRODUCT_BY_MONOMIALS);
        assert_int_equal(fast.terms.count, slow.terms.count);
        const rg_monoset *terms = rg_monoset_from(context->pool, &slow.terms, 3);
        for (size_t k = 0; k < fast.terms.count; k++) {
            size_t same = rg_monoset_find(terms, fast.terms.exponents + 3 * k);
            assert_true(same != RG_ABSENT);
            for (size_t i = 0; i < 4; i++) {
                assert_true(rg_equal(field, rg_matrix_at(field, fast.coefficients, i, k),
                                     rg_matrix_at(field, slow.coefficients, i, same)));
            }
        }
    }
}

static void approximant_basis_is_in_weak_popov_form(rg_context *context) {
    enum { ROWS = 5, COLUMNS = 3, LENGTH = 700 };
    rg_pool *pool = context->pool;
    const rg_field *field = rg_field_new_prime(pool, 65521);
    rg_polymat series = {ROWS, COLUMNS, RG_NEW(pool, rg_upoly, ROWS * COLUMNS)};
    for (size_t e = 0; e < ROWS * COLUMNS; e++) {
        series.entries[e] = (rg_upoly){rg_vec_new(pool, field, LENGTH), LENGTH};
        rg_vec_random(field, series.entries[e].coefficients, LENGTH, &context->random);
    }
    const size_t orders[COLUMNS] = {LENGTH, 3, 333};
    const int64_t shifts[ROWS] = {0, -40, 7, 500, 7};
    int64_t *degrees = rg_duplicate(pool, shifts, ROWS, sizeof *shifts), total = 0;
    rg_polymat basis = rg_approximant_basis(pool, field, series, orders, degrees);
    rg_polymat product = rg_polymat_mul_range(pool, field, basis, series, 0, SIZE_MAX);
    for (size_t i = 0; i < ROWS; i++) {
        total += degrees[i] - shifts[i];
        for (size_t j = 0; j < ROWS; j++) {
            size_t length = basis.entries[i * ROWS + j].length;
            int64_t excess = (int64_t)length - 1 + shifts[j] - degrees[i];
            assert_true(i == j ? excess == 0 : length == 0 || excess < (j < i));
        }
        for (size_t j = 0; j < COLUMNS; j++) {
            rg_upoly f = product.entries[i * COLUMNS + j];
            assert_int_equal(rg_vec_trimmed(field, f.coefficients, rg_min(f.length, orders[j])), 0);
        }
    }
    assert_int_equal(total, orders[0] + orders[1] + orders[2]);
}

static void exact_check_notices_a_wrong_row(rg_context *context) {
    for (int round = 0; round < 12; round++) {
        rg_syzygies_request request =
            random_request(context, (rg_domain){0}, 1 + round % 3, round % 2, 8);
        rg_syzygies_result result;
        assert_succeeds(context, rg_syzygies(context, &result, &request));
        assert_true(rg_syzygies_hold(context->pool, &request, result.basis, result.count));
        if (result.staircase.count > 0) {
            size_t last = result.staircase.count - 1;
            rg_polynomial *row = RG_NEW(context->pool, rg_polynomial, request.rows);
            row[result.staircase_positions[last]] =
                (rg_polynomial){1, result.staircase.exponents + last * request.dimension,
                                &(fmpq){.num = 1, .den = 1}};
            assert_false(rg_syzygies_hold(context->pool, &request, row, 1));
        }
    }
}

static void refuses_what_cannot_fit(rg_context *context) {
    fmpq one = {1, 1}, two[] = {{2, 1}, {2, 1}};
    rg_polynomial power = {1, (rg_exponent[]){1000000000, 0}, &one};
    rg_syzygies_request request = {.dimension = 2, .rows = 1, .columns = 1, .matrix = &power};
    rg_syzygies_result result;
    request.orders = (rg_exponent[]){100000, 100000};
    assert_int_equal(rg_syzygies(context, &result, &request), RG_LIMIT_EXCEEDED);
    assert_string_equal(context->error.pointer, "/modulo");
    request.orders = NULL;
    request.point_count = 1;
    request.points = two;
    assert_int_equal(rg_syzygies(context, &result, &request), RG_LIMIT_EXCEEDED);
    assert_string_equal(context->error.pointer, "/matrix");
    request.domain = test_finite_domain(context, "7", 1);
    assert_int_equal(solve_both_ways(context, request).staircase.count, 1);
    request.dimension = 1;
    assert_int_equal(solve_both_ways(context, request).staircase.count, 1);
    request.algorithm = "fastest";
    assert_int_equal(rg_syzygies(context, &result, &request), RG_INVALID_REQUEST);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(gives_the_kernel_in_every_domain),
        CORE_TEST(algorithms_agree_on_large_problems),
        CORE_TEST(algorithms_agree_in_many_variables),
        CORE_TEST(kronecker_agrees_with_the_product_by_monomials),
        CORE_TEST(approximant_basis_is_in_weak_popov_form),
        CORE_TEST(exact_check_notices_a_wrong_row),
        CORE_TEST(refuses_what_cannot_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
