/* Judges a recurrence in one dimension by its core: what is left without a common factor and
 * without unused shifts at the bottom. Both of those only excuse the core at some indices, its
 * exceptions, so they count against it. The relation that is returned excuses just those. */
#include "core/holonomic/line.h"

typedef struct {
    rg_equations equations; /* That determine the core. */
    size_t degree;
    const rg_upoly *core; /* If the search's field is the job's own; else NULL. */
    rg_monomials exceptions;
    size_t delay; /* The core is shifted past the exceptions, or if 0 has a factor for each. */
} plan;

rg_conditions rg_recurrence_conditions(rg_pool *pool, const rg_table *table,
                                       const rg_equations *equations) {
    rg_monomials one_and_n = {2, (rg_exponent[]){0, 1}};
    rg_matrix values = rg_monomial_values(pool, table, &one_and_n, &equations->sites, NULL);
    return (rg_conditions){.values = rg_equation_terms(pool, table, equations),
                           .nodes = rg_matrix_at(table->field, values, 1, 0)};
}

/* f(n + step), by Horner's rule. */
static rg_upoly translate(rg_pool *pool, const rg_field *field, rg_upoly f, int64_t step) {
    rg_upoly moved = {rg_duplicate(pool, f.coefficients, f.length, field->size), f.length};
    rg_elt *before = rg_vec_new(pool, field, f.length);
    RG_SCALAR(field, c);
    rg_set_integer(field, c, step);
    for (size_t done = 1; done < f.length && step != 0; done++) {
        rg_elt *high = rg_at(field, moved.coefficients, f.length - done);
        rg_vec_copy(field, before, high, done);
        rg_vec_addmul(field, rg_at(field, moved.coefficients, f.length - done - 1), c, before,
                      done);
    }
    return moved;
}

static rg_candidate core_of(rg_pool *pool, const rg_field *field, rg_candidate candidate) {
    size_t count = candidate.shifts.count;
    rg_upoly content = candidate.coefficients[0];
    for (size_t k = 1; k < count && content.length > 1; k++) {
        content = rg_upoly_gcd(pool, field, content, candidate.coefficients[k]);
    }
    rg_exponent bottom = candidate.shifts.exponents[0];
    rg_candidate core = {{count, RG_NEW(pool, rg_exponent, count)}, RG_NEW(pool, rg_upoly, count)};
    for (size_t k = 0; k < count; k++) {
        rg_upoly quotient;
        rg_upoly_divrem(pool, field, &quotient, NULL, candidate.coefficients[k], content);
        core.shifts.exponents[k] = candidate.shifts.exponents[k] - bottom;
        core.coefficients[k] = translate(pool, field, quotient, -(int64_t)bottom);
    }
    return core;
}

static const uint8_t *test_core(rg_pool *pool, const rg_table *table, const rg_candidate *core,
                                size_t degree) {
    const rg_field *field = table->field;
    rg_operator op = {
        core->shifts, {0}, rg_matrix_new(pool, field, core->shifts.count, degree + 1)};
    for (rg_exponent e = 0; e <= degree; e++) {
        rg_monomials_push(pool, &op.monomials, &e, 1);
    }
    for (size_t k = 0; k < core->shifts.count; k++) {
        rg_vec_copy(field, rg_matrix_at(field, op.coefficients, k, 0),
                    core->coefficients[k].coefficients, core->coefficients[k].length);
    }
    return rg_test_operator(pool, table, &op, table->count);
}

static rg_mpoly *solve(rg_pool *pool, const rg_table *table, const void *argument, size_t *rank) {
    const plan *p = argument;
    const rg_field *field = table->field;
    const rg_upoly *core = p->core;
    if (!core) {
        rg_conditions conditions = rg_recurrence_conditions(pool, table, &p->equations);
        core = rg_least_relation(pool, field, &conditions, p->degree, rank);
    }
    rg_equations excused = {.sites = p->exceptions};
    rg_upoly factor = rg_upoly_from_roots(
        pool, field, rg_recurrence_conditions(pool, table, &excused).nodes, p->exceptions.count);
    rg_mpoly *coefficients = RG_NEW(pool, rg_mpoly, p->equations.width);
    for (size_t k = 0; k < p->equations.width; k++) {
        rg_upoly f = p->delay > 0 ? translate(pool, field, core[k], (int64_t)p->delay)
                                  : rg_upoly_mul(pool, field, core[k], factor);
        coefficients[k] = rg_mpoly_from_dense(pool, field, 1, 0, f.coefficients, f.length);
    }
    return coefficients;
}

static rg_exponent index_at(const rg_table *table, size_t rank) {
    return rg_source_known(table->source)->exponents[table->positions[rank]];
}

