/* The conditions of a request as functionals, and their values at its matrix. */
#include "core/poly/staircase.h"
#include "core/syzygy/module.h"

/* The terms below each column's order. LEX keeps a run of them within a small box. */
static rg_monoset *truncated_terms(rg_pool *pool, const rg_module *module) {
    const rg_syzygies_request *request = module->request;
    int n = module->n;
    rg_monomials list = {0};
    for (size_t j = 0; j < request->columns; j++) {
        const rg_exponent *sides = rg_monomial_at(request->orders, j, n);
        rg_monomial term = {0};
        term[n] = (rg_exponent)j;
        int v = 0;
        while (v < n && sides[v] > 0) {
            v++;
        }
        for (bool has_more = v == n; has_more; has_more = v < n) {
            rg_monomials_push(pool, &list, term, n + 1);
            for (v = 0; v < n && ++term[v] == sides[v]; v++) {
                term[v] = 0;
            }
        }
    }
    int *ranking = RG_NEW(pool, int, n + 1);
    memcpy(ranking, module->ring.order->ranking, (size_t)n * sizeof *ranking);
    ranking[n] = n;
    rg_order lex = {.kind = RG_LEX, .ranking = ranking};
    rg_monomials_sort(pool, rg_ordering_new(pool, &lex, n + 1, NULL), &list);
    return rg_monoset_from(pool, &list, n + 1);
}

/* The position of the monomial with one less in the variable, or RG_NO_FUNCTIONAL. */
static uint32_t find_lower(const rg_monoset *set, size_t position, int variable) {
    rg_monomial lower;
    rg_monomial_set(lower, rg_monoset_at(set, position), set->dimension);
    return lower[variable]-- == 0 ? RG_NO_FUNCTIONAL : (uint32_t)rg_monoset_find(set, lower);
}

static rg_functionals truncations(rg_pool *pool, const rg_module *module) {
    const rg_syzygies_request *request = module->request;
    const rg_field *field = module->ring.field;
    int n = module->n;
    rg_functionals f = {.terms = truncated_terms(pool, module)};
    f.count = f.terms->list.count;
    f.lower = RG_NEW(pool, uint32_t, f.count * (size_t)n);
    for (int v = 0; v < n; v++) {
        for (size_t t = 0; t < f.count; t++) {
            f.lower[(size_t)v * f.count + t] = find_lower(f.terms, t, v);
        }
    }
    for (size_t j = 0; j < request->columns; j++) {
        rg_monomial_lcm(f.bound, f.bound, rg_monomial_at(request->orders, j, n), n);
    }
    f.values = rg_matrix_new(pool, field, request->rows, f.count);
    for (size_t e = 0; e < request->rows * request->columns; e++) {
        const rg_polynomial *entry = &request->matrix[e];
        for (size_t k = 0; k < entry->length; k++) {
            rg_monomial term;
            rg_monomial_set(term, rg_monomial_at(entry->exponents, k, n), n);
            term[n] = (rg_exponent)(e % request->columns);
            size_t t = rg_monoset_find(f.terms, term);
            if (t != RG_ABSENT) {
                rg_vec_import(field, rg_matrix_at(field, f.values, e / request->columns, t),
                              entry->coefficients + k, 1);
            }
        }
    }
    return f;
}

/* The derivatives that each column is subject to: a point and a monomial. */
typedef struct {
    const rg_module *module;
    size_t count;
    uint32_t depth;        /* The greatest multiplicity. */
    rg_monoset *monomials; /* In graded order, so that each point takes the first few. */
    uint32_t *point, *monomial;
    rg_matrix coordinates; /* A row for each variable and a column for each point. */
} derivatives;

