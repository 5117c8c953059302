/* Which domains are fields, their default moduli, and which numbers are their elements. */
#include <stdlib.h>

#include <flint/nmod_poly.h>

#include "core/field/ops.h"
#include "tests/core/plain_field.h"

static rg_domain domain_of(rg_context *context, const char *p, int degree, const int *modulus) {
    fmpz *integers = rg_integers_new(context->pool, modulus ? (size_t)degree + 2 : 1);
    assert_int_equal(fmpz_set_str(integers, p, 10), 0);
    for (int i = 0; modulus && i <= degree; i++) {
        fmpz_set_si(integers + 1 + i, modulus[i]);
    }
    return (rg_domain){integers, degree, modulus ? integers + 1 : NULL};
}

static void assert_mentions(const char *text, const char *part) {
    if (!text || !strstr(text, part)) {
        fail_msg("\"%s\" lacks \"%s\"", text ? text : "", part);
    }
}

static void what_is_no_field_is_refused(rg_context *context) {
    const struct {
        const char *p;
        int degree;
        const int *modulus;
        const char *pointer, *cause;
    } cases[] = {
        {"1", 1, NULL, "/field", "1 is not a prime"},
        {"-7", 1, NULL, "/field", "-7 is not a prime"},
        {"561", 0, NULL, "/field", "561 is not a prime"},
        {"36", 1, NULL, "/field", "for a prime p"},
        {"256", 1, NULL, "/field", "GF(2^8)"},
        {"9", 3, NULL, "/field", "GF(3^6)"},
        /* A strong pseudoprime to the first thirteen prime bases. */
        {"3317044064679887385961981", 1, NULL, "/field", "is not a prime"},
        {"7", -1, NULL, "/field", "at least 1"},
        {"0", 2, NULL, "/field", "Q takes no"},
        {"0", 1, (const int[]){1, 1}, "/modulus", "Q takes no"},
        {"2", 4, (const int[]){1, 0, 0, 0, 1}, "/modulus", "reducible over GF(2)"},
        {"2", 4, (const int[]){1, 0, 1, 0, 1}, "/modulus", "reducible"},
        {"5", 2, (const int[]){1, 1, 2}, "/modulus", "monic"},
        {"5", 2, (const int[]){1, 1, 5}, "/modulus", "must have degree 2"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        rg_domain domain = domain_of(context, cases[i].p, cases[i].degree, cases[i].modulus);
        assert_int_equal(rg_domain_check(context, &domain), RG_INVALID_REQUEST);
        assert_string_equal(context->error.pointer, cases[i].pointer);
        assert_mentions(context->error.message, cases[i].cause);
    }
    rg_domain huge = domain_of(context, "3", INT32_MAX, NULL);
    assert_int_equal(rg_domain_check(context, &huge), RG_LIMIT_EXCEEDED);
}

static void assert_modulus(rg_context *context, rg_domain domain, const char *at_p) {
    assert_succeeds(context, rg_domain_check(context, &domain));
    fmpz *value = rg_integers_new(context->pool, 2), *expected = value + 1;
    for (int i = domain.degree; i >= 0; i--) {
        fmpz_mul(value, value, domain.characteristic);
        fmpz_add(value, value, domain.modulus + i);
    }
    fmpz_set_str(expected, at_p, 16);
    assert_true(fmpz_equal(value, expected));
}

/* Stored elements mean what the default modulus says, so these must never change. */
static void default_moduli_are_fixed(rg_context *context) {
    assert_modulus(context, domain_of(context, "2", 4, NULL), "13");
    assert_modulus(context, domain_of(context, "2", 8, NULL), "11d");
    assert_modulus(context, domain_of(context, "3", 2, NULL), "11");
    assert_modulus(context, domain_of(context, "7", 2, (const int[]){-6, 7, 8}), "32");
    assert_null(rg_context_warning(context, 0));
    assert_modulus(context, domain_of(context, "2", 128, NULL),
                   "100000000000000000000000000000087");
    assert_mentions(rg_context_warning(context, 0), "no Conway polynomial is known for GF(2^128)");
    assert_modulus(context, domain_of(context, "2", 93, NULL), "200000000000000000000005");
    assert_modulus(context, domain_of(context, "2147483647", 2, NULL), "3fffffff00000002");
}

static void degree_zero_means_one(rg_context *context) {
    rg_domain domain = domain_of(context, "7", 0, NULL), rationals = {0};
    assert_succeeds(context, rg_domain_check(context, &domain));
    assert_int_equal(domain.degree, 1);
    assert_null(domain.modulus);
    assert_succeeds(context, rg_domain_check(context, &rationals));
    assert_true(rg_domain_is_rational(&rationals));
}

static void irreducibility_agrees_with_flint(rg_context *context) {
    static const char *const PRIMES[] = {"2", "3", "65521"};
    int accepted = 0, modulus[160];
    for (int round = 0; round < 900; round++) {
        int degree = 2 + (int)rg_random_below(&context->random, round % 4 ? 9 : 150);
        ulong p = strtoul(PRIMES[round % 3], NULL, 10);
        nmod_poly_t plain;
        nmod_poly_init(plain, p);
        for (int i = 0; i <= degree; i++) {
            modulus[i] = i < degree ? (int)rg_random_below(&context->random, p) : 1;
            nmod_poly_set_coeff_ui(plain, i, (ulong)modulus[i]);
        }
        rg_status expected = nmod_poly_is_irreducible(plain) ? RG_OK : RG_INVALID_REQUEST;
        nmod_poly_clear(plain);
        rg_domain domain = domain_of(context, PRIMES[round % 3], degree, modulus);
        assert_int_equal(rg_domain_check(context, &domain), expected);
        accepted += expected == RG_OK;
    }
    assert_true(accepted > 50);
}

static void the_largest_fields_work(rg_context *context) {
    fmpz *p = rg_integers_new(context->pool, 1);
    fmpz_one(p);
    fmpz_mul_2exp(p, p, 4096);
    fmpz_sub_ui(p, p, 2549);
    rg_domain domains[] = {
        {p, 1, NULL}, domain_of(context, "2", 1000, NULL), domain_of(context, "3", 500, NULL)};
    for (size_t i = 0; i < sizeof domains / sizeof *domains; i++) {
        assert_succeeds(context, rg_domain_check(context, domains + i));
        const rg_field *field = rg_field_new(context->pool, domains + i);
        RG_SCALAR(field, a);
        RG_SCALAR(field, power);
        rg_vec_random(field, a, 1, &context->random);
        rg_pow(field, power, a, field->cardinality);
        assert_same_vectors(field, power, a, 1);
    }
}

typedef struct {
    const rg_field *field;
    const fmpq *number;
} import;

static void import_one(void *argument) {
    const import *call = argument;
    RG_SCALAR(call->field, out);
    rg_vec_import(call->field, out, call->number, 1);
}

static void check_fractions(rg_context *context, const rg_field *field) {
    enum { COUNT = 12 };
    fmpq *numbers = rg_rationals_new(field->pool, 2 * COUNT), *back = numbers + COUNT;
    const fmpz *p = field->domain.characteristic;
    for (int i = 0; i < COUNT; i++) {
        fmpq_set_si(numbers + i, (slong)rg_random_word(&context->random) / (i + 1), 1);
        fmpq_mul_2exp(numbers + i, numbers + i, i % 4 ? 0 : 100);
        fmpz_set_ui(fmpq_denref(numbers + i), 1);
        fmpz_addmul_ui(fmpq_denref(numbers + i), p, (ulong)i % 3);
        fmpz_mul_ui(fmpq_denref(numbers + i), fmpq_denref(numbers + i), i % 2 ? 7 : 1);
        fmpq_canonicalise(numbers + i);
    }
    rg_elt *elements = rg_vec_new(field->pool, field, COUNT);
    rg_vec_import(field, elements, numbers, COUNT);
    rg_vec_export(field, back, elements, COUNT);
    fmpz *expected = rg_integers_new(field->pool, 1);
    for (int i = 0; i < COUNT; i++) {
        assert_true(fmpq_mod_fmpz(expected, numbers + i, p));
        assert_true(fmpq_equal_fmpz(back + i, expected));
    }
}

static void check_numbers(rg_context *context, const rg_field *field) {
    fmpq *number = rg_rationals_new(field->pool, 1);
    rg_error error;
    fmpq_one(number);
    fmpq_div_fmpz(number, number, field->domain.characteristic);
    assert_int_equal(rg_try(import_one, &(import){field, number}, &error), RG_INVALID_REQUEST);
    if (field->domain.degree == 1) {
        assert_mentions(error.message, "divides its denominator");
        rg_field image = *field;
        image.is_image = true;
        assert_int_equal(rg_try(import_one, &(import){&image, number}, &error), RG_UNLUCKY_PRIME);
        check_fractions(context, field);
        return;
    }
    fmpq_set_si(number, -1, 1);
    assert_int_equal(rg_try(import_one, &(import){field, number}, &error), RG_INVALID_REQUEST);
    assert_mentions(error.message, "-1 is not an element");
    fmpq_add_fmpz(number, number, field->cardinality);
    assert_int_equal(rg_try(import_one, &(import){field, number}, &error), RG_OK);
    fmpq_add_si(number, number, 1);
    assert_int_equal(rg_try(import_one, &(import){field, number}, &error), RG_INVALID_REQUEST);
}

static void numbers_are_taken_exactly_or_refused(rg_context *context) {
    check_every_field(context, check_numbers);
}

static void the_environment_lowers_the_instruction_set(rg_context *context) {
    setenv("RELGUESS_SIMD", "avx2", 1);
    assert_false(rg_cpu_select(2));
    assert_true(rg_cpu_get().simd <= RG_SIMD_AVX2 && !rg_cpu_get().has_ifma);
    setenv("RELGUESS_SIMD", "scalar", 1);
    assert_false(rg_cpu_select(1));
    assert_int_equal(rg_field_new_prime(context->pool, 7)->ops->cpu.simd, RG_SIMD_SCALAR);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CORE_TEST(what_is_no_field_is_refused),
        CORE_TEST(default_moduli_are_fixed),
        CORE_TEST(degree_zero_means_one),
        CORE_TEST(irreducibility_agrees_with_flint),
        CORE_TEST(the_largest_fields_work),
        CORE_TEST(numbers_are_taken_exactly_or_refused),
        CORE_TEST(the_environment_lowers_the_instruction_set), /* Last, as it leaves it so. */
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
