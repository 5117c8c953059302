/* The quotient of quotient.h, exactly over Q. It checks what was lifted from primes, and computes
 * the terms of a sequence, which are too long to be worth lifting. */
#ifndef RG_IDEAL_RATIONAL_H
#define RG_IDEAL_RATIONAL_H

#include "core/ideal/ideal.h"

/* Integers over one positive denominator. A view, passed by value. */
typedef struct {
    fmpz *numerators, *denominator;
    size_t length;
} rg_qvec;

/* Zero. */
rg_qvec rg_qvec_new(rg_pool *pool, size_t length);
rg_qvec rg_qvec_from(rg_pool *pool, const fmpq *numbers, size_t length);
void rg_qvec_set(rg_qvec out, rg_qvec a);
void rg_qvec_zero(rg_qvec out);
bool rg_qvec_is_zero(rg_qvec a);
/* The bits of its largest integer. */
size_t rg_qvec_bits(rg_qvec a);
/* out += c * a, and out[position] += c. Neither leaves lowest terms. */
void rg_qvec_addmul(rg_qvec out, const fmpq *c, rg_qvec a);
void rg_qvec_add_at(rg_qvec out, size_t position, const fmpq *c);
void rg_qvec_reduce(rg_qvec a);

typedef struct rg_rational_quotient rg_rational_quotient;

/* Trusts that the ideal's basis is a Groebner basis. Adds its operations to `counts`. */
rg_rational_quotient *rg_rational_quotient_new(rg_pool *pool, const rg_ideal *ideal,
                                               rg_operations *counts);
/* As their namesakes over a finite field. An output may be the input. */
void rg_rational_form(rg_rational_quotient *quotient, rg_qvec out, size_t number);
void rg_rational_multiply(rg_rational_quotient *quotient, rg_qvec out, int variable,
                          rg_qvec element);
void rg_rational_shift(rg_rational_quotient *quotient, rg_qvec out, int variable, rg_qvec sequence);

#endif
