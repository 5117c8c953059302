#include "api/formula/algebra.h"

#include <inttypes.h>
#include <math.h>

/* About a second. A text earns more with each byte, so that no expanded one is refused. */
#define BASE_WORK 6e8
#define WORK_PER_BYTE 400.0
#define BITS_PER_DIGIT 3.3219281

api_algebra *api_algebra_of(api_job *job, const api_value *source) {
    if (!job->algebra) {
        job->algebra = RG_NEW(job->pool, api_algebra, 1);
        job->algebra->job = job;
        job->algebra->work_left = BASE_WORK + WORK_PER_BYTE * (double)job->request->body_length;
        if (job->domain.degree > 1) {
            job->algebra->extension = rg_field_new(job->pool, &job->domain);
        }
    }
    job->algebra->dimension = job->dimension;
    job->algebra->source = source;
    return job->algebra;
}

void api_refuse_expansion(const api_algebra *algebra, const char *reason) {
    rg_fail(RG_LIMIT_EXCEEDED, api_pointer(algebra->source), "%s is too large to expand: %s",
            api_name(algebra->source), reason);
}

void api_spend(api_algebra *algebra, double work) {
    if (!(work <= algebra->work_left)) {
        api_refuse_expansion(algebra, "its powers and products would take too long; make them "
                                      "smaller, or give the polynomial expanded");
    }
    algebra->work_left -= work;
}

double api_work_of_bits(const api_algebra *algebra, double bits) {
    uint64_t digits = algebra->job->request->limits.digits;
    if (rg_domain_is_rational(&algebra->job->domain) &&
        bits > BITS_PER_DIGIT * (double)digits + FLINT_BITS) {
        api_refuse_expansion(
            algebra,
            rg_format(algebra->job->pool, "a coefficient would pass %" PRIu64 " digits", digits));
    }
    double words = 1 + bits / FLINT_BITS;
    return words * fmin(words, 16 * log2(words + 1));
}

static double field_bits(const api_algebra *algebra) {
    const rg_domain *domain = &algebra->job->domain;
    return (double)fmpz_bits(domain->characteristic) * fmax(domain->degree, 1);
}

/* The work of one product in a finite field. */
static double field_work(const api_algebra *algebra) {
    const rg_domain *domain = &algebra->job->domain;
    bool is_by_digits = domain->degree > 1 && !fmpz_equal_ui(domain->characteristic, 2);
    return api_work_of_bits(algebra, field_bits(algebra)) +
           (is_by_digits ? 50 * domain->degree : 0);
}

static bool is_rational(const api_algebra *algebra) {
    return rg_domain_is_rational(&algebra->job->domain);
}

bool api_coefficient_reduce(const api_algebra *algebra, fmpq *a) {
    const fmpz *p = algebra->job->domain.characteristic;
    if (is_rational(algebra)) {
        return true;
    }
    if (!fmpz_is_one(fmpq_denref(a))) {
        if (!fmpz_invmod(fmpq_denref(a), fmpq_denref(a), p)) {
            return false;
        }
        fmpz_mul(fmpq_numref(a), fmpq_numref(a), fmpq_denref(a));
        fmpz_one(fmpq_denref(a));
    }
    fmpz_mod(fmpq_numref(a), fmpq_numref(a), p);
    return true;
}

typedef void field_operation(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *b);

static void apply(const rg_field *field, field_operation *operation, fmpq *a, const fmpq *b) {
    RG_SCALAR(field, x);
    RG_SCALAR(field, y);
    rg_vec_import(field, x, a, 1);
    rg_vec_import(field, y, b, 1);
    operation(field, x, x, y);
    rg_vec_export(field, a, x, 1);
}

static void negate(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *unused) {
    (void)unused;
    rg_neg(field, out, a);
}

static void invert(const rg_field *field, rg_elt *out, const rg_elt *a, const rg_elt *unused) {
    (void)unused;
    rg_inv(field, out, a);
}

void api_coefficient_negate(api_algebra *algebra, fmpq *a) {
    if (algebra->extension) {
        api_spend(algebra, field_work(algebra));
        apply(algebra->extension, negate, a, a);
        return;
    }
    fmpq_neg(a, a);
    api_coefficient_reduce(algebra, a);
}

/* An operation on two rationals, whose result has `bits` bits at most. */
static void spend_on_rationals(api_algebra *algebra, double bits, const fmpq *a, const fmpq *b) {
    enum { GCD_COST = 10 };
    bool has_gcd = !fmpz_is_one(fmpq_denref(a)) || !fmpz_is_one(fmpq_denref(b));
    double shorter = fmin((double)fmpq_height_bits(a), (double)fmpq_height_bits(b));
    double by_words = (1 + bits / FLINT_BITS) * (1 + shorter / FLINT_BITS);
    api_spend(algebra, fmin(api_work_of_bits(algebra, bits), by_words) * (has_gcd ? GCD_COST : 1));
}

