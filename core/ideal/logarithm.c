/* Over a finite field: Pohlig-Hellman on the small primes of the base's order, with baby steps and
 * giant steps for each. What is left of the order is too large to search, or even to factor. The
 * exponents of a sparse polynomial are small, though, so the start of that range is searched. */
#include "core/ideal/logarithm.h"

#include <math.h>

#include <flint/fmpz_factor.h>

#include "core/ideal/recurrent.h"

/* For one-word elements: the most baby steps, the largest prime that is searched in full, and how
 * far a larger range is searched. Longer elements get fewer steps, to take about the same time. */
#define MAX_BABY_STEPS 0x1p22
#define MAX_SEARCHED_PRIME 0x1p48
#define MAX_PARTIAL_SEARCH 0x1p36
/* Beyond trial division, factors of q - 1 are looked for up to this many bits, if it is short. */
#define TRIAL_PRIMES 10000
#define SMOOTH_BITS 48
#define MAX_FACTORED_BITS 256
#define KEY_WORDS 4

/* ---- Baby steps and giant steps. The table grows with the giant steps that it has served. ---- */

typedef struct {
    const rg_field *field;
    rg_context *context;
    const rg_elt *base;
    uint64_t range;
    size_t max_size, giant_steps;
    rg_monoset *powers;    /* The keys of base^i, numbered by i. */
    rg_elt *next, *stride; /* base^size and its inverse. */
    bool is_whole;         /* The powers have come round to 1. */
} search;

/* 128 bits, which no two elements of up to 16 bytes share. */
static void make_key(const rg_field *field, rg_exponent *key, const rg_elt *element) {
    uint64_t words[2] = {0};
    size_t at = 0;
    do {
        uint64_t chunk[2] = {0};
        memcpy(chunk, (const char *)element + at, rg_min(sizeof chunk, field->size - at));
        for (int i = 0; i < 2; i++) {
            words[i] = rg_random_word(&(rg_random){words[i] ^ chunk[i]});
        }
        words[1] += words[0];
        at += sizeof words;
    } while (at < field->size);
    memcpy(key, words, sizeof words);
}

static void grow(search *s) {
    size_t wanted = rg_min(rg_max(2 * s->powers->list.count, 2), s->range);
    rg_exponent key[KEY_WORDS];
    while (s->powers->list.count < wanted && !s->is_whole) {
        make_key(s->field, key, s->next);
        rg_monoset_add(s->powers, key);
        rg_mul(s->field, s->next, s->next, s->base);
        s->is_whole = rg_equal(s->field, s->next, s->field->one);
    }
    rg_inv(s->field, s->stride, s->next);
    rg_report(s->context, "logarithms", s->context->progress.staircase_size, 0);
}

/* How many times slower than a word the field's elements multiply, roughly. */
static double slowness(const rg_field *field) {
    double words = ceil((double)field->size / sizeof(uint64_t));
    double digits = field->kind == RG_FIELD_EXTENSION ? field->domain.degree : 1;
    return fmax(1, fmax(words * words / 32, digits * digits / 128));
}

static search search_new(rg_context *context, rg_pool *pool, const rg_field *field,
                         const rg_elt *base, uint64_t range) {
    search s = {.field = field,
                .context = context,
                .base = base,
                .range = range,
                .max_size = (size_t)(MAX_BABY_STEPS / slowness(field)),
                .powers = rg_monoset_new(pool, KEY_WORDS),
                .next = rg_duplicate(pool, field->one, 1, field->size),
                .stride = rg_vec_new(pool, field, 1)};
    grow(&s);
    return s;
}

/* Finds the least exponent, if it is below the range. */
static bool search_for(search *s, uint64_t *exponent, const rg_elt *target) {
    RG_SCALAR(s->field, current);
    rg_set(s->field, current, target);
    rg_exponent key[KEY_WORDS];
    for (uint64_t passed = 0; passed < s->range;) {
        size_t size = s->powers->list.count;
        make_key(s->field, key, current);
        size_t position = rg_monoset_find(s->powers, key);
        if (position != RG_ABSENT || s->is_whole) {
            *exponent = passed + position;
            return position != RG_ABSENT;
        }
        rg_mul(s->field, current, current, s->stride);
        passed += size;
        if (++s->giant_steps > size && size < s->max_size) {
            grow(s);
        }
    }
    return false;
}

/* ---- Pohlig-Hellman ---- */

/* A small prime's part of the base's order. */
typedef struct {
    uint64_t prime;
    size_t multiplicity;
    fmpz *cofactor;  /* The order divided by prime^multiplicity. */
    rg_elt *inverse; /* Of base^cofactor. */
    search digits;
} prime_part;

