#include "core/linalg/product.h"

enum { SQUARE = 8, BAND = 64 };

/* A band of rows at a time, so that the lines that it reads stay in cache. */
static void transpose_plainly(const rg_field *field, rg_matrix out, rg_matrix a, size_t first_row,
                              size_t first_column, size_t row_end) {
    if (row_end - first_row < SQUARE) {
        for (size_t i = first_row; i < row_end && first_column < a.columns; i++) {
            rg_vec_copy_strided(field, rg_matrix_at(field, out, first_column, i), out.stride,
                                rg_matrix_at(field, a, i, first_column), 1,
                                a.columns - first_column);
        }
        return;
    }
    for (size_t i = first_row; i < row_end; i += BAND) {
        for (size_t j = first_column; j < a.columns; j++) {
            rg_vec_copy_strided(field, rg_matrix_at(field, out, j, i), 1,
                                rg_matrix_at(field, a, i, j), a.stride, rg_min(BAND, row_end - i));
        }
    }
}

void rg_matrix_transpose(const rg_field *field, rg_matrix out, rg_matrix a) {
    size_t rows = 0, columns = 0; /* Of the corner that vector instructions take. */
#if RG_X86
    if (field->ops->cpu.simd >= RG_SIMD_AVX2 && (field->size == 4 || field->size == 8)) {
        rows = a.rows / SQUARE * SQUARE;
        columns = a.columns / SQUARE * SQUARE;
        rg_transpose_avx2(out, (rg_matrix){a.entries, rows, columns, a.stride}, field->size);
    }
#endif
    transpose_plainly(field, out, a, 0, columns, rows);
    transpose_plainly(field, out, a, rows, 0, a.rows);
}
