/* Reduced row echelon form. */
#include "core/linalg/matrix.h"

size_t rg_matrix_row_reduce(const rg_field *field, rg_matrix a, size_t *pivots) {
    size_t rank = 0;
    RG_SCALAR(field, c);
    for (size_t j = 0; j < a.columns && rank < a.rows; j++) {
        size_t found = rank, width = a.columns - j;
        while (found < a.rows && rg_is_zero(field, rg_matrix_at(field, a, found, j))) {
            found++;
        }
        if (found == a.rows) {
            continue;
        }
        rg_elt *pivot = rg_matrix_at(field, a, rank, j);
        if (found != rank) {
            rg_vec_add(field, pivot, pivot, rg_matrix_at(field, a, found, j), width);
        }
        rg_inv(field, c, pivot);
        rg_vec_scale(field, pivot, c, pivot, width);
        for (size_t i = 0; i < a.rows; i++) {
            rg_elt *row = rg_matrix_at(field, a, i, j);
            if (i != rank && !rg_is_zero(field, row)) {
                rg_vec_submul(field, row, row, pivot, width);
            }
        }
        pivots[rank++] = j;
    }
    return rank;
}