typedef struct {
    rg_context *context;
    rg_pool *pool;
    const rg_field *field;
    rg_elt *base;
    fmpz *order; /* A multiple of the base's order, exact in the small primes. */
    fmpz *smooth;
    size_t part_count;
    prime_part *parts;
    search rest;   /* For base^smooth. */
    fmpz *scratch; /* Four integers. */
} solver;

static void clear_factors(void *factors) {
    fmpz_factor_clear(factors);
}

/* The last factor need not be prime. */
static const fmpz_factor_struct *find_factors(rg_pool *pool, const fmpz *number) {
    fmpz_factor_struct *factors = RG_NEW(pool, fmpz_factor_struct, 1);
    fmpz_factor_init(factors);
    rg_pool_defer(pool, clear_factors, factors);
    if (fmpz_abs_fits_ui(number)) {
        fmpz_factor(factors, number);
    } else if (fmpz_bits(number) <= MAX_FACTORED_BITS) {
        fmpz_factor_smooth(factors, number, SMOOTH_BITS, 0);
    } else {
        fmpz_factor_trial_range(factors, number, 0, TRIAL_PRIMES);
    }
    return factors;
}

static bool is_killed_by(const rg_field *field, const rg_elt *element, const fmpz *exponent) {
    RG_SCALAR(field, power);
    rg_pow(field, power, element, exponent);
    return rg_equal(field, power, field->one);
}

/* Divides the order by `factor` for as long as it stays a multiple of the base's. */
static void shrink_order(solver *s, const fmpz *factor) {
    while (!fmpz_is_one(factor) && fmpz_divisible(s->order, factor)) {
        fmpz_divexact(s->scratch, s->order, factor);
        if (!is_killed_by(s->field, s->base, s->scratch)) {
            return;
        }
        fmpz_swap(s->order, s->scratch);
    }
}

static void add_part(solver *s, const fmpz *prime) {
    const rg_field *field = s->field;
    prime_part part = {.prime = fmpz_get_ui(prime),
                       .cofactor = rg_integers_new(s->pool, 1),
                       .inverse = rg_vec_new(s->pool, field, 1)};
    part.multiplicity = (size_t)fmpz_remove(part.cofactor, s->order, prime);
    if (part.multiplicity == 0 || fmpz_divisible(s->smooth, prime)) {
        return;
    }
    rg_pow(field, part.inverse, s->base, part.cofactor);
    rg_inv(field, part.inverse, part.inverse);
    rg_elt *root_of_unity = rg_vec_new(s->pool, field, 1);
    fmpz_divexact(s->scratch, s->order, prime);
    rg_pow(field, root_of_unity, s->base, s->scratch);
    part.digits = search_new(s->context, s->pool, field, root_of_unity, part.prime);
    fmpz_pow_ui(s->scratch, prime, part.multiplicity);
    fmpz_mul(s->smooth, s->smooth, s->scratch);
    s->parts[s->part_count++] = part;
}

static void prepare(solver *s) {
    double slow = slowness(s->field);
    fmpz_sub_ui(s->order, s->field->cardinality, 1);
    fmpz_one(s->smooth);
    const fmpz_factor_struct *factors = find_factors(s->pool, s->order);
    fmpz *rough = rg_integers_new(s->pool, 1);
    fmpz_set(rough, s->order);
    for (slong i = 0; i < factors->num; i++) {
        fmpz_remove(rough, rough, factors->p + i);
        shrink_order(s, factors->p + i);
    }
    shrink_order(s, rough);
    s->parts = RG_NEW(s->pool, prime_part, factors->num);
    for (const fmpz *p = factors->p; p < factors->p + factors->num; p++) {
        if (fmpz_cmp_ui(p, (ulong)(MAX_SEARCHED_PRIME / (slow * slow))) < 0 && fmpz_is_prime(p)) {
            add_part(s, p);
        }
    }
    uint64_t range = (uint64_t)(MAX_PARTIAL_SEARCH / (slow * slow));
    rg_elt *rest = rg_vec_new(s->pool, s->field, 1);
    rg_pow(s->field, rest, s->base, s->smooth);
    s->rest = search_new(s->context, s->pool, s->field, rest, range);
}

