/* Sums and copies, and the public forms of the product. */
#include "core/poly/product.h"

/* A copy with room for `length` coefficients, the added ones at zero. */
static rg_upoly padded(rg_pool *pool, const rg_field *field, rg_upoly a, size_t length) {
    rg_upoly copy = {rg_vec_new(pool, field, length), length};
    rg_vec_copy(field, copy.coefficients, a.coefficients, a.length);
    return copy;
}

rg_upoly rg_upoly_copy(rg_pool *pool, const rg_field *field, rg_upoly a) {
    a = rg_upoly_trimmed(field, a);
    return (rg_upoly){rg_duplicate(pool, a.coefficients, a.length, field->size), a.length};
}

rg_upoly rg_upoly_add(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b) {
    rg_upoly sum = padded(pool, field, a, rg_max(a.length, b.length));
    rg_vec_add(field, sum.coefficients, sum.coefficients, b.coefficients, b.length);
    return rg_upoly_trimmed(field, sum);
}

rg_upoly rg_upoly_sub(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b) {
    rg_upoly difference = padded(pool, field, a, rg_max(a.length, b.length));
    rg_vec_sub(field, difference.coefficients, difference.coefficients, b.coefficients, b.length);
    return rg_upoly_trimmed(field, difference);
}

rg_upoly rg_upoly_monic(rg_pool *pool, const rg_field *field, rg_upoly a) {
    rg_upoly monic = rg_upoly_copy(pool, field, a);
    if (monic.length > 0) {
        RG_SCALAR(field, inverse);
        rg_inv(field, inverse, rg_at(field, monic.coefficients, monic.length - 1));
        rg_vec_scale(field, monic.coefficients, inverse, monic.coefficients, monic.length);
    }
    return monic;
}

rg_factor rg_factor_of(rg_polymat matrix, rg_spectra *spectra) {
    size_t length = 0;
    for (size_t i = 0; i < rg_polymat_size(matrix); i++) {
        length = rg_max(length, matrix.entries[i].length);
    }
    return (rg_factor){matrix, 0, length, spectra};
}

rg_polymat rg_polymat_new_raw(rg_pool *pool, const rg_field *field, size_t rows, size_t columns,
                              size_t length) {
    rg_polymat matrix = {rows, columns, rg_alloc_raw(pool, rows, columns * sizeof(rg_upoly))};
    for (size_t i = 0; i < rows * columns; i++) {
        matrix.entries[i] = (rg_upoly){rg_alloc_raw(pool, length, field->size), length};
    }
    return matrix;
}

void rg_upoly_mul_range(const rg_field *field, rg_elt *out, rg_upoly a, rg_upoly b, size_t start,
                        size_t count) {
    rg_upoly result = {out, count};
    rg_product_compute((rg_product){.field = field,
                                    .a = rg_factor_of((rg_polymat){1, 1, &a}, NULL),
                                    .b = rg_factor_of((rg_polymat){1, 1, &b}, NULL),
                                    .start = start,
                                    .count = count,
                                    .out = {1, 1, &result}});
}

rg_upoly rg_upoly_mul(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b) {
    a = rg_upoly_trimmed(field, a);
    b = rg_upoly_trimmed(field, b);
    size_t length = a.length > 0 && b.length > 0 ? a.length + b.length - 1 : 0;
    rg_upoly product = {rg_alloc_raw(pool, length, field->size), length};
    rg_upoly_mul_range(field, product.coefficients, a, b, 0, length);
    return product;
}

rg_polymat rg_factor_mul_range(rg_pool *pool, const rg_field *field, rg_factor a, rg_factor b,
                               size_t start, size_t count) {
    size_t total = a.length > 0 && b.length > 0 ? a.length + b.length - 1 : 0;
    count = start < total ? rg_min(count, total - start) : 0;
    rg_polymat out = rg_polymat_new_raw(pool, field, a.matrix.rows, b.matrix.columns, count);
    rg_product_compute((rg_product){field, a, b, start, count, out, 0});
    for (size_t i = 0; i < rg_polymat_size(out); i++) {
        out.entries[i] = rg_upoly_trimmed(field, out.entries[i]);
    }
    return out;
}

rg_polymat rg_polymat_mul_range(rg_pool *pool, const rg_field *field, rg_polymat a, rg_polymat b,
                                size_t start, size_t count) {
    return rg_factor_mul_range(pool, field, rg_factor_of(a, NULL), rg_factor_of(b, NULL), start,
                               count);
}
