/* LDL^T, a row at a time. */
#include "core/linalg/matrix.h"

struct rg_ldl {
    rg_pool *pool;
    const rg_field *field;
    size_t size;
    rg_elt *lower, *inverses, *work;
};

rg_ldl *rg_ldl_new(rg_pool *pool, const rg_field *field) {
    return rg_duplicate(pool, &(rg_ldl){.pool = pool, .field = field}, 1, sizeof(rg_ldl));
}

size_t rg_ldl_size(const rg_ldl *ldl) {
    return ldl->size;
}

static rg_elt *lower_row(const rg_ldl *ldl, size_t i) {
    return rg_at(ldl->field, ldl->lower, i * (i - 1) / 2);
}

static void forward(const rg_ldl *ldl, rg_elt *v, size_t length) {
    const rg_field *field = ldl->field;
    RG_SCALAR(field, sum);
    for (size_t i = 1; i < length; i++) {
        rg_vec_dot(field, sum, lower_row(ldl, i), v, i);
        rg_sub(field, rg_at(field, v, i), rg_at(field, v, i), sum);
    }
}

bool rg_ldl_extend(rg_ldl *ldl, const rg_elt *row) {
    const rg_field *field = ldl->field;
    size_t n = ldl->size;
    ldl->lower = rg_reserve(ldl->pool, ldl->lower, n * (n + 1) / 2 + 1, field->size);
    ldl->inverses = rg_reserve(ldl->pool, ldl->inverses, n + 1, field->size);
    ldl->work = rg_reserve(ldl->pool, ldl->work, n + 1, field->size);
    rg_vec_copy(field, ldl->work, row, n);
    forward(ldl, ldl->work, n);
    rg_vec_mul(field, lower_row(ldl, n), ldl->work, ldl->inverses, n);
    RG_SCALAR(field, pivot);
    rg_vec_dot(field, pivot, lower_row(ldl, n), ldl->work, n);
    rg_sub(field, pivot, rg_at(field, row, n), pivot);
    if (rg_is_zero(field, pivot)) {
        return false;
    }
    rg_inv(field, rg_at(field, ldl->inverses, ldl->size++), pivot);
    return true;
}

size_t rg_ldl_extend_block(rg_ldl *ldl, rg_matrix rows) {
    size_t taken = 0;
    while (taken < rows.rows && rg_ldl_extend(ldl, rg_matrix_at(ldl->field, rows, taken, 0))) {
        taken++;
    }
    return taken;
}

void rg_ldl_solve(const rg_ldl *ldl, rg_matrix vectors) {
    const rg_field *field = ldl->field;
    for (size_t r = 0; r < vectors.rows; r++) {
        rg_elt *v = rg_matrix_at(field, vectors, r, 0);
        forward(ldl, v, vectors.columns);
        rg_vec_mul(field, v, v, ldl->inverses, vectors.columns);
        for (size_t i = vectors.columns; i-- > 1;) {
            rg_vec_submul(field, v, rg_at(field, v, i), lower_row(ldl, i), i);
        }
    }
}
