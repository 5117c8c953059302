/* Differential and algebraic equations of a generating function F = x^v * G, where G(0) is not 0.
 *
 * The k-th derivative or power is x^delay * H for a power series H, of which as many coefficients
 * are known as of G. Delays are counted from the least, so v may be negative or huge. */
#include "core/holonomic/line.h"

typedef struct {
    rg_monomials shifts;
    bool is_stripped;
    size_t degree, conditions;
    rg_exponent *padding; /* The power of x by which to multiply each coefficient. */
    size_t common;        /* And that by which to divide them all. */
} plan;

int64_t rg_series_valuation(const rg_table *table) {
    return table->offset[0] + (int64_t)table->zeros;
}

static size_t known_length(const rg_table *table) {
    return table->unbroken - table->zeros;
}

static bool is_algebraic(const rg_table *table) {
    return table->request->kind == RG_ALGEBRAIC;
}

/* With x^step for each unit of shift, the power of x at the k-th shift, counted from the least. */
static size_t relative_power(const rg_monomials *shifts, size_t k, int64_t step) {
    int64_t base = shifts->exponents[step < 0 ? shifts->count - 1 : 0];
    return (size_t)(((int64_t)shifts->exponents[k] - base) * step);
}

static size_t delay_of(const rg_table *table, const rg_monomials *shifts, size_t k,
                       bool is_stripped) {
    int64_t step = !is_algebraic(table) ? -1 : is_stripped ? 0 : rg_series_valuation(table);
    return relative_power(shifts, k, step);
}

/* Row k is H for the k-th shift, with G's unknown coefficients taken as zero. */
static rg_matrix expand(rg_pool *pool, const rg_table *table, const rg_monomials *shifts,
                        size_t length) {
    const rg_field *field = table->field;
    size_t known = rg_min(length, known_length(table));
    rg_matrix rows = rg_matrix_new(pool, field, shifts->count, length);
    rg_elt *g = rg_vec_new(pool, field, length), *h = rg_vec_new(pool, field, length);
    rg_elt *spare = rg_vec_new(pool, field, length), *ones = rg_vec_new(pool, field, length);
    rg_vec_gather(field, g, table->values, table->positions + table->zeros, known);
    if (is_algebraic(table)) {
        rg_vec_copy(field, h, field->one, rg_min(length, 1));
    } else {
        rg_vec_copy(field, h, g, known);
        for (size_t t = 0; t < known; t++) {
            rg_set_integer(field, rg_at(field, spare, t), rg_series_valuation(table) + (int64_t)t);
            rg_set(field, rg_at(field, ones, t), field->one);
        }
    }
    for (size_t k = 0, shift = 0; k < shifts->count; k++) {
        for (; shift < shifts->exponents[k]; shift++) {
            if (is_algebraic(table)) {
                rg_upoly_mul_range(field, spare, (rg_upoly){h, length}, (rg_upoly){g, known}, 0,
                                   length);
                rg_vec_copy(field, h, spare, length);
            } else {
                rg_vec_mul(field, h, h, spare, known);
                rg_vec_sub(field, spare, spare, ones, known);
            }
        }
        rg_vec_copy(field, rg_matrix_at(field, rows, k, 0), h, length);
    }
    return rows;
}

static rg_matrix delayed_rows(rg_pool *pool, const rg_table *table, const rg_monomials *shifts,
                              bool is_stripped, size_t length) {
    const rg_field *field = table->field;
    rg_require_room(pool, (double)shifts->count * (double)length * (double)field->size, "/terms",
                    "the series' derivatives or powers");
    rg_matrix rows = expand(pool, table, shifts, length);
    for (size_t k = 0; k < shifts->count; k++) {
        size_t delay = rg_min(delay_of(table, shifts, k, is_stripped), length);
        rg_elt *row = rg_matrix_at(field, rows, k, 0);
        rg_vec_copy(field, rg_at(field, row, delay), row, length - delay);
        rg_vec_zero(field, row, delay);
    }
    return rows;
}

/* The lowest power of x in the summands from the `first` on, with these coefficients or, if they
 * are NULL, with any. */
static size_t lowest_power(const rg_table *table, const rg_monomials *shifts,
                           const rg_upoly *coefficients, bool is_stripped, size_t first) {
    size_t least = SIZE_MAX;
    for (size_t k = first; k < shifts->count; k++) {
        rg_upoly f = coefficients ? coefficients[k] : (rg_upoly){0};
        least = rg_min(least, rg_vec_first_nonzero(table->field, f.coefficients, f.length) +
                                  delay_of(table, shifts, k, is_stripped));
    }
    return least;
}

