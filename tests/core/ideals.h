/* Random zero-dimensional ideals whose bases and sequences come from plain linear algebra.
 *
 * Such an ideal is a few points, each with a staircase of Taylor coefficients that must vanish
 * there. It is radical if those are single monomials, and Gorenstein if they are boxes. */
#ifndef TESTS_CORE_IDEALS_H
#define TESTS_CORE_IDEALS_H

#include "tests/core/sequences.h"

/* Arithmetic on the numbers of relguess.h. */
typedef struct {
    rg_context *context;
    rg_domain domain;
    rg_field *field; /* NULL over Q. */
} test_numbers;

test_numbers test_numbers_in(rg_context *context, rg_domain domain);
fmpq *test_number(rg_context *context, const char *text);
void test_draw(const test_numbers *numbers, fmpq *out);
void test_draw_nonzero(const test_numbers *numbers, fmpq *out);
/* out += a * b. Small negative integers are taken in every field. */
void test_addmul(const test_numbers *numbers, fmpq *out, const fmpq *a, const fmpq *b);
void test_power(const test_numbers *numbers, fmpq *out, const fmpq *a, const fmpz *exponent);

/* The relations among a matrix's columns, which stand for monomials in increasing order: one for
 * each dependent column that no earlier dependent one divides. Returns how many. */
size_t test_column_relations(const test_numbers *numbers, const rg_polynomial **relations,
                             fmpq *matrix, size_t rows, rg_monomials columns, int dimension);

typedef struct {
    test_numbers numbers;
    int dimension;
    bool is_gorenstein;
    rg_monomials orders; /* A Taylor coefficient for each condition, */
    fmpq *points;        /* at this point, */
    fmpq *weights;       /* and its weight in the ideal's sequence. */
} test_ideal;

/* Over Q the coordinates are in -spread..spread, or halves of those if `spread` is above 1. */
test_ideal test_ideal_new(rg_context *context, rg_domain domain, int dimension, size_t most_points,
                          int spread);
size_t test_ideal_basis(const test_ideal *ideal, const rg_polynomial **basis,
                        const rg_order *order);
void test_ideal_term(const test_ideal *ideal, fmpq *out, const fmpz *index);
rg_terms test_ideal_table(const test_ideal *ideal, rg_monomials indices);

rg_order test_random_order(rg_context *context, int dimension);
/* Polynomials in x, y, z with rational coefficients, between semicolons. Returns how many. */
size_t test_parse_basis(rg_context *context, const rg_polynomial **basis, const char *text,
                        int dimension);
/* A list of numbers between spaces, as a table in one dimension. */
rg_terms test_parse_list(rg_context *context, const char *text);
void assert_same_polynomial(rg_context *context, const rg_polynomial *a, const rg_polynomial *b,
                            int dimension);
/* Fails the test unless the call failed with `expected`, and its message holds `words`. */
void assert_fails(const rg_context *context, rg_status status, rg_status expected,
                  const char *words);

#endif
