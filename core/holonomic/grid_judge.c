/* Judges a recurrence in several dimensions.
 *
 * A line of a table often repeats one equation many times, as each row of f(n) * g(k) does. So
 * counting equations is not enough: whole lines must be implied by the rest. The lines are those on
 * which one index is fixed, or the sum or the distance of two. Only the first few may stand alone,
 * for a recurrence may well need a factor at the table's border or at a triangle's edge. */
#include <stdlib.h>

#include "core/holonomic/grid.h"

/* The size of the judge's matrix, unless twice its unknowns are more. */
#define JUDGED_ENTRIES 2000000
/* Diagonals are looked at up to this dimension. */
#define DIAGONALS_UP_TO 6
/* The last lines along each index are held out together: this many, up to a quarter of all. With
 * terms of at most FEW_BITS bits, half of all are. */
#define LAST_LINES 2
#define FEW_BITS 3
/* A relation that spans much of a small table is tested on the same few terms again and again. So
 * along each index it must hold on this many lines for each step that it reaches. */
#define LINES_PER_STEP 3

typedef struct {
    rg_equations equations; /* That determine the law. */
    rg_monomials monomials;
    rg_unknown *unknowns;
    size_t count;
} plan;

/* The system in reduced echelon form. */
typedef struct {
    rg_pool *pool;
    const rg_table *table;
    const rg_monomials *sites;
    rg_matrix rows;
    size_t *pivots;
    int64_t *levels; /* The line that each equation lies on. */
} reduced;

rg_matrix rg_grid_system(rg_pool *pool, const rg_table *table, const rg_equations *equations,
                         const rg_monomials *monomials, const rg_unknown *unknowns, size_t count) {
    const rg_field *field = table->field;
    rg_matrix system = rg_matrix_new(pool, field, count, equations->sites.count);
    rg_matrix terms = rg_equation_terms(pool, table, equations);
    rg_matrix values = rg_monomial_values(pool, table, monomials, &equations->sites, NULL);
    for (size_t i = 0; i < count; i++) {
        rg_vec_mul(field, rg_matrix_at(field, system, i, 0),
                   rg_matrix_at(field, terms, unknowns[i].shift, 0),
                   rg_matrix_at(field, values, unknowns[i].monomial, 0), system.columns);
    }
    rg_release(values.entries);
    rg_release(terms.entries);
    return system;
}

rg_matrix rg_transposed(rg_pool *pool, const rg_field *field, rg_matrix a) {
    rg_matrix turned = rg_matrix_new(pool, field, a.columns, a.rows);
    rg_matrix_transpose(field, turned, a);
    return turned;
}

/* Whether the other equations imply those on lines low..high. If not, a combination of the rows
 * that have their pivots there is zero everywhere else. */
static bool are_implied(const reduced *r, int64_t low, int64_t high) {
    const rg_field *field = r->table->field;
    rg_pool *pool = rg_pool_new(r->pool);
    uint32_t *outside = RG_NEW(pool, uint32_t, r->rows.columns);
    size_t width = 0, count = 0;
    for (size_t i = 0; i < r->rows.rows; i++) {
        count += r->levels[r->pivots[i]] >= low && r->levels[r->pivots[i]] <= high;
    }
    for (size_t t = 0; t < r->rows.columns && count > 0; t++) {
        if (r->levels[t] < low || r->levels[t] > high) {
            outside[width++] = (uint32_t)t;
        }
    }
    rg_matrix rest = rg_matrix_new(pool, field, count, width);
    for (size_t i = 0, row = 0; i < r->rows.rows; i++) {
        if (r->levels[r->pivots[i]] >= low && r->levels[r->pivots[i]] <= high) {
            rg_vec_gather(field, rg_matrix_at(field, rest, row++, 0),
                          rg_matrix_at(field, r->rows, i, 0), outside, width);
        }
    }
    bool is_implied = rg_matrix_row_reduce(field, rest, RG_NEW(pool, size_t, count)) == count;
    rg_pool_free(pool);
    return is_implied;
}

/* Lays the lines |i + sign * j| over the equations, for the indices i and j in two dimensions. Then
 * tests each line beyond `exempt`. */
static bool lines_are_implied(const reduced *r, int first, int second, int sign, int64_t exempt) {
    for (size_t t = 0; t < r->sites->count; t++) {
        const rg_exponent *site = rg_monomial_at(r->sites->exponents, t, r->table->n);
        r->levels[t] = llabs((int64_t)site[first] + sign * (int64_t)site[second]);
    }
    for (size_t i = 0; i < r->rows.rows; i++) {
        int64_t level = r->levels[r->pivots[i]];
        size_t earlier = 0;
        while (r->levels[r->pivots[earlier]] != level) {
            earlier++;
        }
        if (earlier == i && level > exempt && !are_implied(r, level, level)) {
            return false;
        }
    }
    return true;
}

/* Whether the lines just laid are enough, and the last few are implied all at once. */
static bool last_lines_are_implied(const reduced *r, int64_t steps) {
    int64_t first = INT64_MAX, last = 0;
    for (size_t t = 0; t < r->sites->count; t++) {
        first = FLINT_MIN(first, r->levels[t]);
        last = FLINT_MAX(last, r->levels[t]);
    }
    int64_t lines = last - first + 1;
    int64_t held_out = r->table->bits <= FEW_BITS ? lines / 2 : FLINT_MIN(LAST_LINES, lines / 4);
    return lines >= LINES_PER_STEP * steps &&
           (lines == 1 || are_implied(r, last + 1 - FLINT_MAX(1, held_out), last));
}