/* The lowest that an unknown term enters. None enters F^0. */
static size_t first_unknown(const rg_table *table, const rg_monomials *shifts,
                            const rg_upoly *coefficients, bool is_stripped) {
    return lowest_power(table, shifts, coefficients, is_stripped, is_algebraic(table)) +
           known_length(table);
}

rg_conditions rg_series_conditions(rg_pool *pool, const rg_table *table, const rg_monomials *shifts,
                                   bool is_stripped, size_t most) {
    size_t length = rg_min(most, first_unknown(table, shifts, NULL, is_stripped));
    return (rg_conditions){.values = delayed_rows(pool, table, shifts, is_stripped, length),
                           .stride = 1};
}

/* The valuation of the sum of coefficients[k] * rows[k], or the rows' length. */
static size_t valuation_of_sum(rg_pool *pool, const rg_field *field, const rg_upoly *coefficients,
                               rg_matrix rows) {
    rg_upoly *series = RG_NEW(pool, rg_upoly, rows.rows);
    for (size_t k = 0; k < rows.rows; k++) {
        series[k] = (rg_upoly){rg_matrix_at(field, rows, k, 0), rows.columns};
    }
    rg_upoly sum =
        rg_polymat_mul_range(pool, field, (rg_polymat){1, rows.rows, (rg_upoly *)coefficients},
                             (rg_polymat){rows.rows, 1, series}, 0, rows.columns)
            .entries[0];
    size_t valuation = rg_vec_first_nonzero(field, sum.coefficients, sum.length);
    return valuation < sum.length ? valuation : rows.columns;
}

/* How many coefficients of the relation's sum the terms determine, or 0 if it says nothing of the
 * last terms. An error x^N in G changes P(G) by x^N * G * P'(G) at first, so the square of a
 * relation that fails half way is found out here. */
static size_t find_precision(rg_pool *pool, const rg_table *table, const rg_candidate *c,
                             bool is_stripped) {
    const rg_field *field = table->field;
    size_t length = first_unknown(table, &c->shifts, c->coefficients, is_stripped);
    if (!is_algebraic(table)) {
        return length;
    }
    rg_matrix rows = delayed_rows(pool, table, &c->shifts, is_stripped, length);
    RG_SCALAR(field, exponent);
    for (size_t k = 0; k < rows.rows; k++) {
        rg_elt *row = rg_matrix_at(field, rows, k, 0);
        rg_set_integer(field, exponent, c->shifts.exponents[k]);
        rg_vec_scale(field, row, exponent, row, length);
    }
    size_t valuation = valuation_of_sum(pool, field, c->coefficients, rows);
    return valuation < length ? valuation + known_length(table) : 0;
}

/* Whether anything but zeros adds up to the power x^t. In a differential equation, all that comes
 * from one term is taken together: in characteristic p it may cancel whatever the term is. */
static bool says_something(const rg_table *table, const rg_candidate *c, rg_matrix rows, size_t t,
                           size_t lags) {
    const rg_field *field = table->field;
    RG_SCALAR(field, sum);
    for (size_t lag = 0; lag < lags; lag++) {
        rg_vec_zero(field, sum, 1);
        for (size_t k = 0; k < rows.rows; k++) {
            size_t j = lag - (is_algebraic(table) ? 0 : delay_of(table, &c->shifts, k, false));
            if (j < rg_min(c->coefficients[k].length, t + 1)) {
                rg_vec_addmul(field, sum, rg_at(field, c->coefficients[k].coefficients, j),
                              rg_matrix_at(field, rows, k, t - j), 1);
            }
            if ((is_algebraic(table) || k + 1 == rows.rows) && !rg_is_zero(field, sum)) {
                return true;
            }
        }
    }
    return false;
}

/* The first few equations may be lone by nature: a right-hand side would absorb them. Lone ones
 * beyond those count as a recurrence's exceptions do. */
static int64_t count_spare(const rg_table *table, const rg_candidate *c, rg_matrix rows,
                           const rg_fit *fit, size_t degree) {
    size_t order = c->shifts.exponents[c->shifts.count - 1], usual = degree + order + 1;
    size_t held = 0, next_pivot = 0;
    int64_t passed = 0;
    for (size_t t = 0; t < rows.columns; t++) {
        bool is_pivot = next_pivot < fit->rank && fit->pivots[next_pivot] == t;
        next_pivot += is_pivot;
        if (says_something(table, c, rows, t, usual)) {
            held += t >= usual && t < fit->head && !fit->is_lone[t];
            passed += t >= fit->head && !is_pivot;
        }
    }
    size_t cost = (fit->head > usual ? fit->head : 0) + (table->repeats ? table->zeros : 0);
    passed = FLINT_MIN(passed, rg_plain_spare(rows.columns - fit->pivots[0], order, degree));
    return rg_held_too_long(held, order) ? 0 : passed - (int64_t)cost;
}

