/* Slow, plain versions of the guessing algorithms, on integers modulo a small prime. They share no
 * arithmetic and no layout with the real ones. */
#ifndef TESTS_CORE_PLAIN_GUESS_H
#define TESTS_CORE_PLAIN_GUESS_H

#include "tests/core/sequences.h"

typedef struct {
    rg_context *context;
    const rg_ordering *order;
    int64_t p;
    test_formula *term; /* In 0..p-1. */
    rg_monoset *read;
} plain_input;

typedef struct {
    rg_monoset *monomials;
    int64_t *coefficients; /* Some may be zero. */
} plain_polynomial;

typedef struct {
    rg_monoset *staircase;
    rg_monomials leads; /* In increasing order. */
    plain_polynomial *basis;
    uint64_t tests, skipped;
} plain_result;

/* The monomials up to `stop` of degree at most `degree`, in increasing order. */
rg_monomials plain_up_to(const plain_input *in, const rg_exponent *stop, uint64_t degree);
plain_polynomial plain_from(const plain_input *in, const rg_polynomial *polynomial);
bool plain_equal(plain_polynomial a, plain_polynomial b);
int64_t plain_bracket(const plain_input *in, const rg_exponent *shift, plain_polynomial f);
/* Whether lead + a combination of `columns` can hold at the shifts `rows`. If so, and `f` is not
 * NULL, sets it to the one that uses the earliest columns. */
bool plain_fit(const plain_input *in, plain_polynomial *f, const rg_exponent *lead,
               rg_monomials columns, rg_monomials rows);

/* `bound` is SIZE_MAX for none. */
plain_result plain_bms(const plain_input *in, rg_monomials visited, size_t bound);
plain_result plain_scalar_fglm(const plain_input *in, uint32_t degree, bool close);
plain_result plain_adaptive_scalar_fglm(const plain_input *in, size_t bound, bool check_early);

#endif
