/* Products and powers of sums. FLINT multiplies them over the integers: rationals lose their common
 * denominator on the way, and an element of GF(p^k) becomes its coefficients packed into one
 * integer with room between them. FLINT cannot be interrupted, so sizes are bounded first. */
#include <math.h>

#include <flint/fmpz_mpoly.h>

#include "api/formula/algebra.h"

/* FLINT turns to dense multiplication when that is this much less work. */
#define DENSE_ADVANTAGE 128.0
#define MAX_EXPANSION_BYTES (256.0 * 1024 * 1024)
#define TERM_BYTES 64.0

typedef struct {
    fmpz_mpoly_ctx_t context;
    fmpz_mpoly_t f, g;
} flint_product;

static void clear_product(void *argument) {
    flint_product *product = argument;
    fmpz_mpoly_clear(product->f, product->context);
    fmpz_mpoly_clear(product->g, product->context);
    fmpz_mpoly_ctx_clear(product->context);
}

static void find_degrees(const api_algebra *algebra, rg_exponent *degrees, const api_sum *f) {
    rg_monomial_one(degrees, algebra->dimension);
    for (size_t i = 0; i < api_sum_length(f); i++) {
        rg_monomial_lcm(degrees, degrees, rg_monoset_at(f->monomials, i), algebra->dimension);
    }
}

static double box_size(const api_algebra *algebra, const rg_exponent *degrees) {
    double size = 1;
    for (int k = 0; k < algebra->dimension; k++) {
        size *= degrees[k] + 1.0;
    }
    return size;
}

static void require_size(const api_algebra *algebra, double terms, double bits) {
    double bytes = terms * (TERM_BYTES + bits / 8 + 4.0 * algebra->dimension);
    if (!(bytes <= fmin(MAX_EXPANSION_BYTES, (double)algebra->job->request->limits.memory_bytes))) {
        api_refuse_expansion(algebra,
                             rg_format(algebra->job->pool,
                                       "it may have %.3g terms of %.0f digits; lower its powers",
                                       terms, ceil(bits * log10(2))));
    }
}

/* Sets `denominator` to the common one. Returns the bits of the largest numerator over it. */
static double clear_denominators(api_algebra *algebra, fmpz *denominator, const api_sum *f) {
    size_t bits = 0;
    fmpz_one(denominator);
    for (size_t i = 0; i < api_sum_length(f); i++) {
        bits = rg_max(bits, fmpz_bits(fmpq_numref(f->coefficients + i)));
        fmpz_lcm(denominator, denominator, fmpq_denref(f->coefficients + i));
        api_spend(algebra, api_work_of_bits(algebra, (double)fmpz_bits(denominator)));
    }
    return (double)(bits + fmpz_bits(denominator) - 1);
}

/* Moves base-p digits `slot` bits apart. */
static void pack(fmpz *integer, const rg_domain *domain, ulong slot, fmpz *scratch) {
    fmpz *rest = scratch, *digit = scratch + 1;
    fmpz_swap(rest, integer);
    fmpz_zero(integer);
    for (ulong shift = 0; !fmpz_is_zero(rest); shift += slot) {
        fmpz_fdiv_qr(rest, digit, rest, domain->characteristic);
        fmpz_mul_2exp(digit, digit, shift);
        fmpz_add(integer, integer, digit);
    }
}

/* Takes the lowest k slots off `integer`, as an element. */
static void unpack(fmpq *element, fmpz *integer, const rg_domain *domain, ulong slot,
                   fmpz *scratch) {
    fmpz *digit = scratch, *weight = scratch + 1;
    fmpq_zero(element);
    fmpz_one(weight);
    for (int k = 0; k < domain->degree && !fmpz_is_zero(integer); k++) {
        fmpz_fdiv_r_2exp(digit, integer, slot);
        fmpz_fdiv_q_2exp(integer, integer, slot);
        fmpz_mod(digit, digit, domain->characteristic);
        fmpz_addmul(fmpq_numref(element), digit, weight);
        fmpz_mul(weight, weight, domain->characteristic);
    }
}

typedef struct {
    api_algebra *algebra;
    flint_product *flint;
    ulong slot;    /* For GF(p^k). */
    fmpz *scratch; /* Three integers. */
} conversion;

static void to_flint(fmpz_mpoly_t out, const conversion *c, const api_sum *f,
                     const fmpz *denominator) {
    fmpz *integer = c->scratch + 2;
    ulong exponents[RG_MAX_DIMENSION];
    for (size_t i = 0; i < api_sum_length(f); i++) {
        fmpz_divexact(integer, denominator, fmpq_denref(f->coefficients + i));
        fmpz_mul(integer, integer, fmpq_numref(f->coefficients + i));
        if (c->algebra->extension) {
            pack(integer, &c->algebra->job->domain, c->slot, c->scratch);
        }
        for (int k = 0; k < c->algebra->dimension; k++) {
            exponents[k] = rg_monoset_at(f->monomials, i)[k];
        }
        fmpz_mpoly_push_term_fmpz_ui(out, integer, exponents, c->flint->context);
    }
    fmpz_mpoly_sort_terms(out, c->flint->context);
    fmpz_mpoly_combine_like_terms(out, c->flint->context);
}

