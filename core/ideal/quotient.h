/* The quotient of the polynomial ring by an ideal, over a finite field.
 *
 * An element is its vector of coefficients on the staircase. A sequence that the ideal annihilates
 * is a linear form on the quotient: the vector of its terms on the staircase, so that u(m) is the
 * dot product with the normal form of m. An output may be an input. */
#ifndef RG_IDEAL_QUOTIENT_H
#define RG_IDEAL_QUOTIENT_H

#include "core/ideal/ideal.h"
#include "core/linalg/matrix.h"
#include "core/poly/upoly.h"

typedef struct {
    rg_pool *pool;
    const rg_field *field;
    const rg_ideal *ideal;
    size_t size;
    rg_random *random;
    rg_context *context; /* For progress; NULL on a thread that may not use it. */
    /* Normal forms are computed as they are needed. Each variable's matrix covers its rows so far,
     * without the last columns if they are zero; `far` covers the monomials beyond the border. */
    rg_matrix *rows, far;
    rg_elt *gathered, *product;
} rg_quotient;

/* Fails with RG_NOT_A_GROEBNER_BASIS, which is certain. That a basis passes wrongly has a chance
 * below 2^-64. */
rg_quotient *rg_quotient_new(rg_pool *pool, const rg_field *field, const rg_ideal *ideal,
                             rg_random *random, rg_context *context);

/* The normal form of the monomial with this number. */
void rg_quotient_form(rg_quotient *quotient, rg_elt *out, size_t number);
/* The element 1. */
rg_elt *rg_quotient_one(rg_pool *pool, const rg_quotient *quotient);
/* An element times a variable. */
void rg_quotient_multiply(rg_quotient *quotient, rg_elt *out, int variable, const rg_elt *element);
/* The transpose: a sequence shifted by one step along a variable. */
void rg_quotient_shift(rg_quotient *quotient, rg_elt *out, int variable, const rg_elt *sequence);
/* Either of those two. */
typedef void rg_stepper(rg_quotient *quotient, rg_elt *out, int variable, const rg_elt *vector);

void rg_quotient_report(const rg_quotient *quotient, const char *phase, size_t staircase_size,
                        size_t relations);

/* ---- Polynomials in one variable (krylov.c) ---- */

/* The element times f(variable). */
void rg_quotient_apply(rg_quotient *quotient, rg_elt *out, int variable, rg_upoly f,
                       const rg_elt *element);
/* The monic f of least degree with f(variable) * element = 0. */
rg_upoly rg_quotient_annihilator(rg_pool *pool, rg_quotient *quotient, int variable,
                                 const rg_elt *element);
/* x^exponent modulo f, which has positive degree. */
rg_upoly rg_power_of_variable(rg_pool *pool, const rg_field *field, const fmpz *exponent,
                              rg_upoly f);
/* The sum of terms[i] / x^(i+1) is N / f for a sequence that f annihilates. Returns N, from the
 * first deg f terms. */
rg_upoly rg_sequence_numerator(rg_pool *pool, const rg_field *field, rg_upoly f,
                               const rg_elt *terms);
rg_upoly rg_upoly_derivative(rg_pool *pool, const rg_field *field, rg_upoly f);

/* ---- socle.c ---- */

/* Whether some sequence has exactly this ideal of relations. The answer is certain. */
bool rg_quotient_is_gorenstein(rg_quotient *quotient);

#endif
