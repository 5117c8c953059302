/* A row is a reduced vector followed by the combination of the kept vectors that gives it. Rows
 * come in blocks, and those of one block are reduced by each other. So a vector's entries at a
 * block's pivots are its multipliers, and the block reduces it in one matrix-vector product. */
#include "core/ideal/echelon.h"

#define BLOCK_ROWS 32
/* Row operations beat a matrix-vector product when under one coefficient in this many is not 0. */
#define SPARSE_RATIO 3

struct rg_echelon {
    rg_pool *pool;
    const rg_field *field;
    size_t width, capacity, rank;
    rg_matrix *blocks;
    uint32_t *pivots;
    rg_elt *row, *multipliers;
};

static size_t next_nonzero(const rg_field *field, const rg_elt *a, size_t from, size_t length) {
    return from + rg_vec_first_nonzero(field, rg_at(field, a, from), length - from);
}

static bool is_sparse(const rg_field *field, const rg_elt *a, size_t length) {
    size_t count = 0;
    for (size_t i = 0; (i = next_nonzero(field, a, i, length)) < length; i++) {
        if (++count * SPARSE_RATIO > length) {
            return false;
        }
    }
    return true;
}

void rg_combine_rows(const rg_field *field, rg_elt *out, rg_update update,
                     const rg_elt *coefficients, rg_matrix rows) {
    if (!is_sparse(field, coefficients, rows.rows)) {
        rg_matrix_mul(field, (rg_matrix){out, 1, rows.columns, rows.columns}, update,
                      (rg_matrix){(rg_elt *)coefficients, 1, rows.rows, rows.rows}, rows);
        return;
    }
    for (size_t i = 0; (i = next_nonzero(field, coefficients, i, rows.rows)) < rows.rows; i++) {
        (update == RG_ADD ? rg_vec_addmul
                          : rg_vec_submul)(field, out, rg_at(field, coefficients, i),
                                           rg_matrix_at(field, rows, i, 0), rows.columns);
    }
}

rg_echelon *rg_echelon_new(rg_pool *pool, const rg_field *field, size_t width, size_t capacity) {
    rg_echelon *echelon = RG_NEW(pool, rg_echelon, 1);
    *echelon = (rg_echelon){.pool = pool,
                            .field = field,
                            .width = width,
                            .capacity = capacity,
                            .blocks = RG_NEW(pool, rg_matrix, capacity / BLOCK_ROWS + 1),
                            .pivots = RG_NEW(pool, uint32_t, capacity),
                            .row = rg_vec_new(pool, field, width + capacity),
                            .multipliers = rg_vec_new(pool, field, BLOCK_ROWS)};
    return echelon;
}

size_t rg_echelon_rank(const rg_echelon *echelon) {
    return echelon->rank;
}

static void keep_row(rg_echelon *e, size_t pivot) {
    const rg_field *field = e->field;
    rg_matrix *block = &e->blocks[e->rank / BLOCK_ROWS];
    if (block->rows == 0) {
        size_t rows = rg_min(BLOCK_ROWS, e->capacity - e->rank);
        *block = rg_matrix_new(e->pool, field, rows, e->width + e->rank + rows);
        block->rows = 0;
    }
    RG_SCALAR(field, inverse);
    rg_elt *row = rg_matrix_at(field, *block, block->rows, 0);
    size_t length = e->width + e->rank + 1;
    rg_set(field, rg_at(field, e->row, length - 1), field->one);
    rg_inv(field, inverse, rg_at(field, e->row, pivot));
    rg_vec_scale(field, row, inverse, e->row, length);
    for (size_t i = 0; i < block->rows; i++) {
        rg_elt *above = rg_matrix_at(field, *block, i, pivot);
        if (!rg_is_zero(field, above)) {
            rg_vec_submul(field, above, above, rg_at(field, row, pivot), length - pivot);
        }
    }
    block->rows++;
    block->columns = length;
    e->pivots[e->rank++] = (uint32_t)pivot;
}

const rg_elt *rg_echelon_add(rg_echelon *echelon, const rg_elt *vector) {
    const rg_field *field = echelon->field;
    rg_elt *combination = rg_at(field, echelon->row, echelon->width);
    rg_vec_copy(field, echelon->row, vector, echelon->width);
    rg_vec_zero(field, combination, echelon->rank);
    for (size_t first = 0; first < echelon->rank; first += BLOCK_ROWS) {
        rg_matrix block = echelon->blocks[first / BLOCK_ROWS];
        rg_vec_gather(field, echelon->multipliers, echelon->row, echelon->pivots + first,
                      block.rows);
        rg_combine_rows(field, echelon->row, RG_SUBTRACT, echelon->multipliers, block);
    }
    size_t pivot = rg_vec_first_nonzero(field, echelon->row, echelon->width);
    if (pivot == echelon->width) {
        return combination;
    }
    keep_row(echelon, pivot);
    return NULL;
}
