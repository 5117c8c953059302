/* Over a finite field: Cantor-Zassenhaus. The numerator and the derivative are reduced modulo each
 * factor on the way down, so they reach each root already evaluated there. */
#include "core/ideal/roots.h"

#include <stdlib.h>

#include <flint/fmpz_poly_factor.h>
#include <flint/ulong_extras.h>

#include "core/ideal/quotient.h"
#include "core/ideal/rational_terms.h"

/* Over Q, a few primes of this size turn most polynomials away before they are factored. */
#define SCREENING_PRIMES 3
#define SCREENING_BITS 30

typedef struct {
    const rg_field *field;
    rg_random *random;
    const fmpz *half; /* (q - 1) / 2 */
    rg_partial_fractions *result;
} splitter;

static rg_upoly remainder_of(rg_pool *pool, const rg_field *field, rg_upoly a, rg_upoly f) {
    rg_upoly_divrem(pool, field, NULL, &a, a, f);
    return a;
}

/* A polynomial that vanishes at about half of the field, drawn at random, modulo f. */
static rg_upoly random_half(rg_pool *pool, const splitter *s, const rg_modulus *modulus) {
    const rg_field *field = s->field;
    rg_upoly linear = {rg_vec_new(pool, field, 2), 2};
    rg_elt *slope = rg_at(field, linear.coefficients, 1);
    if (field->prime != 2) {
        rg_vec_random(field, linear.coefficients, 1, s->random);
        rg_set(field, slope, field->one);
        return rg_upoly_sub(pool, field, rg_upoly_powmod(pool, modulus, linear, s->half),
                            (rg_upoly){(rg_elt *)field->one, 1});
    }
    rg_vec_random(field, slope, 1, s->random);
    rg_upoly trace = linear;
    for (int i = 1; i < field->domain.degree; i++) {
        trace = rg_upoly_add(pool, field, rg_upoly_mulmod(pool, modulus, trace, trace), linear);
    }
    return trace;
}

static void split(rg_pool *pool, const splitter *s, rg_upoly f, rg_upoly numerator,
                  rg_upoly derivative) {
    const rg_field *field = s->field;
    rg_pool *scratch = rg_pool_new(pool);
    numerator = remainder_of(scratch, field, numerator, f);
    derivative = remainder_of(scratch, field, derivative, f);
    if (f.length == 2) {
        rg_elt *residue = rg_at(field, s->result->residues, s->result->count);
        rg_neg(field, rg_at(field, s->result->roots, s->result->count++), f.coefficients);
        if (numerator.length > 0) {
            rg_inv(field, residue, derivative.coefficients);
            rg_mul(field, residue, residue, numerator.coefficients);
        }
    } else {
        const rg_modulus *modulus = rg_modulus_new(scratch, field, f);
        rg_upoly factor, cofactor;
        do {
            factor = rg_upoly_gcd(scratch, field, f, random_half(scratch, s, modulus));
        } while (factor.length == 1 || factor.length == f.length);
        rg_upoly_divrem(scratch, field, &cofactor, NULL, f, factor);
        split(scratch, s, factor, numerator, derivative);
        split(scratch, s, cofactor, numerator, derivative);
    }
    rg_pool_free(scratch);
}

/* f splits exactly when it divides x^q - x. */
static rg_splitting classify(rg_pool *pool, const rg_field *field, rg_upoly f) {
    if (f.length <= 2) {
        return RG_SPLITS;
    }
    rg_upoly power = rg_power_of_variable(pool, field, field->cardinality, f);
    if (power.length == 2 && rg_is_zero(field, power.coefficients) &&
        rg_equal(field, rg_at(field, power.coefficients, 1), field->one)) {
        return RG_SPLITS;
    }
    rg_upoly common = rg_upoly_gcd(pool, field, f, rg_upoly_derivative(pool, field, f));
    return common.length > 1 ? RG_HAS_MULTIPLE_ROOT : RG_HAS_ROOT_OUTSIDE;
}

rg_partial_fractions rg_split_fraction(rg_pool *pool, const rg_field *field, rg_upoly numerator,
                                       rg_upoly f, rg_random *random) {
    rg_partial_fractions result = {classify(pool, field, f), 0,
                                   rg_vec_new(pool, field, f.length - 1),
                                   rg_vec_new(pool, field, f.length - 1)};
    if (result.splitting == RG_SPLITS && f.length > 1) {
        fmpz *half = rg_integers_new(pool, 1);
        fmpz_fdiv_q_2exp(half, field->cardinality, 1);
        split(pool, &(splitter){field, random, half, &result}, f, numerator,
              rg_upoly_derivative(pool, field, f));
    }
    return result;
}

/* A prime that keeps the degree keeps every rational root, though it may merge some. */
static bool fails_modulo_a_prime(rg_pool *pool, const fmpz_poly_t f, rg_random *random) {
    const uint64_t least = (uint64_t)1 << (SCREENING_BITS - 1);
    size_t length = (size_t)fmpz_poly_length(f);
    for (int trial = 0; trial < SCREENING_PRIMES; trial++) {
        uint64_t prime = n_nextprime(least + rg_random_below(random, least), 0);
        const rg_field *field = rg_field_new_prime(pool, prime);
        rg_upoly image = {rg_vec_new(pool, field, length), length};
        for (size_t i = 0; i < length; i++) {
            rg_set_integer(field, rg_at(field, image.coefficients, i),
                           (int64_t)fmpz_fdiv_ui(f->coeffs + i, prime));
        }
        if (classify(pool, field, rg_upoly_monic(pool, field, image)) == RG_HAS_ROOT_OUTSIDE) {
            return true;
        }
    }
    return false;
}

static void clear_integer_polynomial(void *f) {
    fmpz_poly_clear(f);
}

static int increasing(const void *a, const void *b) {
    return fmpq_cmp(a, b);
}

rg_splitting rg_rational_roots(rg_pool *pool, rg_values *roots, rg_values coefficients,
                               rg_random *random) {
    *roots = (rg_values){0, rg_rationals_new(pool, coefficients.count - 1)};
    fmpz_poly_struct *f = RG_NEW(pool, fmpz_poly_struct, 1);
    fmpz_poly_init(f);
    rg_pool_defer(pool, clear_integer_polynomial, f);
    fmpq_poly_get_numerator(f, rg_qpoly_from(pool, coefficients));
    if (fails_modulo_a_prime(pool, f, random)) {
        return RG_HAS_ROOT_OUTSIDE;
    }
    if (!fmpz_poly_is_squarefree(f)) {
        return RG_HAS_MULTIPLE_ROOT;
    }
    fmpz_poly_factor_t factors;
    fmpz_poly_factor_init(factors);
    fmpz_poly_factor(factors, f);
    for (slong i = 0; i < factors->num; i++) {
        if (fmpz_poly_degree(factors->p + i) == 1) {
            fmpq *root = roots->values + roots->count++;
            fmpq_set_fmpz_frac(root, factors->p[i].coeffs, factors->p[i].coeffs + 1);
            fmpq_neg(root, root);
        }
    }
    fmpz_poly_factor_clear(factors);
    qsort(roots->values, roots->count, sizeof(fmpq), increasing);
    return roots->count + 1 == coefficients.count ? RG_SPLITS : RG_HAS_ROOT_OUTSIDE;
}
