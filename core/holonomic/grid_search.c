/* The search in several dimensions: for each order a few shapes of shifts, from the narrowest.
 *
 * A shape takes one elimination, with its unknowns in increasing order, which gives the relations
 * degree by degree. As in a Groebner basis, an unknown that leads a multiple of a known law is left
 * out, so shifts and multiples are never found. What remains may still be a sum of those. */
#include <math.h>

#include "core/holonomic/grid.h"

/* The search without both bounds. Work is in multiplications modulo a 31-bit prime. */
#define MOST_ORDER 8
#define MOST_DEGREE 12
#define MOST_UNKNOWNS 1000
#define FEWEST_UNKNOWNS 100
#define SEARCH_WORK 1.5e10
/* What looking a term up is counted as. */
#define LOOKUP_WORK 50
/* Every box of an order is tried while its cube has at most this many shifts. */
#define ALL_BOXES_UP_TO 32
#define EXTRA_EQUATIONS 64

typedef struct {
    rg_search *search;
    const rg_table *table;
    bool is_bounded;
    size_t degree, unknowns; /* The most of each. */
    size_t corner;
    double lookups;
    size_t count;
    rg_law *laws;
} grid_search;

/* One shape's system. */
typedef struct {
    rg_pool *pool;
    const rg_monoset *shape;
    rg_monomials monomials;
    size_t count;
    rg_unknown *unknowns;
    size_t degrees; /* How many are complete. */
} ansatz;

static bool leads_a_multiple(const rg_law *laws, size_t count, const ansatz *a, rg_unknown u) {
    int n = a->shape->dimension;
    const rg_exponent *shift = rg_monoset_at(a->shape, u.shift);
    const rg_exponent *monomial = rg_monomial_at(a->monomials.exponents, u.monomial, n);
    for (size_t i = 0; i < count; i++) {
        const rg_law *law = &laws[i];
        if (rg_monomial_divides(law->lead_monomial, monomial, n) &&
            rg_monomial_divides(law->lead_shift, shift, n)) {
            rg_monomial move;
            rg_monomial_div(move, shift, law->lead_shift, n);
            if (rg_law_fits(law, move, a->shape)) {
                return true;
            }
        }
    }
    return false;
}

static size_t degree_at(const ansatz *a, size_t monomial) {
    int n = a->shape->dimension;
    return rg_monomial_degree(rg_monomial_at(a->monomials.exponents, monomial, n), n);
}

/* Lists whole degrees while they fit in `most` unknowns. */
static void list_unknowns(ansatz *a, const grid_search *s, size_t most) {
    a->monomials = rg_grid_monomials(a->pool, s->table, s->degree, most + 1);
    size_t first = 0;
    for (size_t end = 0; end < a->monomials.count; first = end, a->degrees++) {
        while (end < a->monomials.count && degree_at(a, end) == a->degrees) {
            end++;
        }
        size_t count = a->count;
        for (uint32_t k = 0; k < a->shape->list.count && count <= most; k++) {
            for (uint32_t j = (uint32_t)first; j < end; j++) {
                if (!leads_a_multiple(s->laws, s->count, a, (rg_unknown){k, j})) {
                    a->unknowns = rg_reserve(a->pool, a->unknowns, count + 1, sizeof(rg_unknown));
                    a->unknowns[count++] = (rg_unknown){k, j};
                }
            }
        }
        if (count > most || end > most) {
            break;
        }
        a->count = count;
    }
    a->monomials.count = first;
}

/* From a vector of the kernel, whose last entry that is not zero is at `lead`. */
static rg_law make_law(rg_pool *pool, const rg_table *table, const ansatz *a, const rg_elt *vector,
                       size_t lead) {
    const rg_field *field = table->field;
    int n = table->n;
    rg_unknown top = a->unknowns[lead];
    rg_law law = {.degree = degree_at(a, top.monomial)};
    rg_operator *op = &law.op;
    op->monomials = rg_grid_monomials(pool, table, law.degree, SIZE_MAX);
    op->coefficients = rg_matrix_new(pool, field, a->shape->list.count, op->monomials.count);
    for (size_t i = 0; i <= lead; i++) {
        rg_unknown u = a->unknowns[i];
        rg_set(field, rg_matrix_at(field, op->coefficients, u.shift, u.monomial),
               rg_at(field, vector, i));
    }
    for (size_t k = 0; k < a->shape->list.count; k++) {
        const rg_elt *row = rg_matrix_at(field, op->coefficients, k, 0);
        if (rg_vec_trimmed(field, row, op->monomials.count) > 0) {
            rg_vec_copy(field, rg_matrix_at(field, op->coefficients, op->shifts.count, 0), row,
                        op->monomials.count);
            rg_monomials_push(pool, &op->shifts, rg_monoset_at(a->shape, k), n);
        }
    }
    op->coefficients.rows = op->shifts.count;
    law.lead_shift = rg_duplicate(pool, rg_monoset_at(a->shape, top.shift), n, sizeof(rg_exponent));
    law.lead_monomial = rg_monomial_at(op->monomials.exponents, top.monomial, n);
    return law;
}

