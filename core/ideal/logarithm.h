/* Logarithms to one base, in any domain. */
#ifndef RG_IDEAL_LOGARITHM_H
#define RG_IDEAL_LOGARITHM_H

#include "core/base/context.h"

/* Sets base^exponents[i] = numbers[i], for a base that is not zero. Where the base has finite
 * order, an exponent is the least that is not negative. Returns the position of the first number
 * that is no power of the base, or `count`. Fails with RG_LIMIT_EXCEEDED if one is out of reach. */
size_t rg_logarithms(rg_context *context, rg_pool *pool, const rg_domain *domain, fmpz *exponents,
                     const fmpq *numbers, size_t count, const fmpq *base);

#endif
