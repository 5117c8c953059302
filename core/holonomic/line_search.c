/* The search in one dimension: the orders in turn, each with every degree that the terms allow.
 *
 * A relation is also one of every greater order. So where several orders allow the same degree, one
 * probe of the greatest rules them all out. */
#include <math.h>

#include "core/holonomic/line.h"

/* Without both bounds, in multiplications modulo a 31-bit prime: the work of one probe, which
 * covers all that 1,000 terms allow, and of a whole search. */
#define PROBE_WORK 8e7
#define SEARCH_WORK 8e9
#define MOST_UNKNOWNS 4096
/* In the slowest field there are still this many. */
#define FEWEST_UNKNOWNS 128
/* A probe takes this many equations beyond its unknowns and an eighth. */
#define EXTRA_EQUATIONS 48
/* It looks through this many terms for each equation, since runs of zeros give none. */
#define TERMS_PER_EQUATION 8
/* Further rows of a basis are shifts of the first few, or mixed with them. */
#define ROWS_JUDGED 3
/* Sums of rows are judged in a tiny characteristic, up to an order. */
#define SUMS_JUDGED 12
#define SUMS_UP_TO_ORDER 48
/* Excusing a few first terms takes many unknowns. So a sequence this short is searched again
 * without an eighth of its equations, up to this many. */
#define SHORT_SEQUENCE 256
#define MOST_SKIPPED 4

typedef struct {
    rg_search *search;
    const rg_table *table;
    bool is_stripped; /* See rg_series_conditions. */
    size_t skipped;   /* Equations of a recurrence that are left to the judge. */
    size_t last_order;
    double slowness;
    uint64_t work_before;
} line_search;

static bool is_bounded(const line_search *s) {
    return s->table->request->has_max_order && s->table->request->has_max_degree;
}

/* At most this many equations exist. */
static size_t count_equations(const line_search *s, size_t order) {
    const rg_table *table = s->table;
    size_t terms = table->unbroken - rg_min(table->zeros, table->unbroken);
    switch (table->request->kind) {
    case RG_RECURRENCE:
        return table->count - rg_min(table->count, rg_max(order, table->zeros) + s->skipped);
    case RG_ALGEBRAIC:
        return terms + (s->is_stripped ? 0 : (size_t)FLINT_MAX(rg_series_valuation(table), 0));
    default:
        return terms;
    }
}

/* How many degrees to try: those that leave a spare equation, within the bounds. */
static size_t count_degrees(const line_search *s, size_t order) {
    const rg_holonomic_request *request = s->table->request;
    size_t degrees = count_equations(s, order) / (order + 1);
    uint64_t prime = s->table->field->prime;
    if (request->has_max_degree) {
        degrees = rg_min(degrees, (size_t)request->max_degree + 1);
    }
    if (request->kind == RG_RECURRENCE && prime != 0) {
        degrees = rg_min(degrees, prime); /* n^p is n. */
    }
    double unknowns = sqrt(2 * PROBE_WORK / s->slowness / (double)(order + 1));
    size_t affordable = (size_t)fmax(FEWEST_UNKNOWNS, fmin(unknowns, MOST_UNKNOWNS)) / (order + 1);
    if (!is_bounded(s) && affordable < degrees) {
        s->search->is_cut_short = true;
        return affordable;
    }
    return degrees;
}

typedef struct {
    rg_pool *pool;
    size_t order;
    rg_conditions conditions;
    int64_t *degrees; /* Of the basis; a row that was given up has the number of degrees tried. */
    size_t least;
} probe;

static rg_conditions list_conditions(rg_pool *pool, const line_search *s, size_t order,
                                     size_t degrees) {
    const rg_table *table = s->table;
    size_t unknowns = (order + 1) * degrees, most = unknowns + unknowns / 8 + EXTRA_EQUATIONS;
    double entries = (double)(order + 1) * (double)rg_min(most, count_equations(s, order));
    rg_require_room(pool, 8 * entries * (double)table->field->size, "/max_order",
                    "the equations of so great an order and degree");
    rg_monomials shifts = {0};
    for (rg_exponent k = 0; k <= order; k++) {
        rg_monomials_push(pool, &shifts, &k, 1);
    }
    if (table->request->kind != RG_RECURRENCE) {
        return rg_series_conditions(pool, table, &shifts, s->is_stripped, most + order);
    }
    size_t first = table->zeros - rg_min(table->zeros, order) + s->skipped;
    rg_equations equations =
        rg_list_equations(pool, table, &shifts, first, first + TERMS_PER_EQUATION * most, most);
    return rg_recurrence_conditions(pool, table, &equations);
}

