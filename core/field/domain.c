/* Checking that a domain is a field, and choosing its modulus when none is given. */
#include <flint/fmpz_mod_poly.h>
#include <flint/fq.h>
#include <flint/ulong_extras.h>

#include "core/base/context.h"
#include "core/field/ops.h"

enum {
    /* Kernels keep a few elements on the stack. The service's own limit is far lower. */
    MAX_FIELD_BITS = 16384,
    /* The default modulus has coefficients below this. With all of 0..p-1, a large p would have
     * the search go through p binomials, of which often none is irreducible. */
    SEARCH_BASE = 16,
    /* Up to this, GMP's test is Baillie-PSW alone, which no known composite passes. */
    PRIMALITY_ROUNDS = 24,
};

static bool is_prime(const fmpz *n) {
    if (fmpz_cmp_ui(n, 2) < 0) {
        return false;
    }
    if (fmpz_abs_fits_ui(n)) {
        return n_is_prime(fmpz_get_ui(n));
    }
    mpz_t copy;
    mpz_init(copy);
    fmpz_get_mpz(copy, n);
    bool passes = mpz_probab_prime_p(copy, PRIMALITY_ROUNDS) != 0;
    mpz_clear(copy);
    return passes;
}

_Noreturn static void refuse_composite(rg_pool *scratch, const rg_domain *domain) {
    const char *n = rg_integer_excerpt(scratch, domain->characteristic);
    fmpz *base = rg_integers_new(scratch, 2), *root = base + 1;
    int exponent = domain->degree;
    fmpz_set(base, domain->characteristic);
    for (int power; fmpz_cmp_ui(base, 1) > 0 && (power = fmpz_is_perfect_power(root, base)) > 1;) {
        fmpz_swap(base, root);
        exponent *= power;
    }
    if (is_prime(base)) {
        rg_fail(RG_INVALID_REQUEST, "/field", "%s is not a prime; write this field as GF(%s^%d)", n,
                rg_integer_excerpt(scratch, base), exponent);
    }
    rg_fail(RG_INVALID_REQUEST, "/field",
            "%s is not a prime; a finite field is GF(p) or GF(p^k) for a prime p", n);
}

static void check_size(rg_pool *scratch, const rg_domain *domain) {
    const fmpz *p = domain->characteristic;
    if (domain->degree < 1) {
        rg_fail(RG_INVALID_REQUEST, "/field", "the k of GF(p^k) is %d; it must be at least 1",
                domain->degree);
    }
    if ((fmpz_bits(p) - 1) * (uint64_t)domain->degree > MAX_FIELD_BITS) {
        rg_fail(RG_LIMIT_EXCEEDED, "/field",
                "the field has more than 2^%d elements; choose a smaller one", MAX_FIELD_BITS);
    }
    if (!is_prime(p)) {
        refuse_composite(scratch, domain);
    }
}

/* Ben-Or's test: the modulus shares no factor with x^(p^i) - x for any i up to k / 2. Most
 * polynomials have a small factor, so the product of those is tried each time that i doubles. */
static bool is_irreducible(rg_pool *parent, const rg_domain *domain) {
    rg_pool *pool = rg_pool_new(parent);
    const rg_field *ring = rg_field_new(pool, domain);
    RG_SCALAR(ring, x);
    RG_SCALAR(ring, power);
    RG_SCALAR(ring, product);
    RG_SCALAR(ring, factor);
    ring->ops->from_integer(ring, x, domain->characteristic);
    rg_set(ring, power, x);
    rg_set(ring, product, ring->one);
    bool is_coprime = true;
    for (int i = 1, last = domain->degree / 2; is_coprime && i <= last; i++) {
        rg_pow(ring, power, power, domain->characteristic);
        rg_sub(ring, factor, power, x);
        rg_mul(ring, product, factor, product);
        if (i == last || (i & (i - 1)) == 0) {
            is_coprime = ring->ops->inv(ring, factor, product);
        }
    }
    rg_pool_free(pool);
    return is_coprime;
}

