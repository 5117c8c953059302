/* Divide and conquer in one variable. With the modulus split as M1 * M2, a basis P1 for the series
 * F modulo M1 and a basis P2 for P1 * F / M1 modulo M2 give the basis P2 * P1. The shifted degrees
 * of P1 are the shifts for P2, which keeps the product in ordered weak Popov form. */
#include "core/syzygy/approximant.h"

/* Up to this many conditions for each row of the series, the iterative algorithm is faster. */
#define LEAF_CONDITIONS_PER_ROW 64
/* The same in fields whose vector operations are not many times faster than their products. */
#define SLOW_LEAF_CONDITIONS_PER_ROW 16
#define LEAF_ROOTS 16

/* The products of x - node over the halves, quarters and so on of a list of nodes. */
typedef struct product_tree {
    rg_upoly product;
    struct product_tree *low, *high;
} product_tree;

static rg_upoly multiply_roots(rg_pool *pool, const rg_field *field, const rg_elt *nodes,
                               size_t count) {
    rg_elt *product = rg_vec_new(pool, field, count + 1);
    rg_elt *before = rg_vec_new(pool, field, count + 1);
    rg_set(field, rg_at(field, product, count), field->one);
    for (size_t i = 0; i < count; i++) {
        rg_vec_copy(field, before, rg_at(field, product, count - i), i + 1);
        rg_vec_submul(field, rg_at(field, product, count - i - 1), rg_at(field, nodes, i), before,
                      i + 1);
    }
    rg_release(before);
    return (rg_upoly){product, count + 1};
}

static product_tree *build_tree(rg_pool *pool, const rg_field *field, const rg_elt *nodes,
                                size_t count) {
    product_tree *tree = RG_NEW(pool, product_tree, 1);
    if (count <= LEAF_ROOTS) {
        tree->product = multiply_roots(pool, field, nodes, count);
        return tree;
    }
    size_t half = count / 2;
    tree->low = build_tree(pool, field, nodes, half);
    tree->high = build_tree(pool, field, rg_at(field, nodes, half), count - half);
    tree->product = rg_upoly_mul(pool, field, tree->low->product, tree->high->product);
    return tree;
}

rg_upoly rg_upoly_from_roots(rg_pool *pool, const rg_field *field, const rg_elt *nodes,
                             size_t count) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_upoly product = build_tree(scratch, field, nodes, count)->product;
    product.coefficients = rg_duplicate(pool, product.coefficients, product.length, field->size);
    rg_pool_free(scratch);
    return product;
}

/* The problem's columns whose order is above `start`, cut to `end`, with their orders counted from
 * `start`. The entries are views. */
static rg_pade_problem cut(rg_pool *pool, const rg_pade_problem *whole, size_t start, size_t end) {
    size_t m = whole->series.rows, n = whole->series.columns, kept = 0;
    size_t *orders = RG_NEW(pool, size_t, n), *columns = RG_NEW(pool, size_t, n);
    for (size_t j = 0; j < n; j++) {
        if (whole->orders[j] > start) {
            orders[kept] = rg_min(whole->orders[j], end) - start;
            columns[kept++] = j;
        }
    }
    rg_polymat series = {m, kept, rg_alloc(pool, m * kept, sizeof(rg_upoly))};
    for (size_t i = 0; i < m; i++) {
        for (size_t j = 0; j < kept; j++) {
            rg_upoly f = whole->series.entries[i * n + columns[j]];
            f.length = whole->nodes ? f.length : rg_min(f.length, start + orders[j]);
            series.entries[i * kept + j] = f;
        }
    }
    return (rg_pade_problem){.series = series, .orders = orders, .nodes = whole->nodes};
}

static void reduce_entries(rg_pool *pool, const rg_field *field, rg_polymat a, rg_upoly modulus) {
    for (size_t i = 0; i < a.rows * a.columns; i++) {
        rg_upoly_divrem(pool, field, NULL, &a.entries[i], a.entries[i], modulus);
    }
}