static double product_bits(const fmpq *a, const fmpq *b) {
    return fmax((double)(fmpz_bits(fmpq_numref(a)) + fmpz_bits(fmpq_numref(b))),
                (double)(fmpz_bits(fmpq_denref(a)) + fmpz_bits(fmpq_denref(b))));
}

void api_coefficient_add(api_algebra *algebra, fmpq *a, const fmpq *b) {
    if (fmpq_is_zero(a)) {
        api_spend(algebra, (double)fmpq_height_bits(b) / 8); /* Copies take memory. */
        fmpq_set(a, b);
    } else if (algebra->extension) {
        api_spend(algebra, field_work(algebra));
        apply(algebra->extension, rg_add, a, b);
    } else {
        fmpq_add(a, a, b);
        spend_on_rationals(algebra, (double)fmpq_height_bits(a), a, b);
        api_coefficient_reduce(algebra, a);
    }
}

void api_coefficient_multiply(api_algebra *algebra, fmpq *a, const fmpq *b) {
    if (fmpq_is_one(a)) {
        fmpq_set(a, b);
    } else if (algebra->extension) {
        api_spend(algebra, field_work(algebra));
        apply(algebra->extension, rg_mul, a, b);
    } else {
        spend_on_rationals(algebra, product_bits(a, b), a, b);
        fmpq_mul(a, a, b);
        api_coefficient_reduce(algebra, a);
    }
}

void api_coefficient_invert(api_algebra *algebra, fmpq *a) {
    if (algebra->extension) {
        api_spend(algebra, field_work(algebra) * field_bits(algebra));
        apply(algebra->extension, invert, a, a);
        return;
    }
    fmpq_inv(a, a);
    api_coefficient_reduce(algebra, a);
}

static void raise_rational(api_algebra *algebra, fmpq *a, const fmpz *exponent) {
    if (fmpq_height_bits(a) <= 1) { /* 0, 1 or -1 */
        fmpq_pow_si(a, a, fmpz_is_zero(exponent) ? 0 : 2 - fmpz_is_odd(exponent));
        return;
    }
    fmpz_t height;
    fmpz_init(height);
    fmpq_height(height, a);
    double bits = fmpz_dlog(height) / M_LN2;
    fmpz_clear(height);
    bits *= fmpz_fits_si(exponent) ? fmpz_get_d(exponent) : HUGE_VAL;
    api_spend(algebra, api_work_of_bits(algebra, bits));
    fmpq_pow_si(a, a, fmpz_get_si(exponent));
}

void api_coefficient_raise(api_algebra *algebra, fmpq *a, const fmpz *exponent) {
    if (is_rational(algebra)) {
        raise_rational(algebra, a, exponent);
        return;
    }
    const rg_field *field = algebra->extension;
    api_spend(algebra, 2 * field_work(algebra) * (double)fmpz_bits(exponent));
    if (!field) {
        fmpz_powm(fmpq_numref(a), fmpq_numref(a), exponent, algebra->job->domain.characteristic);
        return;
    }
    RG_SCALAR(field, x);
    rg_vec_import(field, x, a, 1);
    rg_pow(field, x, x, exponent);
    rg_vec_export(field, a, x, 1);
}

static void clear_sum(void *argument) {
    api_sum *sum = argument;
    for (size_t i = 0; i < api_sum_length(sum); i++) {
        fmpq_clear(sum->coefficients + i);
    }
}

api_sum *api_sum_new(const api_algebra *algebra, rg_pool *pool) {
    api_sum *sum = RG_NEW(pool, api_sum, 1);
    sum->monomials = rg_monoset_new(pool, algebra->dimension);
    rg_pool_defer(pool, clear_sum, sum);
    return sum;
}

void api_sum_add(api_algebra *algebra, api_sum *sum, const fmpq *coefficient,
                 const rg_exponent *monomial) {
    enum { LOOKUP_WORK = 60 };
    if (fmpq_is_zero(coefficient)) {
        return;
    }
    api_spend(algebra, LOOKUP_WORK + algebra->dimension);
    size_t length = api_sum_length(sum);
    sum->coefficients =
        rg_reserve(sum->monomials->pool, sum->coefficients, length + 1, sizeof(fmpq));
    size_t position = rg_monoset_add(sum->monomials, monomial);
    if (position == length) {
        fmpq_init(sum->coefficients + position);
    }
    api_coefficient_add(algebra, sum->coefficients + position, coefficient);
}

void api_multiply_monomial(const api_algebra *algebra, rg_exponent *out, const rg_exponent *a,
                           const rg_exponent *b, uint64_t power) {
    for (int k = 0; k < algebra->dimension; k++) {
        uint64_t exponent = a[k] + b[k] * rg_min(power, RG_MAX_EXPONENT + 1);
        if (exponent > RG_MAX_EXPONENT) {
            api_refuse_expansion(algebra, rg_format(algebra->job->pool, "an exponent would pass %u",
                                                    RG_MAX_EXPONENT));
        }
        out[k] = (rg_exponent)exponent;
    }
}
