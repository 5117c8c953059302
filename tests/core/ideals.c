#include "tests/core/ideals.h"

#include <flint/fmpq_mat.h>
#include <flint/fmpq_mpoly.h>

#include "core/linalg/matrix.h"

enum { MOST_CONDITIONS_AT_A_POINT = 4 };

test_numbers test_numbers_in(rg_context *context, rg_domain domain) {
    return (test_numbers){context, domain,
                          rg_domain_is_rational(&domain) ? NULL
                                                         : rg_field_new(context->pool, &domain)};
}

fmpq *test_number(rg_context *context, const char *text) {
    fmpq *number = rg_rationals_new(context->pool, 1);
    assert_int_equal(fmpq_set_str(number, text, 10), 0);
    return number;
}

void test_draw(const test_numbers *numbers, fmpq *out) {
    rg_random *random = &numbers->context->random;
    if (!numbers->field) {
        fmpq_set_si(out, (slong)rg_random_below(random, 19) - 9, 1 + rg_random_below(random, 3));
        return;
    }
    RG_SCALAR(numbers->field, element);
    rg_vec_random(numbers->field, element, 1, random);
    rg_vec_export(numbers->field, out, element, 1);
}

void test_draw_nonzero(const test_numbers *numbers, fmpq *out) {
    do {
        test_draw(numbers, out);
    } while (fmpq_is_zero(out));
}

static void import(const rg_field *field, rg_elt *out, const fmpq *number) {
    if (fmpq_sgn(number) < 0) {
        rg_set_integer(field, out, fmpz_get_si(fmpq_numref(number)));
    } else {
        rg_vec_import(field, out, number, 1);
    }
}

void test_addmul(const test_numbers *numbers, fmpq *out, const fmpq *a, const fmpq *b) {
    const rg_field *field = numbers->field;
    if (!field) {
        fmpq_addmul(out, a, b);
        return;
    }
    RG_SCALAR(field, sum);
    RG_SCALAR(field, x);
    RG_SCALAR(field, y);
    import(field, sum, out);
    import(field, x, a);
    import(field, y, b);
    rg_vec_addmul(field, sum, x, y, 1);
    rg_vec_export(field, out, sum, 1);
}

static void multiply(const test_numbers *numbers, fmpq *out, const fmpq *factor) {
    fmpq_t product;
    fmpq_init(product);
    test_addmul(numbers, product, out, factor);
    fmpq_swap(out, product);
    fmpq_clear(product);
}

void test_power(const test_numbers *numbers, fmpq *out, const fmpq *a, const fmpz *exponent) {
    if (!numbers->field) {
        assert_true(fmpq_pow_fmpz(out, a, exponent));
        return;
    }
    RG_SCALAR(numbers->field, element);
    import(numbers->field, element, a);
    rg_pow(numbers->field, element, element, exponent);
    rg_vec_export(numbers->field, out, element, 1);
}

static void row_reduce(const test_numbers *numbers, fmpq *matrix, size_t rows, size_t columns) {
    rg_pool *pool = numbers->context->pool;
    if (numbers->field) {
        rg_matrix a = rg_matrix_new(pool, numbers->field, rows, columns);
        rg_vec_import(numbers->field, a.entries, matrix, rows * columns);
        rg_matrix_row_reduce(numbers->field, a, RG_NEW(pool, size_t, rows));
        rg_vec_export(numbers->field, matrix, a.entries, rows * columns);
        return;
    }
    fmpq_mat_t a;
    fmpq_mat_init(a, (slong)rows, (slong)columns);
    for (size_t i = 0; i < rows * columns; i++) {
        fmpq_set(fmpq_mat_entry(a, (slong)(i / columns), (slong)(i % columns)), matrix + i);
    }
    fmpq_mat_rref(a, a);
    for (size_t i = 0; i < rows * columns; i++) {
        fmpq_set(matrix + i, fmpq_mat_entry(a, (slong)(i / columns), (slong)(i % columns)));
    }
    fmpq_mat_clear(a);
}

