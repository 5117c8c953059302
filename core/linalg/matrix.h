/* Dense matrices by rows. An rg_matrix is a view, passed by value: it owns nothing. */
#ifndef RG_LINALG_MATRIX_H
#define RG_LINALG_MATRIX_H

#include "core/field/field.h"

typedef struct {
    rg_elt *entries;
    size_t rows, columns;
    size_t stride; /* Elements from one row to the next. An input's rows may overlap (Hankel). */
} rg_matrix;

static inline rg_matrix rg_matrix_new(rg_pool *pool, const rg_field *field, size_t rows,
                                      size_t columns) {
    return (rg_matrix){rg_alloc(pool, rows, columns * field->size), rows, columns, columns};
}

static inline rg_elt *rg_matrix_at(const rg_field *field, rg_matrix a, size_t row, size_t column) {
    return rg_at(field, a.entries, row * a.stride + column);
}

static inline rg_matrix rg_matrix_window(const rg_field *field, rg_matrix a, size_t row,
                                         size_t column, size_t rows, size_t columns) {
    return (rg_matrix){rg_matrix_at(field, a, row, column), rows, columns, a.stride};
}

static inline void rg_matrix_zero(const rg_field *field, rg_matrix out) {
    for (size_t i = 0; i < out.rows; i++) {
        rg_vec_zero(field, rg_matrix_at(field, out, i, 0), out.columns);
    }
}

static inline void rg_matrix_copy(const rg_field *field, rg_matrix out, rg_matrix a) {
    for (size_t i = 0; i < a.rows; i++) {
        rg_vec_copy(field, rg_matrix_at(field, out, i, 0), rg_matrix_at(field, a, i, 0), a.columns);
    }
}

typedef enum { RG_ASSIGN, RG_ADD, RG_SUBTRACT } rg_update;

/* out =, += or -= a * b; and the same with b transposed. `out` overlaps neither. Both are fast for
 * every shape, a single row or column included, and use the field's threads when large. */
void rg_matrix_mul(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                   rg_matrix b);
void rg_matrix_mul_transposed(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                              rg_matrix b);
void rg_matrix_transpose(const rg_field *field, rg_matrix out, rg_matrix a);

/* Brings `a` to reduced row echelon form and returns its rank. `pivots` gets the column rank
 * profile, and needs room for min(rows, columns). */
size_t rg_matrix_row_reduce(const rg_field *field, rg_matrix a, size_t *pivots);

/* The rows of the result are a basis of {x : a * x = 0}. Each has a 1 in its last non-zero place,
 * where the others have 0, and those places increase. Overwrites `a`. */
rg_matrix rg_matrix_nullspace(rg_pool *pool, const rg_field *field, rg_matrix a);

/* Solves a * x = b with the free unknowns at zero. Returns false if there is no solution. */
bool rg_matrix_solve(const rg_field *field, rg_matrix x, rg_matrix a, rg_matrix b);

/* An LDL^T factorization of a symmetric matrix with regular leading minors, a row at a time. */
typedef struct rg_ldl rg_ldl;

rg_ldl *rg_ldl_new(rg_pool *pool, const rg_field *field);
size_t rg_ldl_size(const rg_ldl *ldl);
/* Borders the matrix with `row`: size + 1 entries, the last on the diagonal. Returns false, and
 * changes nothing, if the bordered matrix is singular. */
bool rg_ldl_extend(rg_ldl *ldl, const rg_elt *row);
/* The same for several rows, as matrix products: row i has size + i + 1 entries. Stops before the
 * first singular border and returns the number of rows taken. */
size_t rg_ldl_extend_block(rg_ldl *ldl, rg_matrix rows);
/* Replaces each row v of `vectors` by the x with matrix * x = v. If the rows are shorter than the
 * matrix, its leading block of that size is meant. */
void rg_ldl_solve(const rg_ldl *ldl, rg_matrix vectors);

#endif
