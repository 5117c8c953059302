#include "core/poly/mpoly.h"

static rg_mpoly with_room(rg_pool *pool, const rg_field *field, int n, size_t length) {
    return (rg_mpoly){0, rg_alloc_raw(pool, length, n * sizeof(rg_exponent)),
                      rg_alloc_raw(pool, length, field->size)};
}

static void append(const rg_field *field, int n, rg_mpoly *f, const rg_exponent *monomial,
                   const rg_elt *coefficient) {
    if (!rg_is_zero(field, coefficient)) {
        rg_monomial_set(rg_monomial_at(f->exponents, f->length, n), monomial, n);
        rg_set(field, rg_at(field, f->coefficients, f->length++), coefficient);
    }
}

static void append_sorted(rg_pool *pool, rg_ring ring, rg_mpoly *f, const rg_exponent *monomials,
                          const rg_elt *coefficients, size_t length) {
    int n = ring.order->dimension;
    uint32_t *rank =
        rg_monomials_rank(pool, ring.order, &(rg_monomials){length, (rg_exponent *)monomials});
    for (size_t i = length; i-- > 0;) {
        append(ring.field, n, f, rg_monomial_at(monomials, rank[i], n),
               rg_at(ring.field, coefficients, rank[i]));
    }
    rg_release(rank);
}

rg_mpoly rg_mpoly_from_terms(rg_pool *pool, rg_ring ring, const rg_exponent *monomials,
                             const rg_elt *coefficients, size_t length) {
    rg_mpoly f = with_room(pool, ring.field, ring.order->dimension, length);
    append_sorted(pool, ring, &f, monomials, coefficients, length);
    return f;
}

rg_mpoly rg_mpoly_from_tail(rg_pool *pool, rg_ring ring, const rg_exponent *lead,
                            const rg_exponent *monomials, const rg_elt *tail, size_t length) {
    rg_mpoly f = with_room(pool, ring.field, ring.order->dimension, length + 1);
    append(ring.field, ring.order->dimension, &f, lead, ring.field->one);
    append_sorted(pool, ring, &f, monomials, tail, length);
    return f;
}

rg_mpoly rg_mpoly_from_dense(rg_pool *pool, const rg_field *field, int dimension, int variable,
                             const rg_elt *coefficients, size_t length) {
    rg_mpoly f = with_room(pool, field, dimension, length);
    rg_monomial power = {0};
    for (size_t i = length; i-- > 0;) {
        power[variable] = (rg_exponent)i;
        append(field, dimension, &f, power, rg_at(field, coefficients, i));
    }
    return f;
}

rg_mpoly rg_mpoly_import(rg_pool *pool, rg_ring ring, const rg_polynomial *polynomial) {
    rg_elt *coefficients = rg_vec_new(pool, ring.field, polynomial->length);
    rg_vec_import(ring.field, coefficients, polynomial->coefficients, polynomial->length);
    rg_mpoly f =
        rg_mpoly_from_terms(pool, ring, polynomial->exponents, coefficients, polynomial->length);
    rg_release(coefficients);
    return f;
}

rg_polynomial rg_mpoly_export(rg_pool *pool, const rg_field *field, int dimension,
                              const rg_mpoly *polynomial) {
    size_t length = polynomial->length;
    rg_polynomial f = {
        length, rg_duplicate(pool, polynomial->exponents, length, dimension * sizeof(rg_exponent)),
        rg_rationals_new(pool, length)};
    rg_vec_export(field, f.coefficients, polynomial->coefficients, length);
    return f;
}

void rg_mpoly_make_monic(const rg_field *field, rg_mpoly *polynomial) {
    if (polynomial->length == 0 || rg_equal(field, polynomial->coefficients, field->one)) {
        return;
    }
    RG_SCALAR(field, inverse);
    rg_inv(field, inverse, polynomial->coefficients);
    rg_vec_scale(field, polynomial->coefficients, inverse, polynomial->coefficients,
                 polynomial->length);
}