size_t test_column_relations(const test_numbers *numbers, const rg_polynomial **relations,
                             fmpq *matrix, size_t rows, rg_monomials columns, int dimension) {
    rg_pool *pool = numbers->context->pool;
    const fmpq *minus_one = test_number(numbers->context, "-1");
    row_reduce(numbers, matrix, rows, columns.count);
    rg_monomials pivots = {0}, leading = {0};
    rg_polynomial *found = RG_NEW(pool, rg_polynomial, columns.count);
    *relations = found;
    for (size_t j = 0; j < columns.count; j++) {
        const rg_exponent *monomial = rg_monomial_at(columns.exponents, j, dimension);
        if (pivots.count < rows && !fmpq_is_zero(matrix + pivots.count * columns.count + j)) {
            rg_monomials_push(pool, &pivots, monomial, dimension);
        } else if (rg_monomials_find_divisor(&leading, monomial, dimension) == leading.count) {
            rg_monomials support = {0};
            fmpq *coefficients = rg_rationals_new(pool, pivots.count + 1);
            rg_monomials_push(pool, &support, monomial, dimension);
            fmpq_one(coefficients);
            for (size_t i = pivots.count; i-- > 0;) {
                const fmpq *entry = matrix + i * columns.count + j;
                if (!fmpq_is_zero(entry)) {
                    test_addmul(numbers, coefficients + support.count, minus_one, entry);
                    rg_monomials_push(pool, &support,
                                      rg_monomial_at(pivots.exponents, i, dimension), dimension);
                }
            }
            found[leading.count] = (rg_polynomial){support.count, support.exponents, coefficients};
            rg_monomials_push(pool, &leading, monomial, dimension);
        }
    }
    return leading.count;
}

static bool is_new_point(const test_ideal *ideal, const fmpq *point) {
    size_t n = (size_t)ideal->dimension;
    for (const fmpq *other = ideal->points; other < point; other += n) {
        size_t k = 0;
        while (k < n && fmpq_equal(other + k, point + k)) {
            k++;
        }
        if (k == n) {
            return false;
        }
    }
    return true;
}

/* A coordinate often repeats one of the point before, which rules out shape position. */
static void draw_point(const test_ideal *ideal, fmpq *point, int spread) {
    rg_random *random = &ideal->numbers.context->random;
    for (int k = 0; k < ideal->dimension; k++) {
        if (point > ideal->points && rg_random_below(random, 4) == 0) {
            fmpq_set(point + k, point + k - ideal->dimension);
        } else if (ideal->numbers.field) {
            test_draw(&ideal->numbers, point + k);
        } else {
            fmpq_set_si(point + k, (slong)rg_random_below(random, 2 * spread + 1) - spread,
                        spread > 1 ? 2 : 1);
        }
    }
}

test_ideal test_ideal_new(rg_context *context, rg_domain domain, int dimension, size_t most_points,
                          int spread) {
    size_t n = (size_t)dimension, room = most_points * MOST_CONDITIONS_AT_A_POINT;
    test_ideal ideal = {test_numbers_in(context, domain), dimension, true,
                        .points = rg_rationals_new(context->pool, room * n),
                        .weights = rg_rationals_new(context->pool, room)};
    for (size_t left = 1 + rg_random_below(&context->random, most_points); left > 0; left--) {
        const fmpq *point = ideal.points + ideal.orders.count * n;
        draw_point(&ideal, (fmpq *)point, spread);
        if (!is_new_point(&ideal, point)) {
            continue;
        }
        size_t size = rg_random_below(&context->random, 3) > 0
                          ? 1
                          : 2 + rg_random_below(&context->random, MOST_CONDITIONS_AT_A_POINT - 1);
        rg_monomials orders = test_random_staircase(context, (rg_domain){0}, dimension, size);
        ideal.is_gorenstein &= rg_shift_of(context->pool, &orders, dimension).corners.count == 1;
        for (size_t i = 0; i < orders.count; i++) {
            for (size_t k = 0; k < n; k++) {
                fmpq_set(ideal.points + ideal.orders.count * n + k, point + k);
            }
            test_draw_nonzero(&ideal.numbers, ideal.weights + ideal.orders.count);
            rg_monomials_push(context->pool, &ideal.orders,
                              rg_monomial_at(orders.exponents, i, dimension), dimension);
        }
    }
    return ideal;
}

