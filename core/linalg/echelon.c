/* Reduced row echelon form, by halving the rows, so that nearly all the work is matrix products.
 *
 * The top half is brought to [I X] by moving its pivot columns to the front. It clears those
 * columns in the bottom half, whose rest is brought to [I Y] in turn and clears its own pivot
 * columns in X. The other columns keep their order and a pivot is the first non-zero entry of its
 * row, so the pivots are the column rank profile. The I is never stored: what stands in the pivot
 * columns means nothing until the end. */
#include "core/linalg/matrix.h"

typedef struct {
    const rg_field *field;
    /* Room for one row each. */
    uint32_t *order;
    bool *is_pivot; /* All false between uses. */
    rg_elt *row;
} elimination;

/* Lists the pivots, then the other columns up to the last pivot, and returns how many that makes.
 * Returns 0 if the pivots are at the front already. */
static size_t list_pivots_first(const elimination *e, const size_t *pivots, size_t rank) {
    size_t span = 0;
    bool is_in_order = true;
    for (size_t i = 0; i < rank; i++) {
        span = rg_max(span, pivots[i] + 1);
        is_in_order &= pivots[i] == i;
    }
    if (is_in_order) {
        return 0;
    }
    for (size_t i = 0; i < rank; i++) {
        e->order[i] = (uint32_t)pivots[i];
        e->is_pivot[pivots[i]] = true;
    }
    for (size_t column = 0, listed = rank; column < span; column++) {
        if (!e->is_pivot[column]) {
            e->order[listed++] = (uint32_t)column;
        }
        e->is_pivot[column] = false;
    }
    return span;
}

/* Takes from each row of `a` the multiples of `reduced` that clear the latter's pivot columns. */
static void clear_pivot_columns(const elimination *e, rg_matrix a, rg_matrix reduced,
                                const size_t *pivots) {
    const rg_field *field = e->field;
    size_t rank = reduced.rows, rest = a.columns - rank;
    if (rank == 0 || rest == 0) {
        return;
    }
    size_t span = list_pivots_first(e, pivots, rank);
    for (size_t i = 0; span > 0 && i < a.rows; i++) {
        rg_vec_gather(field, e->row, rg_matrix_at(field, a, i, 0), e->order, span);
        rg_vec_copy(field, rg_matrix_at(field, a, i, 0), e->row, span);
    }
    rg_matrix_mul(field, rg_matrix_window(field, a, 0, rank, a.rows, rest), RG_SUBTRACT,
                  rg_matrix_window(field, a, 0, 0, a.rows, rank),
                  rg_matrix_window(field, reduced, 0, rank, rank, rest));
}

/* Moving the pivot to the front takes no step, as only zeros come before it. */
static size_t reduce_row(const rg_field *field, rg_elt *row, size_t length, size_t *pivots) {
    size_t pivot = rg_vec_first_nonzero(field, row, length);
    if (pivot == length) {
        return 0;
    }
    RG_SCALAR(field, inverse);
    rg_elt *rest = rg_at(field, row, pivot + 1);
    rg_inv(field, inverse, rg_at(field, row, pivot));
    rg_vec_zero(field, rg_at(field, row, pivot), 1);
    rg_vec_scale(field, rest, inverse, rest, length - pivot - 1);
    pivots[0] = pivot;
    return 1;
}

/* Leaves [I X] in the first rows of `a` and returns how many. Row i had its pivot in column
 * pivots[i]; these come in no order. */
static size_t reduce(const elimination *e, rg_matrix a, size_t *pivots) {
    const rg_field *field = e->field;
    if (a.rows == 0 || a.columns == 0) {
        return 0;
    }
    if (a.rows == 1) {
        return reduce_row(field, a.entries, a.columns, pivots);
    }
    size_t half = a.rows / 2, lower_rows = a.rows - half;
    size_t rank = reduce(e, rg_matrix_window(field, a, 0, 0, half, a.columns), pivots);
    size_t rest = a.columns - rank;
    clear_pivot_columns(e, rg_matrix_window(field, a, half, 0, lower_rows, a.columns),
                        rg_matrix_window(field, a, 0, 0, rank, a.columns), pivots);
    rg_matrix lower = rg_matrix_window(field, a, half, rank, lower_rows, rest);
    lower.rows = reduce(e, lower, pivots + rank);
    clear_pivot_columns(e, rg_matrix_window(field, a, 0, rank, rank, rest), lower, pivots + rank);
    if (rank < half) {
        rg_matrix_copy(field, rg_matrix_window(field, a, rank, rank, lower.rows, rest), lower);
    }
    size_t span = list_pivots_first(e, pivots, rank);
    for (size_t i = rank; i < rank + lower.rows; i++) {
        size_t column = rank + pivots[i];
        pivots[i] = column < span ? e->order[column] : column;
    }
    return rank + lower.rows;
}

/* Writes out the I, and puts the columns back in their places. */
static void restore_columns(const elimination *e, rg_matrix a, const size_t *pivots, size_t rank) {
    const rg_field *field = e->field;
    size_t span = list_pivots_first(e, pivots, rank);
    for (size_t i = 0; i < rank; i++) {
        rg_elt *row = rg_matrix_at(field, a, i, 0);
        rg_vec_zero(field, row, rank);
        rg_set(field, rg_at(field, row, i), field->one);
        rg_vec_scatter(field, e->row, row, e->order, span);
        rg_vec_copy(field, row, e->row, span);
    }
}

static void sort_rows(const elimination *e, rg_matrix a, size_t *pivots, size_t rank) {
    const rg_field *field = e->field;
    for (size_t i = 0; i < rank; i++) {
        e->is_pivot[pivots[i]] = true;
    }
    uint32_t *row_of_pivot = e->order;
    for (size_t column = 0, row = 0; row < rank; column++) {
        row_of_pivot[column] = (uint32_t)row;
        row += e->is_pivot[column];
    }
    for (size_t i = 0; i < rank; i++) {
        for (size_t j; (j = row_of_pivot[pivots[i]]) != i;) {
            size_t pivot = pivots[i];
            pivots[i] = pivots[j];
            pivots[j] = pivot;
            rg_vec_copy(field, e->row, rg_matrix_at(field, a, i, 0), a.columns);
            rg_vec_copy(field, rg_matrix_at(field, a, i, 0), rg_matrix_at(field, a, j, 0),
                        a.columns);
            rg_vec_copy(field, rg_matrix_at(field, a, j, 0), e->row, a.columns);
        }
    }
}

size_t rg_matrix_row_reduce(const rg_field *field, rg_matrix a, size_t *pivots) {
    if (a.rows == 0 || a.columns == 0) {
        return 0;
    }
    if (a.columns > UINT32_MAX) {
        rg_fail(RG_LIMIT_EXCEEDED, NULL, "a matrix has more than 2^32 columns; ask for less");
    }
    rg_pool *scratch = rg_pool_new(field->pool);
    elimination e = {field, RG_NEW(scratch, uint32_t, a.columns), RG_NEW(scratch, bool, a.columns),
                     rg_vec_new(scratch, field, a.columns)};
    size_t rank = reduce(&e, a, pivots);
    restore_columns(&e, a, pivots, rank);
    sort_rows(&e, a, pivots, rank);
    rg_matrix_zero(field, rg_matrix_window(field, a, rank, 0, a.rows - rank, a.columns));
    rg_pool_free(scratch);
    return rank;
}