static void judge_law(grid_search *s, const ansatz *a, rg_law *law, const uint8_t *outcomes) {
    rg_pool *pool = rg_pool_new(s->search->pool), *scratch = rg_pool_new(a->pool);
    rg_finding finding;
    bool is_new = rg_judge_law(pool, &finding, s->table, law, outcomes) &&
                  !rg_law_follows(scratch, s->table, law, a->shape, s->laws, s->count);
    law->is_generator = is_new && rg_is_confirmed(&finding);
    for (size_t i = 0; i < s->count && is_new; i++) {
        is_new = !s->laws[i].is_generator || !rg_law_repeats(scratch, s->table, law, &s->laws[i]);
    }
    is_new = is_new && !rg_law_is_needless(scratch, s->table, law, a->shape, s->laws, s->count);
    if (!is_new || !rg_search_offer(s->search, &finding)) {
        rg_pool_free(pool);
    }
    rg_pool_free(scratch);
}

static bool is_out_of_work(const grid_search *s) {
    double slowness = rg_slowness(s->table->field);
    double work = (double)s->table->field->counts->multiplications * slowness;
    bool is_out = !s->is_bounded && work + LOOKUP_WORK * s->lookups > SEARCH_WORK * sqrt(slowness);
    s->search->is_cut_short = s->search->is_cut_short || is_out;
    return is_out;
}

/* A relation that fails beyond the shape's equations hides its multiples in this shape only. */
static void take_kernel(grid_search *s, const ansatz *a, rg_matrix kernel) {
    const rg_table *table = s->table;
    rg_law *failed = RG_NEW(a->pool, rg_law, kernel.rows);
    size_t failed_count = 0;
    for (size_t i = 0; i < kernel.rows && !is_out_of_work(s); i++) {
        const rg_elt *vector = rg_matrix_at(table->field, kernel, i, 0);
        size_t lead = rg_vec_trimmed(table->field, vector, kernel.columns) - 1;
        if (leads_a_multiple(s->laws, s->count, a, a->unknowns[lead]) ||
            leads_a_multiple(failed, failed_count, a, a->unknowns[lead])) {
            continue;
        }
        rg_law law = make_law(s->search->pool, table, a, vector, lead);
        const uint8_t *outcomes = rg_test_operator(a->pool, table, &law.op, s->corner);
        s->lookups += (double)s->corner * (double)law.op.shifts.count;
        if (rg_count_outcomes(outcomes, 0, s->corner, RG_FAILS) > 0) {
            failed[failed_count++] = law;
            continue;
        }
        judge_law(s, a, &law, outcomes);
        s->laws = rg_reserve(s->search->pool, s->laws, s->count + 1, sizeof law);
        s->laws[s->count++] = law;
    }
}

/* Returns the number of degrees in which the shape has no relation. */
static size_t search_shape(grid_search *s, rg_monomials shifts) {
    const rg_table *table = s->table;
    const rg_field *field = table->field;
    if (shifts.count == 0 || is_out_of_work(s)) {
        return 0;
    }
    rg_pool *pool = rg_pool_new(s->search->pool);
    rg_monomials_sort(pool, table->order, &shifts);
    ansatz a = {pool, .shape = rg_monoset_from(pool, &shifts, table->n)};
    size_t most = s->unknowns + s->unknowns / 2 + EXTRA_EQUATIONS;
    rg_equations equations = rg_list_equations(pool, table, &shifts, 0, table->count, most);
    s->lookups += (double)equations.next * (double)shifts.count;
    s->search->is_cut_short |= !s->is_bounded && equations.sites.count > s->unknowns;
    list_unknowns(&a, s, rg_min(s->unknowns, equations.sites.count));
    size_t empty = a.degrees;
    for (size_t i = 0; i < s->count; i++) {
        empty = rg_min(empty, s->laws[i].degree);
    }
    if (a.count > 0) {
        rg_require_room(pool, 2.0 * (double)a.count * (double)(equations.sites.count * field->size),
                        "/max_degree", "the equations of so great an order and degree");
        rg_matrix system =
            rg_grid_system(pool, table, &equations, &a.monomials, a.unknowns, a.count);
        rg_matrix kernel = rg_matrix_nullspace(pool, field, rg_transposed(pool, field, system));
        if (kernel.rows > 0) {
            size_t lead = rg_vec_trimmed(field, kernel.entries, kernel.columns) - 1;
            empty = rg_min(empty, degree_at(&a, a.unknowns[lead].monomial));
        }
        double *clock = rg_clock_switch(table->context, &table->context->stats.verify_seconds);
        take_kernel(s, &a, kernel);
        rg_clock_switch(table->context, clock);
    }
    rg_report(table->context, "searching", 0, s->search->count);
    rg_pool_free(pool);
    return empty;
}

