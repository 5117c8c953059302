/* The iterative algorithm: one elementary Groebner basis for each functional.
 *
 * Of the rows that the functional does not vanish on, the one with the least leading term is the
 * pivot. It corrects the others, and gives way to its multiples by x - a for each variable x, where
 * a is the functional's point. A multiple whose leading term another row's divides is not needed.
 *
 * Those multiples are not reduced, and in many variables their terms can grow without measure. The
 * run then starts again in the form of Marinari, Moeller and Mora: a new row is its leading term,
 * corrected by the former pivots. That is cubic, but has no terms outside the staircase.
 *
 * A row is one vector: its values in the window, a zero, and a coefficient for each term so far. */
#include <math.h>

#include "core/syzygy/module.h"

/* Reducing a basis looks up about the square of its terms, at this many multiplications each. */
#define LOOKUP_COST 100
#define TERMS_ALWAYS_ALLOWED 256

typedef struct {
    rg_elt *vector;
    size_t length;
    rg_elt *lead_values; /* If rows are kept reduced: the values of the leading term alone. */
} row;

typedef struct {
    rg_pool *pool;
    rg_syzygy_run *run;
    const rg_field *field;
    int n;
    rg_window window;
    size_t start; /* Of the coefficients in a row. */
    rg_monoset *terms;
    uint32_t *multiples; /* For each term and variable, 1 + the multiple's number once known. */
    row *rows;           /* One for each of run->leads. */
    row *pivots; /* If rows are kept reduced: each functional's, scaled to the value 1 there. */
} iteration;

static rg_exponent *lead_of(const iteration *it, size_t i) {
    return rg_monomial_at(it->run->leads.exponents, i, it->n + 1);
}

static void lengthen(iteration *it, row *r, size_t length) {
    r->length = rg_max(r->length, length);
    r->vector = rg_reserve(it->pool, r->vector, r->length, it->field->size);
}

/* The number of a term's multiple by the variable, or RG_ABSENT if that is beyond the bound. */
static size_t multiple_of(iteration *it, size_t term, int variable) {
    uint32_t *known = &it->multiples[term * (size_t)it->n + (size_t)variable];
    if (*known == 0) {
        rg_monomial multiple;
        rg_monomial_set(multiple, rg_monoset_at(it->terms, term), it->n + 1);
        if (++multiple[variable] > it->run->functionals->bound[variable]) {
            return RG_ABSENT;
        }
        *known = (uint32_t)rg_monoset_add(it->terms, multiple) + 1;
    }
    return *known - 1;
}

static row multiply_pivot(iteration *it, const row *pivot, size_t functional, int variable) {
    const rg_field *field = it->field;
    const rg_functionals *all = it->run->functionals;
    row product = {0};
    lengthen(it, &product, pivot->length);
    rg_window_multiply(&it->window, product.vector, pivot->vector, variable);
    it->multiples = rg_reserve(it->pool, it->multiples, it->terms->list.count * (size_t)it->n,
                               sizeof *it->multiples);
    for (size_t k = it->start; k < pivot->length; k++) {
        const rg_elt *c = rg_at(field, pivot->vector, k);
        size_t term = rg_is_zero(field, c) ? RG_ABSENT : multiple_of(it, k - it->start, variable);
        if (term != RG_ABSENT) {
            lengthen(it, &product, it->start + term + 1);
            rg_set(field, rg_at(field, product.vector, it->start + term), c);
        }
    }
    if (all->coordinates) {
        size_t place = (size_t)variable * all->count + it->window.first + functional;
        rg_vec_submul(field, product.vector, rg_at(field, all->coordinates, place), pivot->vector,
                      pivot->length);
    }
    return product;
}

static row interpolate(iteration *it, const row *pivot, const rg_exponent *lead, size_t functional,
                       int variable) {
    const rg_field *field = it->field;
    row r = {.lead_values = rg_vec_new(it->pool, field, it->start)};
    rg_window_multiply(&it->window, r.lead_values, pivot->lead_values, variable);
    lengthen(it, &r, it->start + rg_monoset_add(it->terms, lead) + 1);
    rg_vec_copy(field, r.vector, r.lead_values, it->start);
    rg_set(field, rg_at(field, r.vector, r.length - 1), field->one);
    for (size_t t = 0; t <= functional; t++) {
        rg_elt *target = rg_at(field, r.vector, t);
        if (!rg_is_zero(field, target)) {
            rg_vec_submul(field, target, target, rg_at(field, it->pivots[t].vector, t),
                          it->pivots[t].length - t);
        }
    }
    return r;
}

static size_t find_pivot(const iteration *it, size_t functional) {
    size_t pivot = RG_ABSENT;
    for (size_t i = 0; i < it->run->leads.count; i++) {
        if (!rg_is_zero(it->field, rg_at(it->field, it->rows[i].vector, functional)) &&
            (pivot == RG_ABSENT ||
             rg_module_compare(it->run->module, lead_of(it, i), lead_of(it, pivot)) < 0)) {
            pivot = i;
        }
    }
    return pivot;
}

static void correct_rows(iteration *it, const row *pivot, size_t functional) {
    const rg_field *field = it->field;
    const rg_elt *source = rg_at(field, pivot->vector, functional);
    RG_SCALAR(field, inverse);
    RG_SCALAR(field, factor);
    rg_inv(field, inverse, source);
    for (row *r = it->rows; r < it->rows + it->run->leads.count; r++) {
        if (!rg_is_zero(field, rg_at(field, r->vector, functional))) {
            lengthen(it, r, pivot->length);
            rg_elt *target = rg_at(field, r->vector, functional);
            rg_mul(field, factor, target, inverse);
            rg_vec_submul(field, target, factor, source, pivot->length - functional);
        }
    }
}