static derivatives list_derivatives(rg_pool *pool, const rg_module *module) {
    const rg_field *field = module->ring.field;
    int n = module->n;
    derivatives d = {.module = module, .depth = 1};
    for (size_t p = 0; p < module->point_count; p++) {
        d.depth = (uint32_t)rg_max(d.depth, module->multiplicities[p]);
    }
    rg_monomials list = rg_monomials_to_degree(pool, rg_ordering_new(pool, NULL, n, NULL),
                                               d.depth - 1, "/modulo/multiplicities");
    d.monomials = rg_monoset_from(pool, &list, n);
    for (size_t p = 0; p < module->point_count; p++) {
        for (size_t k = 0; k < list.count && rg_monomial_degree(rg_monoset_at(d.monomials, k), n) <
                                                 module->multiplicities[p];
             k++) {
            d.point = rg_reserve(pool, d.point, d.count + 1, sizeof *d.point);
            d.monomial = rg_reserve(pool, d.monomial, d.count + 1, sizeof *d.monomial);
            d.point[d.count] = (uint32_t)p;
            d.monomial[d.count++] = (uint32_t)k;
        }
    }
    d.coordinates = rg_matrix_new(pool, field, (size_t)n, module->point_count);
    rg_matrix_transpose(field, d.coordinates,
                        (rg_matrix){module->points, module->point_count, (size_t)n, (size_t)n});
    return d;
}

static void raise_each(const rg_field *field, rg_elt *out, const rg_elt *a, size_t length,
                       uint32_t exponent) {
    for (size_t i = 0; i < length; i++) {
        rg_set(field, rg_at(field, out, i), field->one);
    }
    for (int bit = (int)FLINT_BIT_COUNT(exponent) - 1; bit >= 0; bit--) {
        rg_vec_mul(field, out, out, out, length);
        if (exponent >> bit & 1) {
            rg_vec_mul(field, out, out, a, length);
        }
    }
}

/* Row j gets the j-th Hasse derivative of x^e at each a, which is binomial(e, j) * a^(e - j). */
static rg_matrix expand_power(rg_pool *pool, const derivatives *d, int variable, uint32_t e) {
    const rg_field *field = d->module->ring.field;
    size_t points = d->coordinates.columns;
    const rg_elt *a = rg_matrix_at(field, d->coordinates, (size_t)variable, 0);
    rg_matrix table = rg_matrix_new(pool, field, d->depth, points);
    rg_elt *power = rg_vec_new(pool, field, points);
    fmpq *binomial = rg_rationals_new(pool, 1);
    RG_SCALAR(field, factor);
    uint32_t top = (uint32_t)rg_min(e, d->depth - 1);
    raise_each(field, power, a, points, e - top);
    for (uint32_t j = top + 1; j-- > 0;) {
        fmpz_bin_uiui(fmpq_numref(binomial), e, j);
        fmpz_mod(fmpq_numref(binomial), fmpq_numref(binomial), field->domain.characteristic);
        rg_vec_import(field, factor, binomial, 1);
        rg_vec_scale(field, rg_matrix_at(field, table, j, 0), factor, power, points);
        rg_vec_mul(field, power, power, a, points);
    }
    return table;
}

/* Adds the derivatives of one term to `sum`. `places` locates each in each variable's table. */
static void add_term(rg_pool *parent, const derivatives *d, const uint32_t *places, rg_elt *sum,
                     const rg_exponent *monomial, const fmpq *coefficient) {
    const rg_field *field = d->module->ring.field;
    rg_pool *pool = rg_pool_new(parent);
    rg_elt *product = rg_vec_new(pool, field, d->count),
           *factor = rg_vec_new(pool, field, d->count);
    for (int v = 0; v < d->module->n; v++) {
        rg_matrix table = expand_power(pool, d, v, monomial[v]);
        rg_vec_gather(field, v == 0 ? product : factor, table.entries,
                      places + (size_t)v * d->count, d->count);
        if (v > 0) {
            rg_vec_mul(field, product, product, factor, d->count);
        }
    }
    RG_SCALAR(field, c);
    rg_vec_import(field, c, coefficient, 1);
    rg_vec_addmul(field, sum, c, product, d->count);
    rg_pool_free(pool);
}