/* The shifts that divide `corner`, of total at most `degree`; none if they are more than `most`. */
static rg_monomials list_shifts(rg_pool *pool, int n, const rg_exponent *corner, size_t degree,
                                size_t most) {
    rg_monoset *set = rg_monoset_new(pool, n);
    rg_monomial shift = {0};
    rg_monoset_add(set, shift);
    for (size_t i = 0; i < set->list.count && set->list.count <= most; i++) {
        rg_monomial_set(shift, rg_monoset_at(set, i), n);
        for (int v = 0; v < n; shift[v++]--) {
            if (++shift[v] <= corner[v] && rg_monomial_degree(shift, n) <= degree) {
                rg_monoset_add(set, shift);
            }
        }
    }
    return set->list.count <= most ? set->list : (rg_monomials){0};
}

/* Every box short of the cube if they are few, and otherwise the axes and the simplex. */
static void search_order(grid_search *s, rg_exponent order) {
    int n = s->table->n;
    rg_pool *pool = rg_pool_new(s->search->pool);
    rg_monomial cube;
    for (int v = 0; v < n; v++) {
        cube[v] = order;
    }
    rg_monomials corners = list_shifts(pool, n, cube, SIZE_MAX, ALL_BOXES_UP_TO);
    for (size_t i = 0; i + 1 < corners.count; i++) {
        const rg_exponent *corner = rg_monomial_at(corners.exponents, i, n);
        bool has_order = false;
        for (int v = 0; v < n; v++) {
            has_order = has_order || corner[v] == order;
        }
        if (has_order) {
            search_shape(s, list_shifts(pool, n, corner, SIZE_MAX, s->unknowns));
        }
    }
    for (int v = 0; v < n && corners.count == 0; v++) {
        rg_monomial axis = {0};
        axis[v] = order;
        search_shape(s, list_shifts(pool, n, axis, order, s->unknowns));
    }
    if (corners.count == 0) {
        search_shape(s, list_shifts(pool, n, cube, order, s->unknowns));
    }
    rg_search_rule_out(s->search, order,
                       search_shape(s, list_shifts(pool, n, cube, SIZE_MAX, s->unknowns)));
    rg_pool_free(pool);
}

void rg_search_grid(rg_search *search, const rg_table *table) {
    const rg_holonomic_request *request = table->request;
    grid_search s = {search, table, .corner = rg_min(table->count, RG_CORNER_TERMS)};
    s.is_bounded = request->has_max_order && request->has_max_degree;
    s.degree = request->has_max_degree ? request->max_degree : MOST_DEGREE;
    double unknowns = fmax(FEWEST_UNKNOWNS, MOST_UNKNOWNS / cbrt(rg_slowness(table->field)));
    if (s.is_bounded) {
        unknowns = 1;
        for (int v = 1; v <= table->n; v++) {
            unknowns *= (request->max_order + 1.0) * ((double)s.degree + v) / v;
        }
    }
    s.unknowns = (size_t)fmin(ceil(unknowns), (double)s.corner);
    rg_monomial sides;
    rg_monomials_lcm(sides, rg_source_known(table->source), table->n);
    size_t last = 0;
    for (int v = 0; v < table->n; v++) {
        last = rg_max(last, sides[v]);
    }
    last =
        rg_min(rg_min(last, s.unknowns), request->has_max_order ? request->max_order : MOST_ORDER);
    for (rg_exponent order = 0; order <= last && !is_out_of_work(&s); order++) {
        search_order(&s, order);
    }
}