static bool find_conway(fmpz *modulus, const rg_domain *domain) {
    fq_ctx_t known;
    if (!_fq_ctx_init_conway(known, domain->characteristic, domain->degree, "a")) {
        return false;
    }
    for (int i = 0; i <= domain->degree; i++) {
        fmpz_set(modulus + i, fq_ctx_modulus(known)->coeffs + i);
    }
    fq_ctx_clear(known);
    return true;
}

/* Counts through the coefficients below the leading one, the constant fastest. */
static void find_first_irreducible(rg_pool *scratch, fmpz *modulus, const rg_domain *domain) {
    const fmpz *p = domain->characteristic;
    ulong base = fmpz_cmp_ui(p, SEARCH_BASE) < 0 ? fmpz_get_ui(p) : SEARCH_BASE;
    fmpz_one(modulus + domain->degree);
    do {
        int i = 0;
        for (; i < domain->degree && fmpz_equal_ui(modulus + i, base - 1); i++) {
            fmpz_zero(modulus + i);
        }
        if (i == domain->degree) {
            base++;
        } else {
            fmpz_add_ui(modulus + i, modulus + i, 1);
        }
    } while (fmpz_is_zero(modulus) ||
             !is_irreducible(scratch, &(rg_domain){p, domain->degree, modulus}));
}

static void check_modulus(rg_pool *scratch, const rg_domain *domain) {
    const char *p = rg_integer_excerpt(scratch, domain->characteristic);
    const fmpz *leading = domain->modulus + domain->degree;
    if (fmpz_is_zero(leading)) {
        rg_fail(RG_INVALID_REQUEST, "/modulus",
                "the modulus of GF(%s^%d) must have degree %d, but its degree modulo %s is lower",
                p, domain->degree, domain->degree, p);
    }
    if (!fmpz_is_one(leading)) {
        rg_fail(RG_INVALID_REQUEST, "/modulus",
                "the modulus must be monic; divide it by its leading coefficient, %s",
                rg_integer_excerpt(scratch, leading));
    }
    if (domain->degree > 1 && !is_irreducible(scratch, domain)) {
        rg_fail(RG_INVALID_REQUEST, "/modulus",
                "the modulus is reducible over GF(%s), so it defines no field; give an irreducible "
                "one, or leave it out for the default",
                p);
    }
}

static void check_domain(rg_context *context, rg_pool *scratch, void *result, const void *request) {
    rg_domain domain = *(const rg_domain *)request;
    domain.degree += domain.degree == 0;
    if (rg_domain_is_rational(&domain)) {
        if (domain.modulus || domain.degree != 1) {
            rg_fail(RG_INVALID_REQUEST, domain.modulus ? "/modulus" : "/field",
                    "Q takes no modulus and no degree; name a field GF(p^k), or leave them out");
        }
        return;
    }
    check_size(scratch, &domain);
    const fmpz *given = domain.modulus;
    fmpz *modulus = rg_integers_new(context->pool, (size_t)domain.degree + 1);
    domain.modulus = modulus;
    if (given) {
        for (int i = 0; i <= domain.degree; i++) {
            fmpz_mod(modulus + i, given + i, domain.characteristic);
        }
        check_modulus(scratch, &domain);
    } else if (domain.degree > 1 && !find_conway(modulus, &domain)) {
        find_first_irreducible(scratch, modulus, &domain);
        rg_warn(context,
                "no Conway polynomial is known for GF(%s^%d), so elements are read with the "
                "result's `modulus`; give `modulus` if yours were made with another",
                rg_integer_excerpt(scratch, domain.characteristic), domain.degree);
    }
    domain.modulus = domain.degree > 1 ? modulus : NULL;
    *(rg_domain *)result = domain;
}

rg_status rg_domain_check(rg_context *context, rg_domain *domain) {
    return rg_context_run(context, check_domain, domain, domain);
}
