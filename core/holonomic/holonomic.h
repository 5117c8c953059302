/* Relations with polynomial coefficients. They are searched for and judged in one finite field: the
 * job's own, or for Q a random prime. Only what passes there is lifted, and then checked exactly.
 *
 * A "shift" is also the order of a derivative, or the exponent of a power. docs/holonomic.md states
 * the rule by which a relation is confirmed. */
#ifndef RG_HOLONOMIC_HOLONOMIC_H
#define RG_HOLONOMIC_HOLONOMIC_H

#include "core/linalg/matrix.h"
#include "core/poly/mpoly.h"
#include "core/sequence/sequence.h"

/* The terms at hand, in one field. A term's rank is its place in the graded order of indices. */
typedef struct {
    rg_context *context;
    const rg_holonomic_request *request;
    const rg_source *source;
    const int64_t *offset;
    int n;
    const rg_ordering *order;
    size_t count;
    const uint32_t *positions; /* In the source, by rank. */
    size_t unbroken;           /* In one dimension, the terms before the first gap. */

    const rg_field *field;
    const rg_elt *values; /* By position. */
    size_t zeros;         /* The rank of the first term that is not zero. */
    bool repeats;         /* Most terms that are not zero occur more than once. */
    double bits;          /* How unlikely it is that one equation holds by chance. */
} rg_table;

/* A relation that holds in the search's field, and how to find it again in another. */
typedef struct rg_finding {
    rg_monomials shifts; /* Increasing. */
    int64_t spare, margin;
    size_t precision; /* Of an algebraic equation: how many coefficients the terms determine. */
    /* A polynomial for each shift. Sets `rank` as rg_image has it. */
    rg_mpoly *(*solve)(rg_pool *pool, const rg_table *table, const void *plan, size_t *rank);
    const void *plan;
    size_t reach; /* `solve` reads only the values at positions below this. */
} rg_finding;

typedef struct {
    rg_pool *pool;
    size_t count;
    rg_finding *findings; /* All confirmed, or else a single one that nearly is. */
    size_t ruled_out_count;
    rg_ruled_out *ruled_out;
    bool is_cut_short; /* The terms would allow a wider search than the default. */
} rg_search;

void rg_search_line(rg_search *search, const rg_table *table);
void rg_search_grid(rg_search *search, const rg_table *table);

/* ---- What the searches share (evidence.c) ---- */

/* Fills in the table's field, and all that follows it. */
void rg_table_import(rg_pool *pool, rg_table *table, const rg_field *field);
/* The spare equations that confirm a relation for which `fitted` were used up. */
int64_t rg_margin(const rg_table *table, size_t fitted, size_t order);

static inline bool rg_is_confirmed(const rg_finding *finding) {
    return finding->spare >= finding->margin;
}

static inline bool rg_search_has_confirmed(const rg_search *search) {
    return search->count > 0 && rg_is_confirmed(&search->findings[0]);
}

/* Keeps a finding if it is confirmed, or is the first to have half of its margin. Returns whether
 * it was kept. */
bool rg_search_offer(rg_search *search, const rg_finding *finding);
/* Records that no relation has at most this order and a degree below `degree`. */
void rg_search_rule_out(rg_search *search, size_t order, size_t degree);
/* About how many times slower than a 31-bit prime's the field's arithmetic is. */
double rg_slowness(const rg_field *field);

/* ---- Recurrences in any dimension (equations.c) ---- */

/* Indices, called sites, at which every shifted term is known and not all of them are zero. */
typedef struct {
    rg_monomials sites;
    uint32_t *ranks;     /* Of the term at each site's first shift. */
    uint32_t *positions; /* Of the terms at each site's shifts. */
    size_t width;        /* The number of shifts. */
    size_t reach;        /* Above every position. */
    size_t next;         /* The first rank that was not looked at. */
} rg_equations;

/* At most `most` equations, with ranks from `first` and below `end`. */
rg_equations rg_list_equations(rg_pool *pool, const rg_table *table, const rg_monomials *shifts,
                               size_t first, size_t end, size_t most);
/* Keeps the equations with the given increasing numbers. */
void rg_keep_equations(rg_equations *equations, int n, const size_t *kept, size_t count);
/* The terms of the equations: a row for each shift. */
rg_matrix rg_equation_terms(rg_pool *pool, const rg_table *table, const rg_equations *equations);
/* Row i holds monomials[i] at the sites' absolute indices, moved by `move` if that is not NULL.
 * Each monomial's divisors come before it. */
rg_matrix rg_monomial_values(rg_pool *pool, const rg_table *table, const rg_monomials *monomials,
                             const rg_monomials *sites, const int64_t *move);

typedef struct {
    rg_monomials shifts, monomials;
    rg_matrix coefficients; /* A row for each shift and a column for each monomial. */
} rg_operator;

/* Its coefficients at the sites, moved as above: a row for each shift. */
rg_matrix rg_operator_values(rg_pool *pool, const rg_table *table, const rg_operator *op,
                             const rg_monomials *sites, const int64_t *move);

typedef enum {
    RG_SILENT, /* There is no equation, or each of its summands is zero. */
    RG_HOLDS,
    RG_FAILS,
} rg_outcome;

/* The outcome of the equation at each rank below `end`, a byte each. */
uint8_t *rg_test_operator(rg_pool *pool, const rg_table *table, const rg_operator *op, size_t end);
size_t rg_count_outcomes(const uint8_t *outcomes, size_t first, size_t end, rg_outcome outcome);

/* ---- Over Q (exact.c) ---- */

/* Scales a relation whose leading coefficient is 1 to coprime integers. */
void rg_clear_denominators(rg_holonomic_relation *relation);
/* Whether a relation with integer coefficients holds on every term that is known. */
bool rg_holds_exactly(rg_pool *pool, const rg_table *table, const rg_holonomic_relation *relation,
                      size_t precision);

#endif
