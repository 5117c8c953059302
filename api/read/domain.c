/* Fields and their elements. */
#include <inttypes.h>
#include <strings.h>

#include <flint/ulong_extras.h>

#include "api/read/read.h"
#include "core/field/field.h"

/* GF(q) with q written out is split into p^k up to this size. */
enum { MAX_SPLIT_BITS = 64 };

_Noreturn static void fail_for_size(const api_job *job, const api_value *field) {
    rg_fail(RG_LIMIT_EXCEEDED, api_pointer(field),
            "the field %s is too large: its size may have %" PRIu64 " bits at most",
            api_describe(field), job->request->limits.field_bits);
}

static bool take(const char **at, const char *word) {
    *at += strspn(*at, " ");
    bool is_there = strncasecmp(*at, word, strlen(word)) == 0;
    *at += is_there ? strlen(word) : 0;
    return is_there;
}

static void take_integer(fmpz *out, const char **at, const api_job *job, const api_value *field) {
    *at += strspn(*at, " ");
    size_t length = strspn(*at, "0123456789");
    if (length == 0) {
        api_reject_kind(field, "Q, GF(p) or GF(p^k), as in \"GF(65521)\" or \"GF(2^8)\"");
    }
    if (length > job->request->limits.field_bits) {
        fail_for_size(job, field);
    }
    fmpz_set_str(out, rg_format(job->pool, "%.*s", (int)length, *at), 10);
    *at += length;
}

/* Refuses before it computes a power that is far too large. */
static void power_within_limit(fmpz *out, const fmpz *base, const fmpz *exponent,
                               const api_job *job, const api_value *field) {
    double most = (double)job->request->limits.field_bits;
    double base_bits = (double)rg_max(fmpz_bits(base), 2) - 1;
    if (fmpz_bits(exponent) > 30 || base_bits * fmpz_get_d(exponent) > most) {
        fail_for_size(job, field);
    }
    fmpz_pow_ui(out, base, fmpz_get_ui(exponent));
}

/* GF(256) is GF(2^8). */
static int split_prime_power(fmpz *size) {
    if (fmpz_bits(size) > MAX_SPLIT_BITS || fmpz_cmp_ui(size, 4) < 0) {
        return 1;
    }
    int degree = 1;
    ulong base = fmpz_get_ui(size), root;
    for (int power; (power = n_is_perfect_power(&root, base)) > 1; base = root) {
        degree *= power;
    }
    if (degree == 1 || !n_is_prime(base)) {
        return 1;
    }
    fmpz_set_ui(size, base);
    return degree;
}

/* GF(p), GF(p^k), or a prime written as in GF(2^31-1). Returns the degree. */
static int read_finite_field(fmpz *p, const api_job *job, const api_value *field) {
    const char *at = api_read_text(field);
    fmpz *exponent = rg_integers_new(job->pool, 3), *size = exponent + 1, *addend = exponent + 2;
    if (!take(&at, "GF(")) {
        at = "";
    }
    take_integer(p, &at, job, field);
    fmpz_one(exponent);
    if (take(&at, "^") || take(&at, "**")) {
        take_integer(exponent, &at, job, field);
    }
    power_within_limit(size, p, exponent, job, field);
    bool is_minus = take(&at, "-");
    if (is_minus || take(&at, "+")) {
        take_integer(addend, &at, job, field);
        (is_minus ? fmpz_sub : fmpz_add)(size, size, addend);
        fmpz_set(p, size);
        fmpz_one(exponent);
    }
    if (!take(&at, ")") || at[strspn(at, " ")] != '\0') {
        api_reject_kind(field, "Q, GF(p) or GF(p^k), as in \"GF(65521)\" or \"GF(2^8)\"");
    }
    if (fmpz_cmp_ui(size, 2) < 0) {
        api_reject(field, "cannot be %s: a field has two elements at least", api_describe(field));
    }
    if (fmpz_bits(size) > job->request->limits.field_bits) {
        fail_for_size(job, field);
    }
    return fmpz_is_one(exponent) ? split_prime_power(p) : (int)fmpz_get_ui(exponent);
}

