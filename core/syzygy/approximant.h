/* Hermite-Pade approximation in one variable, quasi-linear in the order. */
#ifndef RG_SYZYGY_APPROXIMANT_H
#define RG_SYZYGY_APPROXIMANT_H

#include "core/linalg/matrix.h"
#include "core/poly/upoly.h"

/* A basis of the rows p with (p * series)[j] = 0 modulo x^orders[j] for each column j. It is in
 * ordered weak Popov form for the shifts in `degrees`, one for each row of `series`: row i attains
 * its shifted degree last at position i. On return `degrees` holds the rows' shifted degrees. */
rg_polymat rg_approximant_basis(rg_pool *pool, const rg_field *field, rg_polymat series,
                                const size_t *orders, int64_t *degrees);

/* The same problem, or with `nodes` the one in which column j is taken modulo the product of
 * x - nodes[i] over i < orders[j]. Nodes may repeat, and with them the orders are all equal. */
typedef struct {
    rg_polymat series; /* With nodes, no entry is longer than the order. */
    const size_t *orders;
    const rg_elt *nodes;
    bool is_iterative; /* One condition at a time, which is quadratic in the order. */
} rg_pade_problem;

/* As rg_approximant_basis. */
rg_polymat rg_pade_basis(rg_pool *pool, const rg_field *field, const rg_pade_problem *problem,
                         int64_t *degrees);
/* The Popov basis: monic on the diagonal, and of lower degree in the rest of each column. */
rg_polymat rg_pade_popov(rg_pool *pool, const rg_field *field, const rg_pade_problem *problem,
                         const int64_t *shifts);

/* The product of the x - nodes[i]. */
rg_upoly rg_upoly_from_roots(rg_pool *pool, const rg_field *field, const rg_elt *nodes,
                             size_t count);

/* ---- The iterative algorithm itself ---- */

/* Linear conditions on rows of polynomials. If a row has the value v[t] at each condition t, then x
 * times that row has nodes[t] * v[t] + v[t - stride]. That covers coefficients of series (no
 * nodes), values at points (stride 0, which leaves out the second term), and Newton's form. */
typedef struct {
    rg_matrix values; /* Of the unit rows. */
    const rg_elt *nodes;
    size_t stride;
    const bool *is_waived; /* Conditions to pass over, or NULL. */
} rg_conditions;

/* Row i is zero before pivots[i], and the pivots increase. */
typedef struct {
    rg_matrix matrix;
    size_t *pivots;
} rg_echelon;

/* Meets the conditions in turn, and updates `degrees` as rg_approximant_basis does. A row is given
 * up, and is zero in `basis`, once its degree passes `degree_limit`. `echelon` gets a basis of the
 * values of all rows within that limit, for shifts that are not negative. Each may be NULL. */
void rg_meet_conditions(rg_pool *pool, const rg_field *field, const rg_conditions *conditions,
                        int64_t *degrees, int64_t degree_limit, rg_polymat *basis,
                        rg_echelon *echelon);

/* The conditions of a problem: that of order i in column j is number i * columns + j. */
rg_conditions rg_pade_conditions(rg_pool *pool, const rg_field *field,
                                 const rg_pade_problem *problem);

#endif