/* The condition's Taylor coefficient of x^index. */
static void apply_condition(const test_ideal *ideal, fmpq *out, size_t condition,
                            const fmpz *index) {
    const test_numbers *numbers = &ideal->numbers;
    const rg_exponent *order = rg_monomial_at(ideal->orders.exponents, condition, ideal->dimension);
    fmpq_t factor;
    fmpz_t exponent;
    fmpq_init(factor);
    fmpz_init(exponent);
    fmpq_one(out);
    for (int k = 0; k < ideal->dimension; k++) {
        fmpq_one(factor);
        fmpz_set(exponent, index + k);
        for (rg_exponent i = 1; i <= order[k]; i++, fmpz_sub_ui(exponent, exponent, 1)) {
            fmpz_mul(fmpq_numref(factor), fmpq_numref(factor), exponent);
            fmpz_divexact_ui(fmpq_numref(factor), fmpq_numref(factor), i);
        }
        if (numbers->field) {
            fmpz_mod(fmpq_numref(factor), fmpq_numref(factor), numbers->domain.characteristic);
        }
        multiply(numbers, out, factor);
        if (fmpz_sgn(exponent) > 0) {
            test_power(numbers, factor, ideal->points + condition * ideal->dimension + k, exponent);
            multiply(numbers, out, factor);
        }
    }
    fmpq_clear(factor);
    fmpz_clear(exponent);
}

static const fmpz *as_integers(rg_pool *pool, rg_monomials monomials, int dimension) {
    fmpz *indices = rg_integers_new(pool, monomials.count * dimension);
    for (size_t i = 0; i < monomials.count * dimension; i++) {
        fmpz_set_ui(indices + i, monomials.exponents[i]);
    }
    return indices;
}

/* A leading monomial has at most one divisor more in each variable than a staircase holds. */
static rg_monomials candidates(const test_ideal *ideal, const rg_ordering *order) {
    rg_context *context = ideal->numbers.context;
    int n = ideal->dimension;
    rg_monomials all = test_simplex(context, n, (uint32_t)ideal->orders.count), kept = {0};
    for (size_t i = 0; i < all.count; i++) {
        const rg_exponent *monomial = rg_monomial_at(all.exponents, i, n);
        size_t divisors = 1;
        for (int k = 0; k < n; k++) {
            divisors *= monomial[k] + 1;
        }
        if (divisors <= ideal->orders.count + 1) {
            rg_monomials_push(context->pool, &kept, monomial, n);
        }
    }
    rg_monomials_sort(context->pool, order, &kept);
    return kept;
}

size_t test_ideal_basis(const test_ideal *ideal, const rg_polynomial **basis,
                        const rg_order *order) {
    rg_pool *pool = ideal->numbers.context->pool;
    int n = ideal->dimension;
    rg_monomials columns = candidates(ideal, rg_ordering_new(pool, order, n, NULL));
    const fmpz *indices = as_integers(pool, columns, n);
    fmpq *matrix = rg_rationals_new(pool, ideal->orders.count * columns.count);
    for (size_t i = 0; i < ideal->orders.count * columns.count; i++) {
        apply_condition(ideal, matrix + i, i / columns.count, indices + i % columns.count * n);
    }
    return test_column_relations(&ideal->numbers, basis, matrix, ideal->orders.count, columns, n);
}

void test_ideal_term(const test_ideal *ideal, fmpq *out, const fmpz *index) {
    fmpq_t value;
    fmpq_init(value);
    fmpq_zero(out);
    for (size_t i = 0; i < ideal->orders.count; i++) {
        apply_condition(ideal, value, i, index);
        test_addmul(&ideal->numbers, out, ideal->weights + i, value);
    }
    fmpq_clear(value);
}