/* A polynomial in `a` over the prime field. */
static const fmpz *read_modulus(api_job *job, const api_value *value, const rg_domain *domain) {
    static const char *const generator[] = {"a"};
    api_job prime = {.request = job->request, .context = job->context, .pool = job->pool};
    prime.domain = (rg_domain){.characteristic = domain->characteristic, .degree = 1};
    api_check(job, rg_domain_check(job->context, &prime.domain));
    prime.dimension = 1;
    prime.variables = generator;
    rg_polynomial modulus = api_read_polynomial(&prime, value);
    fmpz *coefficients = rg_integers_new(job->pool, (size_t)domain->degree + 1);
    bool fits = true;
    for (size_t i = 0; i < modulus.length && fits; i++) {
        fits = modulus.exponents[i] <= (rg_exponent)domain->degree;
        if (fits) {
            fmpz_set(coefficients + modulus.exponents[i], fmpq_numref(modulus.coefficients + i));
        }
    }
    if (!fits || !fmpz_is_one(coefficients + domain->degree)) {
        api_reject(value, "must be a polynomial in a whose leading term is a^%d, not %s",
                   domain->degree, api_describe(value));
    }
    return coefficients;
}

void api_read_domain(api_job *job, const api_value *object) {
    const api_value *field = api_member(object, "field"), *modulus = api_member(object, "modulus");
    const char *name = field ? api_read_text(field) : "Q";
    api_span trimmed = api_trim((api_span){name, strlen(name)});
    rg_domain domain = {0};
    if (!api_span_is(trimmed, "Q") && !api_span_is(trimmed, "QQ")) {
        fmpz *p = rg_integers_new(job->pool, 1);
        domain.degree = read_finite_field(p, job, field);
        domain.characteristic = p;
    }
    if (modulus && domain.degree < 2) {
        api_reject(modulus, "applies only to a field GF(p^k) with k > 1; leave it out");
    }
    if (modulus) {
        domain.modulus = read_modulus(job, modulus, &domain);
    }
    if (domain.characteristic) {
        api_check(job, rg_domain_check(job->context, &domain));
    }
    job->domain = domain;
    job->algebra = NULL;
    job->scratch = rg_rationals_new(job->pool, 1);
    job->digits = domain.degree > 1 ? rg_integers_new(job->pool, (size_t)domain.degree) : NULL;
}

const char *api_field_name(rg_pool *pool, const rg_domain *domain) {
    if (rg_domain_is_rational(domain)) {
        return "Q";
    }
    char *p = rg_alloc(pool, fmpz_sizeinbase(domain->characteristic, 10) + 2, 1);
    fmpz_get_str(p, 10, domain->characteristic);
    return domain->degree > 1 ? rg_format(pool, "GF(%s^%d)", p, domain->degree)
                              : rg_format(pool, "GF(%s)", p);
}

static bool is_below_size(const rg_domain *domain, const fmpz *integer) {
    if (fmpz_bits(integer) <= (fmpz_bits(domain->characteristic) - 1) * (ulong)domain->degree) {
        return true;
    }
    fmpz_t size;
    fmpz_init(size);
    fmpz_pow_ui(size, domain->characteristic, (ulong)domain->degree);
    bool is_below = fmpz_cmp(integer, size) < 0;
    fmpz_clear(size);
    return is_below;
}

const char *api_element_fault(const rg_domain *domain, const fmpq *number) {
    bool is_integer = fmpz_is_one(fmpq_denref(number));
    if (domain->degree > 1) {
        return is_integer && fmpq_sgn(number) >= 0 && is_below_size(domain, fmpq_numref(number))
                   ? NULL
                   : "is not in the field: an element of GF(p^k) is an integer from 0 to p^k - 1, "
                     "whose base-p digits are its coefficients";
    }
    return is_integer || rg_domain_is_rational(domain) ||
                   !fmpz_divisible(fmpq_denref(number), domain->characteristic)
               ? NULL
               : "has a denominator that is 0 in the field";
}

void api_check_element(const api_job *job, const fmpq *number, const api_value *value) {
    const char *fault = api_element_fault(&job->domain, number);
    if (fault) {
        api_reject(value, "is %s, which %s", api_describe(value), fault);
    }
}

void api_read_element(const api_job *job, fmpq *out, const api_value *value) {
    api_read_rational(out, value);
    api_check_element(job, out, value);
}

void api_read_elements(const api_job *job, fmpq *out, const api_value *array, size_t count) {
    api_require_length(array, count, "numbers");
    for (api_cursor c = api_items(array); api_next(&c);) {
        api_read_element(job, out + c.item.position, &c.item);
    }
}