/* A factor keeps the order least, but in a small characteristic it would vanish again and again.
 * Returns false if neither form is within the request's bounds. */
static bool choose_form(plan *p, const rg_table *table, size_t order) {
    const rg_holonomic_request *request = table->request;
    size_t count = p->exceptions.count;
    uint64_t prime = table->field->prime;
    bool recurs = prime != 0 && prime <= index_at(table, table->count - 1);
    if (count == 0 ||
        (!recurs && (!request->has_max_degree || p->degree + count <= request->max_degree))) {
        return true;
    }
    p->delay = (size_t)p->exceptions.exponents[count - 1] + 1;
    p->exceptions.count = 0;
    return !request->has_max_order || order + p->delay <= request->max_order;
}

/* The equations before `start` take in the exceptions, and cost a spare one each. So do leading
 * zeros if the terms repeat, as a step function's do. Coefficients that came out as zero were
 * unknowns all the same, so there are never more spare equations than the plain count leaves. */
static int64_t count_spare(const rg_table *table, const uint8_t *outcomes, const plan *p,
                           const rg_fit *fit, size_t start, size_t order) {
    const uint32_t *ranks = p->equations.ranks;
    size_t held = rg_count_outcomes(outcomes, 0, start, RG_HOLDS), fitted = 0;
    size_t cost = start - (table->repeats ? 0 : rg_min(start, table->zeros));
    int64_t plain =
        rg_plain_spare(table->count - rg_min(table->count, start + order), order, p->degree);
    for (size_t t = 0; t < fit->head; t++) {
        held += !fit->is_lone[t] && outcomes[ranks[t]] == RG_HOLDS;
        cost = start = (size_t)ranks[t] + 1;
    }
    for (size_t i = 0; i < fit->rank; i++) {
        fitted += fit->pivots[i] >= fit->head && outcomes[ranks[fit->pivots[i]]] == RG_HOLDS;
    }
    int64_t passed = (int64_t)rg_count_outcomes(outcomes, start, table->count, RG_HOLDS);
    return rg_held_too_long(held, order)
               ? 0
               : FLINT_MIN(passed - (int64_t)fitted, plain) - (int64_t)cost;
}

static bool judge(rg_pool *pool, rg_finding *finding, const rg_table *table, rg_candidate core) {
    rg_lead lead = rg_candidate_lead(&core);
    size_t width = core.shifts.count, order = core.shifts.exponents[width - 1], start = 0;
    const uint8_t *outcomes = test_core(pool, table, &core, lead.degree);
    plan *p = RG_NEW(pool, plan, 1);
    p->degree = lead.degree;
    p->core = table->field->is_image ? NULL : core.coefficients;
    for (size_t rank = 0; rank < table->count; rank++) {
        if (outcomes[rank] == RG_FAILS) {
            rg_monomials_push(pool, &p->exceptions, &(rg_exponent){index_at(table, rank)}, 1);
            start = rank + 1;
        }
    }
    if (rg_held_too_long(rg_count_outcomes(outcomes, 0, start, RG_HOLDS), order) ||
        rg_count_outcomes(outcomes, start, table->count, RG_HOLDS) <= p->exceptions.count ||
        !choose_form(p, table, order)) {
        return false;
    }
    p->equations = rg_list_equations(pool, table, &core.shifts, start, table->count,
                                     rg_fit_window(width, lead.degree));
    rg_conditions conditions = rg_recurrence_conditions(pool, table, &p->equations);
    rg_fit fit = rg_fit_equations(pool, table, &conditions, lead);
    *finding = (rg_finding){.shifts = core.shifts, .solve = solve, .plan = p};
    finding->spare = count_spare(table, outcomes, p, &fit, start, order);
    finding->margin = rg_margin(table, fit.rank, order);
    if (rg_splits_by_residue(table, lead.degree)) {
        /* The residues' systems are made of the same terms, and are singular together. */
        finding->margin *= (int64_t)table->field->prime;
    }
    rg_keep_equations(&p->equations, 1, fit.pivots, fit.rank);
    finding->reach = p->equations.reach;
    for (size_t k = 0; k < width; k++) {
        finding->shifts.exponents[k] += (rg_exponent)p->delay;
    }
    return fit.is_least || rg_splits_by_residue(table, lead.degree);
}

void rg_judge_recurrence(rg_search *search, const rg_table *table, rg_candidate candidate) {
    rg_pool *pool = rg_pool_new(search->pool);
    rg_finding finding;
    if (!judge(pool, &finding, table, core_of(pool, table->field, candidate)) ||
        !rg_search_offer(search, &finding)) {
        rg_pool_free(pool);
    }
}
