/* From a minimal Groebner basis to the reduced one. All tails are divided together: a term that a
 * leading term divides is cleared from every row at once, the largest such term first. */
#include "core/syzygy/module.h"

typedef struct {
    rg_pool *pool;
    const rg_syzygy_run *run;
    const rg_field *field;
    int n;
    size_t count;
    rg_rows basis;
    const uint32_t *increasing; /* The rows by their leading terms. */
    rg_monoset *terms;
    rg_elt **columns;  /* The tails' coefficients of each term; NULL once it is cleared. */
    uint32_t *pending; /* The terms still to clear, in increasing order. */
    size_t pending_count;
} division;

static const rg_exponent *lead_of(const division *d, size_t row) {
    return rg_monomial_at(d->run->leads.exponents, row, d->n + 1);
}

/* The least row that divides the term: under LEX that keeps the small variables' degrees down. */
static size_t find_divisor(const division *d, const rg_exponent *term) {
    for (size_t i = 0; i < d->count; i++) {
        if (rg_term_divides(lead_of(d, d->increasing[i]), term, d->n)) {
            return d->increasing[i];
        }
    }
    return RG_ABSENT;
}

static bool is_above(const division *d, uint32_t a, uint32_t b) {
    return rg_module_compare(d->run->module, rg_monoset_at(d->terms, a),
                             rg_monoset_at(d->terms, b)) > 0;
}

static void add_pending(division *d, uint32_t term) {
    size_t low = 0, high = d->pending_count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (is_above(d, term, d->pending[middle])) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    d->pending = rg_reserve(d->pool, d->pending, ++d->pending_count, sizeof term);
    memmove(d->pending + low + 1, d->pending + low, (d->pending_count - 1 - low) * sizeof term);
    d->pending[low] = term;
}

static rg_elt *column_of(division *d, const rg_exponent *term) {
    size_t known = d->terms->list.count, k = rg_monoset_add(d->terms, term);
    if (k == known) {
        d->columns = rg_reserve(d->pool, d->columns, k + 1, sizeof *d->columns);
        d->columns[k] = rg_vec_new(d->pool, d->field, d->count);
        if (find_divisor(d, term) != RG_ABSENT) {
            add_pending(d, (uint32_t)k);
        }
    }
    return d->columns[k];
}

/* Subtracts from each row its coefficient in `column` times the monomial times a row's tail. */
static void subtract_tail(division *d, const rg_elt *column, const rg_exponent *monomial,
                          size_t row) {
    for (size_t k = 0; k < d->basis.terms.count; k++) {
        const rg_elt *c = rg_matrix_at(d->field, d->basis.coefficients, row, k);
        if (rg_is_zero(d->field, c)) {
            continue;
        }
        rg_monomial term;
        rg_monomial_set(term, rg_monomial_at(d->basis.terms.exponents, k, d->n + 1), d->n + 1);
        rg_monomial_mul(term, term, monomial, d->n);
        if (rg_monomial_divides(term, d->run->functionals->bound, d->n)) {
            rg_vec_submul(d->field, column_of(d, term), c, column, d->count);
        }
    }
}

static void clear_terms(division *d) {
    while (d->pending_count > 0) {
        uint32_t k = d->pending[--d->pending_count];
        rg_elt *column = d->columns[k];
        d->columns[k] = NULL;
        if (rg_vec_trimmed(d->field, column, d->count) > 0) {
            size_t row = find_divisor(d, rg_monoset_at(d->terms, k));
            rg_monomial quotient;
            rg_monomial_div(quotient, rg_monoset_at(d->terms, k), lead_of(d, row), d->n);
            subtract_tail(d, column, quotient, row);
        }
        rg_release(column);
    }
}

/* Writes every row's entry at one position, from the terms that are left there. */
static void write_position(rg_pool *pool, const division *d, rg_mpoly *entries, size_t position,
                           const uint32_t *terms, size_t length) {
    const rg_module *module = d->run->module;
    rg_monomials monomials = {0};
    rg_elt *tail = rg_vec_new(d->pool, d->field, length);
    for (size_t k = 0; k < length; k++) {
        rg_monomials_push(d->pool, &monomials, rg_monoset_at(d->terms, terms[k]), d->n);
    }
    for (size_t i = 0; i < d->count; i++) {
        for (size_t k = 0; k < length; k++) {
            rg_set(d->field, rg_at(d->field, tail, k), rg_at(d->field, d->columns[terms[k]], i));
        }
        size_t used = rg_vec_trimmed(d->field, tail, length);
        entries[i * module->request->rows + position] =
            lead_of(d, i)[d->n] == position
                ? rg_mpoly_from_tail(pool, module->ring, lead_of(d, i), monomials.exponents, tail,
                                     used)
                : rg_mpoly_from_terms(pool, module->ring, monomials.exponents, tail, used);
    }
}

static rg_mpoly *write_entries(rg_pool *pool, const division *d) {
    size_t m = d->run->module->request->rows, total = d->terms->list.count;
    const uint32_t *sorted = rg_module_rank(d->pool, d->run->module, &d->terms->list);
    uint32_t *terms = RG_NEW(d->pool, uint32_t, total);
    rg_mpoly *entries = rg_alloc(pool, d->count * m, sizeof *entries);
    for (size_t position = 0; position < m; position++) {
        size_t length = 0;
        for (size_t k = 0; k < total; k++) {
            if (d->columns[sorted[k]] && rg_monoset_at(d->terms, sorted[k])[d->n] == position) {
                terms[length++] = sorted[k];
            }
        }
        write_position(pool, d, entries, position, terms, length);
    }
    return entries;
}

rg_mpoly *rg_rows_interreduce(rg_pool *pool, const rg_syzygy_run *run, rg_rows basis) {
    const rg_field *field = run->module->ring.field;
    int n = run->module->n;
    rg_pool *scratch = rg_pool_new(pool);
    division d = {scratch,
                  run,
                  field,
                  n,
                  run->leads.count,
                  basis,
                  .columns = RG_NEW(scratch, rg_elt *, basis.terms.count)};
    d.increasing = rg_module_rank(scratch, run->module, &run->leads);
    d.terms = rg_monoset_new(scratch, n + 1);
    for (size_t k = 0; k < basis.terms.count; k++) {
        column_of(&d, rg_monomial_at(basis.terms.exponents, k, n + 1));
    }
    for (size_t i = 0; i < d.count; i++) {
        size_t lead = rg_monoset_find(d.terms, lead_of(&d, i));
        rg_vec_zero(field, rg_matrix_at(field, basis.coefficients, i, lead), 1);
    }
    for (size_t k = 0; k < basis.terms.count; k++) {
        rg_matrix_copy(field, (rg_matrix){d.columns[k], d.count, 1, 1},
                       rg_matrix_window(field, basis.coefficients, 0, k, d.count, 1));
    }
    clear_terms(&d);
    rg_mpoly *entries = write_entries(pool, &d);
    rg_pool_free(scratch);
    return entries;
}