static void evaluate_matrix(rg_pool *pool, const derivatives *d, rg_matrix values) {
    const rg_syzygies_request *request = d->module->request;
    const rg_field *field = d->module->ring.field;
    int n = d->module->n;
    size_t columns = request->columns;
    uint32_t *places = RG_NEW(pool, uint32_t, d->count * (size_t)n);
    for (size_t t = 0; t < d->count; t++) {
        const rg_exponent *orders = rg_monoset_at(d->monomials, d->monomial[t]);
        for (int v = 0; v < n; v++) {
            places[(size_t)v * d->count + t] =
                (uint32_t)(orders[v] * d->coordinates.columns + d->point[t]);
        }
    }
    rg_matrix sums = rg_matrix_new(pool, field, columns, d->count);
    for (size_t i = 0; i < request->rows; i++) {
        rg_matrix_zero(field, sums);
        for (size_t j = 0; j < columns; j++) {
            const rg_polynomial *entry = &request->matrix[i * columns + j];
            for (size_t k = 0; k < entry->length; k++) {
                add_term(pool, d, places, rg_matrix_at(field, sums, j, 0),
                         rg_monomial_at(entry->exponents, k, n), entry->coefficients + k);
            }
        }
        rg_elt *row = rg_matrix_at(field, values, i, 0);
        rg_matrix_transpose(field, (rg_matrix){row, d->count, columns, columns}, sums);
    }
}

static rg_functionals vanishings(rg_pool *pool, const rg_module *module) {
    const rg_field *field = module->ring.field;
    rg_pool *scratch = rg_pool_new(pool);
    derivatives d = list_derivatives(scratch, module);
    size_t n = (size_t)module->n, columns = module->request->columns;
    rg_functionals f = {.count = d.count * columns};
    f.coordinates = rg_vec_new(pool, field, f.count * n);
    f.lower = rg_alloc(pool, f.count * n, sizeof *f.lower);
    for (size_t v = 0; v < n; v++) {
        f.bound[v] = RG_MAX_EXPONENT;
        for (size_t t = 0; t < f.count; t++) {
            uint32_t own = d.monomial[t / columns], lower = find_lower(d.monomials, own, (int)v);
            f.lower[v * f.count + t] =
                lower == RG_NO_FUNCTIONAL ? lower : (uint32_t)(t - (own - lower) * columns);
            rg_set(field, rg_at(field, f.coordinates, v * f.count + t),
                   rg_matrix_at(field, d.coordinates, v, d.point[t / columns]));
        }
    }
    f.values = rg_matrix_new(pool, field, module->request->rows, f.count);
    evaluate_matrix(scratch, &d, f.values);
    rg_pool_free(scratch);
    return f;
}

rg_functionals rg_functionals_new(rg_pool *pool, const rg_module *module) {
    return module->request->orders ? truncations(pool, module) : vanishings(pool, module);
}

rg_window rg_window_new(rg_pool *pool, const rg_module *module, const rg_functionals *all,
                        size_t first, size_t count) {
    uint32_t *local = RG_NEW(pool, uint32_t, count * (size_t)module->n);
    for (size_t v = 0; v < (size_t)module->n; v++) {
        for (size_t t = 0; t < count; t++) {
            uint32_t lower = all->lower[v * all->count + first + t];
            bool is_zero = lower == RG_NO_FUNCTIONAL || lower < first;
            local[v * count + t] = (uint32_t)(is_zero ? count : lower - first);
        }
    }
    return (rg_window){module, all, first, count, local};
}

/* At a point a, x is a + (x - a), and the second part moves each coefficient up by one. */
void rg_window_multiply(const rg_window *window, rg_elt *out, const rg_elt *values, int variable) {
    const rg_field *field = window->module->ring.field;
    size_t count = window->count, v = (size_t)variable;
    rg_vec_gather(field, out, values, window->lower + v * count, count);
    if (window->all->coordinates) {
        const rg_elt *a = rg_at(field, window->all->coordinates, v * window->all->count);
        rg_elt *scaled = rg_alloc_raw(field->pool, count, field->size);
        rg_vec_mul(field, scaled, values, rg_at(field, a, window->first), count);
        rg_vec_add(field, out, out, scaled, count);
        rg_release(scaled);
    }
}