static rg_mpoly *solve(rg_pool *pool, const rg_table *table, const void *argument, size_t *rank) {
    const plan *p = argument;
    rg_conditions conditions =
        rg_series_conditions(pool, table, &p->shifts, p->is_stripped, p->conditions);
    const rg_upoly *least = rg_least_relation(pool, table->field, &conditions, p->degree, rank);
    rg_mpoly *coefficients = RG_NEW(pool, rg_mpoly, p->shifts.count);
    for (size_t k = 0; k < p->shifts.count; k++) {
        rg_mpoly *f = &coefficients[k];
        *f = rg_mpoly_from_dense(pool, table->field, 1, 0, least[k].coefficients, least[k].length);
        for (size_t i = 0; i < f->length; i++) {
            f->exponents[i] += p->padding[k] - (rg_exponent)p->common;
        }
    }
    return coefficients;
}

/* An equation for G is one for F once G^k is written as F^k / x^(kv). Returns false if its degree
 * is then too great. */
static bool plan_padding(rg_pool *pool, plan *p, const rg_table *table, const rg_candidate *c) {
    int64_t step = p->is_stripped ? -rg_series_valuation(table) : 0;
    size_t count = c->shifts.count, top = 0;
    if ((double)FLINT_ABS(step) * c->shifts.exponents[count - 1] > RG_MAX_EXPONENT / 2.0) {
        return false;
    }
    p->padding = RG_NEW(pool, rg_exponent, count);
    p->common = SIZE_MAX;
    for (size_t k = 0; k < count; k++) {
        rg_upoly f = c->coefficients[k];
        p->padding[k] = (rg_exponent)relative_power(&c->shifts, k, step);
        p->common =
            rg_min(p->common,
                   p->padding[k] + rg_vec_first_nonzero(table->field, f.coefficients, f.length));
        top = rg_max(top, p->padding[k] + f.length - 1);
    }
    return !table->request->has_max_degree || top - p->common <= table->request->max_degree;
}

static bool judge(rg_pool *pool, rg_finding *finding, const rg_table *table, const rg_candidate *c,
                  plan *p) {
    size_t precision = find_precision(pool, table, c, p->is_stripped);
    rg_matrix rows = delayed_rows(pool, table, &c->shifts, p->is_stripped, precision);
    if (precision == 0 || valuation_of_sum(pool, table->field, c->coefficients, rows) < precision ||
        !plan_padding(pool, p, table, c)) {
        return false;
    }
    rg_lead lead = rg_candidate_lead(c);
    size_t count = c->shifts.count;
    rg_conditions conditions = rg_series_conditions(pool, table, &c->shifts, p->is_stripped,
                                                    rg_fit_window(count, lead.degree));
    rg_fit fit = rg_fit_equations(pool, table, &conditions, lead);
    if (!fit.is_least || fit.rank == 0) {
        return false;
    }
    p->degree = lead.degree;
    p->conditions = fit.pivots[fit.rank - 1] + 1;
    *finding = (rg_finding){.shifts = p->shifts, .solve = solve, .plan = p};
    finding->precision =
        precision - lowest_power(table, &c->shifts, c->coefficients, p->is_stripped, 0);
    /* Other roots that agree with the series for a while pass that many equations for it. */
    size_t borrowed = precision - first_unknown(table, &c->shifts, c->coefficients, p->is_stripped);
    finding->spare = count_spare(table, c, rows, &fit, lead.degree) - 2 * (int64_t)borrowed;
    finding->margin = rg_margin(table, fit.rank, c->shifts.exponents[count - 1]);
    for (size_t t = 0; t < rg_min(p->conditions, known_length(table)); t++) {
        finding->reach = rg_max(finding->reach, (size_t)table->positions[table->zeros + t] + 1);
    }
    return true;
}

void rg_judge_series(rg_search *search, const rg_table *table, rg_candidate candidate,
                     bool is_stripped) {
    size_t count = candidate.shifts.count;
    /* A lone summand says that the series is a polynomial, and without F^0 there is a factor F. */
    if (count < 2 || (is_algebraic(table) && candidate.shifts.exponents[0] > 0)) {
        return;
    }
    rg_pool *pool = rg_pool_new(search->pool);
    plan *p = RG_NEW(pool, plan, 1);
    p->shifts = (rg_monomials){
        count, rg_duplicate(pool, candidate.shifts.exponents, count, sizeof(rg_exponent))};
    p->is_stripped = is_stripped;
    rg_finding finding;
    if (!judge(pool, &finding, table, &candidate, p) || !rg_search_offer(search, &finding)) {
        rg_pool_free(pool);
    }
}
