/* A layout gives monomials their places in a vector. Where they arrive in increasing order, a
 * product by a monomial carries long stretches of places to stretches of places, so that shifting a
 * polynomial takes one look-up and one vector operation for each stretch. Any other order of
 * arrival is right too, with shorter stretches. */
#ifndef RG_GUESS_SUPPORT_LAYOUT_H
#define RG_GUESS_SUPPORT_LAYOUT_H

#include "core/guess/guess.h"

typedef struct {
    rg_monoset *set;
    rg_exponent *steps; /* Each monomial's exponents less those of the one before, modulo 2^32. */
} rg_layout;

rg_layout *rg_layout_new(rg_pool *pool, int dimension);
rg_layout *rg_layout_from(rg_pool *pool, const rg_monomials *list, int dimension);
/* The monomial's place, after adding it if it is new. */
size_t rg_layout_add(rg_layout *layout, const rg_exponent *a);

/* The longest stretch of places in `from`, from `start` to before `end`, whose products by `shift`
 * follow one another in `to`. Its length is 0 if `to` lacks the first product. */
rg_run rg_layout_meet(const rg_layout *from, size_t start, size_t end, const rg_exponent *shift,
                      const rg_layout *to);
/* The same, after adding the first product to `to`. */
rg_run rg_layout_reach(const rg_layout *from, size_t start, size_t end, const rg_exponent *shift,
                       rg_layout *to);

/* A polynomial, as its coefficients on the first `length` places of a layout. {0} is zero. */
typedef struct {
    rg_elt *coefficients;
    size_t length;
} rg_dense;

/* Where such polynomials live. The layout grows to hold their non-zero terms. */
typedef struct {
    const rg_guess_run *run;
    rg_layout *layout;
} rg_support;

rg_support rg_support_new(const rg_guess_run *run);
/* f += a, where f has no term in `a`. */
void rg_dense_add_monomial(rg_support support, rg_dense *f, const rg_exponent *a);
/* `shift` may be NULL for 1, here and below. */
rg_dense rg_dense_shifted(rg_support support, const rg_exponent *shift, rg_dense g);
rg_dense rg_dense_scaled(rg_support support, const rg_elt *c, rg_dense g);
/* f -= c * shift * g. */
void rg_dense_submul(rg_support support, rg_dense *f, const rg_elt *c, const rg_exponent *shift,
                     rg_dense g);
rg_mpoly rg_dense_to_mpoly(rg_pool *pool, rg_support support, rg_dense f);

/* Records `event`, with f as its polynomial, if the run is traced. */
void rg_trace_dense(rg_support support, rg_event event, rg_dense f);

#endif