static bool every_line_is_implied(const reduced *r, const rg_law *law) {
    int n = r->table->n;
    rg_monomial sides;
    rg_monomials_lcm(sides, &law->op.shifts, n);
    for (int i = 0; i < n; i++) {
        if (!lines_are_implied(r, i, i, 0, sides[i]) || !last_lines_are_implied(r, sides[i])) {
            return false;
        }
        for (int j = 0; j < i && n <= DIAGONALS_UP_TO; j++) {
            int64_t exempt = (int64_t)sides[i] + sides[j];
            if (!lines_are_implied(r, i, j, 1, exempt) || !lines_are_implied(r, i, j, -1, exempt)) {
                return false;
            }
        }
    }
    return true;
}

static rg_unknown *list_unknowns(rg_pool *pool, const rg_field *field, const rg_operator *op,
                                 bool skips_zeros, size_t *count) {
    rg_unknown *unknowns = rg_alloc(pool, op->shifts.count * op->monomials.count, sizeof *unknowns);
    *count = 0;
    for (uint32_t k = 0; k < op->shifts.count; k++) {
        for (uint32_t j = 0; j < op->monomials.count; j++) {
            if (!skips_zeros || !rg_is_zero(field, rg_matrix_at(field, op->coefficients, k, j))) {
                unknowns[(*count)++] = (rg_unknown){k, j};
            }
        }
    }
    return unknowns;
}

/* On the terms that it has, the law is the only relation. */
static rg_mpoly *solve(rg_pool *pool, const rg_table *table, const void *argument, size_t *rank) {
    const plan *p = argument;
    const rg_field *field = table->field;
    rg_matrix system =
        rg_grid_system(pool, table, &p->equations, &p->monomials, p->unknowns, p->count);
    rg_matrix kernel = rg_matrix_nullspace(pool, field, rg_transposed(pool, field, system));
    *rank = p->count - kernel.rows;
    rg_matrix dense = rg_matrix_new(pool, field, p->equations.width, p->monomials.count);
    for (size_t i = 0; i < p->count; i++) {
        rg_set(field, rg_matrix_at(field, dense, p->unknowns[i].shift, p->unknowns[i].monomial),
               rg_at(field, kernel.entries, i));
    }
    rg_mpoly *coefficients = RG_NEW(pool, rg_mpoly, dense.rows);
    for (size_t k = 0; k < dense.rows; k++) {
        coefficients[k] =
            rg_mpoly_from_terms(pool, (rg_ring){field, table->order}, p->monomials.exponents,
                                rg_matrix_at(field, dense, k, 0), dense.columns);
    }
    return coefficients;
}

/* Keeps the equations that determine the law. Returns false if they leave it a choice. */
static bool make_plan(rg_pool *pool, plan *p, const rg_table *table, const rg_operator *op) {
    p->monomials = op->monomials;
    p->unknowns = list_unknowns(pool, table->field, op, true, &p->count);
    rg_matrix system =
        rg_grid_system(pool, table, &p->equations, &p->monomials, p->unknowns, p->count);
    size_t *pivots = RG_NEW(pool, size_t, p->count);
    size_t rank = rg_matrix_row_reduce(table->field, system, pivots);
    rg_keep_equations(&p->equations, table->n, pivots, rank);
    rg_release(system.entries);
    return rank + 1 == p->count;
}

bool rg_judge_law(rg_pool *pool, rg_finding *finding, const rg_table *table, const rg_law *law,
                  const uint8_t *outcomes) {
    const rg_operator *op = &law->op;
    size_t corner = rg_min(table->count, RG_CORNER_TERMS), count;
    if (rg_count_outcomes(outcomes, 0, corner, RG_HOLDS) == 0) {
        return false;
    }
    const rg_unknown *unknowns = list_unknowns(pool, table->field, op, false, &count);
    plan *p = RG_NEW(pool, plan, 1);
    p->equations = rg_list_equations(pool, table, &op->shifts, 0, corner,
                                     rg_max(2 * count + 64, JUDGED_ENTRIES / (count + 1)));
    reduced r = {pool, table, &p->equations.sites, .pivots = RG_NEW(pool, size_t, count)};
    r.levels = RG_NEW(pool, int64_t, r.sites->count);
    r.rows = rg_grid_system(pool, table, &p->equations, &op->monomials, unknowns, count);
    r.rows.rows = rg_matrix_row_reduce(table->field, r.rows, r.pivots);
    *finding = (rg_finding){.shifts = op->shifts, .solve = solve, .plan = p};
    finding->margin = rg_margin(table, r.rows.rows, 0);
    bool is_implied = every_line_is_implied(&r, law);
    rg_release(r.rows.entries);
    if (!is_implied) {
        return false;
    }
    if (corner < table->count) {
        outcomes = rg_test_operator(pool, table, op, table->count);
    }
    finding->spare = (int64_t)rg_count_outcomes(outcomes, 0, table->count, RG_HOLDS);
    for (size_t i = 0; i < r.rows.rows; i++) {
        finding->spare -= outcomes[p->equations.ranks[r.pivots[i]]] == RG_HOLDS;
    }
    bool is_determined = make_plan(pool, p, table, op);
    finding->reach = p->equations.reach;
    return is_determined && rg_count_outcomes(outcomes, 0, table->count, RG_FAILS) == 0;
}
