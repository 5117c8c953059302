#include "core/guess/verdict/rational.h"

#include <flint/fmpz_poly.h>
#include <flint/fmpz_vec.h>

/* Rational terms go over one denominator unless that is this much longer than the longest. */
#define COMMON_DENOMINATOR_GROWTH 8
/* In products of words: a limb of a long polynomial product, and a call on short integers. */
#define PRODUCT_COST_PER_LIMB 150.0
#define CALL_COST 12.0
/* FLINT's working space is several times the product, and is not the pool's to refuse. */
#define MAX_PRODUCT_LIMBS 2e7

/* Numbers times their common denominator; NULL if that would make them far longer. */
static fmpz *over_common_denominator(rg_pool *pool, const fmpq *numbers, size_t count) {
    fmpz *common = rg_integers_new(pool, 1);
    size_t longest = FLINT_BITS;
    for (size_t i = 0; i < count; i++) {
        longest = rg_max(longest, fmpq_height_bits(numbers + i));
    }
    fmpz_one(common);
    for (size_t i = 0; i < count; i++) {
        fmpz_lcm(common, common, fmpq_denref(numbers + i));
        if (fmpz_bits(common) > COMMON_DENOMINATOR_GROWTH * longest) {
            return NULL;
        }
    }
    if (fmpz_is_one(common)) { /* Integers are lent as they are: this array is never cleared. */
        fmpz *lent = RG_NEW(pool, fmpz, count);
        for (size_t i = 0; i < count; i++) {
            lent[i] = *fmpq_numref(numbers + i);
        }
        return lent;
    }
    fmpz *scaled = rg_integers_new(pool, count);
    for (size_t i = 0; i < count; i++) {
        fmpz_divexact(scaled + i, common, fmpq_denref(numbers + i));
        fmpz_mul(scaled + i, scaled + i, fmpq_numref(numbers + i));
    }
    return scaled;
}

struct rg_scaled_terms {
    const fmpz *integers;
};

static const fmpz *scaled_terms(rg_checker *checker) {
    if (!checker->scaled) {
        checker->scaled = RG_NEW(checker->pool, struct rg_scaled_terms, 1);
        checker->scaled->integers = over_common_denominator(
            checker->pool, rg_source_values(checker->source), checker->count);
    }
    return checker->scaled->integers;
}

static size_t fail_by_sums(rg_pool *scratch, rg_checker *checker, const rg_polynomial *relation,
                           const fmpz *whole, const uint32_t *positions, size_t count) {
    const fmpq *terms = rg_source_values(checker->source);
    const fmpz *whole_terms = scaled_terms(checker);
    uint32_t *touched = RG_NEW(scratch, uint32_t, relation->length);
    fmpq *sum = rg_rationals_new(scratch, 1);
    rg_monomial shift;
    for (size_t i = 0; i < count; i++) {
        rg_monomial_div(shift, rg_checker_index(checker, positions[i]), relation->exponents,
                        checker->order->dimension);
        rg_source_locate(checker->source, touched, shift, relation->exponents, relation->length);
        for (size_t term = 0; term < relation->length; term++) {
            if (whole && whole_terms) {
                fmpz_addmul(fmpq_numref(sum), whole + term, whole_terms + touched[term]);
            } else {
                fmpq_addmul(sum, relation->coefficients + term, terms + touched[term]);
            }
        }
        if (!fmpq_is_zero(sum)) {
            return i;
        }
    }
    return count;
}

/* A monomial's place in the box whose largest is `top`, which keeps products apart. */
static size_t cell_of(const rg_exponent *top, const rg_exponent *a, int n) {
    size_t cell = 0;
    for (int k = 0; k < n; k++) {
        cell = cell * (top[k] + 1) + a[k];
    }
    return cell;
}

/* Every shift at once, by Kronecker substitution. An unknown term counts as zero, which no shift at
 * hand can notice. The two factors only borrow their integers. */
static size_t fail_by_product(rg_pool *scratch, rg_checker *checker, const rg_polynomial *relation,
                              const fmpz *whole, const uint32_t *positions, size_t count) {
    int n = checker->order->dimension;
    rg_monomial top, reach;
    rg_monomials_lcm(
        top, &(rg_monomials){checker->count, rg_source_known(checker->source)->exponents}, n);
    rg_monomials_lcm(reach, &(rg_monomials){relation->length, relation->exponents}, n);
    size_t cells = cell_of(top, top, n) + 1, last = cell_of(top, reach, n);
    fmpz *table = RG_NEW(scratch, fmpz, cells), *mirror = RG_NEW(scratch, fmpz, last + 1);
    for (size_t i = 0; i < checker->count; i++) {
        table[cell_of(top, rg_checker_index(checker, i), n)] = scaled_terms(checker)[i];
    }
    for (size_t i = 0; i < relation->length; i++) {
        mirror[last - cell_of(top, rg_monomial_at(relation->exponents, i, n), n)] = whole[i];
    }
    fmpz *product = rg_integers_new(scratch, cells + last);
    _fmpz_poly_mul(product, table, (slong)cells, mirror, (slong)last + 1);
    rg_source_mark(checker->source, checker->rank, checker->count);
    const fmpz *values = product + (last - cell_of(top, relation->exponents, n));
    size_t i = 0;
    while (i < count &&
           fmpz_is_zero(values + cell_of(top, rg_checker_index(checker, positions[i]), n))) {
        i++;
    }
    return i;
}

static double limbs_of(const fmpz *integers, size_t count) {
    return (double)rg_max((size_t)_fmpz_vec_max_limbs(integers, (slong)count), 1);
}

static bool product_pays(rg_checker *checker, const fmpz *whole, size_t length, size_t count) {
    int n = checker->order->dimension;
    rg_monomial top;
    rg_monomials_lcm(top, rg_source_known(checker->source), n);
    double a = limbs_of(whole, length), b = limbs_of(scaled_terms(checker), checker->count);
    double limbs = 2 * (a + b);
    for (int k = 0; k < n; k++) {
        limbs *= top[k] + 1.0;
    }
    return limbs <= MAX_PRODUCT_LIMBS &&
           PRODUCT_COST_PER_LIMB * limbs < (double)count * (double)length * (CALL_COST + a * b / 2);
}

size_t rg_first_rational_failure(rg_checker *checker, const rg_polynomial *relation,
                                 const uint32_t *positions, size_t count) {
    rg_pool *scratch = rg_pool_new(checker->pool);
    const fmpz *whole = over_common_denominator(scratch, relation->coefficients, relation->length);
    bool is_product =
        whole && scaled_terms(checker) && product_pays(checker, whole, relation->length, count);
    size_t failure = is_product
                         ? fail_by_product(scratch, checker, relation, whole, positions, count)
                         : fail_by_sums(scratch, checker, relation, whole, positions, count);
    rg_pool_free(scratch);
    return failure;
}