static probe run_probe(const line_search *s, size_t order, size_t degrees) {
    rg_pool *pool = rg_pool_new(s->search->pool);
    probe p = {pool, order, list_conditions(pool, s, order, degrees),
               RG_NEW(pool, int64_t, order + 1), degrees};
    rg_meet_conditions(pool, s->table->field, &p.conditions, p.degrees, (int64_t)degrees - 1, NULL,
                       NULL);
    for (size_t k = 0; k <= order; k++) {
        p.least = rg_min(p.least, (size_t)p.degrees[k]);
    }
    rg_search_rule_out(s->search, order, p.least);
    rg_report(s->table->context, "searching", 0, s->search->count);
    return p;
}

static bool is_ruled_out(const line_search *s, size_t order, size_t degrees) {
    probe p = run_probe(s, order, degrees);
    rg_pool_free(p.pool);
    return p.least == degrees;
}

static void judge_row(const line_search *s, rg_pool *pool, const rg_upoly *row, size_t order) {
    rg_candidate candidate = {.coefficients = RG_NEW(pool, rg_upoly, order + 1)};
    for (rg_exponent k = 0; k <= order; k++) {
        if (row[k].length > 0) {
            candidate.coefficients[candidate.shifts.count] = row[k];
            rg_monomials_push(pool, &candidate.shifts, &k, 1);
        }
    }
    if (candidate.shifts.count == 0) {
        return;
    }
    rg_context *context = s->table->context;
    double *clock = rg_clock_switch(context, &context->stats.verify_seconds);
    if (s->table->request->kind == RG_RECURRENCE) {
        rg_judge_recurrence(s->search, s->table, candidate);
    } else {
        rg_judge_series(s->search, s->table, candidate, s->is_stripped);
    }
    rg_clock_switch(context, clock);
}

/* Judges random sums of the rows. See rg_splits_by_residue. */
static void judge_sums(const line_search *s, rg_pool *pool, rg_polymat basis) {
    const rg_field *field = s->table->field;
    size_t m = basis.rows;
    rg_polymat weights = {1, m, RG_NEW(pool, rg_upoly, m)};
    rg_elt *constants = rg_vec_new(pool, field, m);
    for (size_t i = 0; i < SUMS_JUDGED && !rg_search_has_confirmed(s->search); i++) {
        rg_vec_random(field, constants, m, &s->table->context->random);
        for (size_t k = 0; k < m; k++) {
            weights.entries[k] =
                (rg_upoly){i == 0 ? (rg_elt *)field->one : rg_at(field, constants, k), 1};
        }
        judge_row(s, pool, rg_polymat_mul_range(pool, field, weights, basis, 0, SIZE_MAX).entries,
                  m - 1);
    }
}

/* Judges the least rows of one order's basis. */
static void examine(const line_search *s, size_t order, size_t degrees) {
    probe p = run_probe(s, order, degrees);
    size_t m = order + 1, rows[ROWS_JUDGED], count = 0;
    size_t overdetermined = rg_min(degrees, p.conditions.values.columns / m);
    for (size_t degree = p.least; degree < overdetermined && count < ROWS_JUDGED; degree++) {
        for (size_t k = 0; k < m && count < ROWS_JUDGED; k++) {
            if (p.degrees[k] == (int64_t)degree) {
                rows[count++] = k;
            }
        }
    }
    rg_polymat basis = {0};
    if (count > 0) {
        rg_meet_conditions(p.pool, s->table->field, &p.conditions, RG_NEW(p.pool, int64_t, m),
                           p.degrees[rows[count - 1]], &basis, NULL);
    }
    for (size_t i = 0; i < count && !rg_search_has_confirmed(s->search); i++) {
        judge_row(s, p.pool, basis.entries + rows[i] * m, order);
    }
    if (count > 1 && order <= SUMS_UP_TO_ORDER &&
        rg_splits_by_residue(s->table, (size_t)p.degrees[rows[count - 1]])) {
        judge_sums(s, p.pool, basis);
    }
    rg_pool_free(p.pool);
}