static bool is_led_already(const iteration *it, const rg_exponent *term) {
    for (size_t i = 0; i < it->run->leads.count; i++) {
        if (rg_term_divides(lead_of(it, i), term, it->n)) {
            return true;
        }
    }
    return false;
}

static void meet_functional(iteration *it, size_t functional) {
    rg_syzygy_run *run = it->run;
    size_t chosen = find_pivot(it, functional);
    if (chosen == RG_ABSENT) {
        return;
    }
    row pivot = it->rows[chosen];
    rg_monomial lead;
    size_t last = --run->leads.count;
    rg_monomial_set(lead, lead_of(it, chosen), it->n + 1);
    rg_monomial_set(lead_of(it, chosen), lead_of(it, last), it->n + 1);
    it->rows[chosen] = it->rows[last];
    run->staircase_size++;
    correct_rows(it, &pivot, functional);
    if (it->pivots) {
        RG_SCALAR(it->field, inverse);
        rg_inv(it->field, inverse, rg_at(it->field, pivot.vector, functional));
        rg_vec_scale(it->field, pivot.vector, inverse, pivot.vector, pivot.length);
        it->pivots[functional] = pivot;
    }
    for (int v = 0; v < it->n; v++) {
        lead[v]++;
        if (!is_led_already(it, lead)) {
            it->rows = rg_reserve(it->pool, it->rows, run->leads.count + 1, sizeof *it->rows);
            it->rows[run->leads.count] = it->pivots ? interpolate(it, &pivot, lead, functional, v)
                                                    : multiply_pivot(it, &pivot, functional, v);
            rg_monomials_push(run->pool, &run->leads, lead, it->n + 1);
        }
        lead[v]--;
    }
    rg_release(it->pivots ? pivot.lead_values : pivot.vector);
}

static iteration start(rg_pool *parent, rg_syzygy_run *run, size_t first, rg_matrix values) {
    const rg_field *field = run->module->ring.field;
    int n = run->module->n;
    rg_pool *pool = rg_pool_new(parent);
    iteration it = {.pool = pool, .run = run, .field = field, .n = n};
    it.window = rg_window_new(pool, run->module, run->functionals, first, values.columns);
    it.start = values.columns + 1;
    it.terms = rg_monoset_new(pool, n + 1);
    it.rows = RG_NEW(pool, row, values.rows);
    rg_monomial unit = {0};
    for (size_t i = 0; i < values.rows; i++) {
        unit[n] = (rg_exponent)i;
        rg_monoset_add(it.terms, unit);
        lengthen(&it, &it.rows[i], it.start + i + 1);
        rg_vec_copy(field, it.rows[i].vector, rg_matrix_at(field, values, i, 0), values.columns);
        rg_set(field, rg_at(field, it.rows[i].vector, it.start + i), field->one);
    }
    return it;
}

static rg_rows finish(rg_pool *pool, const iteration *it) {
    size_t count = it->terms->list.count, term_size = (size_t)(it->n + 1) * sizeof(rg_exponent);
    rg_rows q = {{count, rg_duplicate(pool, it->terms->list.exponents, count, term_size)},
                 rg_matrix_new(pool, it->field, it->run->leads.count, count)};
    for (size_t i = 0; i < it->run->leads.count; i++) {
        rg_vec_copy(it->field, rg_matrix_at(it->field, q.coefficients, i, 0),
                    rg_at(it->field, it->rows[i].vector, it->start),
                    it->rows[i].length - it->start);
    }
    rg_pool_free(it->pool);
    return q;
}

/* Returns false, and stops, if the rows come to have more terms than `most`. */
static bool meet_functionals(iteration *it, double most) {
    for (size_t t = 0; t < it->window.count; t++) {
        if ((double)it->terms->list.count > most) {
            return false;
        }
        meet_functional(it, t);
    }
    return true;
}

rg_rows rg_syzygies_iterate(rg_pool *pool, rg_syzygy_run *run, size_t first, rg_matrix values) {
    iteration it = start(pool, run, first, values);
    meet_functionals(&it, INFINITY);
    return finish(pool, &it);
}

rg_rows rg_syzygies_iterate_all(rg_pool *pool, rg_syzygy_run *run) {
    rg_matrix values = run->functionals->values;
    double size = (double)(values.rows + values.columns);
    iteration it = start(pool, run, 0, values);
    if (meet_functionals(&it,
                         TERMS_ALWAYS_ALLOWED + size + sqrt(size * size * size / LOOKUP_COST))) {
        return finish(pool, &it);
    }
    rg_pool_free(it.pool);
    *run = rg_syzygy_run_new(run->pool, run->module, run->functionals);
    it = start(pool, run, 0, values);
    it.pivots = RG_NEW(it.pool, row, values.columns);
    for (size_t i = 0; i < values.rows; i++) {
        it.rows[i].lead_values = rg_duplicate(it.pool, it.rows[i].vector, it.start, it.field->size);
    }
    meet_functionals(&it, INFINITY);
    return finish(pool, &it);
}

rg_syzygy_run rg_syzygy_run_new(rg_pool *pool, const rg_module *module,
                                const rg_functionals *functionals) {
    rg_syzygy_run run = {.module = module, .functionals = functionals, .pool = pool};
    rg_monomial unit = {0};
    for (size_t i = 0; i < module->request->rows; i++) {
        unit[module->n] = (rg_exponent)i;
        rg_monomials_push(pool, &run.leads, unit, module->n + 1);
    }
    return run;
}