/* basis * series / M1, modulo M2. */
static rg_polymat residual_at_nodes(rg_pool *pool, const rg_field *field, rg_polymat basis,
                                    rg_polymat series, const product_tree *tree) {
    rg_polymat residual = rg_polymat_mul_range(pool, field, basis, series, 0, SIZE_MAX);
    for (size_t i = 0; i < residual.rows * residual.columns; i++) {
        rg_upoly *entry = &residual.entries[i];
        rg_upoly_divrem(pool, field, entry, NULL, *entry, tree->low->product);
    }
    reduce_entries(pool, field, residual, tree->high->product);
    return residual;
}

/* basis * series / x^start, modulo x^count. Coefficients too low to reach there are left out. */
static rg_polymat residual_of_series(rg_pool *pool, const rg_field *field, rg_polymat basis,
                                     rg_polymat series, size_t start, size_t count) {
    size_t reach = 0;
    for (size_t i = 0; i < basis.rows * basis.columns; i++) {
        reach = rg_max(reach, basis.entries[i].length);
    }
    size_t skipped = start + 1 - rg_min(reach, start + 1);
    for (size_t i = 0; i < series.rows * series.columns; i++) {
        rg_upoly *f = &series.entries[i];
        *f = f->length > skipped
                 ? (rg_upoly){rg_at(field, f->coefficients, skipped), f->length - skipped}
                 : (rg_upoly){0};
    }
    return rg_polymat_mul_range(pool, field, basis, series, start - skipped, count);
}

static rg_polymat solve_iteratively(rg_pool *pool, const rg_field *field,
                                    const rg_pade_problem *problem, int64_t *degrees) {
    rg_pool *scratch = rg_pool_new(pool);
    rg_conditions conditions = rg_pade_conditions(scratch, field, problem);
    rg_polymat basis;
    rg_meet_conditions(pool, field, &conditions, degrees, INT64_MAX, &basis, NULL);
    rg_pool_free(scratch);
    return basis;
}

static bool is_leaf(const rg_field *field, rg_polymat series, size_t order) {
    size_t per_row =
        field->kind == RG_FIELD_SMALL ? LEAF_CONDITIONS_PER_ROW : SLOW_LEAF_CONDITIONS_PER_ROW;
    return order <= LEAF_ROOTS || order * series.columns <= per_row * series.rows;
}

static rg_polymat solve(rg_pool *pool, const rg_field *field, const rg_pade_problem *problem,
                        const product_tree *tree, int64_t *degrees) {
    size_t order = 0;
    for (size_t j = 0; j < problem->series.columns; j++) {
        order = rg_max(order, problem->orders[j]);
    }
    if (problem->is_iterative || is_leaf(field, problem->series, order)) {
        return solve_iteratively(pool, field, problem, degrees);
    }
    rg_pool *scratch = rg_pool_new(pool);
    size_t half = order / 2;
    rg_pade_problem low = cut(scratch, problem, 0, half), high = cut(scratch, problem, half, order);
    if (tree) {
        reduce_entries(scratch, field, low.series, tree->low->product);
    }
    rg_polymat first = solve(scratch, field, &low, tree ? tree->low : NULL, degrees);
    if (tree) {
        high.series = residual_at_nodes(scratch, field, first, high.series, tree);
        high.nodes = rg_at(field, problem->nodes, half);
    } else {
        high.series = residual_of_series(scratch, field, first, high.series, half, order - half);
    }
    rg_polymat second = solve(scratch, field, &high, tree ? tree->high : NULL, degrees);
    rg_polymat basis = rg_polymat_mul_range(pool, field, second, first, 0, SIZE_MAX);
    rg_pool_free(scratch);
    return basis;
}

