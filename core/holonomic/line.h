/* One dimension. For a given order, each kind of relation is a Hermite-Pade problem: at the points
 * n for a recurrence, and at the origin for the derivatives or powers of a series. One run of the
 * iterative algorithm then settles every degree at once. */
#ifndef RG_HOLONOMIC_LINE_H
#define RG_HOLONOMIC_LINE_H

#include "core/holonomic/holonomic.h"
#include "core/syzygy/approximant.h"

/* A relation that the search came upon. */
typedef struct {
    rg_monomials shifts; /* Those whose coefficient is not zero, increasing. */
    rg_upoly *coefficients;
} rg_candidate;

/* The degree, and the last place at which it is reached. */
typedef struct {
    size_t degree, place;
} rg_lead;

rg_lead rg_candidate_lead(const rg_candidate *candidate);

/* With degree p - 1 a recurrence is one for each residue of n modulo p. The least relations then
 * hold for some residues only, and it takes a sum of them to say something for every n. */
static inline bool rg_splits_by_residue(const rg_table *table, size_t degree) {
    return table->request->kind == RG_RECURRENCE && table->field->prime == degree + 1;
}

/* ---- Each kind's conditions, and its judge. A judge offers the search what it accepts. ---- */

rg_conditions rg_recurrence_conditions(rg_pool *pool, const rg_table *table,
                                       const rg_equations *equations);
void rg_judge_recurrence(rg_search *search, const rg_table *table, rg_candidate candidate);

/* The first `most` conditions, or as many as are known. The series is x^v * G, where G(0) is not
 * zero. `is_stripped` takes the powers of G in place of those of the series. */
rg_conditions rg_series_conditions(rg_pool *pool, const rg_table *table, const rg_monomials *shifts,
                                   bool is_stripped, size_t most);
/* v */
int64_t rg_series_valuation(const rg_table *table);
void rg_judge_series(rg_search *search, const rg_table *table, rg_candidate candidate,
                     bool is_stripped);

/* ---- What the judges share (line_fit.c) ---- */

/* How a relation's own shifts and degree fit some equations. */
typedef struct {
    bool is_least; /* No other relation that fits them has a smaller lead. */
    size_t rank;
    size_t *pivots; /* The equations that the earlier ones do not imply. */
    bool *is_lone;  /* For each equation: all the others together do not imply it. */
    size_t head;    /* One past the last lone equation. */
} rg_fit;

/* How many equations a fit looks at. Any later ones are just checked. */
size_t rg_fit_window(size_t shifts, size_t degree);
rg_fit rg_fit_equations(rg_pool *pool, const rg_table *table, const rg_conditions *conditions,
                        rg_lead lead);
/* The least relation that meets the conditions, of which there is one within `degree`. */
rg_upoly *rg_least_relation(rg_pool *pool, const rg_field *field, const rg_conditions *conditions,
                            size_t degree, size_t *rank);

/* The equations beyond those that a relation of this order and degree can always be fitted to. */
static inline int64_t rg_plain_spare(size_t equations, size_t order, size_t degree) {
    return (int64_t)equations + 1 - (int64_t)((order + 1) * (degree + 1));
}

/* A relation that held this often and then failed has shown that holding means little. */
static inline bool rg_held_too_long(size_t held, size_t order) {
    return held > order + 1;
}

#endif
