/* Sequences whose relations are known, as tables or oracles, and the checks of an answer against
 * them. Everything lives in the context's pool. */
#ifndef TESTS_CORE_SEQUENCES_H
#define TESTS_CORE_SEQUENCES_H

#include "core/field/field.h"
#include "core/poly/staircase.h"
#include "tests/core/harness.h"

/* The monomials of degree at most `degree`, in increasing DRL order. */
rg_monomials test_simplex(rg_context *context, int dimension, uint32_t degree);
rg_monomials test_box(rg_context *context, int dimension, const rg_exponent *sides);
/* The distinct products of a monomial from each. */
rg_monomials test_products(rg_context *context, int dimension, rg_monomials a, rg_monomials b);

/* The papers' staircases of side d: the degrees below d; a box of sides d, d/2, d/3...; the powers
 * below d of each variable; those of the last variable alone. */
typedef enum { TEST_SIMPLEX, TEST_RECTANGLE, TEST_L_SHAPE, TEST_SHAPE_POSITION } test_family;

rg_monomials test_staircase(rg_context *context, test_family family, int dimension, uint32_t d);
/* A random staircase of `size` monomials, or fewer if the domain has no room for the points. */
rg_monomials test_random_staircase(rg_context *context, rg_domain domain, int dimension,
                                   size_t size);

typedef int64_t test_formula(const rg_exponent *index);

typedef struct {
    rg_context *context;
    rg_domain domain;
    rg_field *field; /* NULL over Q. */
    int dimension;
    test_formula *formula; /* Or NULL, and u(i) is the sum of weights[j] * points[j]^i: */
    rg_monomials staircase;
    fmpq *points, *weights; /* A point for each monomial of the staircase. */

    rg_oracle oracle;
    rg_monoset *asked; /* What the oracle was asked. A term asked twice fails the test. */
    size_t round_trips;
} test_sequence;

/* A random sum of exponentials whose ideal has this staircase in `order` (NULL for DRL), and in
 * every order that ranks the variables alike. Returns NULL if an exponent in the staircase is not
 * below the size of the field. */
test_sequence *test_exponentials(rg_context *context, rg_domain domain, int dimension,
                                 rg_monomials staircase, const rg_order *order);
/* The formula's integers, seen in the domain's prime field. */
test_sequence *test_sequence_of(rg_context *context, rg_domain domain, int dimension,
                                test_formula *formula);

void test_term(const test_sequence *sequence, fmpq *out, const rg_exponent *index);
rg_terms test_table(const test_sequence *sequence, rg_monomials indices);
/* Starts `asked` and `round_trips` afresh. */
rg_terms test_oracle(test_sequence *sequence);

/* The staircase with its leading monomials. */
rg_monomials test_closed_staircase(const test_sequence *sequence);

/* Whether the polynomial is a relation of a sum of exponentials, that is, zero at every point. */
bool test_is_relation(const test_sequence *sequence, const rg_polynomial *polynomial);
/* Fail the test unless this is the reduced Groebner basis of a sum of exponentials. */
void assert_reduced_basis(const test_sequence *sequence, const rg_polynomial *basis, size_t count);
void assert_guessed(const test_sequence *sequence, const rg_guess_result *result);

/* As "x*y - y - 1", in up to three variables x, y, z, and x1, x2... beyond. */
const char *test_polynomial_text(rg_context *context, const rg_polynomial *polynomial,
                                 int dimension);
/* The basis as such texts, with "; " between. */
const char *test_basis_text(rg_context *context, const rg_guess_result *result, int dimension);

#endif
