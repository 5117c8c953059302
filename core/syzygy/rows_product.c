/* Products of matrices of polynomials in several variables.
 *
 * Kronecker's substitution turns them into one variable, where products are quasi-linear. It fills
 * a whole box, which in many variables is nearly empty: there one matrix product for each monomial
 * of the left factor costs less. */
#include "core/poly/upoly.h"
#include "core/syzygy/module.h"

/* In multiplications of a matrix product: a coefficient's share of a transform, of a product of
 * transforms, and of adding a product into place. */
#define TRANSFORM_COST 150.0
#define POINTWISE_COST 12.0
#define SCATTER_COST 8.0

typedef struct {
    rg_pool *pool;
    const rg_field *field;
    int n;
    const rg_exponent *bound;
    size_t rows;
    rg_monoset *terms;
    rg_elt *columns; /* One after another, a column for each term. */
} accumulator;

/* The column of a term, which starts at zero; or NULL if the term is beyond the bound. */
static rg_elt *column_of(accumulator *sum, const rg_exponent *term) {
    if (!rg_monomial_divides(term, sum->bound, sum->n)) {
        return NULL;
    }
    size_t k = rg_monoset_add(sum->terms, term);
    sum->columns = rg_reserve(sum->pool, sum->columns, (k + 1) * sum->rows, sum->field->size);
    return rg_at(sum->field, sum->columns, k * sum->rows);
}

static rg_rows finish(rg_pool *pool, const accumulator *sum) {
    const rg_field *field = sum->field;
    rg_rows product = {0};
    for (size_t k = 0; k < sum->terms->list.count; k++) {
        const rg_elt *column = rg_at(field, sum->columns, k * sum->rows);
        if (rg_vec_trimmed(field, column, sum->rows) > 0) {
            rg_vec_copy(field, rg_at(field, sum->columns, product.terms.count * sum->rows), column,
                        sum->rows);
            rg_monomials_push(pool, &product.terms, rg_monoset_at(sum->terms, k), sum->n + 1);
        }
    }
    product.coefficients = rg_matrix_new(pool, field, sum->rows, product.terms.count);
    rg_matrix_transpose(field, product.coefficients,
                        (rg_matrix){sum->columns, product.terms.count, sum->rows, sum->rows});
    return product;
}

/* The box that holds a factor's monomials, and the number of its positions. */
typedef struct {
    rg_monomial low, high;
    size_t positions;
} extent;

static extent extent_of(const rg_monomials *terms, int n) {
    extent box = {0};
    for (size_t k = 0; k < terms->count; k++) {
        const rg_exponent *term = rg_monomial_at(terms->exponents, k, n + 1);
        for (int v = 0; v < n; v++) {
            box.low[v] = k == 0 || term[v] < box.low[v] ? term[v] : box.low[v];
        }
        rg_monomial_lcm(box.high, box.high, term, n);
        box.positions = rg_max(box.positions, (size_t)term[n] + 1);
    }
    return box;
}

static size_t packed_exponent(const rg_exponent *term, const extent *box, const size_t *sides,
                              int n) {
    size_t exponent = 0;
    for (int v = 0; v < n; v++) {
        exponent = exponent * sides[v] + (term[v] - box->low[v]);
    }
    return exponent;
}

static rg_polymat pack(const accumulator *sum, rg_rows a, const extent *box, size_t positions,
                       const size_t *sides) {
    const rg_field *field = sum->field;
    size_t rows = a.coefficients.rows, length = packed_exponent(box->high, box, sides, sum->n) + 1;
    rg_matrix dense = rg_matrix_new(sum->pool, field, rows, positions * length);
    for (size_t k = 0; k < a.terms.count; k++) {
        const rg_exponent *term = rg_monomial_at(a.terms.exponents, k, sum->n + 1);
        size_t place = term[sum->n] * length + packed_exponent(term, box, sides, sum->n);
        rg_matrix_copy(field, rg_matrix_window(field, dense, 0, place, rows, 1),
                       rg_matrix_window(field, a.coefficients, 0, k, rows, 1));
    }
    rg_polymat packed = {rows, positions, rg_alloc(sum->pool, rows * positions, sizeof(rg_upoly))};
    for (size_t e = 0; e < rows * positions; e++) {
        rg_elt *entry = rg_at(field, dense.entries, e * length);
        packed.entries[e] = (rg_upoly){entry, rg_vec_trimmed(field, entry, length)};
    }
    return packed;
}

