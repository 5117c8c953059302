/* The arithmetic that expanding polynomial text takes, in the job's field. Each step is costed
 * before it is made, against one budget for all of a job's texts. */
#ifndef API_FORMULA_ALGEBRA_H
#define API_FORMULA_ALGEBRA_H

#include "api/job.h"
#include "core/field/field.h"
#include "core/poly/monoset.h"

typedef struct api_algebra {
    const api_job *job;
    int dimension;
    const rg_field *extension; /* NULL unless the field is GF(p^k). */
    const api_value *source;   /* The text in hand, for failures. */
    double work_left;          /* In products of two words, roughly. */
} api_algebra;

api_algebra *api_algebra_of(api_job *job, const api_value *source);
/* Refuses, with RG_LIMIT_EXCEEDED, work that the budget does not cover. */
void api_spend(api_algebra *algebra, double work);
_Noreturn void api_refuse_expansion(const api_algebra *algebra, const char *reason);
/* The work of a product of that many bits. Refuses one with too many digits. */
double api_work_of_bits(const api_algebra *algebra, double bits);

/* ---- Coefficients, as the numbers of relguess.h. The first operand is also the result. ---- */

/* Takes a rational to the prime field. False if its denominator is zero there. */
bool api_coefficient_reduce(const api_algebra *algebra, fmpq *a);
void api_coefficient_negate(api_algebra *algebra, fmpq *a);
void api_coefficient_add(api_algebra *algebra, fmpq *a, const fmpq *b);
void api_coefficient_multiply(api_algebra *algebra, fmpq *a, const fmpq *b);
/* `a` is not zero. */
void api_coefficient_invert(api_algebra *algebra, fmpq *a);
void api_coefficient_raise(api_algebra *algebra, fmpq *a, const fmpz *exponent);

/* ---- Sums of terms. Coefficients that cancel stay, as zeros. ---- */

typedef struct {
    rg_monoset *monomials;
    fmpq *coefficients;
} api_sum;

static inline size_t api_sum_length(const api_sum *sum) {
    return sum->monomials->list.count;
}

api_sum *api_sum_new(const api_algebra *algebra, rg_pool *pool);
void api_sum_add(api_algebra *algebra, api_sum *sum, const fmpq *coefficient,
                 const rg_exponent *monomial);
/* out = a + power * b on exponents, refused past RG_MAX_EXPONENT. */
void api_multiply_monomial(const api_algebra *algebra, rg_exponent *out, const rg_exponent *a,
                           const rg_exponent *b, uint64_t power);
api_sum *api_sum_multiply(api_algebra *algebra, rg_pool *pool, const api_sum *f, const api_sum *g);
/* `exponent` is at least 1. */
const api_sum *api_sum_raise(api_algebra *algebra, rg_pool *pool, const api_sum *f,
                             uint64_t exponent);

#endif
