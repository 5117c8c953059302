/* The one product behind upoly.h: a range of coefficients of a product of polynomial matrices.
 * product.c picks the method. Only the files that implement upoly.h include this. */
#ifndef RG_POLY_PRODUCT_H
#define RG_POLY_PRODUCT_H

#include "core/poly/upoly.h"

/* Where a matrix that takes part in several products keeps its transforms. Set `pool` alone. */
typedef struct {
    rg_pool *pool;
    uint32_t *values;
    size_t from, length, points, prime_count; /* What they are transforms of, and how taken. */
    const void *kernels;
} rg_spectra;

/* Coefficients from..from+length-1 of each entry of a matrix. */
typedef struct {
    rg_polymat matrix;
    size_t from, length;
    rg_spectra *spectra; /* May be NULL. */
} rg_factor;

/* Coefficients start..start+count-1 of a * b go to the entries of `out`, from `offset` on. */
typedef struct {
    const rg_field *field;
    rg_factor a, b;
    size_t start, count;
    rg_polymat out;
    size_t offset;
} rg_product;

rg_factor rg_factor_of(rg_polymat matrix, rg_spectra *spectra);

/* `position` counts the entries by rows. */
static inline rg_upoly rg_factor_entry(const rg_field *field, const rg_factor *factor,
                                       size_t position) {
    rg_upoly entry = factor->matrix.entries[position];
    if (entry.length <= factor->from) {
        return (rg_upoly){entry.coefficients, 0};
    }
    return (rg_upoly){rg_at(field, entry.coefficients, factor->from),
                      rg_min(entry.length - factor->from, factor->length)};
}

static inline size_t rg_polymat_size(rg_polymat matrix) {
    return matrix.rows * matrix.columns;
}

static inline rg_elt *rg_product_output(const rg_product *product, size_t position) {
    return rg_at(product->field, product->out.entries[position].coefficients, product->offset);
}

/* Entries of `length` coefficients, not initialized. */
rg_polymat rg_polymat_new_raw(rg_pool *pool, const rg_field *field, size_t rows, size_t columns,
                              size_t length);

void rg_product_compute(rg_product product);
/* rg_polymat_mul_range, for factors. */
rg_polymat rg_factor_mul_range(rg_pool *pool, const rg_field *field, rg_factor a, rg_factor b,
                               size_t start, size_t count);

/* The quadratic method: a dot product for each of `count` coefficients, or else a multiple of the
 * longer factor for each coefficient of the shorter. */
void rg_product_schoolbook(const rg_product *product);
bool rg_schoolbook_takes_dots(const rg_field *field, size_t shorter, size_t count);

/* The product modulo x^size - 1, by transforms. Neither the factors nor the range exceed `size`. */
void rg_product_cyclic(const rg_product *product, size_t size);

typedef enum {
    RG_BY_SCHOOLBOOK,
    RG_BY_ONE_CYCLE,  /* What wraps around misses the range. */
    RG_BY_UNWRAPPING, /* What wraps around is computed apart and taken off. */
    RG_BY_CHUNKS,     /* The range in pieces, with the shorter factor transformed once. */
    RG_BY_HALVES,     /* The shorter factor is too long for any transform. */
} rg_product_method;

typedef struct {
    rg_product_method method;
    size_t size;
    double cost;
} rg_product_plan;

/* The cheapest method for a product whose range and factors all matter. */
rg_product_plan rg_product_plan_of(const rg_product *product);

#endif