/* The exponent modulo prime^multiplicity, a digit at a time. The target is a power of the base. */
static void solve_part(solver *s, prime_part *part, fmpz *exponent, fmpz *place,
                       const rg_elt *target) {
    const rg_field *field = s->field;
    RG_SCALAR(field, left);
    RG_SCALAR(field, power);
    rg_pow(field, left, target, part->cofactor);
    fmpz_zero(exponent);
    fmpz_one(place);
    for (size_t above = part->multiplicity; above-- > 0; fmpz_mul_ui(place, place, part->prime)) {
        fmpz_set_ui(s->scratch, part->prime);
        fmpz_pow_ui(s->scratch, s->scratch, above);
        rg_pow(field, power, left, s->scratch);
        uint64_t digit = 0;
        search_for(&part->digits, &digit, power);
        fmpz_mul_ui(s->scratch, place, digit);
        fmpz_add(exponent, exponent, s->scratch);
        rg_pow(field, power, part->inverse, s->scratch);
        rg_mul(field, left, left, power);
    }
}

/* Returns false if the target is no power of the base. */
static bool solve(solver *s, fmpz *exponent, const rg_elt *target) {
    const rg_field *field = s->field;
    if (!is_killed_by(field, target, s->order)) {
        return false;
    }
    fmpz *residue = s->scratch + 1, *modulus = s->scratch + 2, *solved = s->scratch + 3;
    fmpz_zero(exponent);
    fmpz_one(solved);
    for (prime_part *part = s->parts; part < s->parts + s->part_count; part++) {
        solve_part(s, part, residue, modulus, target);
        fmpz_sub(residue, residue, exponent);
        fmpz_invmod(s->scratch, solved, modulus);
        fmpz_mul(residue, residue, s->scratch);
        fmpz_mod(residue, residue, modulus);
        fmpz_addmul(exponent, residue, solved);
        fmpz_mul(solved, solved, modulus);
    }
    RG_SCALAR(field, left);
    rg_pow(field, left, s->base, exponent);
    rg_inv(field, left, left);
    rg_mul(field, left, left, target);
    uint64_t multiple;
    if (search_for(&s->rest, &multiple, left)) {
        fmpz_addmul_ui(exponent, s->smooth, multiple);
        rg_pow(field, left, s->base, exponent);
        return rg_equal(field, left, target);
    }
    if (!s->rest.is_whole) {
        rg_fail(RG_LIMIT_EXCEEDED, "/generator",
                "a discrete logarithm is out of reach: the generator's order has a large factor, "
                "and the exponent is not below 2^%d. Use a field whose size minus 1 has only small "
                "factors, or leave out the generator to get the points alone",
                (int)(fmpz_dlog(s->smooth) / log(2) + log2((double)s->rest.range)));
    }
    return false;
}

static size_t finite_logarithms(rg_context *context, rg_pool *pool, const rg_domain *domain,
                                fmpz *exponents, const fmpq *numbers, size_t count,
                                const fmpq *base) {
    const rg_field *field = rg_counted_field(context, pool, domain);
    solver s = {context,
                pool,
                field,
                rg_vec_new(pool, field, 1),
                rg_integers_new(pool, 1),
                rg_integers_new(pool, 1),
                .scratch = rg_integers_new(pool, 4)};
    rg_vec_import(field, s.base, base, 1);
    prepare(&s);
    rg_elt *target = rg_vec_new(pool, field, 1);
    for (size_t i = 0; i < count; i++) {
        rg_vec_import(field, target, numbers + i, 1);
        if (!solve(&s, exponents + i, target)) {
            return i;
        }
        rg_report(context, "logarithms", context->progress.staircase_size, i);
    }
    return count;
}

/* ---- Over Q, where a power's height is the power of the height. ---- */

static double log_height(const fmpq *number) {
    fmpz_t height;
    fmpz_init(height);
    fmpq_height(height, number);
    double logarithm = fmpz_dlog(height);
    fmpz_clear(height);
    return logarithm;
}

static bool rational_logarithm(fmpz *exponent, fmpq *power, const fmpq *number, const fmpq *base) {
    double unit = log_height(base);
    slong size = unit > 0 ? lround(log_height(number) / unit) : !fmpq_is_one(number);
    for (slong sign = 1; sign >= -1; sign -= 2) {
        fmpq_pow_si(power, base, sign * size);
        if (fmpq_equal(power, number)) {
            fmpz_set_si(exponent, sign * size);
            return true;
        }
    }
    return false;
}

size_t rg_logarithms(rg_context *context, rg_pool *pool, const rg_domain *domain, fmpz *exponents,
                     const fmpq *numbers, size_t count, const fmpq *base) {
    if (!rg_domain_is_rational(domain)) {
        return finite_logarithms(context, pool, domain, exponents, numbers, count, base);
    }
    fmpq *power = rg_rationals_new(pool, 1);
    size_t done = 0;
    while (done < count && rational_logarithm(exponents + done, power, numbers + done, base)) {
        done++;
    }
    return done;
}