/* The first order from `order` to `last` that has a relation, or last + 1. */
static size_t first_open_order(const line_search *s, size_t order, size_t last, size_t degrees) {
    if (is_ruled_out(s, last, degrees)) {
        return last + 1;
    }
    while (order < last) {
        size_t middle = order + (last - order) / 2;
        if (is_ruled_out(s, middle, degrees)) {
            order = middle + 1;
        } else {
            last = middle;
        }
    }
    return order;
}

static bool is_out_of_work(const line_search *s) {
    double work = (double)(s->table->field->counts->multiplications - s->work_before);
    bool is_out = !is_bounded(s) && work * s->slowness > SEARCH_WORK * sqrt(s->slowness);
    s->search->is_cut_short = s->search->is_cut_short || is_out;
    return is_out;
}

static void search_orders(const line_search *s) {
    size_t order = s->table->request->kind == RG_ALGEBRAIC;
    while (order <= s->last_order) {
        size_t degrees = count_degrees(s, order), last = order;
        if (degrees == 0) {
            return;
        }
        while (last < rg_min(2 * order, s->last_order) && count_degrees(s, last + 1) == degrees) {
            last++;
        }
        order = last > order ? first_open_order(s, order, last, degrees) : order;
        for (; order <= last; order++) {
            examine(s, order, degrees);
            if (rg_search_has_confirmed(s->search) || is_out_of_work(s)) {
                return;
            }
        }
    }
}

/* Another way of looking, for orders below that of any relation so far. It rules nothing out. */
static void search_again(line_search s) {
    rg_search *first = s.search, second = {.pool = first->pool};
    if (rg_search_has_confirmed(first)) {
        const rg_monomials *shifts = &first->findings->shifts;
        s.last_order = shifts->exponents[shifts->count - 1] - 1;
    }
    s.search = &second;
    s.work_before = s.table->field->counts->multiplications;
    search_orders(&s);
    if (rg_search_has_confirmed(&second) || first->count == 0) {
        first->count = second.count;
        first->findings = second.findings;
    }
    first->is_cut_short = first->is_cut_short || second.is_cut_short;
}

void rg_search_line(rg_search *search, const rg_table *table) {
    const rg_holonomic_request *request = table->request;
    line_search s = {search, table, .slowness = rg_slowness(table->field)};
    s.work_before = table->field->counts->multiplications;
    s.last_order = request->has_max_order ? request->max_order : RG_MAX_EXPONENT;
    if (request->kind != RG_RECURRENCE && table->zeros >= table->unbroken) {
        return;
    }
    if (request->kind == RG_DIFFERENTIAL && table->field->prime != 0) {
        s.last_order =
            rg_min(s.last_order, table->field->prime - 1); /* The next derivative is 0. */
    }
    /* F = x^v * G and G have algebraic equations of one order, but of different degrees, and either
     * may be the one within reach. That of F has degree |v| or more. */
    int64_t valuation = request->kind == RG_ALGEBRAIC ? rg_series_valuation(table) : 0;
    if ((size_t)FLINT_ABS(valuation) < table->unbroken - table->zeros || valuation == 0) {
        search_orders(&s);
    } else {
        rg_search_rule_out(search, rg_min(s.last_order, table->unbroken),
                           rg_min((size_t)FLINT_ABS(valuation), RG_MAX_EXPONENT));
    }
    s.is_stripped = valuation != 0;
    if (request->kind == RG_RECURRENCE && table->count - table->zeros <= SHORT_SEQUENCE) {
        s.skipped = rg_min((table->count - table->zeros) / 8, MOST_SKIPPED);
    }
    if (s.is_stripped || s.skipped > 0) {
        search_again(s);
    }
}