static void unpack(accumulator *sum, rg_polymat product, const rg_exponent *low,
                   const size_t *sides) {
    for (size_t j = 0; j < product.columns; j++) {
        size_t length = 0;
        for (size_t i = 0; i < product.rows; i++) {
            length = rg_max(length, product.entries[i * product.columns + j].length);
        }
        for (size_t exponent = 0; exponent < length; exponent++) {
            rg_monomial term;
            term[sum->n] = (rg_exponent)j;
            size_t rest = exponent;
            for (int v = sum->n - 1; v >= 0; rest /= sides[v--]) {
                term[v] = low[v] + (rg_exponent)(rest % sides[v]);
            }
            rg_elt *column = column_of(sum, term);
            for (size_t i = 0; column && i < product.rows; i++) {
                rg_upoly entry = product.entries[i * product.columns + j];
                if (exponent < entry.length) {
                    rg_set(sum->field, rg_at(sum->field, column, i),
                           rg_at(sum->field, entry.coefficients, exponent));
                }
            }
        }
    }
}

/* `monomials` are those of a. */
static void multiply_by_monomials(accumulator *sum, rg_rows a, rg_rows b,
                                  const rg_monoset *monomials) {
    const rg_field *field = sum->field;
    int n = sum->n;
    size_t rows = sum->rows, inner = b.coefficients.rows;
    rg_matrix slices = rg_matrix_new(sum->pool, field, monomials->list.count * rows, inner);
    for (size_t k = 0; k < a.terms.count; k++) {
        const rg_exponent *term = rg_monomial_at(a.terms.exponents, k, n + 1);
        size_t top = rg_monoset_find(monomials, term) * rows;
        rg_matrix_copy(field, rg_matrix_window(field, slices, top, term[n], rows, 1),
                       rg_matrix_window(field, a.coefficients, 0, k, rows, 1));
    }
    rg_matrix turned = rg_matrix_new(sum->pool, field, b.terms.count, inner);
    rg_matrix part = rg_matrix_new(sum->pool, field, b.terms.count, rows);
    rg_matrix_transpose(field, turned, b.coefficients);
    for (size_t u = 0; u < monomials->list.count; u++) {
        rg_matrix_mul_transposed(field, part, RG_ASSIGN, turned,
                                 rg_matrix_window(field, slices, u * rows, 0, rows, inner));
        for (size_t k = 0; k < b.terms.count; k++) {
            rg_monomial term;
            rg_monomial_set(term, rg_monomial_at(b.terms.exponents, k, n + 1), n + 1);
            rg_monomial_mul(term, term, rg_monoset_at(monomials, u), n);
            rg_elt *column = column_of(sum, term);
            if (column) {
                rg_vec_add(field, column, column, rg_matrix_at(field, part, k, 0), rows);
            }
        }
    }
}

static bool kronecker_is_cheaper(rg_rows a, rg_rows b, size_t positions, size_t monomials,
                                 double volume) {
    double rows = (double)a.coefficients.rows, inner = (double)b.coefficients.rows;
    double columns = (double)positions;
    double packed = volume * (POINTWISE_COST * rows * inner * columns +
                              TRANSFORM_COST * (rows * inner + (rows + inner) * columns));
    return packed < (double)monomials * (double)b.terms.count * rows * (inner + SCATTER_COST);
}

rg_rows rg_rows_mul(rg_pool *pool, const rg_field *field, int n, rg_rows a, rg_rows b,
                    const rg_exponent *bound, rg_rows_method method) {
    rg_pool *scratch = rg_pool_new(pool);
    accumulator sum = {scratch, field, n, bound, a.coefficients.rows, NULL, NULL};
    sum.terms = rg_monoset_new(scratch, n + 1);
    extent left = extent_of(&a.terms, n), right = extent_of(&b.terms, n);
    size_t *sides = RG_NEW(scratch, size_t, n);
    double volume = 1;
    for (int v = 0; v < n; v++) {
        sides[v] = (size_t)(left.high[v] - left.low[v]) + (right.high[v] - right.low[v]) + 1;
        volume *= (double)sides[v];
    }
    rg_monoset *monomials = rg_monoset_new(scratch, n);
    for (size_t k = 0; k < a.terms.count; k++) {
        rg_monoset_add(monomials, rg_monomial_at(a.terms.exponents, k, n + 1));
    }
    if (method == RG_PRODUCT_KRONECKER ||
        (method == RG_PRODUCT_CHEAPEST &&
         kronecker_is_cheaper(a, b, right.positions, monomials->list.count, volume))) {
        rg_polymat packed_a = pack(&sum, a, &left, b.coefficients.rows, sides);
        rg_polymat packed_b = pack(&sum, b, &right, right.positions, sides);
        rg_monomial_mul(left.low, left.low, right.low, n);
        unpack(&sum, rg_polymat_mul_range(scratch, field, packed_a, packed_b, 0, SIZE_MAX),
               left.low, sides);
    } else {
        multiply_by_monomials(&sum, a, b, monomials);
    }
    rg_rows product = finish(pool, &sum);
    rg_pool_free(scratch);
    return product;
}
