/* A zero-dimensional ideal, given by a Groebner basis, as a plan for computing in its quotient.
 *
 * The plan depends on monomials alone, so it is drawn up once and serves every prime (quotient.h)
 * and Q itself (rational.h). It numbers the monomials that matter: first the staircase, in
 * increasing order, which is the quotient's basis; then its border; then the monomials farther out
 * that an unreduced basis mentions. Each one outside the staircase has a recipe for its normal
 * form, which uses smaller monomials only. */
#ifndef RG_IDEAL_IDEAL_H
#define RG_IDEAL_IDEAL_H

#include "core/base/context.h"
#include "core/poly/monoset.h"

typedef struct {
    const rg_polynomial *polynomial;
    size_t lead;       /* The position of its leading term. */
    uint32_t *numbers; /* Of each term's monomial. */
    bool is_redundant; /* No recipe uses it. */
} rg_generator;

typedef struct {
    const rg_generator *generator; /* The monomial leads this; or if NULL, */
    uint32_t parent, power;        /* it is the parent times a power */
    int variable;                  /* of this variable. */
    int owner;                     /* A border monomial is first met in this variable's */
    uint32_t row;                  /* row. */
} rg_recipe;

/* What a variable does to the staircase: most monomials move inside it, and the others leave it.
 * Those are the rows of its multiplication matrix that need computing, in increasing order. */
typedef struct {
    size_t move_count, row_count;
    uint32_t *move_from, *move_to;
    uint32_t *row_from, *row_to;
} rg_action;

typedef struct {
    rg_domain domain;
    const rg_ordering *order;
    int dimension;
    size_t size; /* Of the staircase. It is 0 for the unit ideal. */
    size_t border_end;
    rg_monoset *monomials;
    rg_recipe *recipes; /* By number, from `size` on. */
    rg_action *actions;
    size_t generator_count;
    rg_generator *generators;
} rg_ideal;

/* Keeps pointers to `basis`, which need not be reduced, minimal or monic. Fails if its staircase is
 * infinite. That it is a Groebner basis is checked by each rg_quotient_new. */
rg_ideal *rg_ideal_new(rg_context *context, rg_pool *pool, const rg_domain *domain,
                       const rg_ordering *order, const rg_polynomial *basis, size_t count);

/* Fails with RG_NOT_A_GROEBNER_BASIS. */
_Noreturn void rg_ideal_reject(void);

static inline rg_monomials rg_ideal_staircase(const rg_ideal *ideal) {
    return (rg_monomials){ideal->size, ideal->monomials->list.exponents};
}

static inline const rg_recipe *rg_ideal_recipe(const rg_ideal *ideal, size_t number) {
    return &ideal->recipes[number - ideal->size];
}

/* A staircase monomial is an earlier one times a variable. */
typedef struct {
    uint32_t from;
    int variable;
} rg_staircase_step;

/* The step that reaches each staircase monomial but 1. */
rg_staircase_step *rg_ideal_steps(rg_pool *pool, const rg_ideal *ideal);

/* How many of the rows a vector of this length, without its trailing zeros, can meet. */
size_t rg_action_rows_below(const rg_action *action, size_t length);

#endif