rg_terms test_ideal_table(const test_ideal *ideal, rg_monomials indices) {
    rg_pool *pool = ideal->numbers.context->pool;
    const fmpz *integers = as_integers(pool, indices, ideal->dimension);
    fmpq *values = rg_rationals_new(pool, indices.count);
    for (size_t i = 0; i < indices.count; i++) {
        test_ideal_term(ideal, values + i, integers + i * ideal->dimension);
    }
    return (rg_terms){ideal->dimension, indices, values, NULL};
}

rg_order test_random_order(rg_context *context, int dimension) {
    int *ranking = RG_NEW(context->pool, int, dimension);
    uint32_t *weights = RG_NEW(context->pool, uint32_t, dimension);
    for (int k = 0; k < dimension; k++) {
        size_t place = rg_random_below(&context->random, (uint64_t)k + 1);
        ranking[k] = ranking[place];
        ranking[place] = k;
        weights[k] = 1 + (uint32_t)rg_random_below(&context->random, 4);
    }
    static const rg_order_kind KINDS[] = {RG_DRL, RG_DEGLEX, RG_LEX, RG_LEX, RG_WEIGHTED};
    rg_order_kind kind = KINDS[rg_random_below(&context->random, sizeof KINDS / sizeof *KINDS)];
    return (rg_order){kind, ranking, kind == RG_WEIGHTED ? weights : NULL};
}

static rg_polynomial parse_polynomial(rg_pool *pool, const char *text, int dimension) {
    const char *names[] = {"x", "y", "z"};
    fmpq_mpoly_ctx_t ring;
    fmpq_mpoly_t parsed;
    fmpq_mpoly_ctx_init(ring, dimension, ORD_LEX);
    fmpq_mpoly_init(parsed, ring);
    assert_int_equal(fmpq_mpoly_set_str_pretty(parsed, text, names, ring), 0);
    size_t length = (size_t)fmpq_mpoly_length(parsed, ring);
    rg_polynomial f = {length, RG_NEW(pool, rg_exponent, length * dimension),
                       rg_rationals_new(pool, length)};
    for (size_t i = 0; i < length; i++) {
        fmpq_mpoly_get_term_coeff_fmpq(f.coefficients + i, parsed, (slong)i, ring);
        for (int k = 0; k < dimension; k++) {
            f.exponents[i * dimension + k] =
                (rg_exponent)fmpq_mpoly_get_term_var_exp_ui(parsed, (slong)i, k, ring);
        }
    }
    fmpq_mpoly_clear(parsed, ring);
    fmpq_mpoly_ctx_clear(ring);
    return f;
}

size_t test_parse_basis(rg_context *context, const rg_polynomial **basis, const char *text,
                        int dimension) {
    char *rest = rg_format(context->pool, "%s", text);
    size_t count = 0;
    rg_polynomial *parsed = RG_NEW(context->pool, rg_polynomial, strlen(text));
    *basis = parsed;
    for (const char *piece; (piece = strtok_r(rest, ";", &rest));) {
        parsed[count++] = parse_polynomial(context->pool, piece, dimension);
    }
    return count;
}

rg_terms test_parse_list(rg_context *context, const char *text) {
    char *rest = rg_format(context->pool, "%s", text);
    fmpq *values = rg_rationals_new(context->pool, strlen(text));
    size_t count = 0;
    for (const char *piece; (piece = strtok_r(rest, " ", &rest));) {
        fmpq_set(values + count++, test_number(context, piece));
    }
    return (rg_terms){1, {count, NULL}, values, NULL};
}

void assert_same_polynomial(rg_context *context, const rg_polynomial *a, const rg_polynomial *b,
                            int dimension) {
    assert_string_equal(test_polynomial_text(context, a, dimension),
                        test_polynomial_text(context, b, dimension));
}

void assert_fails(const rg_context *context, rg_status status, rg_status expected,
                  const char *words) {
    if (status != expected || !strstr(context->error.message, words)) {
        fail_msg("status %d, not %d with \"%s\": %s", status, expected, words,
                 context->error.message);
    }
}
