/* Matrix products. */
#include "core/field/ops.h"
#include "core/linalg/matrix.h"

void rg_matrix_mul(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                   rg_matrix b) {
    for (size_t i = 0; i < out.rows; i++) {
        rg_elt *row = rg_matrix_at(field, out, i, 0);
        if (update == RG_ASSIGN) {
            rg_vec_zero(field, row, out.columns);
        }
        for (size_t k = 0; k < a.columns; k++) {
            (update == RG_SUBTRACT ? rg_vec_submul
                                   : rg_vec_addmul)(field, row, rg_matrix_at(field, a, i, k),
                                                    rg_matrix_at(field, b, k, 0), out.columns);
        }
    }
}

void rg_matrix_mul_transposed(const rg_field *field, rg_matrix out, rg_update update, rg_matrix a,
                              rg_matrix b) {
    RG_SCALAR(field, sum);
    for (size_t i = 0; i < out.rows; i++) {
        for (size_t j = 0; j < out.columns; j++) {
            rg_elt *entry = rg_matrix_at(field, out, i, j);
            rg_vec_dot(field, update == RG_ASSIGN ? entry : sum, rg_matrix_at(field, a, i, 0),
                       rg_matrix_at(field, b, j, 0), a.columns);
            if (update != RG_ASSIGN) {
                (update == RG_ADD ? field->ops->add : field->ops->sub)(field, entry, entry, sum, 1);
            }
        }
    }
}

void rg_matrix_transpose(const rg_field *field, rg_matrix out, rg_matrix a) {
    for (size_t i = 0; i < a.rows; i++) {
        for (size_t j = 0; j < a.columns; j++) {
            rg_set(field, rg_matrix_at(field, out, j, i), rg_matrix_at(field, a, i, j));
        }
    }
}
