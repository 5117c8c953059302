/* Dense polynomials in one variable, constant term first, with quasi-linear arithmetic. */
#ifndef RG_POLY_UPOLY_H
#define RG_POLY_UPOLY_H

#include "core/field/field.h"

/* A view, passed by value. Results are trimmed (zero has length 0); inputs need not be. */
typedef struct {
    rg_elt *coefficients;
    size_t length;
} rg_upoly;

static inline rg_upoly rg_upoly_trimmed(const rg_field *field, rg_upoly a) {
    return (rg_upoly){a.coefficients, rg_vec_trimmed(field, a.coefficients, a.length)};
}

/* Writes coefficients start..start+count-1 of a * b to `out`, which overlaps neither. A middle
 * range costs less than the whole product. */
void rg_upoly_mul_range(const rg_field *field, rg_elt *out, rg_upoly a, rg_upoly b, size_t start,
                        size_t count);

rg_upoly rg_upoly_copy(rg_pool *pool, const rg_field *field, rg_upoly a);
rg_upoly rg_upoly_add(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b);
rg_upoly rg_upoly_sub(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b);
/* Zero stays zero. */
rg_upoly rg_upoly_monic(rg_pool *pool, const rg_field *field, rg_upoly a);
rg_upoly rg_upoly_mul(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b);
/* 1 / a modulo x^length. The constant term is not zero. */
rg_upoly rg_upoly_inverse_series(rg_pool *pool, const rg_field *field, rg_upoly a, size_t length);
/* Either output may be NULL. */
void rg_upoly_divrem(rg_pool *pool, const rg_field *field, rg_upoly *quotient, rg_upoly *remainder,
                     rg_upoly a, rg_upoly b);
/* Monic, or zero. */
rg_upoly rg_upoly_gcd(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly b);
/* Returns false if `a` has no inverse modulo `modulus`. */
bool rg_upoly_invmod(rg_pool *pool, const rg_field *field, rg_upoly *inverse, rg_upoly a,
                     rg_upoly modulus);

/* Arithmetic modulo one polynomial of positive degree, prepared once. */
typedef struct rg_modulus rg_modulus;

rg_modulus *rg_modulus_new(rg_pool *pool, const rg_field *field, rg_upoly modulus);
/* The inputs are reduced. */
rg_upoly rg_upoly_mulmod(rg_pool *pool, const rg_modulus *modulus, rg_upoly a, rg_upoly b);
rg_upoly rg_upoly_powmod(rg_pool *pool, const rg_modulus *modulus, rg_upoly a,
                         const fmpz *exponent);

/* Berlekamp-Massey: the monic g of least degree L with sum g[k] * terms[i + k] = 0 for every
 * i + L < count. Quasi-linear when large, and quick when L is small beside `count`. */
rg_upoly rg_minimal_polynomial(rg_pool *pool, const rg_field *field, const rg_elt *terms,
                               size_t count);

/* A matrix of polynomials, by rows. */
typedef struct {
    size_t rows, columns;
    rg_upoly *entries;
} rg_polymat;

/* Coefficients start..start+count-1 of each entry of a * b, with each entry transformed once.
 * `count` may be SIZE_MAX for all the rest. */
rg_polymat rg_polymat_mul_range(rg_pool *pool, const rg_field *field, rg_polymat a, rg_polymat b,
                                size_t start, size_t count);

#endif
