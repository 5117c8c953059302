/* The divide-and-conquer algorithm: Q1 for the first half of the functionals, Q2 for the second
 * half's values at Q1 times the rows, and then the product Q2 * Q1. */
#include "core/syzygy/module.h"

/* A product of two matrices pays only once it stands for more steps than this. */
#define LEAF_FUNCTIONALS 32

/* Truncated rows are polynomials, and their product by q is a product of polynomial matrices. */
static void apply_to_series(rg_pool *pool, const rg_syzygy_run *run, rg_matrix out, rg_rows q,
                            size_t first, rg_matrix values) {
    const rg_field *field = run->module->ring.field;
    const rg_monoset *terms = run->functionals->terms;
    int n = run->module->n;
    rg_rows series = {{values.columns, (rg_exponent *)rg_monoset_at(terms, first)}, values};
    rg_rows product =
        rg_rows_mul(pool, field, n, q, series, run->functionals->bound, RG_PRODUCT_CHEAPEST);
    size_t end = first + values.columns, middle = end - out.columns;
    for (size_t k = 0; k < product.terms.count; k++) {
        size_t t = rg_monoset_find(terms, rg_monomial_at(product.terms.exponents, k, n + 1));
        if (t >= middle && t < end) {
            rg_matrix_copy(field, rg_matrix_window(field, out, 0, t - middle, out.rows, 1),
                           rg_matrix_window(field, product.coefficients, 0, k, out.rows, 1));
        }
    }
}

/* The values of a monomial times a row, each worked out from those of a divisor. */
typedef struct {
    rg_pool *pool;
    rg_window window;
    rg_monoset *terms;
    rg_elt **values;
} term_values;

static rg_elt *keep_values(term_values *known, const rg_exponent *term) {
    size_t position = rg_monoset_add(known->terms, term);
    known->values = rg_reserve(known->pool, known->values, position + 1, sizeof *known->values);
    known->values[position] =
        rg_vec_new(known->pool, known->window.module->ring.field, known->window.count + 1);
    return known->values[position];
}

static const rg_elt *values_of(term_values *known, const rg_exponent *term) {
    int n = known->window.module->n, v = n - 1;
    rg_monomial divisor;
    rg_monomial_set(divisor, term, n + 1);
    while (!rg_monoset_has(known->terms, divisor)) {
        while (divisor[v] == 0) {
            v--;
        }
        divisor[v]--;
    }
    const rg_elt *values = known->values[rg_monoset_find(known->terms, divisor)];
    for (; v < n; v++) {
        while (divisor[v] < term[v]) {
            divisor[v]++;
            rg_elt *next = keep_values(known, divisor);
            rg_window_multiply(&known->window, next, values, v);
            values = next;
        }
    }
    return values;
}

/* At points, the product is taken on the values: it is evaluation without interpolation. */
static void apply_at_points(rg_pool *pool, const rg_syzygy_run *run, rg_matrix out, rg_rows q,
                            size_t first, rg_matrix values) {
    const rg_field *field = run->module->ring.field;
    int n = run->module->n;
    size_t half = values.columns - out.columns;
    term_values known = {.pool = pool, .terms = rg_monoset_new(pool, n + 1)};
    known.values = RG_NEW(pool, rg_elt *, q.terms.count);
    known.window = rg_window_new(pool, run->module, run->functionals, first, values.columns);
    rg_monomial unit = {0};
    for (size_t i = 0; i < values.rows; i++) {
        unit[n] = (rg_exponent)i;
        rg_vec_copy(field, keep_values(&known, unit), rg_matrix_at(field, values, i, 0),
                    values.columns);
    }
    rg_matrix table = rg_matrix_new(pool, field, q.terms.count, out.columns);
    for (size_t k = 0; k < q.terms.count; k++) {
        const rg_elt *all = values_of(&known, rg_monomial_at(q.terms.exponents, k, n + 1));
        rg_vec_copy(field, rg_matrix_at(field, table, k, 0), rg_at(field, all, half), out.columns);
    }
    rg_matrix_mul(field, out, RG_ASSIGN, q.coefficients, table);
}

rg_rows rg_syzygies_halve(rg_pool *pool, rg_syzygy_run *run, size_t first, rg_matrix values) {
    if (values.columns <= LEAF_FUNCTIONALS) {
        return rg_syzygies_iterate(pool, run, first, values);
    }
    const rg_field *field = run->module->ring.field;
    rg_pool *scratch = rg_pool_new(pool), *applying = rg_pool_new(scratch);
    size_t half = values.columns / 2;
    rg_rows q1 = rg_syzygies_halve(scratch, run, first,
                                   rg_matrix_window(field, values, 0, 0, values.rows, half));
    rg_matrix residual = rg_matrix_new(scratch, field, run->leads.count, values.columns - half);
    if (run->functionals->coordinates) {
        apply_at_points(applying, run, residual, q1, first, values);
    } else {
        apply_to_series(applying, run, residual, q1, first, values);
    }
    rg_pool_free(applying);
    rg_rows q2 = rg_syzygies_halve(scratch, run, first + half, residual);
    rg_rows q = rg_rows_mul(pool, field, run->module->n, q2, q1, run->functionals->bound,
                            RG_PRODUCT_CHEAPEST);
    rg_pool_free(scratch);
    return q;
}
