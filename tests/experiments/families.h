/* Random sequences over GF(PRIME) whose ideals have the leading monomials of the papers' families,
 * and dense relations. */
#ifndef TESTS_EXPERIMENTS_FAMILIES_H
#define TESTS_EXPERIMENTS_FAMILIES_H

#include "core/relguess.h"

#define PRIME 2147483647u
#define MOST_VARIABLES 12

typedef enum { RECTANGLE, L_SHAPE, SIMPLEX, SHAPE_POSITION } shape;

typedef struct {
    rg_exponent of[MOST_VARIABLES];
} monomial;

typedef struct {
    int dimension;
    rg_order_kind order; /* LEX in shape position, else DRL. */
    size_t size;
    monomial *staircase;
    monomial top_of_staircase, top; /* The largest of it, and with the leading monomials too. */

    /* A rectangle's terms follow from its relations, and the others are sums of exponentials. */
    size_t reach; /* No exponent that may be asked for is as large. */
    uint32_t *weights, *powers;
    monomial sides;
    uint32_t *tails;
    uint32_t *terms; /* In DRL, those worked out so far. */
    size_t filled_degree;
    uint64_t random;
} instance;

/* The family's member of side d. */
instance instance_new(shape family, int dimension, rg_exponent d);
void instance_clear(instance *sequence);
uint32_t instance_term(instance *sequence, const rg_exponent *index);

size_t degree_of(monomial a);
monomial product_of(monomial a, monomial b);
/* Steps to the next monomial in DRL. */
void step_drl(monomial *a, int dimension);
int compare_drl(monomial a, monomial b);
/* Zeroed; ends the program if there is no memory. */
void *allocate(size_t count, size_t size);

#endif
