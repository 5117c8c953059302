/* Nullspaces and linear systems, read off the reduced row echelon form. */
#include "core/linalg/matrix.h"

rg_matrix rg_matrix_nullspace(rg_pool *pool, const rg_field *field, rg_matrix a) {
    size_t *pivots = RG_NEW(pool, size_t, rg_min(a.rows, a.columns));
    size_t rank = rg_matrix_row_reduce(field, a, pivots);
    rg_matrix basis = rg_matrix_new(pool, field, a.columns - rank, a.columns);
    for (size_t column = 0, passed = 0; column < a.columns; column++) {
        if (passed < rank && pivots[passed] == column) {
            passed++;
            continue;
        }
        rg_elt *x = rg_matrix_at(field, basis, column - passed, 0);
        for (size_t i = 0; i < passed; i++) {
            rg_neg(field, rg_at(field, x, pivots[i]), rg_matrix_at(field, a, i, column));
        }
        rg_set(field, rg_at(field, x, column), field->one);
    }
    rg_release(pivots);
    return basis;
}

bool rg_matrix_solve(const rg_field *field, rg_matrix x, rg_matrix a, rg_matrix b) {
    rg_pool *scratch = rg_pool_new(field->pool);
    rg_matrix joined = rg_matrix_new(scratch, field, a.rows, a.columns + b.columns);
    rg_matrix right = rg_matrix_window(field, joined, 0, a.columns, a.rows, b.columns);
    rg_matrix_copy(field, rg_matrix_window(field, joined, 0, 0, a.rows, a.columns), a);
    rg_matrix_copy(field, right, b);
    size_t *pivots = RG_NEW(scratch, size_t, rg_min(joined.rows, joined.columns));
    size_t rank = rg_matrix_row_reduce(field, joined, pivots);
    bool is_solvable = rank == 0 || pivots[rank - 1] < a.columns;
    if (is_solvable) {
        rg_matrix_zero(field, x);
        for (size_t i = 0; i < rank; i++) {
            rg_vec_copy(field, rg_matrix_at(field, x, pivots[i], 0),
                        rg_matrix_at(field, right, i, 0), b.columns);
        }
    }
    rg_pool_free(scratch);
    return is_solvable;
}
