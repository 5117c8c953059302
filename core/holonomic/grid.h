/* Recurrences in several dimensions. */
#ifndef RG_HOLONOMIC_GRID_H
#define RG_HOLONOMIC_GRID_H

#include "core/holonomic/holonomic.h"

/* A table's first terms in graded order, which is as far as anything but the last check looks. */
#define RG_CORNER_TERMS 16384

/* A recurrence that holds, whether or not it says anything. Its terms are ranked by the degree of
 * their monomial, then by their shift, then by their monomial. */
typedef struct {
    rg_operator op;
    size_t degree;
    const rg_exponent *lead_shift, *lead_monomial;
    bool is_generator; /* It is confirmed, and does not follow from those before it. */
} rg_law;

/* An unknown coefficient: of a monomial, at a shift. */
typedef struct {
    uint32_t shift, monomial;
} rg_unknown;

/* The monomials up to a degree, in increasing order, without those that are lesser ones in disguise
 * because n^p is n. It stops after `most`. */
rg_monomials rg_grid_monomials(rg_pool *pool, const rg_table *table, size_t degree, size_t most);
/* A row for each unknown, and a column for each equation. */
rg_matrix rg_grid_system(rg_pool *pool, const rg_table *table, const rg_equations *equations,
                         const rg_monomials *monomials, const rg_unknown *unknowns, size_t count);
rg_matrix rg_transposed(rg_pool *pool, const rg_field *field, rg_matrix a);

/* Whether the law's shifts, all moved by `move`, lie in `shape`. */
bool rg_law_fits(const rg_law *law, const rg_exponent *move, const rg_monoset *shape);
/* Whether the law is a shift of `other` times a rational function. */
bool rg_law_repeats(rg_pool *pool, const rg_table *table, const rg_law *law, const rg_law *other);
/* Whether the law, whose shifts lie in `shape`, is a sum of multiples of shifts of generators. */
bool rg_law_follows(rg_pool *pool, const rg_table *table, const rg_law *law,
                    const rg_monoset *shape, const rg_law *laws, size_t count);

/* Whether a generator has a lower degree, and some multiple of the law follows from those of lower
 * order. Without this a table's few laws would be listed among many long consequences. */
bool rg_law_is_needless(rg_pool *pool, const rg_table *table, const rg_law *law,
                        const rg_monoset *shape, const rg_law *laws, size_t count);

/* Returns false if the law says nothing. `outcomes` are those in the corner, where none fails. */
bool rg_judge_law(rg_pool *pool, rg_finding *finding, const rg_table *table, const rg_law *law,
                  const uint8_t *outcomes);

#endif
