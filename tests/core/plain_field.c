#include "tests/core/plain_field.h"

#include <stdlib.h>

#include <flint/fmpz_poly.h>

#include "core/field/cpu.h"
#include "core/field/ops.h"

/* The characteristic is the largest prime below 2^bits; or, unless `bits` is positive, the least
 * above 2^-bits. */
static const struct {
    int bits, degree;
} FIELDS[] = {
    {0, 1},   {2, 1},   {8, 1},   {16, 1},  {-16, 1}, {30, 1}, {31, 1},  {-31, 1},
    {40, 1},  {-40, 1}, {60, 1},  {62, 1},  {63, 1},  {64, 1}, {-64, 1}, {128, 1},
    {192, 1}, {256, 1}, {512, 1}, {832, 1}, {0, 2},   {0, 8},  {0, 9},   {0, 16},
    {0, 17},  {0, 32},  {0, 33},  {0, 63},  {0, 64},  {0, 65}, {0, 128}, {0, 233},
    {2, 2},   {2, 13},  {2, 97},  {16, 3},  {31, 12}, {64, 2}, {128, 2},
};

static void set_prime(fmpz *p, int bits) {
    fmpz_one(p);
    fmpz_mul_2exp(p, p, (ulong)abs(bits));
    do {
        fmpz_add_si(p, p, bits > 0 ? -1 : 1);
    } while (!fmpz_is_probabprime(p));
}

static int position_in_use;

void check_every_field(rg_context *context, field_check *check) {
    fmpz *p = rg_integers_new(context->pool, 1);
    for (size_t i = 0; i < sizeof FIELDS / sizeof *FIELDS; i++) {
        set_prime(p, FIELDS[i].bits);
        rg_domain domain = {.characteristic = p, .degree = FIELDS[i].degree};
        assert_succeeds(context, rg_domain_check(context, &domain));
        for (position_in_use = 0; rg_cpu_select(position_in_use); position_in_use++) {
            rg_pool *pool = rg_pool_new(context->pool);
            const rg_field *field = rg_field_new(pool, &domain);
            /* Big primes have the same code in every set. */
            if (position_in_use == 0 || field->prime != 0) {
                check(context, field);
            }
            rg_pool_free(pool);
        }
    }
}

const rg_field *portable_twin(const rg_field *field) {
    rg_cpu_select(0);
    const rg_field *twin = rg_field_new(field->pool, &field->domain);
    rg_cpu_select(position_in_use);
    return twin;
}

static void init_from_digits(fmpz_poly_t out, const fmpz *number, const fmpz *p) {
    fmpz_t rest, digit;
    fmpz_init_set(rest, number);
    fmpz_init(digit);
    fmpz_poly_init(out);
    for (slong i = 0; !fmpz_is_zero(rest); i++) {
        fmpz_fdiv_qr(rest, digit, rest, p);
        fmpz_poly_set_coeff_fmpz(out, i, digit);
    }
    fmpz_clear(rest);
    fmpz_clear(digit);
}

void plain_addmul(const rg_field *field, fmpz *out, const fmpz *a, int sign, const fmpz *b,
                  const fmpz *c) {
    const fmpz *p = field->domain.characteristic;
    slong k = field->domain.degree;
    fmpz_poly_t sum, left, right;
    init_from_digits(sum, a, p);
    init_from_digits(left, b, p);
    init_from_digits(right, c, p);
    fmpz_poly_mul(left, left, right);
    fmpz_poly_scalar_mul_si(left, left, sign);
    fmpz_poly_add(sum, sum, left);
    fmpz_zero(out);
    for (slong i = fmpz_poly_degree(sum); i >= 0; i--) {
        fmpz *top = sum->coeffs + i;
        fmpz_mod(top, top, p);
        if (i < k) {
            fmpz_mul(out, out, p);
            fmpz_add(out, out, top);
        }
        for (slong j = 0; i >= k && j < k && !fmpz_is_zero(top); j++) {
            fmpz_submul(top - k + j, top, field->domain.modulus + j);
        }
    }
    fmpz_poly_clear(sum);
    fmpz_poly_clear(left);
    fmpz_poly_clear(right);
}

void fill_vector(const rg_field *field, rg_elt *out, size_t length, filling how,
                 rg_random *random) {
    enum { ONE = MIXED }; /* And the place of RANDOM holds zero. */
    rg_pool *scratch = rg_pool_new(field->pool);
    fmpq *numbers = rg_rationals_new(scratch, FILLING_COUNT);
    fmpz_sub_ui(fmpq_numref(numbers + LARGEST), field->cardinality, 1);
    fmpz_fdiv_q_2exp(fmpq_numref(numbers + HALF_BELOW), fmpq_numref(numbers + LARGEST), 1);
    fmpz_add_ui(fmpq_numref(numbers + HALF_ABOVE), fmpq_numref(numbers + HALF_BELOW), 1);
    fmpq_one(numbers + ONE);
    rg_elt *special = rg_vec_new(scratch, field, FILLING_COUNT);
    rg_vec_import(field, special, numbers, FILLING_COUNT);
    for (size_t i = 0; i < length; i++) {
        size_t choice = how == MIXED ? rg_random_below(random, FILLING_COUNT + 2) : how;
        if (how == RANDOM || choice >= FILLING_COUNT) {
            rg_vec_random(field, rg_at(field, out, i), 1, random);
        } else {
            rg_set(field, rg_at(field, out, i), rg_at(field, special, choice));
        }
    }
    rg_pool_free(scratch);
}

void assert_same_vectors(const rg_field *field, const rg_elt *a, const rg_elt *b, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (memcmp(rg_at(field, a, i), rg_at(field, b, i), field->size) != 0) {
            fail_msg("over GF(%s^%d), in instruction set %d: position %zu of %zu differs",
                     rg_integer_excerpt(field->pool, field->domain.characteristic),
                     field->domain.degree, position_in_use, i, length);
        }
    }
}