rg_polymat rg_pade_basis(rg_pool *pool, const rg_field *field, const rg_pade_problem *problem,
                         int64_t *degrees) {
    rg_pool *scratch = rg_pool_new(pool);
    const product_tree *tree = NULL;
    if (problem->nodes && problem->series.columns > 0 && !problem->is_iterative) {
        tree = build_tree(scratch, field, problem->nodes, problem->orders[0]);
    }
    rg_polymat basis = solve(pool, field, problem, tree, degrees);
    rg_pool_free(scratch);
    return basis;
}

rg_polymat rg_approximant_basis(rg_pool *pool, const rg_field *field, rg_polymat series,
                                const size_t *orders, int64_t *degrees) {
    return rg_pade_basis(pool, field, &(rg_pade_problem){.series = series, .orders = orders},
                         degrees);
}

/* Whether no entry is longer than the diagonal one of its column. */
static bool diagonal_dominates(rg_polymat basis) {
    size_t m = basis.rows;
    for (size_t i = 0; i < m * m; i++) {
        if (basis.entries[i].length > basis.entries[i % m * (m + 1)].length) {
            return false;
        }
    }
    return true;
}

/* Divides a basis whose diagonal dominates by the matrix of its columns' leading coefficients. */
static rg_polymat normalize(rg_pool *pool, rg_pool *scratch, const rg_field *field,
                            rg_polymat basis) {
    size_t m = basis.rows, *starts = RG_NEW(scratch, size_t, m + 1);
    for (size_t j = 0; j < m; j++) {
        starts[j + 1] = starts[j] + basis.entries[j * (m + 1)].length;
    }
    rg_matrix rows = rg_matrix_new(scratch, field, m, starts[m]);
    rg_matrix leading = rg_matrix_new(scratch, field, m, m);
    rg_matrix identity = rg_matrix_new(scratch, field, m, m);
    for (size_t i = 0; i < m; i++) {
        for (size_t j = 0; j < m; j++) {
            rg_upoly f = basis.entries[i * m + j];
            rg_vec_copy(field, rg_matrix_at(field, rows, i, starts[j]), f.coefficients, f.length);
            rg_set(field, rg_matrix_at(field, leading, i, j),
                   rg_matrix_at(field, rows, i, starts[j + 1] - 1));
        }
        rg_set(field, rg_matrix_at(field, identity, i, i), field->one);
    }
    rg_matrix inverse = rg_matrix_new(scratch, field, m, m);
    rg_matrix product = rg_matrix_new(pool, field, m, starts[m]);
    rg_matrix_solve(field, inverse, leading, identity);
    rg_matrix_mul(field, product, RG_ASSIGN, inverse, rows);
    rg_polymat popov = {m, m, rg_alloc(pool, m * m, sizeof(rg_upoly))};
    for (size_t i = 0; i < m; i++) {
        for (size_t j = 0; j < m; j++) {
            rg_upoly entry = {rg_matrix_at(field, product, i, starts[j]),
                              starts[j + 1] - starts[j]};
            popov.entries[i * m + j] = rg_upoly_trimmed(field, entry);
        }
    }
    return popov;
}

/* Every weak Popov basis has the Popov basis's diagonal degrees. With their negatives as shifts,
 * the Popov basis has shifted degree 0 in each row, so a second run gives a constant matrix times
 * it. Generic input needs no second run. */
rg_polymat rg_pade_popov(rg_pool *pool, const rg_field *field, const rg_pade_problem *problem,
                         const int64_t *shifts) {
    rg_pool *scratch = rg_pool_new(pool), *attempt = rg_pool_new(scratch);
    size_t m = problem->series.rows;
    int64_t *degrees = rg_duplicate(scratch, shifts, m, sizeof *degrees);
    rg_polymat basis = rg_pade_basis(attempt, field, problem, degrees);
    if (!diagonal_dominates(basis)) {
        rg_pool_free(attempt);
        for (size_t i = 0; i < m; i++) {
            degrees[i] = shifts[i] - degrees[i];
        }
        basis = rg_pade_basis(scratch, field, problem, degrees);
    }
    rg_polymat popov = normalize(pool, scratch, field, basis);
    rg_pool_free(scratch);
    return popov;
}