static void from_flint(api_sum *out, rg_pool *pool, const conversion *c, const fmpz *denominator) {
    api_algebra *algebra = c->algebra;
    const rg_domain *domain = &algebra->job->domain;
    fmpq *coefficient = rg_rationals_new(pool, 3), *high = coefficient + 1, *a_to_k = high + 1;
    if (algebra->extension) {
        fmpz_set(fmpq_numref(a_to_k), domain->characteristic);
        api_coefficient_raise(algebra, a_to_k, &(fmpz){domain->degree});
    }
    fmpz *integer = c->scratch + 2;
    for (slong i = 0; i < fmpz_mpoly_length(c->flint->f, c->flint->context); i++) {
        ulong exponents[RG_MAX_DIMENSION];
        rg_monomial monomial;
        fmpz_mpoly_get_term_exp_ui(exponents, c->flint->f, i, c->flint->context);
        for (int k = 0; k < algebra->dimension; k++) {
            monomial[k] = (rg_exponent)exponents[k];
        }
        fmpz_mpoly_get_term_coeff_fmpz(integer, c->flint->f, i, c->flint->context);
        if (algebra->extension) {
            unpack(coefficient, integer, domain, c->slot, c->scratch);
            unpack(high, integer, domain, c->slot, c->scratch);
            api_coefficient_multiply(algebra, high, a_to_k);
            api_coefficient_add(algebra, coefficient, high);
        } else {
            api_spend(algebra, 10 * api_work_of_bits(algebra, (double)fmpz_bits(denominator)));
            fmpq_set_fmpz_frac(coefficient, integer, denominator);
            api_coefficient_reduce(algebra, coefficient);
        }
        api_sum_add(algebra, out, coefficient, monomial);
    }
}

/* Pays for a product whose coefficients have `bits` bits. */
static void pay_for_product(api_algebra *algebra, const api_sum *f, const api_sum *g, double bits) {
    enum { SETUP_WORK = 2000, TERM_WORK = 40 };
    rg_monomial f_degrees, degrees;
    find_degrees(algebra, f_degrees, f);
    find_degrees(algebra, degrees, g);
    api_multiply_monomial(algebra, degrees, degrees, f_degrees, 1);
    double f_length = (double)api_sum_length(f), g_length = (double)api_sum_length(g);
    double pairs = f_length * g_length, box = box_size(algebra, degrees);
    require_size(algebra, fmin(pairs, box), bits);
    double by_pairs = pairs * (2 + api_work_of_bits(algebra, bits) / 4);
    double dense = DENSE_ADVANTAGE * box * (1 + bits / FLINT_BITS);
    api_spend(algebra, SETUP_WORK + TERM_WORK * (f_length + g_length) +
                           (pairs > DENSE_ADVANTAGE * box ? fmin(dense, by_pairs) : by_pairs));
}

api_sum *api_sum_multiply(api_algebra *algebra, rg_pool *pool, const api_sum *f, const api_sum *g) {
    const rg_domain *domain = &algebra->job->domain;
    api_sum *out = api_sum_new(algebra, pool);
    rg_pool *scratch = rg_pool_new(pool);
    conversion c = {algebra, RG_NEW(scratch, flint_product, 1), 0, rg_integers_new(scratch, 5)};
    fmpz *f_denominator = c.scratch + 3, *g_denominator = c.scratch + 4;
    double bits = clear_denominators(algebra, f_denominator, f) +
                  clear_denominators(algebra, g_denominator, g);
    if (algebra->extension) {
        c.slot = 2 * fmpz_bits(domain->characteristic) +
                 FLINT_BIT_COUNT(api_sum_length(f) * (size_t)domain->degree);
        bits = 2.0 * domain->degree * (double)c.slot;
    }
    pay_for_product(algebra, f, g, bits);

    fmpz_mpoly_ctx_init(c.flint->context, algebra->dimension, ORD_LEX);
    fmpz_mpoly_init(c.flint->f, c.flint->context);
    fmpz_mpoly_init(c.flint->g, c.flint->context);
    rg_pool_defer(scratch, clear_product, c.flint);
    to_flint(c.flint->f, &c, f, f_denominator);
    to_flint(c.flint->g, &c, g, g_denominator);
    fmpz_mpoly_mul(c.flint->f, c.flint->f, c.flint->g, c.flint->context);
    fmpz_mul(f_denominator, f_denominator, g_denominator);
    from_flint(out, scratch, &c, f_denominator);
    rg_pool_free(scratch);
    return out;
}

/* Refuses at once a power whose last product would be refused after all the others. */
static void require_power(api_algebra *algebra, rg_pool *pool, const api_sum *f,
                          uint64_t exponent) {
    rg_monomial degrees, one;
    rg_monomial_one(one, algebra->dimension);
    find_degrees(algebra, degrees, f);
    api_multiply_monomial(algebra, degrees, one, degrees, exponent);
    double length = (double)api_sum_length(f), choices = 1;
    for (size_t k = 1; k < api_sum_length(f); k++) {
        choices *= ((double)exponent + (double)k) / (double)k;
    }
    const rg_domain *domain = &algebra->job->domain;
    double bits =
        rg_domain_is_rational(domain)
            ? (double)exponent * (clear_denominators(algebra, rg_integers_new(pool, 1), f) - 1 +
                                  log2(fmax(length, 1)))
            : (double)fmpz_bits(domain->characteristic) * fmax(domain->degree, 1);
    require_size(algebra, fmin(choices, box_size(algebra, degrees)), bits);
}

const api_sum *api_sum_raise(api_algebra *algebra, rg_pool *pool, const api_sum *f,
                             uint64_t exponent) {
    require_power(algebra, pool, f, exponent);
    const api_sum *power = f;
    for (int bit = (int)FLINT_BIT_COUNT(exponent) - 2; bit >= 0; bit--) {
        power = api_sum_multiply(algebra, pool, power, power);
        if (exponent >> bit & 1) {
            power = api_sum_multiply(algebra, pool, power, f);
        }
    }
    return power;
}
